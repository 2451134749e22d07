"""The venue's side of FIX 4.2 and 4.4."""

import gzip
import json
from collections import Counter
from pathlib import Path

import pytest


def logged(script, version="4.2", mark="\1"):
    """Each line is a client, a MsgType and further tags. Yields the client and the line as QuickFIX logs it."""
    numbers = Counter()
    for time, (client, kind, *fields) in enumerate(map(str.split, script.strip().splitlines())):
        sender, target = ("VENUE", client) if kind in "2893jr" else (client, "VENUE")
        numbers[sender, target] += 1
        number = [] if any(field.startswith("34=") for field in fields) else [f"34={numbers[sender, target]}"]
        body = "\1".join([f"35={kind}", f"49={sender}", f"56={target}", *number, *fields, ""])
        message = f"8=FIX.{version}\x019={len(body)}\1{body}"
        message += f"10={sum(message.encode()) % 256:03}\1"
        yield client, f"20240102-09:30:00.{time:09} : " + message.replace("\1", mark) + "\n"


def one_log(script, *how):
    return "".join(line for _, line in logged(script, *how))


def sessions(script, version="4.2", suffix=""):
    folder, lines = Path("logs"), list(logged(script, version))
    folder.mkdir(exist_ok=True)
    for name in dict(lines):
        data = "".join(line for client, line in lines if client == name).encode()
        (folder / f"{name}.messages.log{suffix}").write_bytes(gzip.compress(data) if suffix else data)
    return folder


def verdict(shell, *arguments):
    found = shell.run("cda-check", *arguments, "--json", "-", "--max-findings", 0)
    assert found.code in (0, 1), found.err
    report = json.loads(found.out)
    assert found.code == bool(report["findings"])
    for file in report["rows"]:
        assert file["records"] == file["used"] + sum(file["left_out"].values())
    return report


def check(shell, script, *flags):
    return verdict(shell, shell.file("fix.log", one_log(script)), *flags)


def new(client, name, side, quantity, terms="40=2 44=10"):
    """The OrderID is the ClOrdID in capitals."""
    request = f"{client} D 11={name} 55=X 54={side} 38={quantity} {terms}\n"
    return request + f"{client} 8 11={name} 37={name.upper()} 150=0 39=0\n"


def fill(bid, ask, quantity, terms="150=1 31=10"):
    """B buys from A."""
    sides = ("B", bid, 1), ("A", ask, 2)
    return "".join(f"{c} 8 11={name} 37={name.upper()} 55=X 54={s} 32={quantity} {terms}\n" for c, name, s in sides)


TWO_ASKS = new("A", "a", 2, 5) + new("A", "b", 2, 5)
BID = new("B", "z", 1, 2)
CANCEL, CANCELLED = "A F 11=c 41=a 55=X 54=2\n", "A 8 11=c 41=a 37=A 150=4 39=4\n"
REPLACE = "A G 11=c 41=a 55=X 54=2 38=9 40=2 44=10\n"
REPLACED = "A 8 11=c 41=a 37=A 150=5\n"


@pytest.mark.parametrize(("version", "filled"), [("4.2", "1"), ("4.2", "2"), ("4.4", "F")])
@pytest.mark.parametrize("form", ["\1", "|", "^A", "", ".gz"])
def test_forms(shell, version, filled, form):
    for ask, rules in (("a", {}), ("b", {"price-time-priority": 1})):
        script = "A A 98=0\n" + TWO_ASKS + "B 0\n" + BID + fill("z", ask, 2, f"150={filled} 31=10")
        is_folder = form in ("", ".gz")
        log = sessions(script, version, form) if is_folder else shell.file("log", one_log(script, version, form))
        report = verdict(shell, log, "--strict")
        assert (report["orders"], report["trades"], report["findings_by_rule"]) == (3, 1, rules)


def test_a_finding_gives_both_ids_with_file_and_line(shell):
    (finding,) = verdict(shell, sessions(TWO_ASKS + BID + fill("z", "b", 2)))["findings"]
    assert (Path(finding["order_file"]).name, finding["order_line"]) == ("B.messages.log", 1)
    assert (finding["order_id"], finding["expected"][0]["ask_id"], finding["actual"][0]["ask_id"]) == ("Z", "A", "B")
    assert "ClOrdID z of B" in finding["instruction"]


# What comes between the two asks and the bid, what comes after, and the ask that is then first.
REQUESTS = {
    "a cancel": (CANCEL + CANCELLED, "", "b"),
    "a cancel answered late": (CANCEL, CANCELLED, "b"),
    "a cancel answered with the order's own ClOrdID": (CANCEL + "A 8 11=a 37=A 150=4 39=4\n", "", "b"),
    "the first of two cancels": (CANCEL, CANCEL.replace("11=c", "11=d") + CANCELLED, "b"),
    "an unanswered cancel": (CANCEL, "", "a"),
    "a rejected cancel": (CANCEL + "A 9 11=c 41=a 434=1\n", "", "a"),
    "another client's cancel": (CANCEL.replace("A F", "B F") + "B 8 11=c 41=a 37=A 150=4 39=4\n", "", "a"),
    "an unanswered replace": (REPLACE, "", "b"),
    "a replace answered late": (REPLACE, REPLACED, "b"),
    "a replace that reduces": (REPLACE.replace("38=9", "38=4") + REPLACED, "", "a"),
    "a replace rejected by 9": (REPLACE, "A 9 11=c 41=a 434=2\n", "a"),
    "a replace rejected by j": (REPLACE + "A j 45=3\n", "", "a"),
    "a replace rejected by 3": (REPLACE + "A 3 45=3\n", "", "a"),
    "a cancel of the new ClOrdID": (
        REPLACE.replace("38=9", "38=4") + REPLACED + "A F 11=d 41=c\nA 8 11=d 41=c 37=A 150=4 39=4\n",
        "",
        "b",
    ),
    "a replace rejected by its id": (REPLACE + "A j 372=G 379=c\n", "", "a"),
    "a replace rejected by its order": (REPLACE + "A 9 37=A 434=2\n", "", "a"),
    "a replace rejected by a report": (REPLACE + "A 8 11=c 37=A 150=8 39=0\n", "", "a"),
    "a reject of another type of message": (REPLACE + "A j 372=H 379=c\n", REPLACED, "b"),
    "a cancel rejected by 3": (CANCEL + "A 3 45=3\n", "", "a"),
    "a cancel rejected by j": (CANCEL + "A j 379=c\n", "", "a"),
    "a cancel rejected by its id alone": (CANCEL + "A 9 11=c 37=NONE\n", "", "a"),
    "a cancel rejected by a report": (CANCEL + "A 8 11=c 41=a 37=A 150=8\n", "", "a"),
    "a cancel confirmed by its id alone": (CANCEL + "A 8 11=c 150=4 39=4\n", "", "b"),
    "a cancel by OrderID": ("A F 11=c 37=A\n" + CANCELLED, "", "b"),
    "a cancel by OrderID from another session": ("C F 11=c 37=A\nC 8 11=c 37=A 150=4 39=4\n", "", "b"),
    "a cancel that spells the instrument otherwise": ("A F 11=c 41=a 48=7\n" + CANCELLED, "", "b"),
    "the second of two cancels": (CANCEL + "A 9 11=c 41=a\n", (CANCEL + CANCELLED).replace("11=c", "11=d"), "a"),
    "an order rejected by 3": ("A D 11=r 55=X 54=2 38=5 40=2 44=9\n", "A 3 45=3\n", "a"),
    "an order rejected by j": ("A D 11=r 55=X 54=2 38=5 40=2 44=9\n", "A j 372=D 379=r\n", "a"),
    "a duplicate ClOrdID": ("A D 11=a 55=X 54=2 38=5 40=2 44=9\nA 8 11=a 37=A 150=8 39=0\n", "", "a"),
    "an order sent again": ("A D 97=Y 11=a 55=X 54=2 38=5 40=2 44=10\nA 8 11=a 37=A 150=I 39=0\n", "", "a"),
    "a rejected order": ("A D 11=r 55=X 54=2 38=5 40=2 44=9\n", "A 8 11=r 37=NONE 150=8 39=8\n", "a"),
    "a resent order": ("A D 34=1 43=Y 11=a 55=X 54=2 38=5 40=2 44=10\n", "", "a"),
    "another client with the same ids": (new("C", "a", 2, 5, "40=2 44=11"), "", "a"),
    "an IOC's remainder": (new("B", "i", 1, 5, "40=2 44=9 59=3") + "B 8 11=i 37=I 150=4 39=4\n", "", "a"),
    "a post-only order that would trade": (new("B", "p", 1, 5, "40=2 44=10 18=6"), "", "a"),
}


@pytest.mark.parametrize("name", REQUESTS)
def test_a_request_gives_the_place_and_its_answer_the_validity(shell, name):
    before, after, first = REQUESTS[name]
    for ask in "ab":
        report = check(shell, TWO_ASKS + before + BID + fill("z", ask, 2) + after)
        assert report["finding_count"] == (ask != first)
        if ask == first:
            assert bool(report["caveats"]) == (name == "another client's cancel" or "an unanswered" in name)


def test_a_fill_is_answer_enough_and_a_short_sale_is_a_sale(shell):
    script = "A D 11=a 55=X 54=5 38=5 40=2 44=10\nB D 11=z 55=X 54=1 38=2 40=1\n" + fill("z", "a", 2)
    assert check(shell, script, "--strict")["verdict"] == "match"


def test_a_replace_includes_what_has_traded(shell):
    script = new("A", "a", 2, 5) + BID + fill("z", "a", 2) + REPLACE + new("B", "y", 1, 20)
    for quantity, flags in ((7, []), (9, ["--update-quantity", "open"])):
        for traded in (7, 9):
            assert check(shell, script + fill("y", "a", traded), *flags)["finding_count"] == (traded != quantity)


def test_fills_pair_by_their_match_id(shell):
    fills = fill("z", "a", 5, "150=F 31=10 880=m1") + fill("z", "b", 1, "150=F 31=10 880=m2")
    assert not check(shell, TWO_ASKS + new("B", "z", 1, 6) + "".join(sorted(fills.splitlines(True))))["findings"]


def test_prices_can_be_turned_off_or_missing(shell):
    script = TWO_ASKS + BID + fill("z", "a", 2, "150=1 31=11")
    assert check(shell, script)["findings_by_rule"] == {"trade-price": 1}
    assert not check(shell, script, "--column", "trades.price=")["findings"]
    assert not check(shell, script.replace("31=", "6="))["findings"]


@pytest.mark.parametrize(
    ("message", "words"),
    [
        ("A 8 11=b 37=B 150=4 39=4", "never asked"),
        ("A 8 11=b 37=B 150=C 39=C", "expiries"),
        ("A 8 11=b 37=B 150=3 39=3", "expiries"),
        ("A 8 11=b 37=B 150=D 39=0", "restatements"),
        ("A D 11=u 55=X 54=2 38=5 40=2 44=9", "no answer"),
        ("A S 117=q 55=X", "quotes"),
    ],
)
def test_caveats(shell, message, words):
    report = check(shell, TWO_ASKS + message + "\n" + BID + fill("z", "a", 2))
    assert report["verdict"] == "match"
    assert words in str(report["caveats"])
    assert shell.run("cda-check", "fix.log", "--strict").code == 2


@pytest.mark.parametrize("kind", ["150=G", "150=H", "150=1 20=1", "150=1 20=2"])
def test_corrections_and_busts_are_no_new_trades_and_are_mentioned(shell, kind):
    fills = fill("z", "a", 2, "150=1 31=10 17=e@") + fill("z", "a", 2, kind + " 31=10 17=f@ 19=e@")
    fills = "".join(line.replace("@", line[0]) for line in fills.splitlines(True))  # each side has its own ExecID
    report = check(shell, TWO_ASKS + BID + fills)
    assert (report["verdict"], report["trades"]) == ("match", 1)
    assert any(word in str(report["caveats"] + report["notes"]) for word in ("bust", "correct"))


DAMAGE = {
    "a changed digit": lambda line: line.replace("38=5", "38=6"),
    "a lost field": lambda line: line.replace("55=X\1", ""),
    "no tag": lambda line: line.replace("38=", "="),
    "cut": lambda line: line[:-12] + "\n",
    "no start": lambda line: line[:32] + line[40:],
    "run together": lambda line: line[:70] + line,
}


@pytest.mark.parametrize("name", DAMAGE)
def test_damage_is_refused_with_its_file_and_line(shell, name):
    path = sessions(BID + TWO_ASKS) / "A.messages.log"
    lines = path.read_text().splitlines(True)
    path.write_text("".join([*lines[:2], DAMAGE[name](lines[2]), *lines[3:]]))
    found = shell.run("cda-check", "logs")
    assert found.code == 2
    assert "A.messages.log:3:" in found.err


def test_a_log_that_ends_within_a_message_is_refused(shell):
    found = shell.run("cda-check", shell.file("fix.log", one_log(TWO_ASKS)[:-3]))
    assert found.code == 2
    assert "fix.log:4:" in found.err


def test_one_clients_log_is_refused(shell):
    found = shell.run("cda-check", sessions(TWO_ASKS + BID + fill("z", "a", 2)) / "A.messages.log")
    assert found.code == 2
    assert "one client's log" in found.err


def test_quickfixs_example_trades_at_the_asks_price(shell, real):
    report = verdict(shell, real / "fix/ordermatch")
    assert (report["trades"], report["findings_by_rule"]) == (1_334, {"trade-price": 308})
    pairs = [pair for each in report["findings"] for pair in zip(each["expected"], each["actual"], strict=True)]
    assert sum(ours["price"] != theirs["price"] for ours, theirs in pairs) == 474
    assert verdict(shell, real / "fix/ordermatch", "--column", "trades.price=")["verdict"] == "match"


def test_quickfixs_example_lets_one_client_cancel_anothers_order(shell, real):
    logs, rules = real / "fix/ordermatch-shared-ids", {"price-time-priority": 5, "positive-spread": 2}
    report = verdict(shell, logs, "--column", "trades.price=")
    assert (report["trades"], report["findings_by_rule"]) == (1_390, rules)
    assert report["rows"][0]["left_out"]["unasked-cancel"] == 28
    assert verdict(shell, logs)["findings_by_rule"] == rules | {"trade-price": 330}


def test_a_reconstructed_shenzhen_day(shell, real):
    report = shell.report(real / "szse-day/orders.csv.gz", real / "szse-day/trades.csv.gz", "--venue", "szse")
    assert (report["verdict"], report["trades"], report["trades_not_judged"]) == ("match", 64_425, 0)
