"""Proposes other rule options, and other ways to read the logs, that could be worth a trial."""

import json
import re
import shlex
from collections.abc import Callable, Iterator, Mapping
from dataclasses import replace
from functools import cache
from itertools import chain, islice
from typing import Any, NamedTuple

import pyarrow as pa
import pyarrow.compute as pc

from cda_check.checking.diagnose.diagnosis import Diagnosis
from cda_check.checking.excerpt import Excerpt
from cda_check.exchange import batches
from cda_check.exchange.batches import Batches
from cda_check.logs import cutting as cut
from cda_check.logs.cutting import is_new_order
from cda_check.logs.log import SAMPLED_PIECES, Log
from cda_check.logs.normalise.steps import Direction
from cda_check.logs.pair import Logs
from cda_check.logs.streams import Streams
from cda_check.model import Command, Settings, TimeInForce, When, engine_values, flag, fold, in_play
from cda_check.native import arrays

_PADDED = r"0\d+"
_ENTERED = re.compile("new|open|accepted|ack|active|live|booked|ok|placed|received|resting")
_DELETED = re.compile("cancell?ed|cancel|deleted|expired")
_REJECTED = re.compile("rej.*|refused|failed|invalid|denied|error")


class Alternative(NamedTuple):
    """Other settings, or a change to the orders, to try on the logs, with the words for its hint."""

    remedy: str  # the words that follow "with" in the hint
    settings: Settings
    cause: str = ""  # what it would mean, as a sentence
    change: Callable[[Batches], Batches] = lambda orders: orders
    is_rule: bool = False  # rather than a way to read the logs


def of(logs: Logs, diagnosis: Diagnosis, streams: Streams, part: Excerpt) -> Iterator[Alternative]:
    """Yields the alternatives that the logs and their diagnosis make plausible."""
    yield from _rules(logs, diagnosis)
    yield from _day_orders(logs, diagnosis)
    yield from _market_prices(logs)
    yield from _status_rows(logs, _unread(logs.order_log, streams))
    yield from _post_only(logs, diagnosis)
    if "trades" in logs.trade_log.plan.filled:
        yield from _swapped(logs)
        yield from _spellings(logs, diagnosis, part)
        yield from _sorted(logs, _unread(logs.trade_log, streams))


def _rules(logs: Logs, diagnosis: Diagnosis) -> Iterator[Alternative]:
    """Yields each other value of each rule option that could matter to this order log."""
    rules, features = logs.settings.rules, diagnosis.survey.features()
    for option in in_play([*features, *["self-trade"] * logs.order_log.has("orders", "owner")]):
        for value in engine_values(option):
            if value != getattr(rules, option):
                settings = replace(logs.settings, rules=rules.but({option: value}))
                yield Alternative(f"{flag(option)} {value}", settings, is_rule=True)


def _day_orders(logs: Logs, diagnosis: Diagnosis) -> Iterator[Alternative]:
    if diagnosis.survey.has_day_orders and not logs.settings.rules.day_ends:
        settings = replace(logs.settings, rules=replace(logs.settings.rules, day_ends="00:00"))
        yield Alternative("--day-ends 00:00", settings, "Day orders stay overnight unless you say when the day ends.")


def _market_prices(logs: Logs) -> Iterator[Alternative]:
    """Yields readings of a price of 0 or -1 as a market order. Only a profile can say so: both can be real prices."""
    columns, profile = logs.order_log.lookup("orders").columns, logs.settings.profile.logs["orders"]
    if (name := columns.name_of("price")) and "type" not in columns.fields and _has_low_prices(logs):
        for price in sorted(logs.order_log.values(name, most=None) & {"0", "-1"}):
            settings = _with(
                logs.settings, "orders", when=(*profile.when, When({name: frozenset([price])}, {}, {"type": "market"}))
            )
            rule = f'{{ cells = {{ {_toml(name)} = ["{price}"] }}, set = {{ type = "market" }} }}'
            cause = f"A price of {price} seems to stand for a market order."
            yield Alternative(f"a profile that has orders.when = [{rule}]", settings, cause)


def _swapped(logs: Logs) -> Iterator[Alternative]:
    """Yields readings that swap the trades' two ids, their taker and maker sides, or both."""
    columns = logs.trade_log.lookup("trades").columns
    ids = ("bid_id", "ask_id") if "bid_id" in columns.fields else ("maker_id", "taker_id")
    sides = ("taker_side", "maker_side")
    for pairs in ([sides], [ids], [sides, ids]):
        moved = {new: columns.name_of(old) for pair in pairs for old, new in (pair, pair[::-1])}
        if all(any(moved[field] for field in pair) for pair in pairs):
            values = logs.settings.profile.logs["trades"].values
            codes = {new: values.get(old, {}) for pair in pairs for old, new in (pair, pair[::-1])}
            settings = _with(logs.settings, "trades", {field: name or "" for field, name in moved.items()}, codes)
            remedy = " ".join(f"--column {field}={_quoted(name or '')}" for field, name in moved.items())
            yield Alternative(remedy, settings, "The trades seem to have their two sides swapped, the wrong way round.")


def _spellings(logs: Logs, diagnosis: Diagnosis, part: Excerpt) -> Iterator[Alternative]:
    """Yields readings under which the two logs may spell ids, symbols or numbers alike."""
    settings = logs.settings
    if diagnosis.unknown_ids and _has_leading_zeros(logs, part):
        cause = "One file seems to have lost the leading zeros of its ids or symbols."
        yield Alternative("--drop-zeros", replace(settings, drop_zeros=True), cause)
    if diagnosis.unknown_ids and len(logs.context.symbols.names) == 2:
        unnamed = _with(_with(settings, "orders", {"symbol": ""}), "trades", {"symbol": ""})
        yield Alternative("--column symbol=", unnamed, "The two files may have different names for one symbol.")
    numbers = (
        number
        for fault in diagnosis.faults[:100]
        for row in fault.expected + fault.actual
        for number in (logs.context.price(row.price, fault.symbol), logs.context.quantity(row.quantity, fault.symbol))
    )
    if any(len(number.normalize().as_tuple().digits) > 7 and number % 1 for number in numbers):
        yield Alternative("--float32", replace(settings, float32=True), "Some numbers seem to have been 32-bit floats.")


def _sorted(logs: Logs, unread: list[str]) -> Iterator[Alternative]:
    """Yields ways to sort the trades, if their sequence, time or an unread id column steps back."""
    if logs.settings.sort:
        return
    cause, settings = "The trades seem to be listed in another order.", replace(logs.settings, sort=True)
    log = logs.trade_log
    if log.has("trades", "sequence") or log.has("trades", "timestamp"):
        steps = Direction("sequence" if log.has("trades", "sequence") else "timestamp")
        for rows in logs.trades(keep=False):
            steps.take(rows)
            if steps.back:
                yield Alternative("--sort", settings, cause)
                return
    for name in unread:
        if re.fullmatch("(trade|match|deal|exec|fill)?(id|no|num|number|index)", fold(name)) and log.falls(name):
            remedy = f"--sort --column trades.sequence={_quoted(name)}"
            yield Alternative(remedy, _with(settings, "trades", {"sequence": name}), cause)


def _status_rows(logs: Logs, unread: list[str]) -> Iterator[Alternative]:
    """Yields profiles that skip rows, or take them as commands, by an unread status column."""
    log, profile = logs.order_log, logs.settings.profile.logs["orders"]
    for name in unread:
        if not re.search("stat(us|e)|exectype|result", fold(name)):
            continue
        values = sorted(log.values(name))
        rejected = [value for value in values if _REJECTED.fullmatch(fold(value))]
        commands = {value: "new" for value in values if _ENTERED.fullmatch(fold(value))}
        commands |= {value: "delete" for value in values if _DELETED.fullmatch(fold(value))}
        reports = [value for value in values if value not in commands]
        ways: list[tuple[list[str], dict[str, str]]] = (
            [(rejected, {}), (reports, {})] if rejected != reports else [(reports, {})]
        )
        for skipped, meanings in [*ways, *[(reports, commands)] * ("delete" in commands.values())]:
            if skipped or meanings:
                remedy = f"a profile that has orders.skip = {{ {_toml(name)} = {_toml(skipped)} }}"
                settings = _with(logs.settings, "orders", skip={**profile.skip, name: frozenset(skipped)})
                if meanings:
                    table = ", ".join(f"{_toml(code)} = {_toml(word)}" for code, word in meanings.items())
                    remedy += f", orders.columns.command = {_toml(name)} and orders.values.command = {{ {table} }}"
                    settings = _with(settings, "orders", {"command": name}, {"command": meanings})
                yield Alternative(remedy, settings, "Some rows seem to report on an order, rather than to enter one.")


def _post_only(logs: Logs, diagnosis: Diagnosis) -> Iterator[Alternative]:
    """Yields a reading in which orders that never trade, and that the next row deletes, are post-only."""

    @cache
    def undone_ids() -> pa.ChunkedArray:
        return pa.chunked_array([rows["id"].take(_undone(rows)) for rows in logs.orders()], pa.int64())

    @cache
    def traded() -> pa.ChunkedArray:
        """Returns the undone orders' ids that trade. All traded ids would take memory that follows the log."""
        ids = (rows[name] for rows in cut.groups(logs.trades(), 8 * cut.ROWS) for name in ("bid_id", "ask_id"))
        return pa.chunked_array([keys.filter(pc.is_in(keys, undone_ids())) for keys in ids], pa.int64())

    def change(orders: Batches) -> Iterator[pa.RecordBatch]:
        for rows in orders:
            undone = _undone(rows)
            conditions = arrays.copy(batches.column(rows, "time_in_force"))
            for row in undone.filter(pc.invert(pc.is_in(rows["id"].take(undone), traded()))).to_pylist():
                conditions[row] = TimeInForce.POST_ONLY
            yield cut.with_columns(rows, {"time_in_force": conditions})

    faults = diagnosis.faults
    is_cut = any(fault.cut for fault in faults)  # one finding, which stands for many missing matchings
    if is_cut or (len(faults) > 1 and 2 * sum(not fault.actual for fault in faults) > len(faults)):
        cause = "Orders cross the book without trading, and the next row deletes them, as happens to post-only orders."
        remedy = "those orders taken as post-only; name the column that marks them"
        yield Alternative(remedy, logs.settings, cause, change)


def _undone(rows: pa.RecordBatch) -> pa.Array:
    """Returns the rows of new orders that the very next row deletes."""
    earlier, later = rows[:-1], rows[1:]
    is_deleted = pc.and_(pc.equal(later["command"], Command.DELETE), pc.equal(later["id"], earlier["id"]))
    return pc.indices_nonzero(pc.and_(is_new_order(earlier), is_deleted))


def _unread(log: Log, streams: Streams) -> list[str]:
    """Returns the columns that have values and are not read."""
    return [name for table in log.plan.tables[:1] for name in table.names if name in streams.accounts[log].ignored]


def _has_low_prices(logs: Logs) -> bool:
    """Returns whether one of the first new orders has a price of 0 or less."""
    for rows in islice(logs.orders(), SAMPLED_PIECES):
        prices = cut.cells(rows, "price").filter(cut.is_new_order(rows))
        if pc.any(pc.less_equal(prices, arrays.scalar(0))).as_py():
            return True
    return False


def _has_leading_zeros(logs: Logs, part: Excerpt) -> bool:
    """Returns whether a symbol or an id is a number such as 007."""
    names = ("id_text", "orig_id_text", "bid_id_text", "ask_id_text")
    texts = (rows[name] for rows in chain(part.orders(), part.trades()) for name in names if name in rows.schema.names)
    return any(re.fullmatch(_PADDED, name) for name in logs.context.symbols.names) or any(
        pc.any(pc.match_substring_regex(column, f"^{_PADDED}$")).as_py() for column in texts
    )


def _with(
    settings: Settings,
    kind: str,
    columns: Mapping[str, str] | None = None,
    values: Mapping[str, Mapping[str, str]] | None = None,
    **others: Any,
) -> Settings:
    """Returns the settings with these columns, codes and other keys changed in one kind's profile."""
    log = settings.profile.logs[kind]
    named = {field: (name,) if name else () for field, name in (columns or {}).items()}
    log = replace(log, columns={**log.columns, **named}, values={**log.values, **(values or {})}, **others)
    return replace(settings, profile=replace(settings.profile, logs={**settings.profile.logs, kind: log}))


def _quoted(name: str) -> str:
    return shlex.quote(name) if name else ""


def _toml(value: str | list[str]) -> str:
    return json.dumps(value, ensure_ascii=False)
