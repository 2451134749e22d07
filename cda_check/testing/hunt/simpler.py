"""Smaller logs to try in place of one that fails, the boldest first."""

from collections.abc import Callable, Iterator, Sequence
from functools import partial
from itertools import combinations, pairwise, permutations
from typing import Any

from cda_check.testing import features
from cda_check.testing.hunt.signs import SHORT
from cda_check.testing.hunt.style import STRIDES
from cda_check.testing.rows import OrderLog, Price, Row

FEW = 8  # rows, at which it pays to change two at once

MAX_CUTS = 16  # of each length, in a long log

QUANTITIES = ("quantity", "display_quantity", "min_quantity")
PRICES = ("price", "stop_price")
# The cells that an order can simply do without.
OPTIONAL = ("customer", "broker", "peg_offset", "owner", "min_quantity", "hidden", "display_quantity", "time_in_force")

Attempts = Callable[[OrderLog], Iterator[OrderLog]]


def size(log: OrderLog) -> tuple[Price, ...]:
    """Returns the measure that each step of shrinking must lower, so that shrinking ends."""

    def total(*fields: str) -> Price:
        return sum(row.get(name) or 0 for row in log for name in fields)

    used = sum(sum(map(bool, map(feature.shows or bool, log))) for feature in features.HUNTED.values())
    used += sum((row.type == "stop") + row.is_tied + len(row.extras) for row in log)
    order = sum(at * -row.id for at, row in enumerate(log))
    return len(log), used, total(*QUANTITIES), total(*PRICES, "trail_amount"), total("id"), order


def is_smaller(log: OrderLog, than: OrderLog) -> bool:
    """Returns whether a log is smaller than another, and still makes sense."""
    return (len(log) < len(than) or size(log) < size(than)) and _is_sensible(log)


def _is_sensible(log: OrderLog) -> bool:
    """Returns whether the log has rows, no id is entered twice, and each row makes sense."""
    new = [row for row in log if row.is_new()]
    entered = {row.id: row for row in new}
    offset = min([0, *(row.get("peg_offset") or 0 for row in new)])
    return (
        len(entered) == len(new)
        and bool(log)
        and all(_suits(row, entered.get(row.id, row)) and (row.price is None or row.price + offset > 0) for row in log)
        and _has_whole_pauses(log)
    )


def _suits(row: Row, first: Row) -> bool:
    """Returns whether the row is not empty, and has no kind of price that its order lacks, nor too high a minimum."""
    if row.command == "update" and not (row.quantity or row.price or row.stop_price):
        return False
    has_other_price = (row.price and not first.price) or (row.stop_price and not first.stop_price)
    is_over = (row.get("min_quantity") or 0) > (row.quantity or 0)
    return row.symbol == first.symbol and not (has_other_price or is_over)


def _has_whole_pauses(log: OrderLog) -> bool:
    """Returns whether each end of an auction or a halt has its start, and none starts inside another."""
    ends: dict[int, str | None] = {}
    for row in (row for row in log if not row.id):
        if ends.get(row.symbol) != (None if row.command in features.PAUSES else row.command):
            return False
        ends[row.symbol] = features.PAUSES.get(row.command)
    return True


def _with(log: OrderLog, changes: dict[int, Row | None]) -> OrderLog:
    """Returns the log with the rows at these indices replaced. None takes the row out."""
    return tuple(filter(None, (changes.get(at, row) for at, row in enumerate(log))))


def _wholesale(log: OrderLog) -> Iterator[OrderLog]:
    """Yields logs that do without a whole feature, or without what is wide in them."""
    for name in features.in_order(features.used_by(log)):
        shows = features.HUNTED[name].shows or bool
        gone = {row.id for row in log if row.is_new() and shows(row)}
        yield tuple(row for row in log if not (shows(row) or row.id in gone))
    yield from (tuple(row.but(symbol=0) for row in log if row.symbol == own) for own in {row.symbol for row in log})
    yield tuple(row.but(symbol=0) for row in log)
    yield tuple(row.but(is_tied=False) for row in log)
    yield from (tuple(row.but(**{name: None}) for row in log) for name in OPTIONAL if _values(log, [name]))
    yield _mapped(log, ("id",), _ranks(list(dict.fromkeys(row.id for row in log if row.id))))
    yield from (_mapped(log, fields, _ranks(_values(log, fields))) for fields in (("id",), PRICES))
    yield from (_folded(log, stride) for stride in STRIDES)
    yield _mapped(log, QUANTITIES, lambda _: 1)


def _folded(log: OrderLog, stride: int) -> OrderLog:
    """Returns the log with the smallest ids that collide at this stride as its own do."""
    alike: dict[int, list[int]] = {}
    for order in _values(log, ("id",)):
        alike.setdefault(order % stride, []).append(order)
    lowest = {order: first + at * stride for first, ids in enumerate(alike.values(), 1) for at, order in enumerate(ids)}
    return _mapped(log, ("id",), lowest.__getitem__)


def _ranks(values: Sequence[Price]) -> Callable[[Price], Price]:
    return {value: rank for rank, value in enumerate(values, 1)}.__getitem__


def _fewer_rows(log: OrderLog) -> Iterator[OrderLog]:
    span = len(log) // 2
    while span > 1:
        step = max(span, len(log) // MAX_CUTS * (len(log) > SHORT))
        yield from (log[:start] + log[start + span :] for start in range(0, len(log), step))
        span //= 2
    if len(log) <= SHORT:
        yield from (tuple(row for row in log if row.id != order) for order in dict.fromkeys(row.id for row in log))
        yield from (_with(log, {at: None}) for at in range(len(log)))


def _if_short(stage: Attempts) -> Attempts:
    return lambda log: stage(log) if len(log) <= SHORT else iter(())


def _plainer_rows(log: OrderLog) -> Iterator[OrderLog]:
    prices = sorted({row.price for row in log if row.price} | {row.stop_price for row in log if row.stop_price}) or [1]
    for at, row in enumerate(log):
        plain = Row(row.command, row.id, row.quantity, row.price, row.symbol, owner=row.owner, is_tied=row.is_tied)
        yield _with(log, {at: row.but(is_tied=False)}) if row.is_tied else ()
        if row.is_new() and row != plain:
            unstopped = tuple(each.but(stop_price=None) if each.id == row.id else each for each in log)
            for price in [row.price] if row.price else prices:
                yield _with(unstopped, {at: plain.but(price=price)})
                yield (
                    _with(unstopped, {at: row.but(type="stop_limit", price=price)})
                    if row.stop_price and not row.extras
                    else ()
                )
            if row.is_stop():  # it may matter only for when it enters
                entered = plain.but(type=None if row.price else "market")
                for later in range(at, len(log)):
                    yield unstopped[:at] + unstopped[at + 1 : later + 1] + (entered,) + unstopped[later + 1 :]
            yield _with(log, {at: plain.but(quantity=row.display_quantity)}) if row.display_quantity else ()
        if row.command == "update":
            yield from _without_update(log, at)


def _without_update(log: OrderLog, at: int) -> Iterator[OrderLog]:
    """Yields logs in which this update is folded into its order, or changes less.

    Folded in, the order has its new terms from the start, or enters only where the update was.
    """
    update = log[at]
    for first, row in enumerate(log[:at]):
        if row.id == update.id and row.is_new():
            terms = {name: value for name in ("quantity", "price", "stop_price") if (value := getattr(update, name))}
            yield _with(log, {first: row.but(**terms), at: None})
            yield _with(log, {first: None, at: row.but(**terms)})
    yield _with(log, {at: update.but(price=None)}) if update.quantity else ()
    yield _with(log, {at: update.but(stop_price=None)}) if update.quantity else ()
    yield _with(log, {at: update.but(quantity=None)}) if update.price or update.stop_price else ()


def _mapped(log: OrderLog, fields: Sequence[str], change: Callable[[Any], Price]) -> OrderLog:
    return tuple(
        row.but(**{name: max(1, int(change(value))) for name in fields if (value := row.get(name))}) for row in log
    )


def _values(log: OrderLog, fields: Sequence[str]) -> list[Any]:
    return sorted({value for row in log for name in fields if (value := row.get(name))})


def _smaller_numbers(log: OrderLog) -> Iterator[OrderLog]:
    yield from _all_smaller(log, ("id",))
    for order in _values(log, ("id",)):
        for less in (*range(1, min(order, len(log) + 1)), *(order % stride for stride in STRIDES)):
            yield tuple(row.but(id=less) if row.id == order and less else row for row in log)
    for fields in (QUANTITIES, PRICES):
        yield from _all_smaller(log, fields)
        for at, row in enumerate(log):
            for name in filter(row.get, fields):
                yield from (_with(log, {at: row.but(**{name: less})}) for less in _below(int(row.get(name))))


def _all_smaller(log: OrderLog, fields: Sequence[str]) -> Iterator[OrderLog]:
    values = _values(log, fields)
    if values:
        yield _mapped(log, fields, lambda _: 1)
        yield _mapped(log, fields, _ranks(values))
        yield _mapped(log, fields, lambda value: value // values[0])
        yield _mapped(log, fields, lambda value: value // 2)
        for lower, value in pairwise([0, *values]):  # narrow each gap
            for gap in [0, *STRIDES * ("id" in fields), *_below(int(value - lower)), 9, 99, 999]:
                yield _mapped(log, fields, partial(_lowered, value, value - lower - gap))


def _lowered(least: int, by: int, value: int) -> int:
    return value - by if value >= least else value


def _below(value: int) -> list[int]:
    """Returns smaller numbers to try for a value: 1, 2, and then ever nearer to it."""
    return list(dict.fromkeys([1, 2, *(value - (value >> shift) for shift in range(1, value.bit_length()))]))


def _two_at_once(log: OrderLog) -> Iterator[OrderLog]:
    """Yields short logs with two rows changed, as a row often stays only because another's numbers depend on it."""
    if len(log) > FEW:
        return
    yield from (_with(log, {one: None, other: None}) for one, other in combinations(range(len(log)), 2))
    for (gone, row), (at, other) in permutations(enumerate(log), 2):
        if other.quantity:
            amount = row.quantity or 1
            for quantity in dict.fromkeys([other.quantity + amount, max(1, other.quantity - amount), 1]):
                yield _with(log, {gone: None, at: other.but(quantity=quantity)})
        if row.price and other.price:
            yield _with(log, {gone: None, at: other.but(price=row.price)})
    for (one, row), (at, other) in combinations(enumerate(log), 2):
        if row.quantity and other.quantity and (less := min(row.quantity, other.quantity) - 1):
            for step in (less, 1):
                changed = row.but(quantity=row.quantity - step), other.but(quantity=other.quantity - step)
                yield _with(log, dict(zip((one, at), changed, strict=True)))


def _another_ending(log: OrderLog) -> Iterator[OrderLog]:
    """Yields logs whose last rows give way to one new order, which may bring a wrong book to light sooner."""
    prices, order = _values(log, PRICES) or [1], max(row.id for row in log) + 1
    quantities = dict.fromkeys([1, sum(row.quantity or 0 for row in log)])
    for kept in range(max(1, len(log) - 4), len(log)):
        for command, price in (("buy", prices[-1]), ("sell", prices[0])):
            yield from ((*log[:kept], Row(command, order, quantity, price, log[-1].symbol)) for quantity in quantities)


STAGES: list[Attempts] = [
    _wholesale,
    _fewer_rows,
    *map(_if_short, (_plainer_rows, _smaller_numbers, _another_ending, _two_at_once)),
]
