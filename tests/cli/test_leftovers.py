"""What a command leaves behind when it is stopped, and what it must not remove."""

import os
import signal
import subprocess
from pathlib import Path

import pytest

from tests.conftest import EXAMPLES, command, posix

ORDERS, TRADES = EXAMPLES / "orders.csv", EXAMPLES / "trades.csv"
pytestmark = posix


def start(program, *arguments, hangup="SIG_DFL"):
    os.mkdir("tmp")
    os.mkfifo("pipe")
    words = command(program, *arguments, before=f"import signal; signal.signal(signal.SIGHUP, signal.{hangup})")
    return subprocess.Popen(words, env=os.environ | {"TMPDIR": os.path.abspath("tmp")}, start_new_session=True)


@pytest.mark.parametrize(
    ("words", "name"),
    [
        (["cda-check", "pipe", TRADES], "SIGHUP"),
        (["cda-batch", "days.csv"], "SIGTERM"),
        (["cda-test", "--", "cat", "pipe"], "SIGHUP"),
    ],
)
def test_a_signal_leaves_no_file_and_no_child(shell, words, name):
    shell.file("days.csv", f"orders,trades\npipe,{TRADES}\n")
    process, number = start(*words), getattr(signal, name)
    with open("pipe", "wb", buffering=0) as pipe:  # returns once the command, its worker or its engine is reading
        process.send_signal(number)
        assert process.wait(60) == 128 + number
        with pytest.raises(BrokenPipeError):
            pipe.write(b"nobody reads this")
    assert not os.listdir("tmp")


def test_old_reports_go_first_and_nohup_is_heeded(shell):
    for name in ("report.json", "harm.csv"):
        Path(shell.file(name, "yesterday")).chmod(0o600)
    process = start("cda-check", "pipe", TRADES, "--json", "report.json", "--write-harm", "harm.csv", hangup="SIG_IGN")
    with open("pipe", "wb") as pipe:
        assert sorted(os.listdir()) == ["pipe", "tmp"]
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
