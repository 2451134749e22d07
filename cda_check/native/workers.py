"""Parses pieces of a file on several threads, and hands them over in order."""

from collections import deque
from collections.abc import Callable, Iterator
from concurrent.futures import Executor, Future, ThreadPoolExecutor
from itertools import islice
from typing import Any, TypeVar

A = TypeVar("A")
B = TypeVar("B")


class OwnThread(Executor):
    """An executor that does each job at once, on the caller's thread."""

    def submit(self, job: Callable[..., B], /, *arguments: Any, **keywords: Any) -> Future[B]:
        done: Future[B] = Future()
        try:
            done.set_result(job(*arguments, **keywords))
        except Exception as error:
            done.set_exception(error)
        return done


class Workers:
    """A pool of `jobs` threads. The caller is one of them: rather than wait, it does a piece that nobody has begun."""

    def __init__(self, jobs: int) -> None:
        self.ahead = min(2 * jobs, 32) if jobs > 1 else 1
        threads = min(jobs, 16) - 1  # more would only queue for the GIL
        self.pool = ThreadPoolExecutor(threads) if threads else None

    def close(self) -> None:
        if self.pool:
            self.pool.shutdown(cancel_futures=True)

    def map(self, work: Callable[[A], B], pieces: Iterator[A]) -> Iterator[B]:
        """Yields the result of `work` on each piece, in order, while the threads work a few pieces ahead."""
        if self.pool is None:
            yield from (work(piece) for piece in pieces)  # `map` would take a stray StopIteration for the end
            return
        # The first piece comes alone: a small file needs no thread, and most errors are in it.
        yield from (work(piece) for piece in islice(pieces, 1))
        queue: deque[tuple[Future[B], A]] = deque()
        failure: Exception | None = None
        try:
            while True:
                try:
                    for piece in islice(pieces, self.ahead - len(queue)):
                        queue.append((self.pool.submit(work, piece), piece))
                except Exception as error:  # reported in its turn, so that `jobs` cannot change the message
                    failure = error
                if not queue:
                    break
                self._help(work, queue)
                yield queue.popleft()[0].result()
        finally:
            for future, _ in queue:
                future.cancel()
        if failure:
            raise failure

    def _help(self, work: Callable[[A], B], queue: deque[tuple[Future[B], A]]) -> None:
        """Does pieces that nobody has begun on this thread, until the first in the queue is done."""
        for index, (future, piece) in enumerate(list(queue)):
            if queue[0][0].done():
                return
            if future.cancel():
                queue[index] = OwnThread().submit(work, piece), piece
