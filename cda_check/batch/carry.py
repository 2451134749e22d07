"""Runs jobs one after another for --carry, and opens each with the closing book of the one before."""

from collections.abc import Callable, Generator, Sequence
from contextlib import closing
from dataclasses import replace

from cda_check.batch.job import CarriedBook, Job, JobResult
from cda_check.model import CheckError

Results = Generator[tuple[int, JobResult], None, None]


def run(jobs: Sequence[Job], labels: Sequence[str], runner: Callable[[Sequence[Job]], Results]) -> Results:
    """Yields each job's number and result, in order. A job with an opening book of its own starts afresh."""
    book: CarriedBook | None = None
    why_not = ""
    for number, (job, label) in enumerate(zip(jobs, labels, strict=True)):
        is_fresh = not number or job.settings.opening_book is not None
        if not (is_fresh or book):
            remedy = "Mend that day, or give this one an opening_book in the manifest"
            yield number, JobResult.of_failure(CheckError(f"there is no book to open with, as {why_not}. {remedy}"))
            continue
        is_needed = number + 1 < len(jobs) and jobs[number + 1].settings.opening_book is None
        with closing(runner([replace(job, opening=None if is_fresh else book, gives_book=is_needed)])) as finished:
            _, result = next(finished)
        book = None if result.book is None else CarriedBook(f"the closing book of {label}", result.book)
        why_not = f"{label} {result.why_no_book}".removesuffix(".")
        yield number, replace(result, book=None)
