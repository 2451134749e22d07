"""The one list of features: what shows each in a row, how cda-gen mixes it in, and how cda-test aims it.

The order of the list and of each draw is fixed, since the same seed must always give the same log.
"""

from collections.abc import Callable, Collection, Iterable, Sequence
from typing import NamedTuple, Protocol, TypeVar

from cda_check.model import CheckError, Rules, shown
from cda_check.testing.rows import COLUMNS, COMPLEX_COLUMNS, Price, Row

T = TypeVar("T")
Draw = Callable[[], float]
MODES = ("allow", "cancel_resting", "cancel_incoming", "cancel_both", "decrement")
PAUSES = {"auction": "uncross", "halt": "resume"}  # each feature is the command that starts one


class Dice(Protocol):
    """Draws numbers that suit a log's book."""

    tick: Price

    def pick(self, among: Sequence[T]) -> T: ...
    def quantity(self) -> int: ...
    def stop_price(self, row: Row, is_reversed: bool = False) -> Price: ...


class Moment(NamedTuple):
    """Where in cda-gen's day a new order stands."""

    time: int
    draw: Draw
    is_collecting: bool  # in a call auction or a halt
    dice: Dice


class Feature(NamedTuple):
    """An order type or event that --features can name, or that cda-gen can add by --with."""

    name: str
    shows: Callable[[Row], object] | None = None  # tests a row, if --features can name it
    columns: tuple[str, ...] = ()  # that it then adds
    aim: Callable[[Row, Dice], Row] | None = None  # turns a limit order into this type
    is_aggressive: bool = False  # it is worth most against a book that it crosses
    suits_pause: bool = True
    implies: tuple[str, ...] = ()
    is_extra: bool = False  # --with can name it
    extra_columns: tuple[str, ...] = ()  # that it then adds, if those are others
    mix: Callable[[Row, Moment], dict[str, object]] | None = None  # returns the order's cells for it, if it suits


def _is_plain(row: Row) -> bool:
    return row.type is None and row.time_in_force is None


def _has(name: str, *words: str) -> Callable[[Row], object]:
    """Returns a test for a row with a cell in this field: one of these words, if any are given."""
    return (lambda row: row.get(name) in words) if words else (lambda row: row.get(name))


def _sets(**cells: object) -> Callable[[Row, Dice], Row]:
    return lambda row, _: row.but(**cells)


def _aim_iceberg(row: Row, dice: Dice) -> Row:
    shown = dice.quantity()
    return row.but(quantity=shown + dice.pick(range(1, 3 * shown + 1)), display_quantity=shown)


def _aim_if_touched(row: Row, dice: Dice) -> Row:
    row = row.but(type="limit_if_touched", stop_price=dice.stop_price(row, is_reversed=True))
    return dice.pick([row, row.but(type="if_touched", price=None)])


def _aim_trailing(row: Row, dice: Dice) -> Row:
    row = row.but(type="stop", price=None, stop_price=dice.pick([None, dice.stop_price(row)]))
    amount, percent = dice.tick * dice.pick([1, 2, 3]), dice.pick([1, 2, 10])
    return dice.pick([row.but(trail_amount=amount), row.but(trail_percent=percent)])


def _aim_peg(row: Row, dice: Dice) -> Row:
    peg, away = dice.pick(["primary", "primary", "market", "midpoint"]), dice.tick * (-1 if row.command == "buy" else 1)
    offset = dice.pick([None, away]) if peg == "primary" else away if peg == "market" else None
    return row.but(peg=peg, peg_offset=offset, price=dice.pick([None, row.price]))


def _mix_as(aim: Callable[[Row, Dice], Row]) -> Callable[[Row, Moment], dict[str, object]]:
    """Returns a mix that gives a plain order another type, as cda-test would."""

    def mix(row: Row, at: Moment) -> dict[str, object]:
        if not _is_plain(row) or at.is_collecting or row.extras or row.display_quantity:
            return {}
        aimed = aim(row, at.dice)
        row.type, row.price, row.stop_price = aimed.type, aimed.price, aimed.stop_price
        return aimed.extras

    return mix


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
_COMMON = (
    Feature("limit", lambda row: False),
    Feature("delete", _has("command", "delete")),
    Feature("update", _has("command", "update")),
    Feature("market", _has("type", "market"), aim=_sets(type="market", price=None), is_aggressive=True),
    Feature("ioc", _has("time_in_force", "ioc"), aim=_sets(time_in_force="ioc"), is_aggressive=True),
    Feature("fok", _has("time_in_force", "fok"), aim=_sets(time_in_force="fok"), is_aggressive=True, suits_pause=False),
    Feature("post-only", _has("time_in_force", "post_only"), aim=_sets(time_in_force="post_only"), is_extra=True,
            extra_columns=("post_only",), mix=lambda row, _: {"post_only": "true"} if _is_plain(row) else {}),
    Feature("iceberg", _has("display_quantity"), aim=_aim_iceberg),
    Feature("stop-market", lambda row: row.type == "stop" and not _trails(row),
            aim=lambda row, dice: row.but(type="stop", price=None, stop_price=dice.stop_price(row))),
    Feature("stop-limit", _has("type", "stop_limit"),
            aim=lambda row, dice: row.but(type="stop_limit", stop_price=dice.stop_price(row))),
    Feature("hidden", _has("hidden"), ("hidden",), _sets(hidden="true"), is_extra=True,
            mix=lambda row, _: {"hidden": "true"} if row.display_quantity is None else {}),
    Feature("min-quantity", _has("min_quantity"), ("min_quantity",),
            lambda row, dice: row.but(min_quantity=dice.pick(range(1, (row.quantity or 1) + 1))),
            is_aggressive=True, suits_pause=False, is_extra=True, mix=_mix_minimum),
    Feature("self-trade", _has("owner"), is_extra=True, extra_columns=("self_trade",), mix=_mix_self_trade),
)
FEATURES = (
    *_COMMON,
    Feature("quote-quantity", is_extra=True, extra_columns=("quote_quantity",), mix=_mix_amount),
    Feature("expiry", is_extra=True, extra_columns=("expire_time",),
            mix=lambda _, at: {"expire_time": at.time + 1 + int(at.draw() * 300)}),
    Feature("day", is_extra=True, extra_columns=("date",), mix=_mix_day),
    Feature("cancel-all", is_extra=True, extra_columns=("side",)),
    Feature("auction", _has("command", "auction", "uncross"), is_extra=True),
    Feature("corrections", is_extra=True),
    Feature("halt", _has("command", "halt", "resume"), is_extra=True),
    Feature("market-fok", lambda row: row.type == "market" and row.time_in_force == "fok",
            aim=_sets(type="market", price=None, time_in_force="fok"),
            is_aggressive=True, suits_pause=False, implies=("market", "fok")),
    Feature("if-touched", _has("type", "if_touched", "limit_if_touched"), aim=_aim_if_touched,
            is_extra=True, mix=_mix_as(_aim_if_touched)),
    Feature("trailing", lambda row: _trails(row), ("trail_amount", "trail_percent"), _aim_trailing,
            is_extra=True, mix=_mix_as(_aim_trailing)),
    Feature("peg", _has("peg"), ("peg", "peg_offset"), _aim_peg, suits_pause=False,
            is_extra=True, mix=_mix_as(_aim_peg)),
    Feature("broker", _has("broker"), ("broker",), is_extra=True),
    Feature("customer", _has("customer"), ("customer",), is_extra=True),
    Feature("decimal", lambda row: (row.price or 0) % 1 or (row.stop_price or 0) % 1),
    Feature("symbols", lambda row: row.symbol, ("symbol",)),
)
# fmt: on
HUNTED = {feature.name: feature for feature in FEATURES if feature.shows}
EXTRAS = {feature.name: feature for feature in FEATURES if feature.is_extra}
GROUPS = {"stop": ["stop-market", "stop-limit"], "all": [each.name for each in _COMMON], "everything": list(HUNTED)}


def _trails(row: Row) -> bool:
    return "trail_amount" in row.extras or "trail_percent" in row.extras


def classes(names: Collection[str], dice: Dice) -> dict[str, object]:
    """Draws the cells that any new order may have for an allocation."""
    among = {"broker": ("X", "Y", None), "customer": ("true", None, None)}
    return {name: cell for name in among if name in names and (cell := dice.pick(among[name]))}


def used_by(log: Iterable[Row], among: Iterable[str] = HUNTED) -> frozenset[str]:
    """Returns which of these features the rows use, beyond limit orders."""
    rows = list(log)
    return frozenset(name for name in among if any(map(HUNTED[name].shows or bool, rows)))


def in_order(names: Collection[str]) -> list[str]:
    """Returns these features in the order of the list."""
    return [name for name in HUNTED if name in names]


def parse(text: str) -> list[str]:
    """Reads the value of --features."""
    words = text.lower().replace("_", "-").replace(",", " ").split()
    names = [name for word in words for name in GROUPS.get(word, [word])]
    for name in sorted(set(names) - HUNTED.keys()):
        raise CheckError(f"--features has {shown(name)}; expected some of {', '.join([*HUNTED, *GROUPS])}")
    return in_order({"limit", *names, *(implied for name in names for implied in HUNTED[name].implies)})


def needed_by(rules: Rules) -> list[str]:
    """Returns the features without which these rules could have no effect."""
    needs = {
        "self-trade": rules.needs_owners(),
        "broker": rules.uses("same-broker"),
        "customer": rules.uses("customer"),
    }
    return [name for name in needs if needs[name]]


def rules_for(names: Collection[str], rules: Rules) -> Rules:
    """Returns the rules with what these features need: our own pegs follow our own book."""
    return rules.but({"pegs": "own-book"}) if "peg" in names else rules


def columns_for(names: Collection[str]) -> list[str]:
    """Returns the columns of a log with these features."""
    columns = [*COLUMNS, *(COMPLEX_COLUMNS if set(names) - {"limit", "delete"} else ())]
    return [*columns, *(column for name in in_order(names) for column in HUNTED[name].columns)]
