"""The cda-batch command: checks each pair in a manifest, and prints the verdicts in the manifest's order."""

from collections import Counter
from collections.abc import Iterable, Iterator, Mapping
from contextlib import closing, suppress
from dataclasses import replace
from pathlib import Path
from typing import Any

import click

from cda_check.api import settings_of
from cda_check.batch import cluster, local, manifest
from cda_check.batch.job import Job, JobResult
from cda_check.cli import MATCH, MISMATCH, NO_VERDICT, options, say
from cda_check.exchange import engines
from cda_check.model import CheckError, visible
from cda_check.report import atomic, stale

EXAMPLES = """\b
Examples:
  cda-batch days.csv --out reports --venue my-exchange.toml
  cda-batch days.csv --out reports --scheduler tcp://scheduler:8786

Exits 2 if any pair had no verdict, else 1 if any mismatched, else 0.
"""


@click.command(context_settings=options.SETTINGS, epilog=EXAMPLES, no_args_is_help=True)
@click.argument("path", type=options.PATH, metavar="MANIFEST")
@options.valued("--out", "DIR", "Write each pair's JSON report here.")
@options.valued("--scheduler", "ADDRESS", "Run on this Dask cluster, rather than in local processes.", str)
@options.shared
@options.version
def command(path: str, out: str | None, scheduler: str | None, **chosen: Any) -> int:
    """Check many pairs of logs. MANIFEST is a CSV file with the columns orders and trades.

    Leave trades empty for a log that has both, or for a feed.
    """
    try:
        settings = settings_of(chosen)
        pairs = manifest.read(path, settings.encoding)
        if settings.engine and not scheduler:
            engines.named(settings.engine)
    except CheckError:
        _remove_reports(out, chosen["accept"])
        raise
    reports = [str(Path(out, pair.report_name())) for pair in pairs] if out else []
    inputs = [
        path,
        *settings.profile.files,
        *filter(None, [settings.book]),
        *(log for pair in pairs for log in (pair.orders, pair.trades) if log),
    ]
    atomic.check_outputs({f"--out ({Path(report).name})": report for report in reports}, inputs, is_folder_made=False)
    if out:
        Path(out).mkdir(parents=True, exist_ok=True)
        stale.remove(stale.not_accepted(reports, settings.accept), only_ours=False)
    cores_each = 1 if scheduler else max(1, settings.cores() // len(pairs))
    jobs = [Job(pair.orders, pair.trades, replace(settings, jobs=cores_each)) for pair in pairs]
    verdicts: Counter[str] = Counter()
    with closing(cluster.run(jobs, scheduler, say) if scheduler else local.run(jobs, settings.cores())) as finished:
        for number, outcome in _in_order(finished):
            if reports:
                outcome = _save(outcome, reports[number])
            verdicts[outcome.verdict] += 1
            with suppress(BrokenPipeError):
                print(visible(f"{outcome.verdict.upper():<10}  {pairs[number].label}  {outcome.text}"), flush=True)
    say(", ".join(f"{verdict}: {count:,}" for verdict, count in sorted(verdicts.items())))
    return NO_VERDICT if verdicts["no verdict"] else MISMATCH if verdicts["mismatch"] else MATCH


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
    return outcome


def after_bad_usage(arguments: Mapping[str, Any]) -> None:
    """Removes earlier reports from the --out folder of a rejected command line."""
    _remove_reports(arguments.get("out"), arguments.get("accept") or ())


def _remove_reports(out: str | None, accepted: Iterable[str]) -> None:
    reports = map(str, Path(out).glob("[0-9][0-9][0-9][0-9][0-9]*-*.json")) if out else ()
    stale.remove(stale.not_accepted(reports, accepted), only_ours=True)
