"""cda-check"""

from __future__ import annotations

import sys
from contextlib import ExitStack, closing, suppress
from functools import partial
from typing import Any

import click
import pyarrow as pa

from cda_check.api import read_options
from cda_check.audit import Audit
from cda_check.cli import MATCH, MISMATCH, options, say
from cda_check.cli.progress import Bar
from cda_check.model.report import Report
from cda_check.model.rules import flag
from cda_check.read.logs import Logs
from cda_check.report import text
from cda_check.write import atomic, table

EXAMPLES = """\b
Examples:
  cda-check orders.csv trades.csv
  cda-check orders.parquet trades.parquet --html report.html --json report.json
  cda-check orders.csv.gz trades.csv.gz --venue my-exchange.toml --quiet
  cda-check orders.csv /dev/null --write-expected correct-trades.csv

\b
Exit codes:
  0    the logs match
  1    they do not
  2    no verdict: bad usage, bad input or an internal error
  130  interrupted
"""
REPORTS = ("json", "junit", "html")
LOGS = ("write_expected", "write_primitives")


@click.command(context_settings=options.SETTINGS, epilog=EXAMPLES, no_args_is_help=True)
@click.argument("orders")
@click.argument("trades")
@click.option("--json", metavar="FILE", help="Also write a JSON report. '-' prints it in place of the text.")
@click.option("--junit", metavar="FILE", help="Also write JUnit XML, with a test case for each symbol.")
@click.option("--html", metavar="FILE", help="Also write one self-contained page.")
@click.option("--quiet", is_flag=True, help="Print nothing when the logs match.")
@click.option("--reproduce", metavar="DIR", help="Write a few-line pair of logs for each detailed finding.")
@click.option("--write-expected", metavar="FILE", help="Write the trade book of a correct exchange.")
@click.option("--write-primitives", metavar="FILE", help="Write the orders as Buy, Sell and Delete.")
@options.layout
@options.shared
@options.version
def command(
    orders: str,
    trades: str,
    quiet: bool,
    reproduce: str | None,
    layout: str,
    engine: str | None,
    max_findings: int,
    certify: bool,
    **rest: Any,
) -> int:
    """Check that TRADES holds exactly the trades that a correct exchange makes from ORDERS.

    Each is a CSV or Parquet file, compressed or not, a folder of Parquet parts, or '-' for standard input.
    """
    outputs = {name: path for name in REPORTS + LOGS if (path := rest.pop(name)) is not None}
    inputs = [orders, trades, *filter(None, [rest["venue"]])]
    atomic.check_outputs({flag(name): path for name, path in outputs.items()}, inputs)
    for name in outputs.keys() & LOGS:
        table.check_layout(outputs[name], layout)
    pa.enable_signal_handlers(False)  # Python's own are enough, since each call into Arrow is short
    with ExitStack() as cleanup:
        logs = Logs(orders, trades, read_options(**rest), cleanup)
        with closing(Bar(not quiet)) as bar:
            audit = Audit(logs, engine, max_findings, certify, bar.show)
            report = audit.report()
            notes = list(report.notes)
            if reproduce is not None:
                from cda_check.report import reproduce as reproductions

                notes += reproductions.write(audit, report, reproduce, inputs)
            for name in filter(outputs.__contains__, LOGS):
                logs.attempt(partial(_write_log, name, outputs[name], layout, audit))
        for name in filter(outputs.__contains__, REPORTS):
            atomic.write_text(outputs[name], _render(name, report, audit))
    if not (quiet and report.verdict == "match"):
        for note in notes:
            say(f"note: {note}")
        if "-" not in outputs.values():
            with suppress(BrokenPipeError):  # the reader has seen enough, and the verdict stands
                text.show(report, sys.stdout)
                sys.stdout.flush()
    return MATCH if report.verdict == "match" else MISMATCH


# Each format is imported only when it is asked for, to keep a plain check quick to start.


def _render(name: str, report: Report, audit: Audit) -> str:
    if name == "json":
        from cda_check.report import json_report

        return json_report.render(report)
    if name == "junit":
        from cda_check.report import junit

        return junit.render(report)
    from cda_check.report import html, prices

    return html.render(report, audit.logs.attempt(partial(prices.charts, audit)))


def _write_log(name: str, path: str, layout: str, audit: Audit) -> None:
    from cda_check.write import cells, expected, primitives

    write = expected.write_trades if name == "write_expected" else primitives.write_primitives
    with atomic.replacing(path) as draft:
        speller = cells.Speller(audit.logs.context, path, layout)
        write(audit.logs, audit.orders("Writing"), audit.engine(), draft, speller)
