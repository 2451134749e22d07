"""Proposes readings in which a column that was not read is an id, a number, the symbol or a status."""

import re
from collections.abc import Iterable, Iterator
from itertools import chain, islice

from cda_check.checking.diagnose.alternative import Alternative, changed, reading, skipping, toml
from cda_check.checking.diagnose.diagnosis import Diagnosis
from cda_check.logs.log import Log
from cda_check.logs.pair import Logs
from cda_check.logs.streams import Streams
from cda_check.model import PARTIES, When, fold, shown

MAX_COLUMNS = 30
MAX_READINGS = 24
MAX_STATUSES = 12
_ENTERED = re.compile("new|open|accepted|ack|active|live|booked|ok|placed|received|resting")
_DELETED = re.compile("cancell?ed|cancel|deleted|expired")
_REJECTED = re.compile("rej.*|refused|failed|invalid|denied|error")
_FILLED = re.compile(".*(fill|trade|execut|match|done).*")
_STATUS = re.compile("stat(us|e)|exectype|result")
_ENDED_AT = re.compile("(updated?|modified|cancell?ed|cancel|closed|finished|done|end|lastupdated?)(at|time|ts|on)")
_NUMBER = re.compile(r"-?[0-9][0-9.,]*")

Samples = dict[str, set[str]]  # some of each column's values, by its name


def names(log: Log, streams: Streams) -> list[str]:
    """Returns the columns that have values and are not read."""
    return [name for table in log.plan.tables[:1] for name in table.names if name in streams.accounts[log].ignored]


def readings(logs: Logs, diagnosis: Diagnosis, streams: Streams) -> Iterator[Alternative]:
    """Yields the readings that the columns' first values make plausible."""
    by_kind = {"orders": logs.order_log, "trades": logs.trade_log}
    sampled = {log: log.samples(names(log, streams)[:MAX_COLUMNS]) for log in set(by_kind.values())}
    orders, trades = (sampled[log] if kind in log.plan.filled else {} for kind, log in by_kind.items())
    found = chain(_order_statuses(logs, orders), _final_states(logs, orders), _symbols(logs, orders, trades))
    found = chain(found, _trade_statuses(logs, trades))
    # A wrong id or number spoils most trades.
    if 20 * (diagnosis.wrong_matchings + sum(diagnosis.not_judged.values())) >= streams.delivered["trades"]:
        found = chain(found, _ids(logs, orders, trades), _numbers(logs, "trades", trades))
        found = chain(found, _numbers(logs, "orders", orders))
    return islice(found, MAX_READINGS)


def _order_statuses(logs: Logs, orders: Samples) -> Iterator[Alternative]:
    """Yields profiles that skip orders, or take them as commands, by a status."""
    cause = "Some rows seem to report on an order, rather than to enter one."
    for name, found in orders.items():
        values = sorted(found) if len(found) <= MAX_STATUSES else []
        if rejected := _spelled(_REJECTED, values):
            yield skipping(logs.settings, cause, "orders", name, rejected)
        commands = dict.fromkeys(_spelled(_ENTERED, values), "new") | dict.fromkeys(
            _spelled(_DELETED, values), "delete"
        )
        if not (_STATUS.search(fold(name)) and "new" in commands.values()):
            continue
        reports = [value for value in values if value not in commands]
        skipped = skipping(logs.settings, cause, "orders", name, reports)
        yield from [skipped] * (reports not in (rejected, []))
        if "delete" in commands.values():
            table = ", ".join(f"{toml(code)} = {toml(word)}" for code, word in commands.items())
            more = f", orders.columns.command = {toml(name)} and orders.values.command = {{ {table} }}"
            settings = changed(skipped.settings, "orders", {"command": name}, {"command": commands})
            yield Alternative(skipped.remedy + more, settings, cause)


def _final_states(logs: Logs, orders: Samples) -> Iterator[Alternative]:
    """Yields readings of a table with one row an order, which gives the order's last state and its time."""
    cause = "Each order seems to have one row, which says whether it was cancelled, and when."
    for name, values in orders.items():
        cancelled = sorted(_spelled(_DELETED, values))
        for time in _spelled(_ENDED_AT, orders) if cancelled else ():
            rule = When({name: frozenset(cancelled)}, {"expire_time": time}, {})
            settings = changed(logs.settings, "orders", when=(*logs.settings.profile.logs["orders"].when, rule))
            text = f"cells = {{ {toml(name)} = {toml(cancelled)} }}, columns = {{ expire_time = {toml(time)} }}"
            yield Alternative(f"a profile that has orders.when = [{{ {text} }}]", settings, cause)


def _trade_statuses(logs: Logs, trades: Samples) -> Iterator[Alternative]:
    """Yields profiles that skip the trade log's rows by a status: all that are not fills, or each value in turn."""
    cause = "Some rows of the trade log seem to report on an order, rather than to be fills."
    for name, values in trades.items():
        if 1 < len(values) <= MAX_STATUSES:
            if (fills := _spelled(_FILLED, values)) and (others := sorted(values - set(fills))):
                yield skipping(logs.settings, cause, "trades", name, others)
            elif _STATUS.search(fold(name)) or re.search("type|kind|event|flag", fold(name)):
                yield from (skipping(logs.settings, cause, "trades", name, [value]) for value in sorted(values))


def _symbols(logs: Logs, orders: Samples, trades: Samples) -> Iterator[Alternative]:
    """Yields each pair of columns with the same few names, as the symbol."""
    for own, values in orders.items():
        for other, traded in trades.items():
            if len(values) > 1 and 2 * len(traded & values) > len(traded) and _are_few(values, logs.order_log, own):
                cause = f"Column {shown(own)} seems to divide the orders into books."
                yield reading(logs.settings, cause, orders={"symbol": own}, trades={"symbol": other})


def _are_few(values: set[str], log: Log, name: str) -> bool:
    """Returns whether a column's values repeat, unlike those of the orders' ids."""
    ids = log.lookup("orders").columns.name_of("id")
    return name != ids and ids is not None and len(values) < len(log.samples([ids])[ids])


def _ids(logs: Logs, orders: Samples, trades: Samples) -> Iterator[Alternative]:
    """Yields each column that shares values with the other log's ids, as its own log's id."""
    if "trades" not in logs.trade_log.plan.filled or not (orders or trades):
        return
    cause, name_of = (
        "The two logs seem to know the orders by different ids.",
        logs.trade_log.lookup("trades").columns.name_of,
    )
    parties = {field: name for field in PARTIES if (name := name_of(field))}
    entered = set().union(
        *logs.order_log.samples([logs.order_log.lookup("orders").columns.name_of("id") or ""]).values()
    )
    named = set().union(*logs.trade_log.samples(list(parties.values())).values())
    for name in (name for name, values in orders.items() if values & named):
        yield reading(logs.settings, cause, orders={"id": name})
    fitting = [name for name, values in trades.items() if values & entered]
    for name in fitting:
        yield from (reading(logs.settings, cause, trades={field: name}) for field in parties)
        for other in fitting if len(parties) == 2 else ():
            if other != name:
                yield reading(logs.settings, cause, trades=dict(zip(parties, (name, other), strict=True)))


def _numbers(logs: Logs, kind: str, samples: Samples) -> Iterator[Alternative]:
    """Yields each column of numbers as the quantity, and as the price."""
    log = logs.order_log if kind == "orders" else logs.trade_log
    for name, values in samples.items():
        if values and all(map(_NUMBER.fullmatch, values)):
            for field in filter(lambda field: log.has(kind, field), ("quantity", "price")):
                cause = f"The {kind}' {field} seems to be in column {shown(name)}."
                yield reading(logs.settings, cause, **{kind: {field: name}})


def _spelled(pattern: re.Pattern[str], words: Iterable[str]) -> list[str]:
    return [word for word in words if pattern.fullmatch(fold(word))]
