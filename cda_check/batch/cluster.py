"""An existing Dask cluster, whose workers have cda-check and see the files at the same paths."""

from __future__ import annotations

from collections.abc import Generator, Sequence
from contextlib import suppress

from cda_check.batch.job import Job, Outcome
from cda_check.model.errors import CheckError

CONNECT_SECONDS = 15


def run(jobs: Sequence[Job], address: str) -> Generator[tuple[int, Outcome], None, None]:
    """Each job's number and outcome, as they finish. The scheduler gives a dead worker's jobs to another."""
    try:
        import distributed
    except ImportError as error:
        raise CheckError("--scheduler needs Dask; install cda-check with its extra, cda-check[cluster]") from error
    try:
        client = distributed.Client(address, timeout=CONNECT_SECONDS, set_as_default=False)
    except (OSError, ValueError) as error:
        raise CheckError(f"cannot reach the Dask scheduler at {address}: {error}") from error
    try:
        futures = {client.submit(Job.run, job, pure=False): number for number, job in enumerate(jobs)}
        for future in distributed.as_completed(futures, loop=client.loop):
            try:
                outcome = future.result()
            except Exception as error:
                outcome = Outcome.of_failure(CheckError(f"the cluster could not run it: {error!r}"))
            yield futures.pop(future), outcome
    finally:
        with suppress(OSError):  # if it is slow to answer, the scheduler still drops our jobs when we are gone
            client.close(timeout=0.3)
