"""FIX's tags and codes, as the columns and the profile of a file of events."""

from __future__ import annotations

from collections.abc import Callable, Collection, Mapping
from dataclasses import replace
from typing import NamedTuple

from cda_check.logs.decode.raw import Column
from cda_check.logs.fix import codes
from cda_check.model.profile import LogProfile
from cda_check.model.settings import Settings
from cda_check.native import arrays
from cda_check.sources.spans import Spans
from cda_check.sources.table import Cells


class Messages(NamedTuple):
    tags: Mapping[int, Column]
    fates: memoryview
    numbers: memoryview


class TagColumn(NamedTuple):
    tags: tuple[int, ...]
    cells: Callable[[Messages], Cells]


def _tag(*tags: int) -> TagColumn:
    """The first of them that a message has."""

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


def _by_fate(words: Collection[str]) -> TagColumn:
    table = Spans.of([b""] * len(codes.REASONS) + [word.encode() for word in words])
    return TagColumn((), lambda messages: table.take(messages.fates))


def _instructions(cell: bytes) -> bytes:
    given = set(cell.split())
    named = {b"all-or-none": {b"G"}, b"pegged": set(b"L M O P R T W d".split()), b"trailing": {b"a"}, b"true": {b"6"}}
    return next((word for word, letters in named.items() if given & letters), b"")


def _time(messages: Messages) -> Cells:
    before = messages.tags[0]
    return before.spans.trimmed(b" :") if before.spans.has_text() else messages.tags[52].cells


_AS_WRITTEN = """Account=1 ExecID=17 ExecRefID=19 LastPx=31 LastQty=32 OrderQty=38 OrdType=40 Price=44 SenderCompID=49
    Side=54 TimeInForce=59 StopPx=99 MinQty=110 ExpireTime=126 CashOrderQty=152 PegOffset=211 DiscretionOffset=389
    ExpireDate=432 LastLiquidityInd=851 TrdMatchID=880 SelfMatchPreventionInstruction=2964"""
_SHOWN = _tag(111, 1138)
COLUMNS = {
    "Event": _by_fate(codes.EVENTS),
    "Order": TagColumn((), lambda messages: arrays.to_arrow(messages.numbers)),
    "ExecType (150)": _by_fate([""] * 5 + ["trade", "correction", "bust"]),
    "Time": TagColumn((0, 52), _time),
    "ExecInst (18)": _respelled(_tag(18), _instructions),
    "MaxFloor (111)": _SHOWN,
    "MaxFloor (111) of 0": _respelled(_SHOWN, lambda cell: b"true" if cell and not cell.strip(b"0.") else b""),
    **{f"{name} ({tag})": _tag(int(tag)) for name, tag in (pair.split("=") for pair in _AS_WRITTEN.split())},
    "Symbol (55)": _tag(55, 48),
}
_ALWAYS = {
    "orders": {
        "command": "Event",
        "id": "Order",
        "side": "Side (54)",
        "quantity": "OrderQty (38)",
        "price": "Price (44)",
    },
    "trades": {"order_id": "Order", "side": "Side (54)", "quantity": "LastQty (32)"},
}
_WHERE_GIVEN = {
    "orders": {"type": "OrdType (40)", "time_in_force": "TimeInForce (59)", "stop_price": "StopPx (99)"}
    | {"display_quantity": "MaxFloor (111)", "post_only": "ExecInst (18)", "min_quantity": "MinQty (110)"}
    | {"expire_time": "ExpireTime (126)", "quote_quantity": "CashOrderQty (152)", "symbol": "Symbol (55)"}
    | {"self_trade": "SelfMatchPreventionInstruction (2964)", "owner": "Account (1)"},
    "trades": {"price": "LastPx (31)", "match_id": "TrdMatchID (880)", "role": "LastLiquidityInd (851)"},
}
_UNMODELLED = ("PegOffset (211)", "DiscretionOffset (389)", "ExpireDate (432)")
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
    """The settings that read a log with these tags in its requests and its fills, and the columns that it then has."""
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
