"""Smaller logs to try in place of one that fails, the boldest first."""

from collections.abc import Callable, Iterator, Sequence
from functools import partial
from itertools import combinations, pairwise, permutations

from cda_check.model import Unit, named
from cda_check.testing import features
from cda_check.testing.rows import OrderLog, Row

FEW = 8  # rows, at which it pays to change two at once

QUANTITIES = sorted(named(lambda field: field.unit is Unit.QUANTITY), key="quantity".__ne__)
PRICES = sorted(named(lambda field: field.unit is Unit.PRICE))
# The cells that an order can simply do without.
OPTIONAL = list(
    dict.fromkeys(each.field for each in features.HUNTED.values() if each.field not in ("", "command", "type"))
)[::-1]

Attempts = Callable[[OrderLog], Iterator[OrderLog]]


def size(log: OrderLog) -> tuple[int, ...]:
    """Returns the measure that each step of shrinking must lower, so that shrinking ends."""

    def total(*fields: str) -> int:
        return sum(row.get(name) or 0 for row in log for name in fields)

    used = sum(len(features.used_by([row])) + (row.type == "stop") for row in log)
    quantities, prices = total(*QUANTITIES), total(*PRICES)
    return len(log), used, quantities, prices, total("id"), sum(at * -row.id for at, row in enumerate(log))


def is_smaller(log: OrderLog, than: OrderLog) -> bool:
    """Returns whether a log is smaller than another, and still makes sense."""
    return size(log) < size(than) and _is_sensible(log)


def _is_sensible(log: OrderLog) -> bool:
    """Returns whether the log has rows, and all of them make sense.

    No update is empty or gives an order a kind of price that it does not have, and no minimum is out of reach.
    """
    entered = {row.id: row for row in log if row.is_new()}
    return bool(log) and not any(
        (row.price and not first.price)
        or (row.stop_price and not first.stop_price)
        or not all(feature.is_sensible(row) for feature in features.FEATURES)
        or (row.command == "update" and not (row.quantity or row.price or row.stop_price))
        for row in log
        for first in [entered.get(row.id, row)]
    )


def _with(log: OrderLog, changes: dict[int, Row | None]) -> OrderLog:
    """Returns the log with the rows at these indices replaced. None takes the row out."""
    return tuple(filter(None, (changes.get(at, row) for at, row in enumerate(log))))


def _fewer_rows(log: OrderLog) -> Iterator[OrderLog]:
    span = len(log) // 2
    while span > 1:
        yield from (log[:start] + log[start + span :] for start in range(0, len(log), span))
        span //= 2
    for order in dict.fromkeys(row.id for row in log):
        yield tuple(row for row in log if row.id != order)
    yield from (_with(log, {at: None}) for at in range(len(log)))


def _plainer_rows(log: OrderLog) -> Iterator[OrderLog]:
    for name in OPTIONAL:
        yield tuple(row.but(**{name: None}) for row in log)
    prices = sorted({row.price for row in log if row.price} | {row.stop_price for row in log if row.stop_price}) or [1]
    for at, row in enumerate(log):
        plain = Row(row.command, row.id, row.quantity, row.price, owner=row.owner)
        if row.is_new() and row != plain:
            unstopped = tuple(each.but(stop_price=None) if each.id == row.id else each for each in log)
            for price in [row.price] if row.price else prices:
                yield _with(unstopped, {at: plain.but(price=price)})
                yield _with(unstopped, {at: row.but(type="stop_limit", price=price)}) if row.stop_price else ()
            if row.stop_price:  # it may matter only for when it enters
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


def _mapped(log: OrderLog, fields: Sequence[str], change: Callable[[int], int]) -> OrderLog:
    return tuple(row.but(**{name: max(1, change(value)) for name in fields if (value := row.get(name))}) for row in log)


def _values(log: OrderLog, fields: Sequence[str]) -> list[int]:
    return sorted({value for row in log for name in fields if (value := row.get(name))})


def _smaller_numbers(log: OrderLog) -> Iterator[OrderLog]:
    ids = list(dict.fromkeys(row.id for row in log))
    yield _mapped(log, ("id",), lambda order: ids.index(order) + 1)
    yield _mapped(log, ("id",), lambda order: sorted(ids).index(order) + 1)
    for fields in (QUANTITIES, PRICES):
        yield from _all_smaller(log, fields)
        for at, row in enumerate(log):
            for name in filter(row.get, fields):
                yield from (_with(log, {at: row.but(**{name: less})}) for less in _below(row.get(name)))


def _all_smaller(log: OrderLog, fields: Sequence[str]) -> Iterator[OrderLog]:
    values = _values(log, fields)
    if values:
        yield _mapped(log, fields, lambda _: 1)
        yield _mapped(log, fields, lambda value: values.index(value) + 1)
        yield _mapped(log, fields, lambda value: value // values[0])
        yield _mapped(log, fields, lambda value: value // 2)
        for lower, value in pairwise([0, *values]):  # narrow each gap
            for gap in [0, *_below(value - lower), 9, 99, 999]:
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
            yield from ((*log[:kept], Row(command, order, quantity, price)) for quantity in quantities)


STAGES: list[Attempts] = [_fewer_rows, _plainer_rows, _smaller_numbers, _another_ending, _two_at_once]
