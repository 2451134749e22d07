"""One pass over the logs, from the files to plain instructions and trades, with the account of their rows."""

from __future__ import annotations

from collections import deque
from collections.abc import Callable, Generator, Iterable, Iterator
from dataclasses import dataclass, field
from functools import cached_property, partial
from typing import NamedTuple, TypeVar

import pyarrow as pa

from cda_check.exchange import batches
from cda_check.logs import closing_book as books
from cda_check.logs.log import Log
from cda_check.logs.normalise.stages import Arrangement, Learned, Stream
from cda_check.model.accounts import Account, Unbalanced
from cda_check.model.codes import NONE
from cda_check.model.errors import BadCell, CheckError
from cda_check.model.places import NOWHERE
from cda_check.model.profile import KINDS
from cda_check.native import arrays, vectors
from cda_check.native.store import Fork, Handle, Store
from cda_check.native.workers import Workers

T = TypeVar("T")


class Doubt(NamedTuple):
    topic: str
    log: Log | None = None  # unless it concerns both

    @classmethod
    def of(cls, topic: str, log: Log) -> Doubt:
        return cls(topic, None if topic in ("digits", "owners") else log)


@dataclass
class Sources:
    """What lasts from one pass to the next."""

    orders: Log
    trades: Log  # the same, where one file has both
    book: Log | None
    workers: Workers
    store: Store
    learned: Learned = field(default_factory=Learned)
    sorted: dict[str, list[Handle]] = field(default_factory=dict)
    sorted_accounts: dict[Log, Account] = field(default_factory=dict)

    @property
    def logs(self) -> list[Log]:
        return list(dict.fromkeys(filter(None, (self.orders, self.trades, self.book))))

    def forget(self) -> None:
        self.sorted, self.sorted_accounts = {}, {}


class Streams:
    def __init__(self, sources: Sources) -> None:
        self.sources = sources
        self.context = sources.orders.context
        self.store = Store()
        self.accounts = {log: Account() for log in sources.logs}
        self.order_rows = 0  # as the order log lists them
        self.delivered = dict.fromkeys(KINDS, 0)
        self.unpriced, self.first_unpriced = 0, NOWHERE
        self._doubts: list[Doubt] = []
        self._passes: list[Generator[dict[str, pa.RecordBatch], None, None]] = []
        self._fork: Fork | None = None
        self.decoded = self._open()
        has_trades = "trades" in sources.trades.filled
        self.arrangement = Arrangement(
            self.context.settings,
            self.store,
            partial(self._note, sources.orders),
            lambda: Streams(sources).only("trades"),
            sources.trades.lookup("trades").columns.fields if has_trades else (),
            self.context.fills_at_odds,
            sources.learned,
        )
        orders, trades = self.arrangement.of(*map(self._in_order, KINDS))
        self.orders, self.trades = self._deliver(orders, "orders"), self._deliver(self._priced(trades), "trades")
        self.book_rows = 0

    @cached_property
    def closing_book(self) -> dict[tuple[int, str], list[books.Listed]] | None:
        if not self.sources.book:
            return None
        orders = books.listed(rows["book"] for rows in self._decode(self.sources.book) if "book" in rows)
        self.book_rows = sum(map(len, orders.values()))
        return orders

    def doubts(self) -> list[Doubt]:
        return self._doubts + [Doubt(topic) for topic in self.arrangement.flow.doubts]

    def attempt(self, job: Callable[[Streams], T]) -> list[T]:
        """The job's result, or nothing if the pass stopped at a doubt. What it made of half the logs is then void."""
        try:
            result = job(self)
        except (BadCell, CheckError):
            if not self.doubts():
                raise
        return [] if self.doubts() else [result]

    def only(self, kind: str) -> Stream:
        if fork := self.arrangement.fork or (None if self.context.settings.sort else self._fork):
            fork.drop(1 - KINDS.index(kind))
        return self.orders if kind == "orders" else self.trades

    def finish(self) -> None:
        """Read on to the end of both logs, and see that every record is accounted for."""
        deque(self.orders, maxlen=0)
        deque(self.trades, maxlen=0)
        if self.doubts():
            return
        for log, account in self.accounts.items():
            account.balance(log.name)
        _require_one_currency(self.accounts.values())
        flow = self.arrangement.flow
        came = sum(account.used for account in self.accounts.values()) + flow.made
        if came != (went := sum(self.delivered.values()) + self.book_rows + flow.folded):
            raise Unbalanced("arranging the logs", came, went)
        self.sources.trades.check_pairing(self.delivered["trades"], flow.flawed)
        if 0 < self.unpriced < self.delivered["trades"]:
            raise BadCell(self.first_unpriced, "price", "is not a price; expected one, as other trades have prices")

    def close(self) -> None:
        for stream in self._passes:
            stream.close()
        self.store.close()

    def _open(self) -> dict[str, Stream]:
        def of_kind(log: Log, kind: str) -> Stream:
            return (rows for piece in self._decode(log) if (rows := piece.get(kind)))

        if self.sources.orders is not self.sources.trades:
            return {"orders": of_kind(self.sources.orders, "orders"), "trades": of_kind(self.sources.trades, "trades")}
        pairs = ((piece.get("orders"), piece.get("trades")) for piece in self._decode(self.sources.orders))
        self._fork = Fork(pairs, self.store)
        return {kind: self._fork.branch(side) for side, kind in enumerate(KINDS)}

    def _decode(self, log: Log) -> Iterator[dict[str, pa.RecordBatch]]:
        def pieces() -> Generator[dict[str, pa.RecordBatch], None, None]:
            for piece in log.pieces(self.sources.workers):
                if piece.doubt or self.doubts():
                    self._doubts += [Doubt.of(piece.doubt, log)] if piece.doubt else []
                    return
                self.accounts[log].add(piece.account)
                yield piece.batches

        self._passes.append(pieces())
        return self._passes[-1]

    def _in_order(self, kind: str) -> Stream:
        sources, stream = self.sources, self.decoded[kind]
        if self.context.settings.sort:
            from cda_check.logs.normalise import sort  # it loads Arrow's compute module, which is slow to import

            if not sources.sorted:
                logs = dict(zip(KINDS, (sources.orders, sources.trades), strict=True))
                sources.sorted = {
                    each: sort.in_order(self.decoded[each], sources.store, partial(self._note, log))
                    for each, log in logs.items()
                }
                sources.sorted_accounts = {log: self.accounts[log] for log in logs.values()}
            self.accounts |= sources.sorted_accounts
            stream = (sources.store.get(handle) for handle in sources.sorted[kind])
        for rows in stream:
            self.order_rows += rows.num_rows * (kind == "orders")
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
            if rows.num_rows:
                yield rows

    def _note(self, log: Log, text: str) -> None:
        self.context.note(log.name + text, f"{log.name}: {text}")


def _require_one_currency(accounts: Iterable[Account]) -> None:
    signs: dict[int, str] = {}
    for (symbol, sign), place in (item for each in accounts for item in each.currencies.items()):
        if signs.setdefault(symbol, sign) != sign:
            advice = "Give all its prices in one, or with no sign"
            raise BadCell(place, "price", f"is in another currency than the {signs[symbol]} before it. {advice}")
