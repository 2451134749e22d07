import io

import pytest

from cda_check.testing.hunt.command import CRASH, EngineCommand, finished
from tests.testing.hunt import planted


@pytest.fixture
def hunt(shell, monkeypatch):
    """Runs cda-test on an engine in this process, for speed. Its command is the arguments of `planted.trades_of`."""

    def run(command, orders, limit):
        try:
            return finished(None, "", planted.trades_of(io.StringIO(orders.decode()), *command.words).encode(), "", 0)
        except KeyError as error:
            return finished(CRASH, "exited with code 1", b"", repr(error), 0)

    def hunt(features, logs, *words, out="out"):
        return shell.run("cda-test", "--features", features, "--logs", logs, "--seconds", 600, "--out", out, *words)

    monkeypatch.setattr(EngineCommand, "run", run)
    return hunt
