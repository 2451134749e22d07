"""One reading of both logs: the decoded rows, normalised as they stream, with a count of every row."""

from collections import deque
from collections.abc import Callable, Iterator, Sequence
from contextlib import closing
from itertools import chain

import pyarrow as pa

from cda_check.exchange import batches
from cda_check.exchange.batches import Batches
from cda_check.logs.context import Context
from cda_check.logs.cutting import PAUSE
from cda_check.logs.decode.times import SHOWN
from cda_check.logs.decoded import Decoded, Stream
from cda_check.logs.normalise.stages import Normaliser
from cda_check.model import KINDS, NONE, NOWHERE, BadCell, Command, Unbalanced
from cda_check.native import arrays, vectors
from cda_check.native.store import Store


class Streams:
    """The normalised `orders` and `trades` of one reading. Each stream can be read once."""

    def __init__(
        self, decoded: Decoded, context: Context, trades_again: Callable[[], Batches], opening: Sequence[pa.RecordBatch]
    ) -> None:
        self.decoded = decoded
        self.context = context
        self.accounts = decoded.accounts
        self.store = Store()
        self.order_rows = 0  # as the order log lists them
        self.has_only_orders = True
        self.delivered = dict.fromkeys(KINDS, 0)
        self.unpriced, self.first_unpriced = 0, NOWHERE
        log = decoded.logs["trades"]
        fields = log.lookup("trades").columns.fields if "trades" in log.plan.filled else ()
        self.normaliser = Normaliser(context, self.store, trades_again, fields)
        self.changes = self.normaliser.changes
        self.opening_rows = sum(rows.num_rows for rows in opening)
        self.changes.made += self.opening_rows
        orders, trades = self.normaliser.of(self._counted(decoded.stream("orders")), decoded.stream("trades"), opening)
        self.orders, self.trades = (
            self._deliver(chain(opening, orders), "orders"),
            self._deliver(self._priced(trades), "trades"),
        )

    def only(self, kind: str) -> Stream:
        """Yields the rows of one kind, where nobody wants the other's, and then closes."""
        other = 1 - KINDS.index(kind)
        if self.normaliser.fork:
            self.normaliser.fork.drop(other)
        else:
            self.decoded.drop(KINDS[other])
        with closing(self):
            yield from self.orders if kind == "orders" else self.trades

    def finish(self) -> None:
        """Reads on to the end of both logs, and sees that every record is accounted for."""
        deque(self.orders, maxlen=0)
        deque(self.trades, maxlen=0)
        for log, account in self.accounts.items():
            account.balance(log.name)
        came = sum(account.used for account in self.accounts.values()) + self.changes.made
        if came != (went := sum(self.delivered.values()) + self.changes.folded):
            raise Unbalanced("normalising the logs", came, went)
        log = self.decoded.logs["trades"]
        if log.plan.fix:
            from cda_check.logs.fix.log import require_both_sides

            require_both_sides(log.name, log.plan.fix, self.delivered["trades"], self.changes.flawed)
        if 0 < self.unpriced < self.delivered["trades"]:
            raise BadCell(self.first_unpriced, "price", "is not a price", "a price, as other trades have them")

    def close(self) -> None:
        self.decoded.close()
        self.store.close()

    def _counted(self, orders: Stream) -> Stream:
        for rows in orders:
            self.order_rows += rows.num_rows
            if self.has_only_orders:
                commands = batches.column(rows, "command")
                new_orders = vectors.count(commands, Command.BUY) + vectors.count(commands, Command.SELL)
                self.has_only_orders = new_orders == rows.num_rows
            yield rows

    def _priced(self, trades: Stream) -> Stream:
        for rows in trades:
            prices = batches.column(rows, "price")
            if count := vectors.count(prices, NONE):
                self.unpriced += count
                first = batches.column(rows, "place")[arrays.rows_with(prices, NONE)[0]]
                self.first_unpriced = self.first_unpriced or first
            yield rows

    def _deliver(self, stream: Stream, kind: str) -> Iterator[pa.RecordBatch]:
        for rows in stream:
            self.delivered[kind] += rows.num_rows
            if rows.num_rows or rows is PAUSE:
                is_renamed = not SHOWN.keys().isdisjoint(rows.schema.names)
                yield rows.rename_columns([SHOWN.get(name, name) for name in rows.schema.names]) if is_renamed else rows
