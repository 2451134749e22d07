"""The decoded rows of both logs: straight from the files, or from a recording that any number of replays can take."""

from collections import deque
from collections.abc import Callable, Generator, Iterator, Mapping
from contextlib import closing
from functools import partial
from itertools import count, islice

import pyarrow as pa

from cda_check.logs.context import Context
from cda_check.logs.cutting import PAUSE
from cda_check.logs.log import Log
from cda_check.model import KINDS, Account, CheckError
from cda_check.native.store import Fork, Handle, Store
from cda_check.native.workers import Workers

Stream = Iterator[pa.RecordBatch]


class Decoded:
    """A supply of decoded rows of each kind, with each log's account, which is whole once the log's rows have ended."""

    logs: Mapping[str, Log]  # by kind
    accounts: dict[Log, Account]

    def stream(self, kind: str) -> Stream:
        """Returns the batches of one kind of row, in order."""
        raise NotImplementedError

    def drop(self, kind: str) -> None:
        """Declares that nobody will read this kind of row, so that none need be held for a reader."""

    def close(self) -> None:
        """Ends one reader's use."""


class Decoding(Decoded):
    """One pass over the files. Each kind's stream can be read once."""

    def __init__(self, logs: Mapping[str, Log], workers: Workers) -> None:
        self.logs, self.workers = logs, workers
        self.accounts = {log: Account() for log in logs.values()}
        self.store = Store()
        self.passes = [log.decode(workers, account) for log, account in self.accounts.items()]
        pairs = ((piece.get("orders"), piece.get("trades")) for piece in self.passes[0])
        self.fork = Fork(pairs, self.store) if len(self.passes) == 1 else None

    def stream(self, kind: str) -> Stream:
        side = KINDS.index(kind)
        return (
            self.fork.branch(side) if self.fork else (rows for piece in self.passes[side] if (rows := piece.get(kind)))
        )

    def drop(self, kind: str) -> None:
        if self.fork:
            self.fork.drop(KINDS.index(kind))

    def close(self) -> None:
        for each in self.passes:
            each.close()
        self.store.close()


class Arriving(Decoded):
    """The rows of logs that are followed. A stream never ends: it gives `PAUSE` whenever it has caught up."""

    def __init__(self, logs: Mapping[str, Log], workers: Workers) -> None:
        self.logs, self.workers = logs, workers
        self.accounts = {}
        self.store = Store()
        self.passes = {log: self._pieces(log) for log in logs.values()}
        self.waiting: dict[str, deque[Handle]] = {kind: deque() for kind in KINDS}  # where one file has both kinds

    def stream(self, kind: str) -> Stream:
        waiting = self.waiting[kind]
        while True:
            while waiting:
                yield self.store.pop(waiting.popleft())
            if (piece := next(self.passes[self.logs[kind]])) is None:
                yield PAUSE
            for own, rows in (piece or {}).items():
                self.waiting[own].extend([self.store.put(rows)] if rows.num_rows else [])

    def close(self) -> None:
        for each in self.passes.values():
            each.close()
        self.store.close()

    def _pieces(self, log: Log) -> Generator[dict[str, pa.RecordBatch] | None, None, None]:
        ignored: set[str] = set()
        while True:
            log.records, account = None, Account(ignored=ignored)
            yield from log.decode(self.workers, account)
            ignored = account.ignored
            yield None


class Recording(Decoded):
    """Decodes each row when it is first asked for, and keeps it for every later reader."""

    def __init__(self, decode: Callable[[], Decoding], store: Store, is_large: bool) -> None:
        self.decode, self.store = decode, store
        self.source = decode()
        self.logs, self.accounts = self.source.logs, self.source.accounts
        self.put = store.put_on_disk if is_large else store.put
        workers = self.source.workers if is_large else Workers(1)  # the threads share the writing
        self.rest = {kind: workers.map(self._kept, self.source.stream(kind)) for kind in KINDS}
        self.handles: dict[str, list[Handle]] = {kind: [] for kind in KINDS}
        self.ended: set[str] = set()
        self.failure: BaseException | None = None  # kept, or a later reader would take it for the end
        self.is_full = False

    def stream(self, kind: str) -> Stream:
        handles = self.handles[kind]
        for at in count():
            if at < len(handles):
                yield self.store.get(handles[at])
            elif kind in self.ended:
                return
            elif self.is_full:
                yield from islice(self._afresh(kind), at, None)
                return
            elif (rows := self._record(kind)) is not None:
                yield rows
            else:
                return

    def _record(self, kind: str) -> pa.RecordBatch | None:
        if self.failure:
            raise self.failure
        try:
            rows, handle = next(self.rest[kind], (None, None))
        except BaseException as failure:
            self.failure = failure
            raise
        if rows is None:
            self.ended.add(kind)
        elif handle is None:
            self.is_full = True
        else:
            self.handles[kind].append(handle)
        return rows

    def _kept(self, rows: pa.RecordBatch) -> tuple[pa.RecordBatch, Handle | None]:
        try:
            return rows, self.put(rows)
        except CheckError:  # with no room for a temporary file, the files are decoded again instead
            return rows, None

    def _afresh(self, kind: str) -> Stream:
        with closing(self.decode()) as again:
            again.drop(KINDS[1 - KINDS.index(kind)])
            yield from again.stream(kind)
        self.accounts[self.logs[kind]] = again.accounts[self.logs[kind]]


class Sorted(Decoded):
    """Both logs in order, for --sort. Sorting has to keep the rows, so any number of replays can read them."""

    def __init__(self, source: Decoded, store: Store, context: Context) -> None:
        from cda_check.logs.normalise import sort  # it loads Arrow's compute module, which is slow to import

        self.store = store
        self.logs, self.accounts = source.logs, source.accounts
        self.handles = {
            kind: sort.in_order(source.stream(kind), store, partial(context.note_on, log.name))
            for kind, log in self.logs.items()
        }

    def stream(self, kind: str) -> Stream:
        return map(self.store.get, self.handles[kind])
