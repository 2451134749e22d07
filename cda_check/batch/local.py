"""Runs each job in a process of its own. Unlike a pool, that survives the death of one, and stops at once."""

import multiprocessing
import os
import signal
import tempfile
from collections.abc import Generator, Iterator, Sequence
from contextlib import contextmanager
from multiprocessing import resource_tracker
from multiprocessing.connection import Connection, wait
from typing import Any

from cda_check.batch.job import Job, JobResult
from cda_check.model import CheckError
from cda_check.native import signals
from cda_check.sources import scratch

MAX_SOCKET_FOLDER = 60  # bytes. The fork server's socket is in the temporary folder, and its path must be short


def run(jobs: Sequence[Job], processes: int) -> Generator[tuple[int, JobResult], None, None]:
    """Yields each job's number and result, as they finish."""
    can_fork = "forkserver" in multiprocessing.get_all_start_methods()
    can_fork = can_fork and len(os.fsencode(tempfile.gettempdir())) <= MAX_SOCKET_FOLDER
    context: Any = multiprocessing.get_context("forkserver" if can_fork else "spawn")
    context.set_forkserver_preload([__name__])
    waiting = list(enumerate(jobs))[::-1]
    running: dict[Any, tuple[int, Any]] = {}
    # The workers' temporary files go in a folder of ours, so that they are removed however a worker ends.
    with scratch.writing("the workers' files"):
        folder = scratch.Folder()
    try:
        while waiting or running:
            while waiting and len(running) < processes:
                number, job = waiting.pop()
                reader, writer = context.Pipe(duplex=False)
                process = context.Process(target=_work, args=(job, writer, folder.name), daemon=True)
                with signals.held(), _safe_path(), _deaf():
                    process.start()
                    running[reader] = number, process
                writer.close()
            for reader in wait(list(running)):
                outcome = _receive(reader, running[reader][1])
                yield running.pop(reader)[0], outcome
    finally:
        with signals.held(), folder:
            for _, process in running.values():
                process.kill()
            for _, process in running.values():
                process.join(1)


@contextmanager
def _safe_path() -> Iterator[None]:
    """Keeps the processes that start meanwhile from importing modules from the working folder."""
    before = os.environ.get("PYTHONSAFEPATH", "")
    os.environ["PYTHONSAFEPATH"] = "1"
    try:
        yield
    finally:
        os.environ["PYTHONSAFEPATH"] = before


@contextmanager
def _deaf() -> Iterator[None]:
    """Holds back Ctrl-C while a child starts, so that this process handles it and the child never gets it."""
    heard: list[int] = []
    # The mask holds for this thread and its children, but another thread can still take the signal.
    handler = signal.signal(signal.SIGINT, lambda number, frame: heard.append(number))
    try:
        if can_mask := hasattr(signal, "pthread_sigmask"):
            resource_tracker.ensure_running()  # starting it would lift the mask
            before = signal.pthread_sigmask(signal.SIG_BLOCK, [signal.SIGINT])
        yield
    finally:
        if can_mask:
            signal.pthread_sigmask(signal.SIG_SETMASK, before)
        signal.signal(signal.SIGINT, handler)
    if heard:
        signal.raise_signal(signal.SIGINT)


def _work(job: Job, writer: Connection, folder: str) -> None:
    tempfile.tempdir = folder
    writer.send(job.run())


def _receive(reader: Any, process: Any) -> JobResult:
    with reader:
        try:
            outcome: JobResult | None = reader.recv()
        except (EOFError, OSError):
            outcome = None
    process.join()
    cause = f"its process died with code {process.exitcode}; if memory ran out, lower --jobs"
    return outcome or JobResult.of_failure(CheckError(cause))
