"""Runs jobs on an existing Dask cluster, whose workers have cda-check and see the files at the same paths."""

import logging
from collections.abc import Callable, Generator, Sequence
from contextlib import suppress
from queue import Empty, SimpleQueue
from typing import Any

from cda_check.batch.job import Job, JobResult
from cda_check.model import CheckError

CONNECT_SECONDS = 15
SILENCE = 60  # seconds without an answer, after which the scheduler counts as lost


def run(jobs: Sequence[Job], address: str, say: Callable[[str], None]) -> Generator[tuple[int, JobResult], None, None]:
    """Yields each job's number and result, as they finish. The scheduler gives a dead worker's jobs to another."""
    try:
        import distributed
    except ImportError as error:
        raise CheckError("--scheduler needs Dask; install cda-check with its extra, cda-check[cluster]") from error
    logging.disable()  # Dask would print tracebacks of what we report
    try:
        client = distributed.Client(address, timeout=CONNECT_SECONDS, set_as_default=False)
    except (OSError, ValueError) as error:
        raise CheckError(f"cannot reach the Dask scheduler at {address}: {error}") from error
    try:
        futures = {client.submit(Job.run, job, pure=False): number for number, job in enumerate(jobs)}
        finished: SimpleQueue[Any] = SimpleQueue()
        for future in futures:
            future.add_done_callback(finished.put)
        while futures:
            future = _next(finished, client, address, say)
            yield futures.pop(future), _outcome(future)
    finally:
        with suppress(Exception):  # if it is slow to answer, the scheduler still drops our jobs when we are gone
            client.close(timeout=0.3)


def _next(finished: SimpleQueue[Any], client: Any, address: str, say: Callable[[str], None]) -> Any:
    """Waits for the next finished job. Says so if there are no workers, and raises if the scheduler is lost."""
    is_waiting = False
    while True:
        with suppress(Empty):
            future = finished.get(timeout=1)
            if not future.cancelled():
                return future
            raise _lost(address)
        try:
            has_workers = client.status == "running" and bool(
                client.sync(client.scheduler.ncores, callback_timeout=SILENCE)
            )
        except Exception as error:  # each way of losing a connection has its own
            raise _lost(address) from error
        if client.status != "running":
            raise _lost(address)
        if not has_workers and not is_waiting:
            say(f"waiting for workers: the Dask scheduler at {address} has none. Start some, or press Ctrl-C")
        is_waiting = not has_workers


def _lost(address: str) -> CheckError:
    return CheckError(
        f"lost the Dask scheduler at {address}, so the other pairs have no verdict; start it and run again"
    )


def _outcome(future: Any) -> JobResult:
    try:
        outcome: JobResult = future.result(timeout=SILENCE)
    except Exception as error:
        return JobResult.of_failure(CheckError(f"the cluster could not run it: {error!r}"))
    return outcome
