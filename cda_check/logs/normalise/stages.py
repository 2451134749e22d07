"""Chains the stages that bring the logs into the order and form in which the exchange acted. Each stage streams."""

from collections.abc import Callable, Collection, Iterator, Sequence
from copy import copy
from dataclasses import dataclass
from functools import cache, partial

import pyarrow as pa

from cda_check.exchange import batches
from cda_check.exchange.batches import Batches
from cda_check.logs import cutting as cut
from cda_check.logs.context import Context
from cda_check.logs.needs import Need, NeedMore
from cda_check.logs.normalise import chronology
from cda_check.logs.normalise.steps import Direction
from cda_check.model import NONE, Command, Unit
from cda_check.native import arrays
from cda_check.native.store import Fork, Store

Stream = Iterator[pa.RecordBatch]


@dataclass
class RowChanges:
    """What the stages of one pass did to the number of rows."""

    made: int = 0
    folded: int = 0  # into other rows
    rebuilt: int = 0  # orders that only the trades show
    restored: int = 0  # orders that are listed with what was left after their trades
    corrected: int = 0
    busted: int = 0
    killed: int = 0  # orders taken as killed on arrival
    flawed: int = 0  # pairs of fills


class Normaliser:
    """The stages of one pass, chosen by the settings and the trade log's fields, with a count of what they change."""

    def __init__(
        self, context: Context, store: Store, trades_again: Callable[[], Batches], trade_fields: Collection[str]
    ) -> None:
        self.context = context
        self.settings = context.settings
        self.store = store
        self.trades_again = trades_again
        self.trade_fields = trade_fields
        self.changes = RowChanges()
        self.fork: Fork | None = None  # where the trade file has instructions too
        # What the fills that wait for their other sides would make, if the log ended here.
        self.held_trades: Callable[[], list[pa.RecordBatch]] = list

    def of(self, orders: Stream, trades: Stream, opening: Sequence[pa.RecordBatch]) -> tuple[Stream, Stream]:
        """Returns the normalised streams of instructions and of trades."""
        orders = chronology.checked(
            orders, self.settings.sort, partial(self.context.note_on, self.context.plan.logs["orders"].files.name)
        )
        trades = self._whole_trades(trades)
        if self.settings.merges_logs():
            orders, trades = self._merged(orders, trades)
        if self.settings.rules.killed_on_arrival:
            orders = self._with_killed(orders)
        if self.context.plan.has_halts_of_all:
            orders = self._with_halts(orders, opening)
        if self.settings.profile.has_auctions():
            orders = self._with_auctions(orders)
        return orders, trades

    def _whole_trades(self, trades: Stream) -> Stream:
        if "exec_type" in self.trade_fields:
            trades = self._corrected(trades)
        return self._paired(trades) if "order_id" in self.trade_fields else trades

    def _corrected(self, trades: Stream) -> Stream:
        from cda_check.logs.normalise.corrections import Corrector

        corrector = Corrector(self.context.plan.corrections)
        yield from corrector.apply(trades)
        self.changes.corrected, self.changes.busted = corrector.corrected, corrector.busted
        self.changes.folded += corrector.corrected + corrector.busted

    def _paired(self, trades: Stream) -> Stream:
        from cda_check.logs.normalise.fills import Fills

        judges_sequence = self.settings.rules.shared_sequence and not self.settings.merges_logs()
        fills = Fills(self.context.fills_at_odds, self.context.plan.scales[Unit.PRICE], judges_sequence)

        def step(rows: pa.RecordBatch, is_last: bool) -> tuple[pa.RecordBatch, pa.RecordBatch]:
            done, held = fills.step(rows, is_last)
            self.held_trades = lambda: [copy(fills).step(held, True)[0]] if held.num_rows else []
            return done, held

        yield from cut.staged(trades, step)
        self.changes.folded += fills.folded
        self.changes.flawed = fills.flawed

    def _merged(self, orders: Stream, trades: Stream) -> tuple[Stream, Stream]:
        from cda_check.logs.normalise import merging  # it loads Arrow's compute module, which is slow to import

        def split() -> Iterator[tuple[pa.RecordBatch, pa.RecordBatch]]:
            for rows in trades:
                instructions, plain = merging.split(rows)
                self.changes.made += plain.num_rows
                yield instructions, plain

        self.fork = Fork(split(), self.store)
        is_one_file = self.context.plan.logs["orders"] is self.context.plan.logs["trades"]
        merged = merging.merge(
            orders, self._in_sequence(self.fork.branch(0)), is_one_file, self.settings.profile.rebuilds
        )
        if self.settings.rules.market == "as-traded":
            from cda_check.logs.normalise import as_traded

            merged = cut.staged(merged, as_traded.step)
        instructions = self._rebuilt(merged) if self.settings.profile.rebuilds else self._without_fills(merged)
        return instructions, self.fork.branch(1)

    def _in_sequence(self, instructions: Stream) -> Stream:
        """Yields the trade log's instructions in sequence.

        Nearly every trade log has them so. One that does not needs more, and has them sorted on the next pass.
        """
        from cda_check.logs.normalise import sort

        if not self.context.plan.is_in_sequence:
            instructions = map(self.store.pop, sort.in_order(instructions, self.store, lambda _: None))
        steps = Direction("sequence")
        for rows in instructions:
            steps.take(rows)
            if steps.back:
                raise NeedMore(Need.SORTED_TRADES)
            yield rows

    def _rebuilt(self, merged: Stream) -> Stream:
        from cda_check.logs.normalise.rebuild import Rebuilder

        rebuilder = Rebuilder()
        yield from cut.staged(merged, rebuilder.step)
        self.changes.folded += rebuilder.folded
        self.changes.rebuilt, self.changes.restored = rebuilder.rebuilt, rebuilder.restored
        if rebuilder.has_overflowed:
            raise NeedMore(Need.DIGITS)

    def _without_fills(self, merged: Stream) -> Stream:
        for rows in merged:
            kept = arrays.rows_without(batches.column(rows, "command"), Command.FILL)
            self.changes.folded += rows.num_rows - len(kept)
            yield cut.take(rows, kept)

    def _with_killed(self, orders: Stream) -> Stream:
        from cda_check.logs.normalise.killed import Killed

        killed = Killed(self.trades_again(), self.settings.rules.any_is("delete_quantity", "reduce"))
        yield from cut.staged(cut.groups(orders, 8 * cut.ROWS), killed.step)  # each step looks at every traded id
        self.changes.killed = killed.count

    def _with_halts(self, orders: Stream, opening: Sequence[pa.RecordBatch]) -> Stream:
        from cda_check.logs.normalise.halts import Halts

        halts = Halts(list(opening))
        yield from map(halts.spread, orders)
        self.changes.made += halts.made
        self.changes.folded += halts.folded

    def _with_auctions(self, orders: Stream) -> Stream:
        from cda_check.logs.normalise.timetable import Timetable

        @cache
        def last_trades() -> dict[int, int]:
            columns = ([batches.column(rows, name) for name in ("symbol", "timestamp")] for rows in self.trades_again())
            return {symbol: time for pair in columns for symbol, time in zip(*pair, strict=True)}

        def has_ended(symbol: int, began: int) -> bool:
            """Returns whether the symbol's last auction ended within the logs.

            Logs of part of the day may stop before it does. Then no trade has been made since it began.
            """
            if self.settings.in_progress:
                return False
            return not self.settings.rules.partial or last_trades().get(symbol, NONE) > began

        timetable = Timetable(lambda symbol: self.settings.profile.auctions_of(self.context.symbol_name(symbol)))
        yield from (timetable.add_to(rows) for rows in orders)
        yield timetable.last_uncrosses(has_ended)
        self.changes.made += timetable.added
