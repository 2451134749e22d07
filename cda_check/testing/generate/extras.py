"""The order types that `--with` adds. They have a generator of their own, so the rest of a day stays as it was."""

from collections.abc import Iterable, Iterator, Sequence
from datetime import date, timedelta

from cda_check.testing.features import EXTRAS, Draw, Moment
from cda_check.testing.rows import Row

CORRECTION_COLUMNS = ("exec_id", "exec_type", "exec_ref_id")
SHARE = 0.04  # of new orders, for each type
AUCTION_EVERY, AUCTION_LASTS, DAY_LASTS = 1000, 60, 5000  # in rows


def mixed(rows: Iterable[Row], extras: Sequence[str], draw: Draw, symbols: int) -> Iterator[Row]:
    """Yields the rows with the extras mixed in: some orders gain terms, and some rows give way to other commands."""
    for time, row in enumerate(rows):
        turn, phase = divmod(time, AUCTION_EVERY)
        is_collecting = "auction" in extras and phase <= AUCTION_LASTS and row.symbol == turn % symbols
        if "auction" in extras and phase in (0, AUCTION_LASTS):
            row = Row("uncross" if phase else "auction", 0, symbol=turn % symbols)
        elif "cancel-all" in extras and row.command == "delete" and draw() < 0.01:
            row = Row("cancel_all", 0, symbol=row.symbol, owner=f"firm{int(draw() * 20)}")
            row.extras = {"side": ("buy", "sell", None)[int(draw() * 3)]}
        elif row.command in ("buy", "sell"):
            if is_collecting and row.time_in_force == "fok":
                row.time_in_force = "ioc"
            for name in extras:
                if draw() < SHARE and (mix := EXTRAS[name].mix):
                    row.extras |= mix(row, Moment(time, draw, is_collecting))
        if "day" in extras:
            row.extras["date"] = date(2024, 1, 2) + timedelta(time // DAY_LASTS)
        yield row


def corrected(trades: Iterable[Sequence[str]], quantity_at: int, draw: Draw) -> Iterator[list[object]]:
    """Yields the trades with execution ids. Some are first reported too large and then corrected, and some busted."""
    for number, trade in enumerate(trades, 1):
        choice, first = draw(), list[object](trade)
        if choice < 0.01:
            first[quantity_at] = int(trade[quantity_at]) + 1
        yield [*first, f"T{number}", "trade", None]
        if choice < 0.02:
            yield [*trade, f"C{number}", "correction" if choice < 0.01 else "bust", f"T{number}"]
