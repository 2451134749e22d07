"""What ends an order or changes its terms, and what the venue's own word on that is worth."""

import pytest

from tests.logs.fix.test_fix import BID, REPLACED, TWO_ASKS, check, fill, new, one_log, verdict

LIMIT = "40=2 44=10 "


def kinds(report):
    return [each["kind"] for each in report["caveats"]]


def gone(client, name, how="4"):
    return f"{client} 8 11={name} 37={name.upper()} 150={how} 39={how}\n"


@pytest.mark.parametrize(("how", "caveat"), [("4", "unasked-cancel"), ("C", "expiries")])
@pytest.mark.parametrize(
    ("client", "terms", "name", "is_demanded"),
    [
        ("B", LIMIT + "18=6", "p", True),
        ("B", "40=2 44=9 18=6", "p", False),
        ("B", LIMIT + "110=6", "p", True),
        ("A", LIMIT + "2964=1", "p", True),
        ("A", LIMIT + "2964=2", "a", True),
        ("A", LIMIT + "2964=2", "p", False),
        ("A", LIMIT + "2964=1", "a", False),
        ("B", "40=3 99=20", "p", False),
    ],
)
def test_a_cancel_that_the_rules_demand_is_no_caveat(shell, client, terms, name, is_demanded, how, caveat):
    script = (
        new("A", "a", 2, 5) + new(client, "p", 1, 6, terms) + gone(client, name, how) + new("C", "c", 1, 1, "40=2 44=1")
    )
    report = check(shell, script)
    assert (report["findings"], kinds(report)) == ([], [] if is_demanded else [caveat])


def test_an_order_that_trades_after_it_was_reported_gone(shell):
    assert "traded-after-gone" in kinds(check(shell, TWO_ASKS + gone("A", "a") + BID + fill("z", "a", 2)))


@pytest.mark.parametrize("mass", ["A q 11=m 530=1 55=Y\nA r 11=m 531=1\n", "A q 11=m 530=7\nA r 11=m 531=0\n"])
def test_a_mass_cancel_asks_only_for_its_own(shell, mass):
    assert kinds(check(shell, TWO_ASKS + mass + gone("A", "a"))) == ["unasked-cancel"]


@pytest.mark.parametrize(
    ("message", "caveat"),
    [
        ("A F 11=c 41=a\nA 8 11=c 37=A 150=6 39=6", "unanswered-cancel"),
        ("A q 11=m 530=7", "unanswered-change"),
        ("A G 11=c 41=a 55=Y 54=2 38=5 40=2 44=10\nA 8 11=c 37=A 150=5", "instrument-changed"),
        ("A 8 11=u 37=U 150=0 39=0", "unrequested"),
        ("A 8 11=a 37=A 150=5 38=1", "restated"),
    ],
)
def test_a_request_or_an_answer_that_stands_alone(shell, message, caveat):
    assert kinds(check(shell, TWO_ASKS + message)) == [caveat]


@pytest.mark.parametrize("terms", ["59=1", "59=6 432=20240103", "59=6 126=20240103-09:00:00"])
def test_done_for_day_does_not_end_an_order_that_outlasts_the_day(shell, terms):
    script = new("A", "a", 2, 5, LIMIT + terms) + gone("A", "a", "3") + "A 8 11=a 37=A 150=D 39=0 378=1\n"
    assert not check(shell, script + BID + fill("z", "a", 2), "--strict")["findings"]


@pytest.mark.parametrize(
    ("date", "report", "flags", "is_live", "caveats"),
    [
        ("20240102", "", [], True, []),
        ("99991231", "", [], True, []),
        ("20240101", "", [], False, []),
        ("20240102", "", ["--day-ends", "09:00"], False, []),
        ("20240102", "C", [], False, []),
        ("20240103", "C", [], False, ["expiries"]),
    ],
)
def test_an_order_lasts_through_its_expire_date(shell, date, report, flags, is_live, caveats):
    script = new("A", "a", 2, 5, f"{LIMIT} 59=6 432={date}") + gone("A", "a", report) * bool(report) + BID
    found = check(shell, script, *flags)
    assert (bool(found["findings"]), kinds(found)) == (is_live, caveats)


def test_an_expiry_before_its_time_is_a_caveat(shell):
    script = new("A", "a", 2, 5, LIMIT + "59=6 126=20240102-16:00:00") + gone("A", "a", "C")
    assert kinds(check(shell, script)) == ["expiries"]


# Ask a's terms before and after, and the fills of a bid for 4. Ask b, for 5, came second.
REPLACES = {
    "good till cancelled": (LIMIT, LIMIT + "59=1", "a4"),
    "post-only": (LIMIT, LIMIT + "18=6", "a4"),
    "immediate": (LIMIT, LIMIT + "59=3", "b4"),
    "market": (LIMIT, "40=1", "b4"),
    "a stop": (LIMIT, "40=4 44=10 99=5", "b4"),
    "no stop": ("40=4 44=9 99=5", "40=2 44=9", "a4"),
    "hidden": (LIMIT, LIMIT + "111=0", "b4"),
    "shown": ("40=2 44=9 1084=4", "40=2 44=9 111=5", "a4"),
    "an iceberg": (LIMIT, LIMIT + "111=1", "a1 b3"),
    "a smaller slice": (LIMIT + "111=3", LIMIT + "111=2", "a2 b2"),
    "a larger slice": (LIMIT + "111=2", LIMIT + "111=3", "b4"),
    "the same slice": (LIMIT + "111=3", LIMIT + "111=3", "a3 b1"),
}


@pytest.mark.parametrize("name", REPLACES)
def test_a_replace_may_change_any_term(shell, name):
    before, after, fills = REPLACES[name]
    script = new("A", "a", 2, 5, before) + new("A", "b", 2, 5) + f"A G 11=c 41=a 55=X 54=2 38=5 {after}\n" + REPLACED
    price = 9 if "44=9" in after else 10
    script += new("B", "z", 1, 4) + "".join(fill("z", ask, size, f"150=F 31={price}") for ask, size in fills.split())
    assert not check(shell, script, "--strict", "--certify")["findings"]


def test_a_replace_may_end_an_expiry_or_change_the_account(shell):
    script = new("A", "a", 2, 5, LIMIT + "1=p 59=6 126=20240102-09:31:00")
    script += f"A G 11=c 41=a 54=2 38=5 {LIMIT} 1=q 59=1\n" + REPLACED
    lines = one_log(script + new("B", "z", 1, 2, LIMIT + "1=p 2964=1") + fill("z", "a", 2)).splitlines(True)
    log = "".join(lines[:4]) + "".join(lines[4:]).replace("-09:30:00.", "-09:40:00.")
    assert not verdict(shell, shell.file("fix.log", log), "--strict")["findings"]


def test_a_reproduction_of_a_changed_term_can_be_run(shell):
    script = TWO_ASKS + f"A G 11=c 41=a 54=2 38=5 {LIMIT} 111=0\n" + REPLACED + BID + fill("z", "a", 2)
    assert shell.run("cda-check", shell.file("fix.log", one_log(script)), "--reproduce", "out").code == 1
    assert (
        shell.run("cda-check", *(f"out/001-price-time-priority/{name}.csv" for name in ("orders", "trades"))).code == 1
    )
