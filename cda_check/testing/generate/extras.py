"""The order types that `--with` adds. They have a generator of their own, so the rest of a day stays as it was."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from datetime import date, timedelta

from cda_check.testing.generate.workloads import Draw, Row

COLUMNS = {
    "post-only": "post_only",
    "hidden": "hidden",
    "min-quantity": "min_quantity",
    "self-trade": "self_trade",
    "quote-quantity": "quote_quantity",
    "expiry": "expire_time",
    "day": "date",
    "cancel-all": "side",
}
EXTRAS = (*COLUMNS, "auction", "corrections")
CORRECTION_COLUMNS = ("exec_id", "exec_type", "exec_ref_id")
MODES = ("allow", "cancel_resting", "cancel_incoming", "cancel_both", "decrement")
SHARE = 0.04  # of new orders, for each type
AUCTION_EVERY, AUCTION_LASTS, DAY_LASTS = 1000, 60, 5000  # in rows


def mixed(rows: Iterable[Row], extras: Sequence[str], draw: Draw, symbols: int) -> Iterator[Row]:
    for time, row in enumerate(rows):
        turn, phase = divmod(time, AUCTION_EVERY)
        is_collecting = "auction" in extras and phase <= AUCTION_LASTS and row.symbol == turn % symbols
        if "auction" in extras and phase in (0, AUCTION_LASTS):
            row = Row(turn % symbols, "uncross" if phase else "auction", None)
        elif "cancel-all" in extras and row.command == "delete" and draw() < 0.01:
            row = Row(row.symbol, "cancel_all", None, owner=f"firm{int(draw() * 20)}")
            row.extras = {"side": ("buy", "sell", None)[int(draw() * 3)]}
        elif row.command in ("buy", "sell"):
            if is_collecting and row.time_in_force == "fok":
                row.time_in_force = "ioc"
            row.extras = {}
            for name in extras:
                if draw() < SHARE:
                    row.extras |= _terms(name, row, time, draw, is_collecting)
        if "day" in extras:
            row.extras = {**(row.extras or {}), "date": date(2024, 1, 2) + timedelta(time // DAY_LASTS)}
        yield row


def _terms(name: str, row: Row, time: int, draw: Draw, is_collecting: bool) -> dict[str, object]:
    is_plain = row.type is None and row.time_in_force is None
    if name == "post-only" and is_plain:
        return {"post_only": "true"}
    if name == "hidden" and row.display_quantity is None:
        return {"hidden": "true"}
    if name == "min-quantity" and not is_collecting and row.stop_price is None:
        return {"min_quantity": 1 + int(draw() * (row.quantity or 0))}
    if name == "self-trade":
        row.owner = "firm0"
        return {"self_trade": MODES[int(draw() * len(MODES))]}
    if name == "quote-quantity" and is_plain and not is_collecting and not row.extras and not row.display_quantity:
        amount, row.type, row.price = (row.quantity or 0) * (row.price or 0), "market", None
        return {"quote_quantity": amount}
    if name == "expiry":
        return {"expire_time": time + 1 + int(draw() * 300)}
    if name == "day" and is_plain and "post_only" not in (row.extras or {}):
        row.time_in_force = "day"
    return {}


def corrected(trades: Iterable[Sequence[str]], quantity_at: int, draw: Draw) -> Iterator[list[object]]:
    """Some trades are first reported too large and then corrected, and some are busted."""
    for number, trade in enumerate(trades, 1):
        choice, first = draw(), list[object](trade)
        if choice < 0.01:
            first[quantity_at] = int(trade[quantity_at]) + 1
        yield [*first, f"T{number}", "trade", None]
        if choice < 0.02:
            yield [*trade, f"C{number}", "correction" if choice < 0.01 else "bust", f"T{number}"]
