import os
from contextlib import ExitStack
from dataclasses import astuple
from pathlib import Path

import pytest

from cda_check.model import InputError
from cda_check.report.inputs import of_logs, of_paths, with_inputs
from cda_check.sources.files import LogFiles
from tests.conftest import posix
from tests.report.incident import incident

ABC = "ba7816bf8f01cfea414140de5dae2223b00361a396177a9cb410ff61f20015ad"  # the SHA-256 of "abc"


pytestmark = pytest.mark.usefixtures("shell")


def described(files):
    return [astuple(file) for file in with_inputs(incident(), files).inputs]


def test_each_file_and_each_part_is_listed_once():
    Path("parts").mkdir()
    names = ["log.csv", *(os.path.join("parts", name) for name in ("2.csv", "10.csv"))]
    for name in (*names, "parts/_SUCCESS"):
        Path(name).write_text("abc")
    with ExitStack() as cleanup:
        files = of_logs(LogFiles(path, "orders", cleanup) for path in ("log.csv", Path("parts"), "log.csv"))
        assert described(files) == [(name, 3, ABC) for name in names]


@posix
def test_a_pipe_is_not_opened_again():
    os.mkfifo("pipe")
    assert described(of_paths(["pipe"])) == [("pipe", None, None)]


def test_a_file_that_has_gone_is_refused():
    Path("gone.csv").write_text("abc")
    files = of_paths(["gone.csv"])
    os.unlink("gone.csv")
    with pytest.raises(InputError, match=r"gone\.csv.*moved or removed"):
        described(files)
