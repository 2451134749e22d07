"""FIX's tags and codes, as the columns and the profile of a table of events."""

from collections.abc import Callable, Mapping
from dataclasses import replace
from typing import NamedTuple

from cda_check.logs.decode.raw import Column
from cda_check.logs.fix.codes import EVENTS, TRADES, Fate
from cda_check.model import FIELDS, KINDS, LogProfile, Settings
from cda_check.native import arrays
from cda_check.sources.spans import Spans
from cda_check.sources.table import Cells


class Messages(NamedTuple):
    """The messages of a piece that become events: their tags, their fates and their orders' numbers."""

    tags: Mapping[int, Column]
    fates: memoryview
    numbers: memoryview


class TagColumn(NamedTuple):
    """A column of the table of events: the tags that it needs, and the function that makes its cells."""

    tags: tuple[int, ...]
    cells: Callable[[Messages], Cells]


def _tag(*tags: int) -> TagColumn:
    """Returns a column that holds the first of these tags that a message has."""

    def cells(messages: Messages) -> Cells:
        column, *others = [each for tag in tags if (each := messages.tags[tag]).spans.has_text()] or [
            messages.tags[tags[0]]
        ]
        for other in others:
            column = column.or_else(other)
        return column.cells

    return TagColumn(tags, cells)


def _respelled(source: TagColumn, spell: Callable[[bytes], bytes]) -> TagColumn:
    return TagColumn(source.tags, lambda messages: Column(source.cells(messages)).respelled(spell).cells)


def _by_fate(words: Mapping[Fate, str]) -> TagColumn:
    table = Spans.of([words.get(fate, "").encode() for fate in Fate])
    return TagColumn((), lambda messages: table.take(messages.fates))


def _instructions(cell: bytes) -> bytes:
    given = set(cell.split())
    named = {b"all-or-none": {b"G"}, b"pegged": set(b"L M O P R T W d".split()), b"trailing": {b"a"}, b"true": {b"6"}}
    return next((word for word, letters in named.items() if given & letters), b"")


def _time(messages: Messages) -> Cells:
    before = messages.tags[0]
    return before.spans.trimmed(b" :") if before.spans.has_text() else messages.tags[52].cells


def _number(name: str) -> int:
    """Returns the tag of a name such as "Price (44)"."""
    return int(name.rpartition("(")[2].removesuffix(")"))


_TAGGED = {kind: {name: field.tag for name, field in FIELDS[kind].items() if field.tag} for kind in KINDS}
del _TAGGED["trades"]["symbol"]  # in one log, the trades take it from the orders' column
_UNMODELLED = ("PegOffset (211)", "DiscretionOffset (389)", "ExpireDate (432)")
_AS_WRITTEN = [tag for tags in _TAGGED.values() for tag in tags.values()]
_AS_WRITTEN += ["ExecID (17)", "ExecRefID (19)", "SenderCompID (49)", *_UNMODELLED]
_SHOWN = _tag(111, 1138)
COLUMNS = {
    **{name: _tag(_number(name)) for name in _AS_WRITTEN},
    "Event": _by_fate(EVENTS),
    "Order": TagColumn((), lambda messages: arrays.to_arrow(messages.numbers)),
    "ExecType (150)": _by_fate(TRADES),
    "Time": TagColumn((0, 52), _time),
    "ExecInst (18)": _respelled(_tag(18), _instructions),
    "MaxFloor (111)": _SHOWN,
    "MaxFloor (111) of 0": _respelled(_SHOWN, lambda cell: b"true" if cell and not cell.strip(b"0.") else b""),
    "Symbol (55)": _tag(55, 48),
}
_ALWAYS = {
    kind: own | {name: tag for name, tag in _TAGGED[kind].items() if FIELDS[kind][name].is_required or name == "side"}
    for kind, own in (("orders", {"command": "Event", "id": "Order"}), ("trades", {"order_id": "Order"}))
}
_WHERE_GIVEN = {kind: {name: tag for name, tag in _TAGGED[kind].items() if name not in _ALWAYS[kind]} for kind in KINDS}
_SIDES = {"1": "buy", "2": "sell", "3": "buy", "4": "sell", "5": "sell", "6": "sell"}
_VALUES = {
    "side": _SIDES,
    "type": {"1": "market", "2": "limit", "3": "stop", "4": "stop_limit", "K": "market_to_limit", "P": "pegged"},
    "time_in_force": {"": "day", "0": "day", "1": "gtc", "3": "ioc", "4": "fok", "6": "gtd"},
    "self_trade": {"1": "cancel-incoming", "2": "cancel-resting", "3": "cancel-both"},
    "role": {"1": "maker", "2": "taker", "3": "", "4": ""},
}
_OPTIONAL = [*_WHERE_GIVEN["orders"].values(), *_WHERE_GIVEN["trades"].values(), *_UNMODELLED]
OPTIONAL = frozenset(tag for name in _OPTIONAL for tag in COLUMNS[name].tags)


def for_log(
    settings: Settings, given: Mapping[str, set[int]], has_mass_cancels: bool, has_corrections: bool
) -> tuple[Settings, list[str]]:
    """Returns the settings that read a FIX log, and the columns that it then has.

    `given` has the tags with values in its requests, under "orders", and in its fills, under "trades".
    """
    columns = {
        kind: _ALWAYS[kind] | {field: name for field, name in found.items() if given[kind] & set(COLUMNS[name].tags)}
        for kind, found in _WHERE_GIVEN.items()
    }
    orders, rules = columns["orders"], settings.rules
    if "display_quantity" in orders:
        orders["hidden"] = "MaxFloor (111) of 0"
    if has_mass_cancels or "owner" not in orders:
        orders["owner"] = "SenderCompID (49)"
    if rules.day_ends:
        orders["time_in_force"] = "TimeInForce (59)"
    if "expire_time" in orders or rules.day_ends or settings.profile.auctions:
        orders["timestamp"] = "Time"
    if has_corrections:
        columns["trades"] |= {"exec_type": "ExecType (150)", "exec_id": "ExecID (17)", "exec_ref_id": "ExecRefID (19)"}
    logs = {kind: _over(settings.profile.logs[kind], found) for kind, found in columns.items()}
    names = {name for log in logs.values() for found in log.columns.values() for name in found}
    names |= {name for name in _UNMODELLED if given["orders"] & set(COLUMNS[name].tags)}
    if (
        "update_quantity" not in settings.profile.rules
    ):  # by the standard, a replace's quantity includes what has traded
        rules = replace(rules, update_quantity="total")
    profile = replace(settings.profile, logs={**settings.profile.logs, **logs})
    return replace(settings, profile=profile, rules=rules), [name for name in COLUMNS if name in names]


def _over(own: LogProfile, columns: Mapping[str, str]) -> LogProfile:
    values = {field: {**codes, **own.values.get(field, {})} for field, codes in _VALUES.items()}
    named = {field: (name,) for field, name in columns.items()}
    return replace(own, columns={**named, **own.columns}, values={**own.values, **values})
