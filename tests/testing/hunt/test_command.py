"""Engines that really are commands, and that misbehave."""

import os
import subprocess
import sys
from pathlib import Path
from xml.etree import ElementTree

import pytest

from cda_check.testing.hunt import command
from tests.conftest import EXAMPLES, ROOT, posix

pytestmark = posix
RIGHT = f"cd '{ROOT}' && '{sys.executable}' -S -m tests.testing.hunt.planted"


def hunt(shell, script, *flags, words=()):
    return shell.run(
        "cda-test", "--logs", 2, "--seconds", 600, "--out", "out", *flags, "--", "sh", "-c", script, *words
    )


def saved(name="orders.csv"):
    [folder] = Path("out").iterdir()
    return folder.name, (folder / name).read_text()


@pytest.mark.parametrize(
    ("redirection", "words"),
    [
        ("", []),
        ('<"$0"', ["{orders}"]),
        ('>"$0"', ["{trades}"]),
        ('<"$0" | gzip >"${1#-o=}"', ["{orders}", "-o={trades}"]),
    ],
)
def test_logs_go_by_stream_or_by_path(shell, redirection, words):
    found = hunt(shell, f"{RIGHT} {redirection}", words=words)
    assert (found.code, found.out.split()[0]) == (0, "PASS")


def test_a_profile_says_how_to_read_the_trades(shell):
    Path("mine.toml").write_text(
        '[orders.columns]\nid = "Ref"\n[trades.columns]\nbid_id = "b"\nask_id = "s"\nquantity = "n"\n'
    )
    found = hunt(shell, f"{RIGHT} | cut -d, -f1-3 | sed 1s/.*/b,s,n/", "--venue", "mine.toml")
    assert found.code == 0
    assert "Caveat      the engine's trades" in found.out


@pytest.mark.parametrize(
    ("action", "kind", "said"),
    [
        ("exit 3", "crash", "exited with code 3"),
        ("kill -SEGV $$", "crash", "killed by SIGSEGV"),
        ("echo 1,2,many,4", "unreadable-output", "trades.csv"),
        ("exec yes", "endless-output", "more than 8 MiB"),
    ],
)
def test_trouble_is_shrunk_and_shown(shell, action, kind, said):
    script = f"""echo bid_id,ask_id,quantity,price; if grep -q ^sell; then printf 'oh\\033[2J\\n' >&2; {action}; fi"""
    found = hunt(shell, script, "--logs", 1, "--junit", "out.xml")
    assert (found.code, said in found.out, "oh\\x1b[2J" in found.out) == (1, True, True)
    assert saved() == (kind, "command,id,timestamp,quantity,price\nsell,1,1,1,1\n")
    assert [failure.get("type") for failure in ElementTree.parse("out.xml").iter("failure")] == [kind]


@pytest.mark.skipif(sys.platform != "linux", reason="only Linux shows a process that has left its group")
@pytest.mark.parametrize(("ending", "trouble"), [("wait", command.HANG), ("exit", None)])
def test_no_process_is_left(tmp_path, ending, trouble):
    script = f"sleep 99 & echo $!; setsid sleep 99 & echo $!; sleep 0.1; {ending}"
    outcome = command.EngineCommand(["sh", "-c", script], tmp_path).run(b"", 60 if ending == "exit" else 0.5)
    assert outcome.trouble == trouble
    states = subprocess.run(["ps", "-o", "stat=", "-p", b",".join(outcome.trades.split())], capture_output=True).stdout
    assert all(state.startswith(b"Z") for state in states.split())


def test_a_hang_is_a_failure(shell):
    assert hunt(shell, "sleep 99", "--timeout", 0.2).code == 1
    assert saved()[0] == "hang"


@pytest.mark.parametrize(
    ("words", "said"),
    [
        (["./no-such-engine"], "cannot be run"),
        (["echo hello; echo again"], "with no shell"),
        ([sys.executable, "no-such-engine.py"], "no-such-engine.py"),
        (["--features", "pegged", "--", "true"], "expected some of limit"),
    ],
)
def test_no_verdict(shell, words, said):
    found = shell.run("cda-test", *words)
    assert (found.code, found.out, said in found.err, os.listdir()) == (2, "", True, [])


def test_the_saved_command_repeats_the_failure_until_it_is_mended(shell):
    Path("bug").write_text("equal-prices-stay-apart")
    assert hunt(shell, f"bug=$(cat bug); {RIGHT} $bug").code == 1
    script = Path("out/positive-spread/repeat.sh")
    environment = os.environ | {"PATH": f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}"}
    done = subprocess.run([script.absolute()], cwd="/", env=environment, capture_output=True, text=True)
    assert (done.returncode, "positive-spread" in done.stdout) == (1, True)
    Path("bug").write_text("none")
    assert subprocess.run([script], env=environment, capture_output=True).returncode == 0


def test_the_example_wrapper_finds_a_real_crash(shell):
    pytest.importorskip("lightmatchingengine")
    found = shell.run(
        "cda-test", "--logs", 20, "--seconds", 600, "--out", "out", sys.executable, EXAMPLES / "light_engine.py"
    )
    assert (found.code, "AssertionError: Order price" in found.out) == (1, True)
    assert Path("out/crash-delete/orders.csv").read_text().splitlines()[3:] == ["delete,1,3,,"]
