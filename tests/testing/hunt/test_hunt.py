"""The hunt, against an engine that runs in this process for speed."""

import io
from collections import Counter
from pathlib import Path

import pytest

from cda_check.model.rules import Rules
from cda_check.testing import features
from cda_check.testing.hunt import aimed, situations
from cda_check.testing.hunt.command import CRASH, EngineCommand, EngineRun
from tests.testing.hunt import planted


@pytest.fixture(autouse=True)
def in_process(monkeypatch):
    def run(command, orders, limit):
        try:
            outcome = EngineRun(
                None, "", planted.trades_of(io.StringIO(orders.decode()), *command.words).encode(), "", 0
            )
        except KeyError as error:
            outcome = EngineRun(CRASH, "exited with code 1", b"", repr(error), 0)
        command.orders.write_bytes(orders)
        command.trades.write_bytes(outcome.trades)
        return outcome

    monkeypatch.setattr(EngineCommand, "run", run)


def hunt(shell, features, logs, *words):
    return shell.run("cda-test", "--features", features, "--logs", logs, "--seconds", 600, "--out", "out", *words)


@pytest.mark.parametrize("bug", planted.BUGS)
def test_a_planted_bug_is_found_and_shrunk(shell, bug):
    features, shortest = planted.BUGS[bug]
    assert hunt(shell, features, 14, "--market", "sweep", "--", bug).code == 1
    [folder] = Path("out").iterdir()
    header, *lines = (folder / "orders.csv").read_text().splitlines()
    assert len(lines) <= len(shortest.split()) + 1
    assert all(int(cell) <= 10 for line in lines for cell in line.split(",") if cell.isdigit())
    if not bug.startswith("crashes"):
        right = planted.trades_of([header, *lines])
        assert (folder / "expected.csv").read_text() == right
        assert (folder / "trades.csv").read_text() == planted.trades_of([header, *lines], bug) != right


def test_a_right_engine_passes_with_every_feature(shell):
    found = hunt(shell, "all", 40, "none")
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
def test_habits_are_learned(shell, habits):
    found = hunt(shell, "update,market,self-trade", 40, "none", *(f"{name}={value}" for name, value in habits.items()))
    flags = " ".join(f"--{name.replace('_', '-')} {value}" for name, value in habits.items())
    assert (found.code, f"Habits      {flags}." in found.out) == (0, True)


def test_a_chosen_rule_is_not_learned(shell):
    found = hunt(shell, "update", 10, "--update-priority", "keep", "--", "none", "update_priority=lose")
    assert (found.code, "price-time-priority" in found.out) == (1, True)


def test_a_habit_that_comes_and_goes_is_a_failure(shell, monkeypatch):
    def trades_of(lines):
        lines = list(lines)
        return right(lines, "none", "update_priority=" + ("lose" if lines[1].startswith("sell") else "keep"))

    right = planted.trades_of
    monkeypatch.setattr(planted, "trades_of", lambda lines, _: trades_of(lines))
    found = hunt(shell, "update", 25, "fickle")
    assert (found.code, "other runs rule that out" in found.out) == (1, True)


def test_a_seed_gives_the_same_logs_and_they_reach_every_situation():
    made = [aimed.make(3, number, list(features.HUNTED), Rules()) for number in range(30)]
    assert made[:3] == [aimed.make(3, number, list(features.HUNTED), Rules()) for number in range(3)]
    assert made[0] != aimed.make(4, 0, list(features.HUNTED), Rules())
    assert (
        sum((reached for _, reached in made), Counter()).keys() == situations.of_features(list(features.HUNTED)).keys()
    )


def test_a_log_has_only_the_features_asked_for():
    used = [features.used_by(aimed.make(0, number, ["limit", "ioc", "update"], Rules())[0]) for number in range(15)]
    assert set(used) == set(map(frozenset, [(), ["ioc"], ["update"], ["ioc", "update"]]))
