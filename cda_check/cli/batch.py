"""cda-batch"""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterable, Iterator
from contextlib import closing, suppress
from dataclasses import replace
from pathlib import Path
from typing import Any

import click

from cda_check import engines
from cda_check.api import read_options
from cda_check.batch import cluster, local, manifest
from cda_check.batch.job import Job, Outcome
from cda_check.cli import MATCH, MISMATCH, NO_VERDICT, options, say
from cda_check.model.errors import CheckError
from cda_check.model.text import visible
from cda_check.write import atomic

EXAMPLES = """\b
Examples:
  cda-batch days.csv --out reports --venue my-exchange.toml
  cda-batch days.csv --out reports --scheduler tcp://scheduler:8786

Exits 2 if any pair had no verdict, else 1 if any mismatched, else 0.
"""


@click.command(context_settings=options.SETTINGS, epilog=EXAMPLES, no_args_is_help=True)
@click.argument("path", metavar="MANIFEST")
@click.option("--out", metavar="DIR", help="Write each pair's JSON report here.")
@click.option("--scheduler", metavar="ADDRESS", help="Run on this Dask cluster, rather than in local processes.")
@options.shared
@options.version
def command(
    path: str, out: str | None, scheduler: str | None, engine: str | None, max_findings: int, certify: bool, **rest: Any
) -> int:
    """Check many pairs of logs. MANIFEST is a CSV file with the columns orders and trades."""
    reading = read_options(**rest)
    pairs = manifest.read(path, reading.encoding)
    if engine and not scheduler:
        engines.named(engine)
    reports = [str(Path(out, pair.report_name())) for pair in pairs] if out else []
    if out:
        Path(out).mkdir(parents=True, exist_ok=True)
    cores_each = 1 if scheduler else max(1, reading.jobs // len(pairs))
    jobs = [
        Job(pair.orders, pair.trades, replace(reading, jobs=cores_each), engine, max_findings, certify)
        for pair in pairs
    ]
    verdicts: Counter[str] = Counter()
    with closing(cluster.run(jobs, scheduler) if scheduler else local.run(jobs, reading.jobs)) as finished:
        for number, outcome in _in_order(finished):
            if reports:
                outcome = _save(outcome, reports[number], pairs[number])
            verdicts[outcome.verdict] += 1
            with suppress(BrokenPipeError):
                print(visible(f"{outcome.verdict.upper():<10}  {pairs[number].label}  {outcome.text}"), flush=True)
    say(", ".join(f"{verdict}: {count:,}" for verdict, count in sorted(verdicts.items())))
    return NO_VERDICT if verdicts["no verdict"] else MISMATCH if verdicts["mismatch"] else MATCH


def _in_order(finished: Iterable[tuple[int, Outcome]]) -> Iterator[tuple[int, Outcome]]:
    waiting: dict[int, Outcome] = {}
    turn = 0
    for number, outcome in finished:
        waiting[number] = outcome
        while turn in waiting:
            yield turn, waiting.pop(turn)
            turn += 1


def _save(outcome: Outcome, path: str, pair: manifest.Pair) -> Outcome:
    try:
        atomic.check_outputs({"--out": path}, [pair.orders, pair.trades])
        if outcome.json:
            atomic.write_text(path, outcome.json)
        else:
            Path(path).unlink(missing_ok=True)  # an earlier run's verdict must not pass for this one's
    except (CheckError, OSError) as error:
        return Outcome.of_failure(error)
    return outcome
