"""A process for each pair. Unlike a pool, that survives the death of one, and stops at once."""

from __future__ import annotations

import multiprocessing
import signal
from collections.abc import Generator, Sequence
from multiprocessing import resource_tracker
from multiprocessing.connection import Connection, wait
from typing import Any

from cda_check.batch.job import Job, Outcome
from cda_check.model.errors import CheckError


def run(jobs: Sequence[Job], processes: int) -> Generator[tuple[int, Outcome], None, None]:
    """Each job's number and outcome, as they finish."""
    can_fork = "forkserver" in multiprocessing.get_all_start_methods()
    context: Any = multiprocessing.get_context("forkserver" if can_fork else "spawn")
    context.set_forkserver_preload([__name__])
    waiting = list(enumerate(jobs))[::-1]
    running: dict[Any, tuple[int, Any]] = {}
    try:
        while waiting or running:
            while waiting and len(running) < processes:
                number, job = waiting.pop()
                reader, writer = context.Pipe(duplex=False)
                process = context.Process(target=_work, args=(job, writer), daemon=True)
                _start_deaf(process)
                running[reader] = number, process
                writer.close()
            for reader in wait(list(running)):
                outcome = _receive(reader, running[reader][1])
                yield running.pop(reader)[0], outcome
    finally:
        for _, process in running.values():
            process.terminate()


def _start_deaf(process: Any) -> None:
    """Ctrl-C is for this process to handle. One that comes meanwhile is held back, and its children never get it."""
    if not hasattr(signal, "pthread_sigmask"):
        process.start()
        return
    resource_tracker.ensure_running()  # starting it would lift the mask
    before = signal.pthread_sigmask(signal.SIG_BLOCK, [signal.SIGINT])
    try:
        process.start()
    finally:
        signal.pthread_sigmask(signal.SIG_SETMASK, before)


def _work(job: Job, writer: Connection) -> None:
    writer.send(job.run())


def _receive(reader: Any, process: Any) -> Outcome:
    with reader:
        try:
            outcome: Outcome | None = reader.recv()
        except (EOFError, OSError):
            outcome = None
    process.join()
    return outcome or Outcome.of_failure(CheckError(f"its process died with code {process.exitcode}"))
