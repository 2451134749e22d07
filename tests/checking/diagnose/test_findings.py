import json
from collections import Counter
from pathlib import Path
from random import Random

import pytest

from tests.conftest import CASES, book
from tests.naive import Naive, random_day


def accuracy(faults, findings):
    return len(set(faults) & set(findings)) / len(faults), len(findings) / len(faults)


@pytest.mark.parametrize(
    "flags", ["--complex", "--complex --symbols 7 --realistic", "--workload uniform", "--layout paper"]
)
def test_generated_faults_are_each_found_once_at_their_line(shell, flags):
    day = shell.generate("--count", 120_000, "--seed", 5, "--faults", 150, "--truth", "truth.json", *flags.split())
    truth = json.loads(Path("truth.json").read_text())
    assert len(Counter(fault["kind"] for fault in truth)) >= 9
    exact, findings = accuracy([fault["order_line"] for fault in truth], [line for _, line in shell.findings(*day)])
    assert exact >= 0.98
    assert findings <= 1.02


class Unreliable(Naive):
    """Faults made independently of the generator's: one at the first chance in each stretch of the day."""

    def __init__(self, random):
        super().__init__()
        self.random, self.faults, self.deleted, self.kind = random, [], [], None

    def take(self, row):
        if len(self.lines) % 250 == 50:
            self.kind = self.random.choice(["skip", "over", "ghost", "through", "lazy", "lost", "twice", "size", "id"])
        if row.command == "delete" and (order := self.live(row.id)):
            self.deleted.append(order)
        super().take(row)

    def match(self, order, matching):
        kind, crossed, opposite = self.kind, self.crossed(order), self.opposite(order)
        ghosts = [old for old in self.deleted[-3:] if old.command != order.command and order.accepts(old.price)]
        if kind == "skip" and len(crossed) > 1 and order.quantity < crossed[0].shown + crossed[1].shown:
            self.trade(order, crossed[1], min(order.quantity, crossed[1].shown), matching)
        elif kind == "over" and crossed and order.quantity > crossed[0].shown:
            self.trade(order, crossed[0], crossed[0].shown + 1, matching)
        elif kind == "ghost" and ghosts:
            self.trade(order, ghosts[0], min(order.quantity, ghosts[0].shown), matching)
        elif kind == "through" and opposite and not crossed:
            self.trade(order, opposite[0], min(order.quantity, opposite[0].shown), matching)
        elif not (kind == "lazy" and crossed):
            super().match(order, matching)
            if not (matching and kind in ("lost", "twice", "size", "id")):
                return True
            self.garble(matching)
        if kind in ("skip", "over", "ghost", "through"):
            super().match(order, matching)
        self.faults.append((len(self.lines), kind))
        self.kind = None
        return True

    def garble(self, matching):
        at = self.random.randrange(len(matching))
        trade = list(matching[at])
        if self.kind == "size":
            trade[2] += 1
        if self.kind == "id":
            side = self.random.randrange(2)
            trade[side] = str(int(trade[side]) + self.random.choice([-40, 40, 10**6]))
        matching[at : at + 1] = [tuple(trade)] * {"lost": 0, "twice": 2}.get(self.kind, 1)


def test_independent_faults_on_a_busy_book(shell):
    faults, findings = [], []
    for seed in range(10):
        random = Random(seed)
        day = random_day(random, 10_000, Unreliable(random), kinds=["ioc", "market"])
        faults += [(seed, line) for line, _ in day.faults]
        findings += [(seed, line) for _, line in shell.findings(day.orders(), day.trades())]
    exact, count = accuracy(faults, findings)
    assert len(faults) > 350
    assert exact >= 0.98
    assert count <= 1.02


def test_a_finding_has_its_cause_and_the_book_just_before(shell):
    orders = book("buy,7,2,10 buy,8,2,10 sell,5,1,12 sell,9,3,10 sell,10,1,10")
    report = shell.report(orders, ["8,9,2,10", "7,9,1,10", "7,10,1,10"])
    (finding,) = report["findings"]
    assert finding["message"].startswith("Bid 7 (2 open @ 10, line 2) came first at this price.")
    assert (finding["order_line"], finding["order_id"], finding["trade_lines"]) == (5, "9", [2, 3])
    assert [(order["id"], order["quantity"]) for order in finding["bids"]] == [("7", "2"), ("8", "2")]
    assert [order["id"] for order in finding["asks"]] == ["5"]
    assert (report["trades_not_judged"], report["findings_by_rule"]) == (0, {"price-time-priority": 1})


@pytest.mark.parametrize(
    ("orders", "trades", "cause"),
    [
        ("sell,12,1,5 delete,12 buy,1,1,5", "1,12,1,5", "Ask 12 was deleted at line 3"),
        ("buy,1,1,5", "1,9,1,5", "Ask 9 was never entered"),
        ("sell,1,1,5 buy,2,1,5 buy,3,1,5", "2,1,1,5 3,1,1,5", "Ask 1 was already filled at line 3"),
        ("sell,1,1,5 buy,2,3,5", "2,1,2,5", "Ask 1 had only 1 open"),
        ("sell,1,1,5 buy,2,1,5", "1,2,1,5", "on the other side"),
        ("buy,1,1,,stop,9 sell,2,1,5", "1,2,1,5", "that no trade had triggered"),
        ("buy,1,1,4", "a,b,1,5", "Bid a was never entered"),
    ],
)
def test_causes_of_conservation(shell, orders, trades, cause):
    (finding,) = shell.report(book(orders, "type,stop_price"), trades.split())["findings"]
    assert finding["rule"] == "conservation"
    assert cause in finding["message"]


@pytest.mark.parametrize(
    "rule",
    ["update_priority lose", "update_quantity total", "market to-limit", "stop_order price", "delete_quantity reduce"]
    + [f"self_trade cancel-{whom}" for whom in ("resting", "incoming", "both")],
)
def test_the_right_rule_option_is_suggested(shell, rule):
    day = random_day(Random(3), 6000, Naive(**dict([rule.split()])))
    assert shell.report(day.orders(), day.trades())["suggestions"] == [
        f"These logs match with {' '.join(day.flags())}."
    ]


def test_an_option_that_removes_most_findings_is_suggested(shell):
    day = random_day(Random(2), 3000, Naive(update_priority="lose"))
    (suggestion,) = shell.report(day.orders(), day.trades()[:-1])["suggestions"]
    assert suggestion.startswith("With --update-priority lose, the findings fall from")
    assert suggestion.endswith(" to 1.")


@pytest.mark.parametrize("symbols", [1, 300])
def test_files_that_do_not_belong_together(shell, symbols):
    other = shell.generate("--count", 150_000, "--seed", 2, "--symbols", symbols)[1].read_text()
    orders, _ = shell.generate("--count", 150_000, "--seed", 1, "--symbols", symbols)
    for trades in ("", other):
        found = shell.check(orders, trades, "--json", "report.json")
        assert found.code == 1
        assert "do not seem to belong together" in found.out
        assert json.loads(Path("report.json").read_text())["finding_count"] <= 10_000


def assert_reproduced(shell, orders, trades, *flags):
    report = shell.report(orders, trades, "--reproduce", "cases", *flags)
    folders = sorted(Path("cases").iterdir())
    assert len(folders) == report["finding_count"] > 0
    for folder, finding in zip(folders, report["findings"], strict=True):
        assert len((folder / "orders.csv").read_text().split()) < 33
        own_flags = (folder / "README.txt").read_text().splitlines()[0].split()[4:]
        assert [rule for rule, _ in shell.findings(folder / "orders.csv", folder / "trades.csv", *own_flags)] == [
            finding["rule"]
        ]


@pytest.mark.parametrize("name", CASES)
def test_a_reproduction_shows_the_same_fault(shell, name):
    case = CASES[name]
    assert_reproduced(
        shell, book(case["orders"], case.get("extra", "")), case["faulty"].split(), *case.get("flags", "").split()
    )


@pytest.mark.parametrize(
    ("orders", "trades"),
    [
        ("buy,1,1,5,1 sell,1,1,5,2", ""),
        ("auction,,,,1 buy,1,2,5,2 sell,2,2,4,3 uncross,,,,4", "1,2,2,9,5"),
        ("buy,1,1,5,1 sell,2,1,5,2 buy,3,1,1,3", "1,2,1,5,4"),
        ("buy,1,1,5,1", "a,b,1,5,2"),
    ],
)
def test_every_rule_can_be_reproduced(shell, orders, trades):
    assert_reproduced(shell, book(orders, "seq"), f"bid_id,ask_id,qty,price,seq\n{trades}", "--shared-sequence")


def test_generated_faults_can_be_reproduced(shell):
    assert_reproduced(
        shell, *shell.generate("--count", 24_000, "--seed", 1, "--faults", 40, "--complex", "--symbols", 3)
    )


def test_a_reproduction_keeps_the_rows_that_were_sent(shell):
    sent = ["sell,1,5,40,A,x", "sell,2,3,39,B,y", "update,1,4,,,", "buy,3,2,39,C,", "buy,4,3,40,A,z"]
    header = "Action,OrderID,Qty,Px,owner,desk"
    orders = "\n".join([header, "buy,8,1,2,D,", *sent[:3], "delete,8,,,,", *sent[3:], "buy,9,1,1,D,"])
    assert_reproduced(shell, orders, ["3,2,2,39", "4,2,1,39", "4,1,2,40"], "--self-trade", "cancel-resting")
    [folder] = Path("cases").iterdir()
    assert (folder / "orders.csv").read_text().split() == [header, *sent]


@pytest.mark.parametrize("flags", [[], ["--symbols", 30], ["--symbols", 3, "--complex"]], ids=str)
@pytest.mark.parametrize("kept", [300, -12])
def test_a_trade_log_that_is_cut_short_is_one_finding(shell, flags, kept):
    orders, trades = shell.generate("--count", 6000, "--seed", 1, *flags)
    report = shell.report(orders, "".join(trades.read_text().splitlines(keepends=True)[:kept]))
    [finding] = report["findings"]
    assert "The trade log ends here, and" in finding["message"]
    assert not report["unrelated"]


def test_a_fault_before_the_cut_is_still_found(shell):
    orders = book(" ".join(f"buy,b{at},1,5 sell,s{at},1,5" for at in range(8)))
    assert shell.findings(orders, ["b0,s0,1,6", "b1,s1,1,5"]) == [("trade-price", 3), ("positive-spread", 7)]
