"""--follow, in a process of its own, on real files and pipes. The simulator holds what it prints to a plain check."""

import json
import os
import shutil
import signal
import subprocess
import threading
from pathlib import Path
from queue import SimpleQueue

import pytest

from tests.conftest import command, posix
from tests.feeds import feeds

pytestmark = posix
ORDERS, TRADES = "command,id,quantity,price\n", "bid_id,ask_id,quantity,price\n"
PATIENCE = 60  # seconds, only so that a failure ends


class Following:
    def __init__(self, *arguments, **keywords):
        Path("scratch").mkdir()
        self.process = subprocess.Popen(
            command("cda-check", *arguments, "--follow", "--json", "report.json"),
            stdout=subprocess.PIPE,
            stderr=subprocess.STDOUT,
            text=True,
            env=os.environ | {"TMPDIR": os.path.abspath("scratch")},
            **keywords,
        )
        self.lines, self.seen = SimpleQueue(), []
        threading.Thread(target=lambda: [*map(self.lines.put, self.process.stdout), self.lines.put("")]).start()

    def until(self, text):
        while not (self.seen and text in self.seen[-1]):
            self.seen.append(self.lines.get(timeout=PATIENCE))
            assert self.seen[-1], "".join(self.seen)
        self.seen.append("")

    def end(self, number=None):
        """Returns the exit code and the report."""
        if number:
            self.process.send_signal(number)
        code = self.process.wait(PATIENCE)
        self.seen += iter(self.lines.get, "")
        assert not os.listdir("scratch")
        return code, json.loads(Path("report.json").read_text()) if os.path.exists("report.json") else None


@pytest.fixture
def following(shell):
    started = []
    yield lambda *arguments, **keywords: started.append(Following(*arguments, **keywords)) or started[-1]
    for each in started:
        with each.process as process:
            process.kill()


def append(name, content):
    with open(name, "ab") as file:
        file.write(content.encode() if isinstance(content, str) else content)


def places(report):
    return [(each["order_file"], each["order_line"]) for each in report["findings"]]


@pytest.mark.parametrize("number", [signal.SIGINT, signal.SIGTERM])
def test_each_finding_is_printed_once_as_it_comes(following, number):
    Path("orders").touch()
    run = following("orders", "trades")
    run.until("trades does not exist yet")
    append("orders", ORDERS + "sell,1,5,10\nsell,2,5,10\nbuy,3,5,10\n")
    append("trades", TRADES + "3,2,5,10\n")
    run.until("price-time-priority  orders:4")
    append("orders", "delete,1,,\nsell,4,5,11\nbuy,5,5,12\nbuy,6,")
    append("trades", "5,4,5,12\n")
    run.until("trade-price  orders:7")
    code, report = run.end(number)
    assert (code, places(report)) == (1, [("orders", 4), ("orders", 7)])
    assert "".join(run.seen).count("  orders:") == 2


def renamed(name):
    os.rename(name, f"{name}.1")


def copied_and_cut(name):
    shutil.copy(name, f"{name}.1")
    os.truncate(name, 0)


@pytest.mark.parametrize("rotate", [renamed, copied_and_cut])
@pytest.mark.parametrize(("header", "line"), [(ORDERS, 2), ("", 6)], ids=["with a header", "without"])
def test_the_book_lasts_through_a_rotation(following, rotate, header, line):
    append("orders", ORDERS + "sell,1,5,10\nsell,1,5,10\n")
    append("trades", TRADES + "9,1,5,10\n")
    run = following("orders", "trades")
    run.until("duplicate-id")
    append("orders", "delete,1,,\nsell,2,5,10\n")
    rotate("orders")
    append("orders", header + "sell,2,5,10\n")
    run.until(f"duplicate-id  orders:{line}")
    assert places(run.end(signal.SIGTERM)[1]) == [("orders (rotated 1)" if header else "orders", 3), ("orders", line)]


def test_a_file_that_is_replaced_by_a_longer_copy_has_only_grown(following):
    append("orders", ORDERS + "sell,1,5,10\nsell,1,5,10\n")
    append("trades", TRADES)
    run = following("orders", "trades")
    run.until("orders:3")
    append("new", Path("orders").read_text() + "sell,2,5,10\nsell,2,5,10\n")
    os.replace("new", "orders")
    run.until("orders:5")
    assert run.end(signal.SIGTERM)[1]["orders"] == 4


def test_it_ends_with_its_pipes(following):
    os.mkfifo("trades")
    run = following("-", "trades", stdin=subprocess.PIPE)
    with open("trades", "w") as trades, run.process.stdin as orders:
        print(TRADES + "2,1,5,11", file=trades, flush=True)
        print(ORDERS + "sell,1,5,10\nbuy,2,5,11", file=orders, flush=True)
        run.until("trade-price  standard input:3")
    assert run.end()[0] == 1


def test_right_logs_end_in_a_match_with_what_is_pending(following):
    append("orders", ORDERS + "sell,1,5,10\nbuy,2,5,10\n")
    run = following("orders", "trades")
    run.until("waiting for it")
    append("trades", TRADES + "2,1,")
    code, report = run.end(signal.SIGTERM)
    assert (code, report["verdict"], [each["kind"] for each in report["caveats"]]) == (0, "match", ["pending"])


def test_bad_input_ends_it_with_no_report(following):
    append("orders", ORDERS + "sell,1,5,10\nsell,1,5,10\n")
    append("trades", TRADES)
    run = following("orders", "trades")
    run.until("duplicate-id")
    append("orders", "buy,2,x,9\n")
    run.until('orders:4: column "quantity"')
    assert run.end() == (2, None)


def test_a_hangup_gives_no_verdict(following):
    run = following("orders", "trades")
    run.until("trades does not exist yet")
    assert run.end(signal.SIGHUP) == (128 + signal.SIGHUP, None)


@pytest.mark.parametrize("form", [feeds.itch, feeds.nasdaq_mbo, feeds.lobster])
def test_a_feed(following, form):
    script = "A B 1 5@100; A B 1 5@99; A B 2 5@101; A B 3 5@101; A B 4 1@90; A B 5 1@90; E B 3 5@101; A B 6 5@9"
    content = form(feeds.records(script))
    append("feed", content[: len(content) * 3 // 4])
    run = following("feed")
    run.until("duplicate-id")
    append("feed", content[len(content) * 3 // 4 :])
    run.until("price-time-priority")
    code, report = run.end(signal.SIGINT)
    assert (code, report["finding_count"]) == (1, 2)


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [(["."], "takes a file or a pipe"), (["orders", "trades", "--sort"], "--sort needs the logs whole")],
)
def test_refusals(shell, arguments, cause):
    shell.file("orders", ORDERS), shell.file("trades", TRADES)
    found = shell.run("cda-check", *arguments, "--follow")
    assert (found.code, cause in found.err) == (2, True)
