"""The cda-check command: checks a pair of logs or audits a feed, and writes the outputs that were asked for."""

import os
import sys
from collections.abc import Mapping
from contextlib import ExitStack, closing
from typing import Any

import click
import pyarrow as pa

from cda_check.api import open_check, settings_of
from cda_check.checking import outcome
from cda_check.checking.run import Run
from cda_check.cli import MATCH, MISMATCH, exit_on_abort, options, say
from cda_check.cli.progress import Bar
from cda_check.logs.pair import open_files
from cda_check.model import CheckError, Report, Settings, flag
from cda_check.report import atomic, stale, text
from cda_check.report.written import table

EXAMPLES = """\b
Examples:
  cda-check orders.csv trades.csv
  cda-check orders.parquet trades.parquet --html report.html --json report.json
  cda-check orders.csv.gz trades.csv.gz --venue my-exchange.toml --quiet --strict
  cda-check events.jsonl --book closing-book.csv
  cda-check fix-logs/
  cda-check glbx-mdp3-20231225.mbo.dbn.zst
  cda-check orders.csv fills.csv --write-profile my-exchange.toml
  cda-check orders.csv /dev/null --write-expected correct-trades.csv

\b
Exit codes:
  0    the logs match
  1    they do not
  2    no verdict: bad usage, bad input, an undecided symbol or an internal error
  130  interrupted
"""
REPORTS = ("json", "junit", "html")
LOGS = ("write_expected", "write_primitives")


@click.command(context_settings=options.SETTINGS, epilog=EXAMPLES, no_args_is_help=True)
@click.argument("orders", type=options.PATH)
@click.argument("trades", type=options.PATH, required=False)
@options.valued("--json", "FILE", "Also write a JSON report. '-' prints it in place of the text.")
@options.valued("--junit", "FILE", "Also write JUnit XML, with a test case for each symbol.")
@options.valued("--html", "FILE", "Also write one self-contained page.")
@click.option("--quiet", is_flag=True, help="Print nothing when the logs match.")
@options.valued("--reproduce", "DIR", "For each finding shown, write logs of a few lines that repeat it.")
@options.valued("--write-expected", "FILE", "Write the trades that a correct exchange makes from ORDERS.")
@options.valued("--write-primitives", "FILE", "Write ORDERS with every order type reduced to Buy, Sell and Delete.")
@options.valued("--write-profile", "FILE", "Write a starter profile for these logs, and check nothing.")
@options.layout
@options.shared
@options.version
def command(orders: str, trades: str | None, quiet: bool, reproduce: str | None, layout: str, **chosen: Any) -> int:
    """Check that TRADES holds exactly the trades that a correct exchange makes from ORDERS.

    Each is a file of CSV, JSON, Key=Value lines or Parquet, compressed or not; a folder of such parts; or '-'
    for standard input. Leave TRADES out where one log has both, as FIX session logs do.

    A public order-by-order feed, given alone, is audited under its venue's rules: Databento MBO for CME or Nasdaq,
    Nasdaq TotalView-ITCH 5.0, or a LOBSTER message file.
    """
    outputs = {name: path for name in REPORTS + LOGS if (path := chosen.pop(name)) is not None}
    if (starter := chosen.pop("write_profile")) is not None:
        if outputs or reproduce:
            raise click.UsageError("--write-profile checks nothing, so it takes no other output")
        return _write_profile(starter, orders, trades, settings_of(chosen))
    reports = [outputs[name] for name in REPORTS if name in outputs]
    is_checked = False
    try:
        settings = settings_of(chosen)
        inputs = _inputs(orders, trades, settings)
        atomic.check_outputs({flag(name): path for name, path in outputs.items()}, inputs)
        if trades is None:
            stale.require_only_ours([outputs[name] for name in REPORTS if name in outputs])
        is_checked = True
        exit_on_abort("cda-check", [path for path in reports if not atomic.is_stream(path)])
        for name in outputs.keys() & LOGS:
            table.check_layout(outputs[name], layout)
        pa.enable_signal_handlers(False)  # Python's own are enough, since each call into Arrow is short
        with ExitStack() as cleanup:
            bar = cleanup.enter_context(closing(Bar(not quiet)))
            run = open_check(orders, trades, settings, cleanup, bar.show)
            if isinstance(run, Run):
                report = run.report()
                notes = _write(run, report, outputs, layout, reproduce, inputs)
            else:
                run.refuse([flag(name) for name in LOGS if name in outputs] + ["--reproduce"] * bool(reproduce))
                report, notes = run.report(), []
                _write_reports(None, report, outputs)
        # The error below says all that there is to say, unless symbols have to be named.
        is_only_an_error = report.verdict == "undecided" and not any(each.symbol for each in report.undecided)
        if not (is_only_an_error or (quiet and report.verdict == "match")):
            _show(report, notes, has_text=not any(map(atomic.is_standard_output, outputs.values())))
    except BaseException:
        stale.remove(reports, only_ours=not is_checked)
        raise
    if report.verdict == "undecided":
        raise outcome.error_of(report)
    return MATCH if report.verdict == "match" else MISMATCH


def _inputs(orders: str, trades: str | None, settings: Settings) -> list[str]:
    return [*filter(None, (orders, trades, settings.book)), *settings.profile.files]


def _write_profile(path: str, orders: str, trades: str | None, settings: Settings) -> int:
    from cda_check.report.written import starter

    atomic.check_outputs({"--write-profile": path}, _inputs(orders, trades, settings))
    if not atomic.is_stream(path) and os.path.exists(path) and os.path.getsize(path):
        raise CheckError(f"--write-profile {path} exists, and may hold your decisions; remove it, or give another path")
    with ExitStack() as cleanup:
        atomic.write_text(path, starter.render(open_files(orders, trades, None, cleanup), settings))
    say(f"wrote {path}, and checked nothing. Settle its lines marked DECIDE, then check with --venue {path}")
    return 0


def after_bad_usage(arguments: Mapping[str, Any]) -> None:
    """Removes earlier reports at the paths that a rejected command line names."""
    stale.remove((path for name in REPORTS if isinstance(path := arguments.get(name), str)), only_ours=True)


def _show(report: Report, notes: list[str], has_text: bool) -> None:
    """Prints the notes, and the text report if `has_text`.

    The text has the caveats. Those that are notes too are said twice only if the two streams go apart.
    """
    shown = {caveat.message for caveat in report.caveats} if has_text and _streams_meet() else set()
    for note in [*report.notes, *notes]:
        if note not in shown:
            say(f"note: {note}")
    if has_text:
        text.show(text.lines(report))


def _streams_meet() -> bool:
    """Returns whether standard output and standard error go to the same file or terminal."""
    try:
        return os.path.sameopenfile(sys.stdout.fileno(), sys.stderr.fileno())
    except (AttributeError, OSError, ValueError):
        return False


def _write(
    run: Run, report: Report, outputs: Mapping[str, str], layout: str, reproduce: str | None, inputs: list[str]
) -> list[str]:
    """Writes every output of a check, and returns notes on the findings that --reproduce could not show."""
    notes = []
    if report.undecided and outputs.keys() & LOGS:  # they would lack those symbols
        raise outcome.error_of(report)
    with run.logs.explaining():
        if reproduce is not None:
            from cda_check.testing.reproduce import cases as reproductions

            notes = reproductions.write(run, report, reproduce, inputs)
        for name in filter(outputs.__contains__, LOGS):
            _write_log(name, outputs[name], layout, run)
        _write_reports(run, report, outputs)
    return notes


def _write_reports(run: Run | None, report: Report, outputs: Mapping[str, str]) -> None:
    for name in filter(outputs.__contains__, REPORTS):
        atomic.write_text(outputs[name], _render(name, report, run))


# Each format is imported only when it is asked for, to keep a plain check quick to start.


def _render(name: str, report: Report, run: Run | None) -> str:
    if name == "json":
        from cda_check.report import json_report

        return json_report.render(report)
    if name == "junit":
        from cda_check.report import junit

        return junit.render(report)
    from cda_check.report import html

    return html.render(report)


def _write_log(name: str, path: str, layout: str, run: Run) -> None:
    from cda_check.report.written import cells, expected, primitives

    write = expected.write_trades if name == "write_expected" else primitives.write_primitives
    with atomic.replacing(path) as draft:
        speller = cells.Speller(run.logs.context, path, layout)
        write(run.logs, run.judging.shown("Writing", run.logs.orders(keep=False)), run.judging.engine(), draft, speller)
