"""Files that change during a run, pipes, a last line with no end, and the machine's limits."""

import gzip
import hashlib
import os
import threading
from contextlib import ExitStack
from pathlib import Path

import pytest

from cda_check.checking.run import Run
from cda_check.model import InputError
from cda_check.sources.files import LogFiles
from tests.conftest import TRADE_HEADER, book, posix

ORDERS, TRADES = book("buy,1,2,50 sell,2,2,50"), f"{TRADE_HEADER}\n1,2,2,50\n"


@pytest.fixture
def meanwhile(monkeypatch):
    """Arranges for something to happen once the logs are open."""

    def arrange(change):
        report = Run.report
        monkeypatch.setattr(Run, "report", lambda *arguments: (change(), report(*arguments))[1])

    return arrange


@pytest.fixture
def limit():
    """Lowers one of the process's limits for a block."""
    resource = pytest.importorskip("resource")

    def lowered(name, value):
        which, undo = getattr(resource, f"RLIMIT_{name}"), ExitStack()
        undo.callback(resource.setrlimit, which, before := resource.getrlimit(which))
        resource.setrlimit(which, (value, before[1]))
        return undo

    return lowered


def append(path, data):
    with open(path, "ab") as file:
        file.write(data)


@pytest.mark.parametrize("pack", [bytes, gzip.compress])
def test_a_growing_log_is_judged_and_hashed_as_it_was(shell, meanwhile, pack):
    trades = pack(TRADES.encode())
    meanwhile(lambda: append("trades.csv", pack(b"8,9,1,5\n")))
    report = shell.report(ORDERS, trades)
    assert report["verdict"] == "match"
    assert report["inputs"][1] == {
        "name": "trades.csv",
        "size": len(trades),
        "sha256": hashlib.sha256(trades).hexdigest(),
    }


@pytest.mark.parametrize(
    ("change", "how"),
    [
        (lambda: os.replace("same.csv", "trades.csv"), "replaced"),
        (lambda: os.unlink("trades.csv"), "moved or removed"),
        (lambda: os.truncate("trades.csv", len(TRADE_HEADER) + 1), "cut"),
        (lambda: Path("trades.csv").write_text(TRADES.replace("50", "51")), "rewritten"),
        (lambda: Path("trades.csv").write_text(TRADES.replace("50", "many") * 2), "rewritten"),
    ],
)
def test_any_other_change_gives_no_verdict(shell, meanwhile, change, how):
    shell.file("same.csv", TRADES)
    meanwhile(change)
    assert f"trades.csv: the file was {how} during the run" in shell.error(ORDERS, TRADES, "--json", "-")


def test_an_edit_anywhere_in_a_large_file_is_noticed(shell):
    shell.file("log", b"a" * (4 << 20))
    os.utime("log", (0, 0))
    with pytest.raises(InputError, match="rewritten"), ExitStack() as cleanup, open("log", "r+b") as file:
        LogFiles("log", "orders", cleanup)
        file.seek(50_000)
        file.write(b"b")


@pytest.mark.parametrize("encoding", ["utf-8", "utf-16", "utf-16-be", "utf-32"])
@pytest.mark.parametrize("pack", [bytes, gzip.compress])
@pytest.mark.parametrize("whole", ["a,b\n1,2\n", "a,b\r\n"])
def test_a_source_can_be_cut_at_its_last_line_end(shell, encoding, pack, whole):
    with ExitStack() as cleanup:
        ((source, _),) = LogFiles(shell.file("log", pack(f"{whole}3,".encode(encoding))), "orders", cleanup).sources
        assert source.cut_at_last_line_end()
        assert source.start().decode(encoding) == whole
        assert not source.cut_at_last_line_end()


@posix
@pytest.mark.parametrize("first", ["o", "t"])
def test_one_program_can_write_both_pipes(shell, first):
    logs = {"o": ORDERS + "\n" * 200_000, "t": TRADES + "\n" * 200_000}  # more than a pipe holds

    def write():
        with ExitStack() as files:
            for pipe in [files.enter_context(open(name, "w")) for name in sorted(logs, key=first.__ne__)]:
                pipe.write(logs[pipe.name])
                pipe.flush()

    for name in logs:
        os.mkfifo(name)
    threading.Thread(target=write, daemon=True).start()
    assert shell.run("cda-check", "o", "t").code == 0
    assert "the same pipe" in shell.error(Path("o"), Path("o"))


@posix
def test_the_writer_of_a_pipe_can_write_the_other_log_too(shell):
    def write():
        with open("pipe", "w") as pipe:
            append("orders.csv", ORDERS[-12:].encode())
            pipe.write(TRADES)

    os.mkfifo("pipe")
    threading.Thread(target=write, daemon=True).start()
    assert shell.check(ORDERS[:-12], Path("pipe")).code == 0


@pytest.mark.parametrize(
    ("orders", "trades", "place"),
    [
        (ORDERS, TRADES[:-2], "line 2 of trades.csv"),
        (book("sell,1,2,50 buy,2,2,50").replace("50\n", "5\n", 1) + "buy,3,1,4", f"{TRADE_HEADER}\n2,1,2,50\n", None),
        (book("buy,1,2,50 sell,2,2,60")[:-2], f"{TRADE_HEADER}\n", "line 3 of orders.csv"),
        (ORDERS, TRADES[:-2] + "\n", None),
    ],
)
def test_a_finding_on_an_unended_line_gets_a_hint(shell, orders, trades, place):
    report = shell.report(orders, trades)
    hints = [hint for hint in report["suggestions"] if "no line end" in hint]
    assert report["verdict"] == "mismatch"
    assert [place in hint for hint in hints] == [True] if place else not hints


def test_only_a_refusal_of_the_unended_line_says_so(shell):
    assert "no line end" in shell.error(ORDERS + "bu", TRADES)
    assert "no line end" in shell.error(ORDERS, TRADES[:-4])
    assert "no line end" not in shell.error(ORDERS + "bu\nbuy,3,1,4", TRADES)


def test_a_full_temporary_folder_is_named(shell, limit):
    logs = shell.file("orders.csv", ORDERS), shell.file("trades.csv", TRADES)
    packed = shell.file("orders.gz", gzip.compress(b"PAR1" + b"x" * 1000))
    with limit("FSIZE", 10):
        runs = [shell.run("cda-check", *logs, "--json", "-"), shell.run("cda-check", packed, logs[1])]
        runs.append(shell.run("cda-test", "--", "true"))
    assert [(run.code, "TMPDIR" in run.err) for run in runs] == [(2, True)] * 3


@posix
def test_more_sessions_than_open_files(shell, limit):
    os.mkdir("logs")
    terms = "52=20240314-09:30:00|11=a|55=ABC|54=1|38=5|40=2|44=10|"
    for n in range(60):
        bodies = f"35=D|34=1|49=C{n}|56=V|{terms}", f"35=8|34=1|49=V|56=C{n}|{terms}37={n}|17={n}|150=0|39=0|151=5|"
        lines = (f"20240314-09:30:00.{n:03} : 8=FIX.4.4|9=1|{body}10=000|\n" for body in bodies)
        shell.file(f"logs/C{n}.log", "".join(lines).replace("|", "\x01"))
    lowest = os.dup(0)
    os.close(lowest)
    with limit("NOFILE", len(os.listdir("/dev/fd")) + 30):
        assert shell.run("cda-check", "logs").out.startswith("MATCH  60 ")
    with limit("NOFILE", lowest):
        assert "ulimit -n" in shell.run("cda-check", "logs").err
