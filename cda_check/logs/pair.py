"""The order book and the trade book together: all that the later stages see of reading."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Mapping
from contextlib import ExitStack, closing, contextmanager
from dataclasses import replace
from typing import TYPE_CHECKING, TypeVar

from cda_check.exchange.batches import Batches
from cda_check.logs.context import Context
from cda_check.logs.decode.scales import DIGITS, Measure
from cda_check.logs.log import Log
from cda_check.logs.streams import Doubt, Sources, Streams
from cda_check.model.errors import BadCell, CheckError, InputError
from cda_check.model.profile import KINDS
from cda_check.model.rules import Rules
from cda_check.model.settings import Settings
from cda_check.native.store import Store
from cda_check.native.workers import Workers
from cda_check.sources.files import STANDARD_INPUT, Input, LogFiles, name_of

if TYPE_CHECKING:
    from cda_check.logs.fix.events import FixEvents

T = TypeVar("T")


_CHANGED = "the logs changed while they were read; check a copy"
_UNSETTLED = {
    "digits": f"a rebuilt order, or a price in a log with hidden orders, needs more than {DIGITS} digits, the limit"
}


def open_files(orders: Input, trades: Input | None, book: Input | None, cleanup: ExitStack) -> dict[str, LogFiles]:
    logs = {kind: log for kind, log in (("orders", orders), ("trades", trades), ("book", book)) if log is not None}
    if [name_of(log, kind) for kind, log in logs.items()].count(STANDARD_INPUT) > 1:
        raise CheckError("only one of the logs can come from standard input")
    files = {kind: LogFiles(log, kind, cleanup) for kind, log in logs.items()}
    return {"orders": files["orders"], "trades": files["orders"]} | files


class Logs:
    @classmethod
    def open(cls, orders: Input, trades: Input | None, settings: Settings, cleanup: ExitStack) -> Logs:
        """With no trade log, the first has both."""
        return cls(open_files(orders, trades, settings.book, cleanup), settings, cleanup)

    def __init__(
        self, files: Mapping[str, LogFiles], settings: Settings, cleanup: ExitStack, fix: FixEvents | None = None
    ) -> None:
        self.files = files
        self.context = Context(settings)
        workers, store = (
            cleanup.enter_context(closing(Workers(settings.cores()))),
            cleanup.enter_context(closing(Store())),
        )
        self.fix = fix
        if files["orders"] is not files["trades"]:
            self.order_log = Log(files["orders"], ["orders"], self.context)
            self._require_orders()
            self.trade_log = Log(files["trades"], ["trades"], self.context)
        else:
            self.order_log = self.trade_log = self._open_one(files["orders"], workers, store)
        book = Log(files["book"], ["book"], self.context) if "book" in files else None
        self.settings = self.context.settings
        self.by_line = any(table.is_paper for table in self.trade_log.tables)
        self.sources = Sources(self.order_log, self.trade_log, book, workers, store)
        self.settled_doubts: set[Doubt] = set()
        self._check_columns()

    def under(self, settings: Settings, cleanup: ExitStack) -> Logs:
        """The same files, read another way. Most rules make no difference to reading."""
        if _as_read(settings) == _as_read(self.settings):
            return self
        return Logs(self.files, settings, cleanup, self.fix)

    def settled(self, job: Callable[[Streams], T]) -> T:
        """A pass stops at a cell whose meaning only the rest of the logs can show. That is settled, for a new pass.

        Once a job has read both logs to their ends, no later pass has any doubt.
        """
        with self.explaining():
            while True:
                with closing(Streams(self.sources)) as reading:
                    outcome = reading.attempt(job)
                if outcome:
                    return outcome[0]
                self._settle(reading.doubts()[0])

    def orders(self) -> Batches:
        return self._only("orders")

    def trades(self) -> Batches:
        return self._only("trades")

    def selected_symbols(self) -> list[str]:
        return [self.context.symbol_as_read(name) for name in self.settings.symbols]

    def has_symbols(self) -> bool:
        return self.order_log.traits["orders"].has_symbols

    @contextmanager
    def explaining(self) -> Iterator[None]:
        try:
            yield
        except BadCell as bad:
            parts = (log.part_at(bad.place) for log in reversed(self.sources.logs))
            raise next(filter(None, parts)).explain(bad) from None

    def _only(self, kind: str) -> Batches:
        with closing(Streams(self.sources)) as reading:
            yield from reading.only(kind)
            if reading.doubts():  # the pass has stopped short, which must not look like the end of the log
                raise CheckError(_CHANGED)

    def _open_one(self, files: LogFiles, workers: Workers, store: Store) -> Log:
        if messages := files.fix_logs(self.context.settings.encoding):
            from cda_check.logs.fix.events import FixEvents
            from cda_check.logs.fix.log import FixLog

            self.fix = self.fix or FixEvents(messages, workers, store)
            self.order_log = FixLog(files, self.fix, self.context)
        else:
            self.order_log = Log(files, KINDS, self.context)
        self._require_orders()
        if not self.order_log.has_own_trades():
            advice = (
                "Give the trade log too (/dev/null if there were none), or say in a profile which command is a trade"
            )
            raise InputError(files.name, f"there are only orders in it. {advice}")
        return self.order_log

    def _require_orders(self) -> None:
        if "orders" not in self.order_log.filled:
            raise InputError(self.order_log.name, "there are no orders, so there is nothing to check")

    def _settle(self, doubt: Doubt) -> None:
        if doubt in self.settled_doubts:
            raise CheckError(_UNSETTLED.get(doubt.topic, _CHANGED))
        self.sources.forget()
        if other := self._remedy(doubt):
            self._settle(other)
        else:
            self.settled_doubts.add(doubt)

    def _remedy(self, doubt: Doubt) -> Doubt | None:
        """Returns another doubt, if one stands in the way."""
        if doubt.topic == "digits":
            self.sources.learned.corrections = None  # they hold numbers
            self.settled_doubts.discard(Doubt("corrections"))
            return self._measure()
        if doubt.topic == "corrections":
            return self._gather_corrections()
        if doubt.topic == "feed order":
            self.sources.learned.is_in_sequence = False
        elif doubt.topic == "owners":
            self.context.wants_owners = True
        elif doubt.log and doubt.topic == "columns":
            doubt.log.survey()
            self._check_columns()
        elif doubt.log:
            doubt.log.settle(doubt.topic, self.trade_log if doubt.log is self.order_log else self.order_log)
        return None

    def _gather_corrections(self) -> Doubt | None:
        from cda_check.logs.normalise.corrections import Corrections

        with closing(Streams(self.sources)) as reading:
            found = Corrections.of(reading.decoded["trades"])
        self.sources.learned.corrections = None if reading.doubts() else found
        return next(iter(reading.doubts()), None)

    def _measure(self) -> Doubt | None:
        """One pass over both logs finds the digits that each symbol needs, unless it meets a doubt of its own."""
        context = self.context
        before = context.prices, context.quantities, context.amounts
        context.prices, context.quantities, context.amounts = measures = Measure(), Measure(), Measure()
        for log in self.sources.logs:
            # One thread, so that a refusal names the same line on any machine.
            if topic := next((piece.doubt for piece in log.pieces(Workers(1)) if piece.doubt), None):
                context.prices, context.quantities, context.amounts = before
                return Doubt.of(topic, log)
        context.prices, context.quantities, context.amounts = (measure.fitted() for measure in measures)
        return None

    def _check_columns(self) -> None:
        settings = self.settings
        logs = {kind: log for log in self.sources.logs for kind in log.kinds if kind in log.filled}
        self.context.lacks_symbols = None
        for kind, log in logs.items():
            if not log.traits[kind].has_symbols:
                self.context.lacks_symbols = log.name
            if settings.needs_sequence() and log.kinds in (["orders"], ["trades"]) and not log.has(kind, "sequence"):
                advice = "Name it with --column sequence=NAME"
                raise InputError(
                    log.name, f"there is no sequence column; a shared sequence needs one in both files. {advice}"
                )
        if settings.symbols and not any(log.traits[kind].has_symbols for kind, log in logs.items()):
            advice = "name it with --column symbol=NAME"
            raise InputError(self.order_log.name, f"there is no symbol column for --symbol to select by; {advice}")
        if settings.profile.rebuilds and "trades" in logs:
            has = self.trade_log.lookup("trades").__contains__
            if not (has("price") and (has("taker_side") or has("maker_side"))):
                cause = "rebuild_from_trades needs prices, and a taker_side or maker_side under [trades.columns]"
                raise InputError(self.trade_log.name, cause)


def _as_read(settings: Settings) -> tuple[object, ...]:
    rules = settings.rules
    has_timetable = bool(settings.profile.auctions)
    read = (
        rules.self_trade != "allow",
        rules.delete_quantity,
        rules.partial and has_timetable,
        settings.needs_sequence(),
        rules.lot_size,
        rules.day_ends,
        rules.market == "as-traded",
    )
    return replace(settings, rules=Rules(), book=None), read
