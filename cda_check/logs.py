"""The order book and the trade book together: all that the later stages see of reading."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from contextlib import ExitStack, closing, contextmanager
from dataclasses import replace
from typing import TypeVar

from cda_check.decode.context import Context
from cda_check.decode.log import Log
from cda_check.decode.scales import DIGITS, Measure
from cda_check.decode.workers import Workers
from cda_check.model.batches import Batches
from cda_check.model.errors import BadCell, CheckError, InputError
from cda_check.model.rules import Rules
from cda_check.model.settings import Settings
from cda_check.read.formats import STANDARD_INPUT, Input, Parts, name_of
from cda_check.reading import Doubt, Reading, Sources
from cda_check.tables.store import Store

T = TypeVar("T")


class Logs:
    @classmethod
    def open(cls, orders: Input, trades: Input, settings: Settings, cleanup: ExitStack) -> Logs:
        if name_of(orders, "orders") == name_of(trades, "trades") == STANDARD_INPUT:
            raise CheckError("only one of the two logs can come from standard input")
        return cls(Parts(orders, "orders", cleanup), Parts(trades, "trades", cleanup), settings, cleanup)

    def __init__(self, orders: Parts, trades: Parts, settings: Settings, cleanup: ExitStack) -> None:
        self.settings = settings
        self.context = Context(settings)
        self.order_log = Log(orders, ["orders"], self.context)
        if self.order_log.is_empty:
            raise InputError(orders.name, "there are no orders, so there is nothing to check")
        self.trade_log = Log(trades, ["trades"], self.context)
        self.by_line = any(table.is_paper for table in self.trade_log.tables)
        workers, store = (
            cleanup.enter_context(closing(Workers(settings.cores()))),
            cleanup.enter_context(closing(Store())),
        )
        self.sources = Sources(self.order_log, self.trade_log, workers, store)
        self.settled_doubts: set[Doubt] = set()
        self._check_columns()

    def under(self, settings: Settings, cleanup: ExitStack) -> Logs:
        """The same files, read another way. Most rules make no difference to reading."""
        if _as_read(settings) == _as_read(self.settings):
            return self
        return Logs(self.order_log.files, self.trade_log.files, settings, cleanup)

    def settled(self, job: Callable[[Reading], T]) -> T:
        """A pass stops at a cell whose meaning only the rest of the logs can show. That is settled, for a new pass.

        Once a job has read both logs to their ends, no later pass has any doubt.
        """
        with self.explaining():
            while True:
                with closing(Reading(self.sources)) as reading:
                    outcome = reading.attempt(job)
                if outcome:
                    return outcome[0]
                self._settle(reading.doubts()[0])

    def orders(self) -> Batches:
        with closing(Reading(self.sources)) as reading:
            yield from reading.only("orders")

    def trades(self) -> Batches:
        with closing(Reading(self.sources)) as reading:
            yield from reading.only("trades")

    def selected_symbols(self) -> list[str]:
        return [self.context.symbol_as_read(name) for name in self.settings.symbols]

    def has_symbols(self) -> bool:
        return self.order_log.traits["orders"].has_symbols

    @contextmanager
    def explaining(self) -> Iterator[None]:
        try:
            yield
        except BadCell as bad:
            part = self.order_log.part_at(bad.place) or self.trade_log.part_at(bad.place) or self.order_log.parts[0]
            raise part.explain(bad) from None

    def _settle(self, doubt: Doubt) -> None:
        if doubt in self.settled_doubts:
            raise CheckError(f"an order rebuilt from its trades needs more than {DIGITS} digits, the limit")
        self.sources.forget()
        if doubt.topic == "feed order":
            self.sources.is_feed_in_order = False
        elif doubt.log:
            doubt.log.settle(doubt.topic, self.trade_log if doubt.log is self.order_log else self.order_log)
        elif other := self._measure():
            self._settle(other)
            return
        self.settled_doubts.add(doubt)

    def _measure(self) -> Doubt | None:
        """One pass over both logs finds the digits that each symbol needs, unless it meets a doubt of its own."""
        context, before = self.context, (self.context.prices, self.context.quantities)
        prices, quantities = context.prices, context.quantities = Measure(), Measure()
        for log in self.sources.logs:
            # One thread, so that a refusal names the same line on any machine.
            if topic := next((piece.doubt for piece in log.pieces(Workers(1)) if piece.doubt), None):
                context.prices, context.quantities = before
                return Doubt.of(topic, log)
        context.prices, context.quantities = prices.fitted(), quantities.fitted()
        return None

    def _check_columns(self) -> None:
        settings = self.settings
        logs = {"orders": self.order_log} | ({} if self.trade_log.is_empty else {"trades": self.trade_log})
        for kind, log in logs.items():
            if not log.traits[kind].has_symbols:
                self.context.lacks_symbols = log.name
            if settings.needs_sequence() and not log.has(kind, "sequence"):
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
    )
    return replace(settings, rules=Rules()), read
