"""The order types that `--with` adds. They have a generator of their own, so the rest of a day stays as it was."""

from collections.abc import Collection, Iterable, Iterator, Sequence
from datetime import date, timedelta

from cda_check.testing.features import EXTRAS, PAUSES, Draw, Moment, classes
from cda_check.testing.generate.dice import BlindDice
from cda_check.testing.rows import Row

CORRECTION_COLUMNS = ("exec_id", "exec_type", "exec_ref_id")
SHARE = 0.04  # of new orders, for each type
PAUSE_EVERY, PAUSE_LASTS, DAY_LASTS = 1000, 60, 5000  # in rows
PAUSE_STARTS = {"auction": 0, "halt": 500}


def pause_at(time: int, names: Collection[str], symbols: int) -> tuple[Row | None, int | None]:
    """Returns the row that starts or ends an auction or a halt at this time, and the symbol that is paused."""
    turn, phase = divmod(time, PAUSE_EVERY)
    for name, start in PAUSE_STARTS.items():
        if name in names and 0 <= phase - start <= PAUSE_LASTS:
            command = {start: name, start + PAUSE_LASTS: PAUSES[name]}.get(phase)
            return Row(command, 0, symbol=turn % symbols) if command else None, turn % symbols
    return None, None


def mixed(rows: Iterable[Row], extras: Sequence[str], draw: Draw, symbols: int) -> Iterator[Row]:
    """Yields the rows with the extras mixed in: some orders gain terms, and some rows give way to other commands."""
    dice, pegs = BlindDice(draw), set()
    for time, row in enumerate(rows):
        event, paused = pause_at(time, extras, symbols)
        is_collecting = row.symbol == paused
        if event:
            row = event
        elif "cancel-all" in extras and row.command == "delete" and draw() < 0.01:
            row = Row("cancel_all", 0, symbol=row.symbol, owner=f"firm{int(draw() * 20)}")
            row.extras = {"side": ("buy", "sell", None)[int(draw() * 3)]}
        elif row.is_new():
            _give_terms(row, extras, Moment(time, draw, is_collecting, dice))
            pegs.update([row.id] * ("peg" in row.extras))
        elif row.id in pegs and is_collecting:  # a peg cannot be priced again then
            row = Row("delete", row.id, symbol=row.symbol)
        if "day" in extras:
            row.extras["date"] = date(2024, 1, 2) + timedelta(time // DAY_LASTS)
        yield row


def _give_terms(row: Row, extras: Sequence[str], at: Moment) -> None:
    if at.is_collecting and row.time_in_force == "fok":
        row.time_in_force = "ioc"
    for name in extras:
        if at.draw() < SHARE and (mix := EXTRAS[name].mix):
            row.extras |= mix(row, at)
    row.extras |= classes(extras, at.dice)


def corrected(trades: Iterable[Sequence[str]], quantity_at: int, draw: Draw) -> Iterator[list[object]]:
    """Yields the trades with execution ids. Some are first reported too large and then corrected, and some busted."""
    for number, trade in enumerate(trades, 1):
        choice, first = draw(), list[object](trade)
        if choice < 0.01:
            first[quantity_at] = int(trade[quantity_at]) + 1
        yield [*first, f"T{number}", "trade", None]
        if choice < 0.02:
            yield [*trade, f"C{number}", "correction" if choice < 0.01 else "bust", f"T{number}"]
