"""The order book and the trade book together: all that later stages see of reading."""

from __future__ import annotations

from collections import deque
from collections.abc import Callable, Iterator
from contextlib import ExitStack
from typing import TypeVar

import pyarrow as pa

from cda_check.model.errors import BadCell, CheckError, InputError, shown
from cda_check.read import files, whole
from cda_check.read.context import Context
from cda_check.read.files import Input
from cda_check.read.log import Log, Reread
from cda_check.read.options import ReadOptions
from cda_check.read.scales import DIGITS, DoesNotFit
from cda_check.read.workers import Workers

T = TypeVar("T")

SMALL = 16 << 20  # a log of this many decoded bytes is always kept for the next pass
_TRADE_COLUMNS = ("line", "bid_id", "ask_id", "bid_id_text", "ask_id_text", "quantity")


class Logs:
    def __init__(self, orders: Input, trades: Input, options: ReadOptions, cleanup: ExitStack) -> None:
        self.options = options
        self.context = Context(options)
        self.order_name, self.trade_name = files.name_of(orders, "orders"), files.name_of(trades, "trades")
        if self.order_name == self.trade_name == "standard input":
            raise CheckError("only one of the two logs can come from standard input")
        self.workers = Workers(options.jobs)
        cleanup.callback(self.workers.close)
        order_log = self._open(orders, "orders", cleanup)
        if order_log is None:
            raise InputError(self.order_name, "there are no orders, so there is nothing to check")
        self.order_log, self.trade_log = order_log, self._open(trades, "trades", cleanup)
        self.by_line = self.trade_log is not None and self.trade_log.file.is_paper
        self.arranged: tuple[list[pa.RecordBatch], list[pa.RecordBatch]] | None = None
        self.rebuilt = self.restored = 0
        self._check_columns()

    def attempt(self, job: Callable[[], T]) -> T:
        """Run a job that reads the logs, and start it again whenever they turn out to need another reading."""
        while True:
            try:
                try:
                    return job()
                except DoesNotFit:
                    self._fit_scales()
            except Reread:
                self.workers.restart()
            except BadCell as bad:
                raise (self.trade_log if bad.line < 0 and self.trade_log else self.order_log).explain(bad) from None
            self._forget()

    def orders(self, keep: int = SMALL) -> Iterator[pa.RecordBatch]:
        return iter(self._arrange()[0]) if self._needs_arranging() else self.order_log.batches(keep)

    def trades(self, keep: int = SMALL) -> Iterator[pa.RecordBatch]:
        return iter(self._arrange()[1]) if self._needs_arranging() else self._trades_as_listed(keep)

    def progress(self) -> float:
        return self.order_log.file.progress()

    def counts(self) -> tuple[int, int]:
        """Of orders and trades. Both logs must have been read to the end."""
        self._check_selection()
        if self.arranged:
            return self.order_log.count, sum(rows.num_rows for rows in self.arranged[1])
        return self.order_log.count, self.trade_log.count if self.trade_log else 0

    def read_through(self) -> None:
        """Count and validate every row, and keep none."""
        for log in self._logs():
            log.kept = None
            deque(log.batches(-1), maxlen=0)

    def read_owners(self) -> bool:
        """Decode owners from now on, if the order book clearly has them."""
        columns = self.order_log.file.columns
        if "owner" not in columns.fields or "owner" in columns.clashes:
            return False
        if not self.context.wants_owners:
            self.context.wants_owners = True
            self.order_log.kept = self.arranged = None
        return True

    def refuse_newest_first_trades(self) -> None:
        if self.trade_log and not self.options.sort:
            fields = self.trade_log.file.columns.fields
            if "timestamp" in fields or "sequence" in fields:
                from cda_check.read import sort

                first = next(self.trades(), None)  # spares most files a whole pass
                if first is None or sort.steps_forward(pa.table(first)):
                    return
                table = whole.gather(self.trades())
                if line := sort.newest_first(table):
                    field = "sequence" if sort.keys_of(table) == ["sequence"] else "timestamp"
                    cause = "is earlier than the trade before: the trades are newest first. Use --sort"
                    raise BadCell(-line, field, cause)

    def _open(self, log: Input, kind: str, cleanup: ExitStack) -> Log | None:
        file = files.open_log(log, kind, self.options.venue, self.options.encoding, cleanup)
        opened = None if file is None else Log(file, kind, self.context, self.workers)
        return None if opened is None or opened.is_empty else opened

    def _logs(self) -> list[Log]:
        return [self.order_log, self.trade_log] if self.trade_log else [self.order_log]

    def _check_columns(self) -> None:
        venue = self.options.venue
        for log, other in zip(self._logs(), reversed(self._logs()), strict=True):
            log.sibling = other
            if not log.decoder.has_symbols:
                self.context.lacks_symbols = log.file.name
            if (venue.rules.shared_sequence or venue.is_feed()) and "sequence" not in log.decoder.fields:
                raise InputError(
                    log.file.name, "there is no sequence column; a shared sequence needs one in both files"
                )
        if self.options.symbols and not any(log.decoder.has_symbols for log in self._logs()):
            raise InputError(self.order_name, "there is no symbol column, so --symbol has nothing to select")
        if venue.rebuilds and self.trade_log:
            decoder = self.trade_log.decoder
            if not (decoder.has_prices and decoder.fields.keys() & {"taker_side", "maker_side"}):
                cause = "rebuild_from_trades needs prices, and a taker_side or maker_side under [trades.columns]"
                raise InputError(self.trade_name, cause)
        if venue.rules.self_trade != "allow" and "owner" not in self.order_log.decoder.fields:
            self.context.note("owner", f"{self.order_name}: there is no owner column, so --self-trade does nothing")

    def _check_selection(self) -> None:
        for name in sorted(self.options.symbols - self.context.symbols.codes.keys()):
            some = ", ".join(map(shown, sorted(self.context.symbols.names)[:5]))
            raise CheckError(f"--symbol {shown(name)} is in neither log; they have symbols such as {some}")
        if not self.order_log.count:
            raise InputError(self.order_name, "there are no orders for the selected symbols")

    def _trades_as_listed(self, keep: int) -> Iterator[pa.RecordBatch]:
        return self.trade_log.batches(keep) if self.trade_log else iter(())

    def _needs_arranging(self) -> bool:
        return self.options.sort or self.options.venue.is_feed() or bool(self.options.venue.auctions)

    def _arrange(self) -> tuple[list[pa.RecordBatch], list[pa.RecordBatch]]:
        if self.arranged is None:
            from cda_check.read.arrange import arrange  # it loads Arrow's compute module, which is slow to import

            orders = whole.gather(self.order_log.batches(0))
            trades = whole.gather(self._trades_as_listed(0), also=_TRADE_COLUMNS)
            self._check_selection()
            feed = arrange(orders, trades, self.options, self._note)
            self.rebuilt, self.restored = feed.rebuilt, feed.restored
            self.arranged = whole.split(feed.orders), whole.split(feed.trades)
        return self.arranged

    def _note(self, kind: str, text: str) -> None:
        self.context.note(kind + text, f"{self.order_name if kind == 'orders' else self.trade_name}: {text}")

    def _forget(self) -> None:
        self.arranged = None
        for log in self._logs():
            log.kept = None

    def _fit_scales(self) -> None:
        """One pass over both files finds the digits that each symbol needs."""
        scales = self.context.prices, self.context.quantities
        if self.context.prices.is_fitted:
            raise CheckError(f"an order rebuilt from its trades needs more than {DIGITS} digits, the limit")
        self._forget()
        self.workers.restart()
        for scale in scales:
            scale.is_measuring, scale.needs = True, {}
        try:
            for log in self._logs():
                deque(log.batches(-1, Workers(1)), maxlen=0)
        finally:
            for scale in scales:
                scale.is_measuring = False
        for scale in scales:
            scale.is_fitted = True
