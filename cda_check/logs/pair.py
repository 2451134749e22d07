"""The order log and the trade log together: all that the later stages see of reading."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator, Mapping
from contextlib import ExitStack, closing, contextmanager
from copy import copy
from dataclasses import replace
from functools import partial
from typing import TYPE_CHECKING, TypeVar

import pyarrow as pa

from cda_check.exchange import batches
from cda_check.exchange.batches import Batches
from cda_check.logs import closing_book, inference
from cda_check.logs import cutting as cut
from cda_check.logs.closing_book import Listed
from cda_check.logs.context import Context
from cda_check.logs.decode import opening
from cda_check.logs.decode.part import Part
from cda_check.logs.decode.raw import Refused
from cda_check.logs.decoded import Arriving, Decoded, Decoding, Recording, Sorted
from cda_check.logs.log import Log
from cda_check.logs.needs import NeedMore
from cda_check.logs.plan import Plan
from cda_check.logs.streams import Streams
from cda_check.model import KINDS, Account, BadCell, CheckError, Settings
from cda_check.model.errors import Unsupported
from cda_check.native.store import BUDGET, Store
from cda_check.native.workers import Workers
from cda_check.sources.files import STANDARD_INPUT, Input, LogFiles, name_of, open_together

if TYPE_CHECKING:
    from cda_check.logs.fix.events import FixEvents

T = TypeVar("T")

# Logs up to this many bytes are recorded from the start. For larger ones that would slow every clean run, so they
# are decoded once for the verdict and, if anything more is asked, once more into the store.
SMALL = 16 << 20
HUGE = 256 << 20  # beyond this, to write and read the recording takes longer than to decode again


def open_files(orders: Input, trades: Input | None, settings: Settings, cleanup: ExitStack) -> dict[str, LogFiles]:
    """Opens each log's files, by kind. With no trade log, the order log's files serve for both."""
    if orders is None:
        raise CheckError("there is no order log; give a path or an Arrow table")
    given = {"orders": orders, "trades": trades, "book": settings.book, "opening": settings.opening_book}
    logs = {kind: log for kind, log in given.items() if log is not None}
    if [name_of(log, kind) for kind, log in logs.items()].count(STANDARD_INPUT) > 1:
        raise CheckError("only one of the logs can come from standard input")
    files = open_together(logs, cleanup)
    for kind in (kind for kind in KINDS if kind in files and settings.in_progress):
        files[kind].cut_at_last_record(settings.encoding)
    return {"orders": files["orders"], "trades": files["orders"]} | files


class Logs:
    """The logs of one check, under their latest plan."""

    book: dict[tuple[int, str], list[Listed]] | None  # once it has been read
    book_account: Account
    opening: list[pa.RecordBatch] | None  # likewise

    @classmethod
    def open(
        cls, orders: Input, trades: Input | None, settings: Settings, cleanup: ExitStack, reads_owners: bool = False
    ) -> Logs:
        """Opens two logs or, with no trade log, one that has both."""
        return cls(open_files(orders, trades, settings, cleanup), Plan(settings, reads_owners=reads_owners), cleanup)

    def __init__(
        self, files: Mapping[str, LogFiles], draft: Plan, cleanup: ExitStack, fix: FixEvents | None = None
    ) -> None:
        """Infers the plan from `draft`, which has the settings. `fix` spares a pass over FIX logs opened before."""
        self.files = files
        self.cleanup = cleanup
        self.workers = cleanup.enter_context(closing(Workers(draft.settings.cores())))
        self.store = cleanup.enter_context(closing(Store()))
        self.size = sum(each.size() for each in set(files.values()))
        self.variants: list[Logs] = []
        self.context = Context(replace(draft, reads_owners=draft.reads_owners or draft.settings.rules.needs_owners()))
        self._adopt(inference.infer(files, self.context, fix or self._fix_events()))
        self.by_line = any(table.is_paper for table in self.trade_log.plan.tables)

    def under(self, settings: Settings) -> Logs:
        """Returns the same files under other settings. They are decoded again only if those bear on decoding."""
        alike = next((logs for logs in (self, *self.variants) if logs.settings.decodes_like(settings)), None)
        if alike is None:
            self.variants.append(
                Logs(
                    self.files,
                    Plan(settings, undecided=self.context.plan.undecided),
                    self.cleanup,
                    self.order_log.plan.fix,
                )
            )
            return self.variants[-1]
        other = copy(alike)
        other.settings, other.context = settings, alike.context.under(replace(alike.context.plan, settings=settings))
        return other

    def for_reports(self) -> Logs:
        """Returns the same logs with their owners and FIX's times, which a plain check does not decode."""
        if not self.order_log.parts:  # it has yet to be written
            return self
        plan, lookup = self.context.plan, self.order_log.lookup("orders")
        if not plan.reads_owners and "owner" in lookup and "owner" not in lookup.columns.clashes:
            plan = replace(plan, reads_owners=True)
        if plan.logs["orders"].fix and "timestamp" not in lookup:
            from cda_check.logs.fix.log import with_times

            plan = with_times(plan)
        if plan is self.context.plan:
            return self
        other = copy(self)
        other._adopt(plan)
        other.order_log.records, other.trade_log.records = self.order_log.records, self.trade_log.records
        return other

    def settled(self, job: Callable[[], T]) -> T:
        """Runs a job that reads the logs. Whenever decoding needs more, it widens the plan and runs the job again.

        Once a job has read both logs to their ends, no later one needs more.
        """
        with self.explaining():
            while True:
                try:
                    with self._setting_aside():
                        return job()
                except NeedMore as more:
                    self._adopt(inference.widen(self.context, more, self.workers))

    def streams(self, keep: bool = False) -> Streams:
        """Begins a reading of both logs. With `keep`, what it decodes is kept for later readings."""
        return Streams(self._decoded(keep, KINDS), self.context, self.trades, self.opening_book())

    def arriving(self) -> Streams:
        """Begins a reading of logs whose sources are followed."""
        decoded = Arriving({"orders": self.order_log, "trades": self.trade_log}, self.workers)
        return Streams(decoded, self.context, self.trades, self.opening_book())

    def orders(self, keep: bool = True) -> Batches:
        """Returns the instructions alone, from a new reading. `keep` is as for `streams`."""
        return self._only("orders", keep)

    def trades(self, keep: bool = True) -> Batches:
        """Returns the trades alone, from a new reading. `keep` is as for `streams`."""
        return self._only("trades", keep)

    def closing_book(self) -> dict[tuple[int, str], list[Listed]] | None:
        """Returns the rows of the venue's closing book, by symbol and id, if there is one."""
        if self.book_log and self.book is None:
            is_ours = any("book_version" in table.names for table in self.book_log.plan.tables)
            pieces = self.book_log.decode(self.workers, self.book_account)
            self.book = closing_book.listed((piece["book"] for piece in pieces if "book" in piece), is_ours)
        return self.book

    def opening_book(self) -> list[pa.RecordBatch]:
        """Returns the instructions that put the opening book in place, which are none if there is no such book."""
        if self.opening_log and self.opening is None:
            account = Account()
            found = [
                piece["opening"] for piece in self.opening_log.decode(self.workers, account) if piece.get("opening")
            ]
            if self.order_log.has("orders", "hidden") or self.order_log.has(
                "orders", "peg"
            ):  # the exchange must know of that from its first row
                found = [cut.with_columns(rows, {"hidden": batches.column(rows, "hidden")}) for rows in found]
            if not self.order_log.has("orders", "timestamp"):
                opening.refuse_expiry(found)
            self.opening, self.opening_account = found, account
        return self.opening or []

    def finish(self, streams: Streams) -> dict[Log, Account]:
        """Reads on to the end of every log, checks its account, and returns those."""
        streams.finish()
        accounts = dict(streams.accounts)
        if self.book_log and self.closing_book() is not None:
            self.book_account.balance(self.book_log.name)
            accounts[self.book_log] = self.book_account
        if self.opening_log:
            self.opening_account.balance(self.opening_log.name)
            accounts[self.opening_log] = self.opening_account
        _require_one_currency(accounts.values())
        return accounts

    def has_symbols(self) -> bool:
        return self.order_log.plan.traits["orders"].has_symbols

    @contextmanager
    def explaining(self) -> Iterator[None]:
        """Turns a complaint about a cell into an error that quotes the cell."""
        try:
            yield
        except BadCell as bad:
            raise self._part_at(bad.place).explain(bad) from None

    @contextmanager
    def _setting_aside(self) -> Iterator[None]:
        """Turns the exchange's complaint about an unsupported order into a need to set its symbol aside."""
        try:
            yield
        except BadCell as bad:
            part = self._part_at(bad.place)
            if isinstance(bad.complaint, Unsupported) and (found := part.find(bad.place)):
                raise part.set_aside(found[0], found[2], Refused(found[1], bad.field, bad.complaint)) from None
            raise

    def _part_at(self, place: int) -> Part:
        return next(
            filter(
                None,
                (
                    log.part_at(place)
                    for log in (self.opening_log, self.book_log, self.trade_log, self.order_log)
                    if log
                ),
            )
        )

    def _adopt(self, plan: Plan) -> None:
        self.context, self.settings = self.context.under(plan), plan.settings
        logs = {each: Log(each, self.context) for each in set(plan.logs.values())}
        self.order_log, self.trade_log = logs[plan.logs["orders"]], logs[plan.logs["trades"]]
        self.book_log = logs[plan.logs["book"]] if "book" in plan.logs else None
        self.opening_log = logs[plan.logs["opening"]] if "opening" in plan.logs else None
        self.opening_account = Account()
        self.book = self.opening = None
        self.book_account = Account()
        self.decode = partial(Decoding, {"orders": self.order_log, "trades": self.trade_log}, self.workers)
        self.recording = Recording(self.decode, self.store, is_large=self.size > BUDGET)
        self.cleanup.callback(self.recording.source.close)
        self.sorted: Sorted | None = None

    def _only(self, kind: str, keep: bool) -> Batches:
        kinds = KINDS if self.settings.merges_logs() else [kind]
        yield from Streams(self._decoded(keep, kinds), self.context, self.trades, self.opening_book()).only(kind)

    def _decoded(self, keep: bool, kinds: Iterable[str]) -> Decoded:
        is_recorded = self.size <= SMALL or self.recording.ended.issuperset(kinds)
        if not self.settings.sort:
            return self.recording if is_recorded or (keep and self.size <= HUGE) else self.decode()
        if self.sorted is None:
            with closing(self.recording if is_recorded else self.decode()) as source:
                self.sorted = Sorted(source, self.store, self.context)
        return self.sorted

    def _fix_events(self) -> FixEvents | None:
        files = self.files["orders"]
        if files is not self.files["trades"] or not (messages := files.fix_logs(self.context.settings.encoding)):
            return None
        from cda_check.logs.fix.events import FixEvents

        return FixEvents(messages, self.workers, self.store, self.context.settings)


def _require_one_currency(accounts: Iterable[Account]) -> None:
    signs: dict[int, str] = {}
    for (symbol, sign), place in (item for each in accounts for item in each.currencies.items()):
        if signs.setdefault(symbol, sign) != sign:
            advice = "Give all its prices in one, or with no sign"
            raise BadCell(place, "price", f"is in another currency than the {signs[symbol]} before it. {advice}")
