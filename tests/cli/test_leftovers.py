"""What a command leaves behind when it is stopped, and what it must not remove."""

import os
import signal
import subprocess
import tempfile
import time
from contextlib import suppress
from pathlib import Path

import pytest

from tests.conftest import EXAMPLES, command, posix

ORDERS, TRADES = EXAMPLES / "orders.csv", EXAMPLES / "trades.csv"
pytestmark = posix


@pytest.fixture
def scratch():
    """A temporary folder with a short path, as the socket of a batch's workers needs."""
    with tempfile.TemporaryDirectory() as folder:
        yield folder


def start(scratch, program, *arguments, hangup="SIG_DFL"):
    os.mkfifo("pipe")
    words = command(program, *arguments, before=f"import signal; signal.signal(signal.SIGHUP, signal.{hangup})")
    return subprocess.Popen(words, env=os.environ | {"TMPDIR": scratch}, start_new_session=True)


def pipe_to(process):
    """Opens the pipe once the command, its worker or its engine is reading. A plain open could wait for ever."""
    while process.poll() is None:
        with suppress(OSError):
            return open(os.open("pipe", os.O_WRONLY | os.O_NONBLOCK), "wb", buffering=0)
        time.sleep(0.02)
    pytest.fail(f"the command ended with {process.returncode} before it read the pipe")


@pytest.mark.parametrize(
    ("words", "name"),
    [
        (["cda-check", "pipe", TRADES], "SIGHUP"),
        (["cda-batch", "days.csv"], "SIGTERM"),
        (["cda-test", "--", "cat", "pipe"], "SIGHUP"),
    ],
)
def test_a_signal_leaves_no_file_and_no_child(shell, scratch, words, name):
    shell.file("days.csv", f"orders,trades\npipe,{TRADES}\n")
    process, number = start(scratch, *words), getattr(signal, name)
    with pipe_to(process) as pipe:
        process.send_signal(number)
        assert process.wait(60) == 128 + number
        with pytest.raises(BrokenPipeError):
            pipe.write(b"nobody reads this")
    assert not os.listdir(scratch)


def test_old_reports_go_first_and_nohup_is_heeded(shell, scratch):
    for name in ("report.json", "harm.csv"):
        Path(shell.file(name, "yesterday")).chmod(0o600)
    process = start(
        scratch, "cda-check", "pipe", TRADES, "--json", "report.json", "--write-harm", "harm.csv", hangup="SIG_IGN"
    )
    with pipe_to(process) as pipe:
        assert os.listdir() == ["pipe"]
        process.send_signal(signal.SIGHUP)
        pipe.write(ORDERS.read_bytes())
    assert process.wait(60) == 0
    assert os.stat("report.json").st_mode & 0o777 == 0o600


def test_an_accepted_report_is_never_removed(shell):
    os.mkdir("out")
    path = "out/00001-orders.json"
    assert shell.check(ORDERS, TRADES, "--json", path).code == 0
    assert shell.check(ORDERS, TRADES, "--json", path, "--accept", f"./{path}").code == 0
    assert shell.check(ORDERS, Path("absent.csv"), "--json", path, "--accept", path).code == 2
    assert shell.run("cda-batch", "absent.csv", "--out", "out", "--accept", path).code == 2
    assert os.path.exists(path)


@pytest.mark.parametrize("flag", ["--write-wrong", "--write-harm"])
@pytest.mark.parametrize("name", ["list.csv", "list.parquet"])
def test_after_a_slip_an_earlier_list_goes_and_a_log_stays(shell, flag, name):
    shell.file("orders.csv", ORDERS.read_bytes())
    assert shell.check(ORDERS, TRADES, flag, name).code == 0
    assert shell.run("cda-check", flag, "orders.csv", TRADES).code == 2
    assert shell.run("cda-check", flag, name, TRADES).code == 2
    assert os.listdir() == ["orders.csv"]
