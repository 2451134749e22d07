"""The one list of features: what shows each in a row, how cda-gen mixes it in, and how cda-test aims it.

The order of the list and of each draw is fixed, since the same seed must always give the same log.
"""

from collections.abc import Callable, Collection, Iterable, Sequence
from typing import NamedTuple, Protocol

from cda_check.model import CheckError, shown
from cda_check.testing.rows import COLUMNS, COMPLEX_COLUMNS, Row

Draw = Callable[[], float]
MODES = ("allow", "cancel_resting", "cancel_incoming", "cancel_both", "decrement")


class Moment(NamedTuple):
    """Where in cda-gen's day a new order stands."""

    time: int
    draw: Draw
    is_collecting: bool  # in a call auction


class Dice(Protocol):
    """Draws numbers that suit the book of one of cda-test's logs."""

    def pick(self, among: Sequence[int]) -> int: ...
    def quantity(self) -> int: ...
    def stop_price(self, row: Row) -> int: ...


class Feature(NamedTuple):
    """An order type or event that cda-test can hunt with, or that cda-gen can add."""

    name: str
    field: str = ""  # whose cell shows it
    word: str = ""  # the cell, unless any will do
    is_hunted: bool = False  # by cda-test
    aim: Callable[[Row, Dice], Row] | None = None  # turns a limit order into this type
    is_aggressive: bool = False  # it is worth most against a book that it crosses
    is_sensible: Callable[[Row], bool] = lambda row: True
    is_extra: bool = False  # cda-gen adds it by --with
    column: str = ""  # that it then adds
    mix: Callable[[Row, Moment], dict[str, object]] | None = None  # returns the order's cells for it, if it suits


def _is_plain(row: Row) -> bool:
    return row.type is None and row.time_in_force is None


def _aim_iceberg(row: Row, dice: Dice) -> Row:
    shown = dice.quantity()
    return row.but(quantity=shown + dice.pick(range(1, 3 * shown + 1)), display_quantity=shown)


def _mix_minimum(row: Row, at: Moment) -> dict[str, object]:
    suits = not at.is_collecting and row.stop_price is None
    return {"min_quantity": 1 + int(at.draw() * (row.quantity or 0))} if suits else {}


def _mix_self_trade(row: Row, at: Moment) -> dict[str, object]:
    row.owner = "firm0"
    return {"self_trade": MODES[int(at.draw() * len(MODES))]}


def _mix_amount(row: Row, at: Moment) -> dict[str, object]:
    if not _is_plain(row) or at.is_collecting or row.extras or row.display_quantity:
        return {}
    amount, row.type, row.price = (row.quantity or 0) * (row.price or 0), "market", None
    return {"quote_quantity": amount}


def _mix_day(row: Row, at: Moment) -> dict[str, object]:
    if _is_plain(row) and "post_only" not in row.extras:
        row.time_in_force = "day"
    return {}


# fmt: off
FEATURES = (
    Feature("limit", is_hunted=True),
    Feature("delete", "command", "delete", True),
    Feature("update", "command", "update", True),
    Feature("market", "type", "market", True, lambda row, _: row.but(type="market", price=None), is_aggressive=True),
    Feature("ioc", "time_in_force", "ioc", True, lambda row, _: row.but(time_in_force="ioc"), is_aggressive=True),
    Feature("fok", "time_in_force", "fok", True, lambda row, _: row.but(time_in_force="fok"), is_aggressive=True),
    Feature("post-only", "time_in_force", "post_only", True, lambda row, _: row.but(time_in_force="post_only"),
            is_extra=True, column="post_only", mix=lambda row, _: {"post_only": "true"} if _is_plain(row) else {}),
    Feature("iceberg", "display_quantity", "", True, _aim_iceberg),
    Feature("stop-market", "type", "stop", True,
            lambda row, dice: row.but(type="stop", price=None, stop_price=dice.stop_price(row))),
    Feature("stop-limit", "type", "stop_limit", True,
            lambda row, dice: row.but(type="stop_limit", stop_price=dice.stop_price(row))),
    Feature("hidden", "hidden", "", True, lambda row, _: row.but(hidden="true"), is_extra=True, column="hidden",
            mix=lambda row, _: {"hidden": "true"} if row.display_quantity is None else {}),
    Feature("min-quantity", "min_quantity", "", True,
            lambda row, dice: row.but(min_quantity=dice.pick(range(1, (row.quantity or 1) + 1))), is_aggressive=True,
            is_sensible=lambda row: (row.get("min_quantity") or 0) <= (row.quantity or 0),
            is_extra=True, column="min_quantity", mix=_mix_minimum),
    Feature("self-trade", "owner", "", True, is_extra=True, column="self_trade", mix=_mix_self_trade),
    Feature("quote-quantity", is_extra=True, column="quote_quantity", mix=_mix_amount),
    Feature("expiry", is_extra=True, column="expire_time",
            mix=lambda _, at: {"expire_time": at.time + 1 + int(at.draw() * 300)}),
    Feature("day", is_extra=True, column="date", mix=_mix_day),
    Feature("cancel-all", is_extra=True, column="side"),
    Feature("auction", is_extra=True),
    Feature("corrections", is_extra=True),
)
# fmt: on
HUNTED = {feature.name: feature for feature in FEATURES if feature.is_hunted}
EXTRAS = {feature.name: feature for feature in FEATURES if feature.is_extra}
GROUPS = {"stop": ["stop-market", "stop-limit"], "all": list(HUNTED)}


def used_by(log: Iterable[Row]) -> frozenset[str]:
    """Returns the features of cda-test that these rows use, beyond limit orders."""
    cells = ((feature, row.get(feature.field)) for row in log for feature in HUNTED.values())
    return frozenset(feature.name for feature, cell in cells if cell and feature.word in ("", cell))


def in_order(names: Collection[str]) -> list[str]:
    """Returns these features of cda-test in the order of the list."""
    return [name for name in HUNTED if name in names]


def parse(text: str) -> list[str]:
    """Reads the value of --features."""
    words = text.lower().replace("_", "-").replace(",", " ").split()
    names = [name for word in words for name in GROUPS.get(word, [word])]
    for name in sorted(set(names) - HUNTED.keys()):
        raise CheckError(f"--features has {shown(name)}; expected some of {', '.join([*HUNTED, *GROUPS])}")
    return in_order({"limit", *names})


def columns_for(names: Collection[str]) -> list[str]:
    """Returns the columns of cda-test's logs, as cda-gen writes them: plain, with --complex, or with --with too."""
    columns = [*COLUMNS, *(COMPLEX_COLUMNS if set(names) - {"limit", "delete"} else ())]
    return list(dict.fromkeys([*columns, *filter(None, (HUNTED[name].field for name in in_order(names)))]))
