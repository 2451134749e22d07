"""The hunt, against an engine that runs in this process."""

from collections import Counter
from pathlib import Path
from random import Random

import pytest

from cda_check.model import CHOICES, Rules, Settings, engine_values
from cda_check.testing import features, rows
from cda_check.testing.hunt import aimed, habit_words, signs, situations
from cda_check.testing.hunt.plain import PlainLogs
from cda_check.testing.hunt.style import Repertoire, Style
from cda_check.testing.hunt.trial import RULES
from tests.testing.hunt import planted, whole

# Some of the planted bugs would be lawful habits otherwise.
DEFAULTS = "--market", "sweep", "--iceberg-priority", "lose", "--hidden-priority", "behind", "--reached-stop", "enter"


def folders(out="out"):
    """The saved failures, shortest first."""
    return sorted(Path(out).iterdir(), key=lambda folder: len((folder / "orders.csv").read_text().split()))


def made(seed, number, repertoire, avoided=()):
    plain = PlainLogs(features.columns_for(repertoire.features), Settings())
    rules = features.rules_for(repertoire.features, Rules())
    log, reached = aimed.make(Style(Random(f"{seed} {number}"), repertoire, avoided), plain, rules)
    return log, reached, signs.of(log, plain, rules)


@pytest.mark.parametrize("bug", planted.BUGS)
def test_a_planted_bug_is_found_and_shrunk(hunt, bug):
    features, shortest = planted.BUGS[bug]
    assert hunt(features, 30, *DEFAULTS, "--", bug).code == 1
    folder, *others = folders()
    assert len(others) <= 1
    header, *lines = (folder / "orders.csv").read_text().splitlines()
    assert len(lines) <= len(shortest.split()) + 1
    assert all(int(cell) <= 10 for line in lines for cell in line.split(",") if cell.isdigit())
    if not bug.startswith("crashes"):
        right = planted.trades_of([header, *lines])
        assert (folder / "expected.csv").read_text() == right
        assert (folder / "trades.csv").read_text() == planted.trades_of([header, *lines], bug) != right


def test_a_right_engine_passes_with_every_feature(hunt):
    found = hunt("all", 40, "none")
    assert (found.code, Path("out").exists()) == (0, False)
    assert "Habits      the defaults\n" in found.out


@pytest.mark.parametrize(
    "habits",
    [
        {"update_priority": "lose", "market": "to-limit"},
        {"update_priority": "keep-if-reduced", "update_quantity": "total", "self_trade": "decrement"},
    ],
    ids=str,
)
def test_habits_are_learned(hunt, habits):
    found = hunt("update,market,self-trade", 40, "none", *(f"{name}={value}" for name, value in habits.items()))
    flags = " ".join(f"--{name.replace('_', '-')} {value}" for name, value in habits.items())
    assert (found.code, f"Habits      {flags}." in found.out) == (0, True)


def test_a_chosen_rule_is_not_learned(hunt):
    found = hunt("update", 10, "--update-priority", "keep", "--", "none", "update_priority=lose")
    assert (found.code, "price-time-priority" in found.out) == (1, True)


def test_a_habit_that_comes_and_goes_is_a_failure(hunt, monkeypatch):
    def trades_of(lines):
        lines = list(lines)
        return right(lines, "none", "update_priority=" + ("lose" if lines[1].startswith("sell") else "keep"))

    right = planted.trades_of
    monkeypatch.setattr(planted, "trades_of", lambda lines, _: trades_of(lines))
    found = hunt("update", 60, "fickle")
    assert (found.code, "other runs rule that out" in found.out) == (1, True)


@pytest.mark.parametrize("bug", planted.WIDE_BUGS)
def test_a_wide_hunt_finds_what_a_narrow_one_cannot(hunt, monkeypatch, bug):
    monkeypatch.setattr("cda_check.testing.hunt.style.LONG", [301])  # the naive exchange is slow
    monkeypatch.setattr("cda_check.testing.hunt.simpler.SHORT", 100)
    assert hunt("delete", 20, bug).code == 0
    found = hunt("delete", 40, "--wide", bug)
    assert (found.code, planted.WIDE_BUGS[bug] in found.out) == (1, True)
    assert bug == "book-holds-150" or len((folders()[0] / "orders.csv").read_text().split()) <= 5


@pytest.mark.parametrize(
    ("bugs", "names"),
    [
        ("taker-sets-the-price+last-in-first-out", {"trade-price", "price-time-priority"}),
        ("last-in-first-out+remainder-rests-in-full", {"price-time-priority", "conservation"}),
        ("delete-misses-after-a-fill+update-does-not-match", {"conservation-delete", "positive-spread-update"}),
    ],
)
def test_two_bugs_are_both_found_and_each_can_be_accepted(hunt, bugs, names):
    assert hunt("delete,update", 80, bugs).code == 1
    assert {folder.name for folder in folders()} >= names
    found = hunt("delete,update", 60, "--seed", 1, "--accept", "out", bugs, out="again")
    assert (found.code, "Avoided     out/" in found.out) == (0, True)
    one, other = sorted(names)
    assert hunt("delete,update", 80, "--accept", f"out/{one}", bugs, out="again").code == 1
    assert other in {folder.name for folder in folders("again")}


def test_an_accepted_failure_that_is_gone_is_said_to_be(hunt):
    hunt("limit", 10, "last-in-first-out")
    found = hunt("limit", 10, "--accept", "out", "none")
    assert (found.code, "no longer fails" in found.out, "Avoided" in found.out) == (0, True, False)


def test_a_bug_is_found_behind_habits(hunt):
    found = hunt("delete,update,stop", 60, "cancel-misses-a-stop", "stop_order=price", "update_priority=lose")
    assert (found.code, "--update-priority lose --stop-order price." in found.out) == (1, True)
    assert all("delete" in folder.name and "stop" in folder.name for folder in folders())


@pytest.mark.parametrize(
    ("named", "habits"),
    [
        ("everything", ""),
        ("update,stop,market", "market=rest stop_order=farthest reached_stop=reject stop_update=ignore"),
        ("stop", "stop_trigger=quote"),
        ("stop,iceberg,hidden", "stop_entry=before-rest iceberg_priority=keep hidden_priority=time"),
        ("delete,market", "allocation=top,pro-rata,fifo pro_rata_minimum=2"),
        ("broker", "allocation=same-broker,fifo"),
        ("limit", "allocation=split,pro-rata,levelling,fifo fifo_percent=40"),
    ],
)
def test_the_habits_of_other_rule_books_are_learned(hunt, monkeypatch, named, habits):
    monkeypatch.setattr(
        planted, "trades_of", lambda lines, _: whole.trades_of(lines, *habits.split(), "reference_price=5")
    )
    found = hunt(named, 150, "--max-number", 100, "--reference-price", 5, "whole")
    flags = " ".join("--" + habit.replace("_", "-").replace("=", " ") for habit in habits.split())
    assert (found.code, f"Habits      {flags or 'the defaults'}" in found.out) == (0, True), found.out


def test_every_habit_has_words():
    names = [name for name in CHOICES if name in RULES and name != "pegs"]
    assert set(habit_words.HABITS) == {(name, value) for name in names for value in engine_values(name)[1:]}


def test_a_dead_feature_is_named_and_fails_a_strict_hunt(hunt):
    found = hunt("self-trade", 20, "none")
    assert (found.code, "but self-trade is dead" in found.out) == (0, True)
    assert hunt("self-trade", 20, "--strict", "none").code == 1
    assert hunt("self-trade", 20, "--strict", "--self-trade", "allow", "none").code == 0


def test_a_misnamed_price_fails_a_strict_hunt(hunt, monkeypatch):
    right = planted.trades_of
    monkeypatch.setattr(planted, "trades_of", lambda lines, _: right(lines).replace("price", "kurs_xy"))
    assert [hunt("limit", 5, *flags, "none").code for flags in ([], ["--strict"])] == [0, 1]


@pytest.mark.parametrize("is_honest", [True, False])
def test_a_rejected_order_must_not_trade(hunt, monkeypatch, is_honest):
    def trades_of(lines, _):
        lines = list(lines)
        refused = [line for line in lines if ",ioc," in line]
        kept = [line for line in lines if not (is_honest and line in refused)]
        return right(kept) + "".join(f"rejected,{line.split(',')[1]},no IOC here\n" for line in refused)

    right = planted.trades_of
    monkeypatch.setattr(planted, "trades_of", trades_of)
    found = hunt("ioc", 20, "none")
    assert (found.code, "ioc: the engine rejected every such order" in found.out) == (not is_honest, True)
    if not is_honest:
        assert hunt("ioc", 1, "--replay", folders()[0] / "orders.csv", "none").code == 1


def test_a_replay_learns_habits(hunt):
    Path("log.csv").write_text("command,id,quantity,price\nbuy,1,2,5\nbuy,2,1,5\nupdate,1,1,\nsell,3,1,5\n")
    found = hunt("limit", 1, "--replay", "log.csv", "none", "update_priority=lose")
    assert (found.code, "Every update goes to the back" in found.out) == (0, True)
    assert (
        hunt("limit", 1, "--replay", "log.csv", "--update-priority", "keep", "none", "update_priority=lose").code == 1
    )


def test_a_seed_gives_the_same_logs_and_they_reach_every_situation():
    repertoire = Repertoire(list(features.HUNTED))
    logs = [made(3, number, repertoire) for number in range(60)]
    assert logs[:3] == [made(3, number, repertoire) for number in range(3)]
    assert logs[0] != made(4, 0, repertoire)
    assert (
        sum((reached for _, reached, _ in logs), Counter()).keys() == situations.of_features(repertoire.features).keys()
    )


def test_a_log_has_only_the_features_asked_for():
    used = [features.used_by(made(0, number, Repertoire(["limit", "ioc", "update"]))[0]) for number in range(15)]
    assert set(used) == set(map(frozenset, [(), ["ioc"], ["update"], ["ioc", "update"]]))


def test_a_wide_log_keeps_to_its_limits_and_reads_back():
    repertoire = Repertoire(list(features.HUNTED), is_wide=True, max_number=10**9)
    columns = features.columns_for(repertoire.features)
    for log, _, _ in (made(0, number, repertoire) for number in range(40)):
        assert all(0 < (row.get(name) or 1) <= 10**9 for row in log for name in ("price", "quantity", "stop_price"))
        assert max(row.id for row in log) < 2**53
        assert rows.from_csv(rows.as_csv(log, columns))[0][1:] == log[1:]


@pytest.mark.parametrize("sign", [*sorted(signs.TRAITS), "time decides", "update up", "fok", "stop triggered"])
def test_a_log_does_without_the_sign_that_it_avoids(sign):
    repertoire = Repertoire(features.parse("all,market-fok"), is_wide=True)
    assert not any(sign in made(0, number, repertoire, {sign})[2] for number in range(25))
