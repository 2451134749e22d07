"""The cda-batch command: checks each pair in a manifest, and prints the verdicts in the manifest's order."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import closing, suppress
from dataclasses import replace
from pathlib import Path
from typing import Any

import click

from cda_check.api import settings_of
from cda_check.batch import carry, cluster, local, manifest, page
from cda_check.batch.job import Job, JobResult
from cda_check.cli import MATCH, MISMATCH, NO_VERDICT, options, say
from cda_check.exchange import engines
from cda_check.model import CheckError, Settings, describe, visible
from cda_check.report import atomic, stale

EXAMPLES = """\b
Examples:
  cda-batch days.csv --out reports --venue my-exchange.toml
  cda-batch week.csv --carry --quiet --html week.html
  cda-batch days.csv --out reports --scheduler tcp://scheduler:8786

Exits 2 if any pair had no verdict, else 1 if any mismatched, else 0.
"""
MAX_PADDED = 24  # characters of a label. One long label should not widen every line


@click.command(context_settings=options.SETTINGS, epilog=EXAMPLES, no_args_is_help=True)
@click.argument("path", type=options.PATH, metavar="MANIFEST")
@options.valued("--out", "DIR", "Write each pair's JSON report here.")
@options.valued("--html", "FILE", "Also write one page, with a row for each pair.")
@click.option("--carry", "carries", is_flag=True, help="Open each pair with the closing book of the one before.")
@click.option("--quiet", is_flag=True, help="Print nothing when the exit code is 0.")
@options.valued("--scheduler", "ADDRESS", "Run on this Dask cluster, rather than in local processes.", str)
@options.shared
@options.version
def command(
    path: str, out: str | None, html: str | None, carries: bool, quiet: bool, scheduler: str | None, **chosen: Any
) -> int:
    """Check many pairs of logs. MANIFEST is a CSV file with the columns orders and trades.

    Leave trades empty for a log that has both, or for a feed. The manifest may also have the columns name, venue,
    book and opening_book.
    """
    try:
        settings = settings_of(chosen)
        pairs = manifest.read(path, settings.encoding)
        if settings.engine and not scheduler:
            engines.named(settings.engine)
        if carries and settings.in_progress:
            raise CheckError("--carry needs each day whole, so it does not go with --in-progress")
        cores_each = 1 if scheduler else max(1, settings.cores() // (1 if carries else len(pairs)))
        jobs = [_job(pair, chosen | {"jobs": cores_each}, carries, bool(out)) for pair in pairs]
        reports = [str(Path(out, pair.report_name())) for pair in pairs] if out else []
        _clear_outputs(out, reports, html, _inputs(path, settings, pairs, jobs), settings.accept)
    except CheckError:
        _remove_reports(out, html, chosen["accept"])
        raise

    def run(some: Sequence[Job]) -> carry.Results:
        return cluster.run(some, scheduler, say) if scheduler else local.run(some, settings.cores())

    labels, results = [pair.label for pair in pairs], []
    lines = _Lines(labels, quiet, is_shown=not (html and atomic.is_standard_output(html)))
    with closing(carry.run(jobs, labels, run) if carries else run(jobs)) as finished:
        for number, outcome in _in_order(finished):
            results.append(_save(outcome, reports[number]) if reports else outcome)
            lines.add(number, results[-1])
    if html:
        atomic.write_text(html, page.render(path, labels, results, carries))
    if (code := max(map(_exit_code, results))) or not quiet:
        say(page.tally(results))
    return code


class _Lines:
    """Prints a line for each pair. If quiet, it holds them back until one shows that the exit code is not 0."""

    def __init__(self, labels: Sequence[str], is_quiet: bool, is_shown: bool) -> None:
        self.labels, self.is_quiet, self.is_shown = labels, is_quiet, is_shown
        self.width = min(MAX_PADDED, max(map(len, labels)))
        self.held: list[str] = []

    def add(self, number: int, result: JobResult) -> None:
        self.held.append(visible(f"{result.verdict.upper():<10}  {self.labels[number]:<{self.width}}  {result.text}"))
        self.is_quiet &= _exit_code(result) == MATCH
        if self.is_shown and not self.is_quiet:
            with suppress(BrokenPipeError):
                print("\n".join(self.held), flush=True)
            self.held.clear()


def _exit_code(result: JobResult) -> int:
    return {"no verdict": NO_VERDICT, "mismatch": MISMATCH}.get(result.verdict, MATCH)


def _job(pair: manifest.Pair, chosen: Mapping[str, Any], carries: bool, has_report: bool) -> Job:
    """Returns a pair's job. Its own cells override the options, and --opening-book is only for the first if carried."""
    books = {name: str(Path(chosen[name]).absolute()) for name in ("book", "opening_book") if chosen[name]}
    later = {"opening_book": None} if carries and pair.number > 1 else {}
    try:
        return Job(pair.orders, pair.trades, settings_of({**chosen, **books, **later, **pair.options}), has_report)
    except CheckError as error:  # the other pairs may have other profiles
        return Job(pair.orders, pair.trades, Settings(), refusal=describe(error))


def _inputs(path: str, settings: Settings, pairs: Sequence[manifest.Pair], jobs: Sequence[Job]) -> list[str]:
    """Returns every file that the batch reads."""
    found = [path, settings.book, settings.opening_book, *settings.profile.files]
    for pair, job in zip(pairs, jobs, strict=True):
        found += [pair.orders, pair.trades, *pair.options.values(), *job.settings.profile.files]
    return list(dict.fromkeys(filter(None, found)))


def _clear_outputs(
    out: str | None, reports: list[str], html: str | None, inputs: list[str], accepted: Sequence[str]
) -> None:
    """Refuses an output that cannot be written, and removes those of an earlier run."""
    outputs = {f"--out ({Path(report).name})": report for report in reports}
    atomic.check_outputs(outputs | {"--html": html}, inputs, is_folder_made=False)
    if out:
        Path(out).mkdir(parents=True, exist_ok=True)
    atomic.check_outputs({"--html": html}, [*inputs, *accepted])
    stale.remove(stale.apart_from([*reports, *filter(None, [html])], accepted), only_ours=False)


def _in_order(finished: Iterable[tuple[int, JobResult]]) -> Iterator[tuple[int, JobResult]]:
    waiting: dict[int, JobResult] = {}
    turn = 0
    for number, outcome in finished:
        waiting[number] = outcome
        while turn in waiting:
            yield turn, waiting.pop(turn)
            turn += 1


def _save(outcome: JobResult, path: str) -> JobResult:
    try:
        if outcome.json:
            atomic.write_text(path, outcome.json)
    except CheckError as error:
        return JobResult.of_failure(error)
    return replace(outcome, json=None)  # or else a long batch would hold every report


def after_bad_usage(arguments: Mapping[str, Any]) -> None:
    """Removes earlier reports at the paths that a rejected command line names."""
    _remove_reports(arguments.get("out"), arguments.get("html"), arguments.get("accept") or ())


def _remove_reports(out: str | None, html: str | None, accepted: Iterable[str]) -> None:
    reports = map(str, Path(out).glob("[0-9][0-9][0-9][0-9][0-9]*-*.json")) if out else ()
    stale.remove(stale.apart_from([*reports, *filter(None, [html])], accepted), only_ours=True)
