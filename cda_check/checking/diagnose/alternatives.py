"""Proposes other rule options, and other ways to read the logs, that could be worth a trial."""

import re
from collections.abc import Iterator
from dataclasses import replace
from itertools import chain, islice

import pyarrow.compute as pc

from cda_check.checking.diagnose import allocations, unread_columns
from cda_check.checking.diagnose.alternative import Alternative, changed, quoted, reading, toml, with_rules
from cda_check.checking.diagnose.diagnosis import Diagnosis
from cda_check.checking.excerpt import Excerpt
from cda_check.logs import cutting as cut
from cda_check.logs.log import SAMPLED_PIECES
from cda_check.logs.normalise.steps import Direction
from cda_check.logs.pair import Logs
from cda_check.logs.streams import Streams
from cda_check.model import When, engine_values, fold, in_play
from cda_check.native import arrays

_PADDED = r"0\d+"


def of(logs: Logs, diagnosis: Diagnosis, streams: Streams, part: Excerpt) -> Iterator[Alternative]:
    """Yields the alternatives that the logs and their diagnosis make plausible."""
    yield from _rules(logs, diagnosis)
    yield from allocations.of(logs, diagnosis)
    yield from _day_orders(logs, diagnosis)
    yield from _market_prices(logs)
    yield from _killed_on_arrival(logs, diagnosis)
    if "trades" in logs.trade_log.plan.filled:
        yield from _swapped(logs)
        yield from _spellings(logs, diagnosis, part)
        yield from _sorted(logs, unread_columns.names(logs.trade_log, streams))
        yield from _both_sides(logs)
    yield from unread_columns.readings(logs, diagnosis, streams)


def _rules(logs: Logs, diagnosis: Diagnosis) -> Iterator[Alternative]:
    """Yields each other value of each rule option that could matter to this order log."""
    rules, features = logs.settings.rules, diagnosis.survey.features()
    for option in in_play([*features, *["self-trade"] * logs.order_log.has("orders", "owner")]):
        for value in engine_values(option):
            if not all(getattr(each, option) == value for each in rules.variants):
                yield from with_rules(logs.settings, {option: value})


def _day_orders(logs: Logs, diagnosis: Diagnosis) -> Iterator[Alternative]:
    if diagnosis.survey.has_day_orders and not logs.settings.rules.day_ends:
        settings = replace(logs.settings, rules=replace(logs.settings.rules, day_ends="00:00"))
        yield Alternative("--day-ends 00:00", settings, "Day orders stay overnight unless you say when the day ends.")


def _market_prices(logs: Logs) -> Iterator[Alternative]:
    """Yields readings of a price of 0 or -1 as a market order. Only a profile can say so: both can be real prices."""
    columns, profile = logs.order_log.lookup("orders").columns, logs.settings.profile.logs["orders"]
    if (name := columns.name_of("price")) and "type" not in columns.fields and _has_low_prices(logs):
        for price in sorted(logs.order_log.values(name) & {"0", "-1"}):
            settings = changed(
                logs.settings, "orders", when=(*profile.when, When({name: frozenset([price])}, {}, {"type": "market"}))
            )
            rule = f'{{ cells = {{ {toml(name)} = ["{price}"] }}, set = {{ type = "market" }} }}'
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
            settings = changed(logs.settings, "trades", {field: name or "" for field, name in moved.items()}, codes)
            remedy = " ".join(f"--column {field}={quoted(name or '')}" for field, name in moved.items())
            yield Alternative(remedy, settings, "The trades seem to have their two sides swapped, the wrong way round.")


def _spellings(logs: Logs, diagnosis: Diagnosis, part: Excerpt) -> Iterator[Alternative]:
    """Yields readings under which the two logs may spell ids, symbols or numbers alike."""
    settings = logs.settings
    if diagnosis.unknown_ids and _has_leading_zeros(logs, part):
        cause = "One file seems to have lost the leading zeros of its ids or symbols."
        yield Alternative("--drop-zeros", replace(settings, drop_zeros=True), cause)
    if diagnosis.unknown_ids and len(logs.context.symbols.names) == 2:
        unnamed = changed(changed(settings, "orders", {"symbol": ""}), "trades", {"symbol": ""})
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
            remedy = f"--sort --column trades.sequence={quoted(name)}"
            yield Alternative(remedy, changed(settings, "trades", {"sequence": name}), cause)


def _killed_on_arrival(logs: Logs, diagnosis: Diagnosis) -> Iterator[Alternative]:
    """Yields that reading, if most faults are trades that never came."""
    faults, rules = diagnosis.faults, logs.settings.rules
    is_cut = any(fault.cut for fault in faults)  # one finding, which stands for many missing matchings
    if not rules.killed_on_arrival and (is_cut or 1 < len(faults) < 2 * sum(not fault.actual for fault in faults)):
        cause = "Orders cross the book without trading, and the next row deletes them, as happens to post-only orders."
        settings = replace(logs.settings, rules=replace(rules, killed_on_arrival=True))
        yield Alternative("--killed-on-arrival", settings, cause)


def _both_sides(logs: Logs) -> Iterator[Alternative]:
    """Yields a reading in which the taker's id is each row's own order, and the maker's its counterparty."""
    name_of = logs.trade_log.lookup("trades").columns.name_of
    moved = {"order_id": "taker_id", "counterparty_id": "maker_id", "side": "taker_side"}
    if name_of("taker_id") and name_of("maker_id") and not name_of("bid_id"):
        columns = {new: name for new, old in moved.items() if (name := name_of(old))}
        columns |= {old: "" for old in moved.values() if name_of(old)}
        yield reading(logs.settings, "Each fill seems to be listed twice, once by each side.", trades=columns)


def _has_low_prices(logs: Logs) -> bool:
    """Returns whether one of the first new orders has a price of 0 or less."""
    for rows in islice(logs.orders(), SAMPLED_PIECES):
        prices = cut.cells(rows, "price").filter(cut.is_new_order(rows))
        if pc.any(pc.less_equal(prices, arrays.scalar(0))).as_py():
            return True
    return False


def _has_leading_zeros(logs: Logs, part: Excerpt) -> bool:
    """Returns whether a symbol or one of the first ids is a number such as 007."""
    names = ("id_text", "orig_id_text", "bid_id_text", "ask_id_text")
    firsts = chain(islice(part.orders(), SAMPLED_PIECES), islice(part.trades(), SAMPLED_PIECES))
    texts = (rows[name] for rows in firsts for name in names if name in rows.schema.names)
    return any(re.fullmatch(_PADDED, name) for name in logs.context.symbols.names) or any(
        pc.any(pc.match_substring_regex(column, f"^{_PADDED}$")).as_py() for column in texts
    )
