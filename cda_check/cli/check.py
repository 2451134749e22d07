"""The cda-check command: checks a pair of logs or audits a feed, and writes the outputs that were asked for."""

import os
import sys
from collections.abc import Callable, Iterable, Mapping
from contextlib import ExitStack, closing
from dataclasses import replace
from typing import Any

import click
import pyarrow as pa

from cda_check.api import open_check, settings_of
from cda_check.checking import outcome
from cda_check.checking.run import Run
from cda_check.cli import MATCH, MISMATCH, exit_on_abort, options, say
from cda_check.cli.progress import Bar
from cda_check.logs.pair import open_files
from cda_check.model import BOUND, CheckError, Finding, Report, Settings, flag
from cda_check.model.report import HarmRow, ListsWanted, WrongedOrder
from cda_check.report import atomic, stale, text
from cda_check.report.inputs import Stored, of_logs, of_paths, with_inputs
from cda_check.report.written import table
from cda_check.sources.files import LogFiles

EXAMPLES = """\b
Examples:
  cda-check orders.csv trades.csv
  cda-check orders.parquet trades.parquet --html report.html --json report.json
  cda-check orders.csv.gz trades.csv.gz --venue my-exchange.toml --quiet --strict
  cda-check orders.csv trades.csv --accept known.json --write-harm harm.csv
  cda-check orders.csv trades.csv --follow
  cda-check events.jsonl --book closing-book.csv
  cda-check fix-logs/
  cda-check glbx-mdp3-20231225.mbo.dbn.zst
  cda-check orders.csv fills.csv --write-profile my-exchange.toml
  cda-check orders.csv /dev/null --write-expected correct-trades.csv

\b
Exit codes:
  0    the logs match, or every finding is accepted
  1    they do not
  2    no verdict: bad usage, bad input, an undecided symbol or an internal error
  130  interrupted
"""
REPORTS = ("json", "junit", "html")
LOGS = ("write_expected", "write_primitives", "write_book")
LISTS = ("write_wrong", "write_harm")


@click.command(context_settings=options.SETTINGS, epilog=EXAMPLES, no_args_is_help=True)
@click.argument("orders", type=options.PATH)
@click.argument("trades", type=options.PATH, required=False)
@options.valued("--json", "FILE", "Also write a JSON report. '-' prints it in place of the text.")
@options.valued("--junit", "FILE", "Also write JUnit XML, with a test case for each symbol.")
@options.valued("--html", "FILE", "Also write one self-contained page.")
@click.option("--quiet", is_flag=True, help="Print nothing when the exit code is 0.")
@click.option(
    "--follow",
    is_flag=True,
    help="Go on reading the logs as they grow, and print each finding at once. Ctrl-C gives the verdict so far.",
)
@options.valued("--reproduce", "DIR", "For each finding shown, write logs of a few lines that repeat it.")
@options.valued(
    "--write-wrong", "FILE", "Write a row for each order that a wrong matching gave too much or too little."
)
@options.valued("--write-harm", "FILE", "Write a row for each order whose totals are not those of the correct day.")
@options.valued("--write-expected", "FILE", "Write the trades that a correct exchange makes from ORDERS.")
@options.valued("--write-primitives", "FILE", "Write ORDERS with every order type reduced to Buy, Sell and Delete.")
@options.valued("--write-book", "FILE", "Write the closing book as logged, for the next day's --opening-book.")
@options.valued("--write-profile", "FILE", "Write a starter profile for these logs, and check nothing.")
@options.layout
@options.shared
@options.version
def command(
    orders: str, trades: str | None, quiet: bool, follow: bool, reproduce: str | None, layout: str, **chosen: Any
) -> int:
    """Check that TRADES holds exactly the trades that a correct exchange makes from ORDERS.

    Each is a file of CSV, JSON, Key=Value lines or Parquet, compressed or not; a folder of such parts; or '-'
    for standard input. Leave TRADES out where one log has both, as FIX session logs do.

    A public order-by-order feed, given alone, is audited under its venue's rules: Databento MBO for CME or Nasdaq,
    Nasdaq TotalView-ITCH 5.0, or a LOBSTER message file.
    """
    outputs = {name: path for name in REPORTS + LISTS + LOGS if (path := chosen.pop(name)) is not None}
    if (starter := chosen.pop("write_profile")) is not None:
        if outputs or reproduce or follow:
            raise click.UsageError("--write-profile checks nothing, so it takes no other output")
        return _write_profile(starter, orders, trades, settings_of(chosen))
    written = [outputs[name] for name in (*REPORTS, *LISTS, "write_book") if name in outputs]
    reports = stale.apart_from(written, [*chosen["accept"], *filter(None, [chosen["opening_book"]])])
    is_checked = False
    try:
        settings = settings_of(chosen | {"in_progress": follow or chosen["in_progress"]})
        inputs = _inputs(orders, trades, settings)
        atomic.check_outputs({flag(name): path for name, path in outputs.items()}, inputs)
        if trades is None:
            stale.require_only_ours([outputs[name] for name in REPORTS + LISTS if name in outputs])
        is_checked = True
        if settings.in_progress:
            _refuse_in_progress([*outputs, *["reproduce"] * bool(reproduce)])
        stale.remove(reports, only_ours=False)  # now, since a run that is killed cannot
        profiles = of_paths(settings.profile.files) if outputs.keys() & REPORTS else {}
        exit_on_abort("cda-check", [path for path in reports if not atomic.is_stream(path)])
        for name in outputs.keys() & LOGS:
            table.check_layout(outputs[name], layout)
        pa.enable_signal_handlers(False)  # Python's own are enough, since each call into Arrow is short
        has_text = not any(map(atomic.is_standard_output, outputs.values()))
        with ExitStack() as cleanup:
            follower = None
            if follow:
                from cda_check.cli import following

                follower = following.follow([orders, *filter(None, [trades])], settings, has_text, cleanup)
            bar = cleanup.enter_context(closing(Bar(not quiet)))
            order_log, trade_log = follower.so_far() if follower else (orders, trades)
            run = open_check(order_log, trade_log, settings, cleanup, bar.show)
            if isinstance(run, Run):
                report = run.report(ListsWanted(BOUND * ("write_wrong" in outputs), "write_harm" in outputs))
                logs = list(run.logs.files.values())
                _require_unchanged(logs)
                notes = _write(run, report, outputs, layout, reproduce, inputs)
            else:
                run.refuse([flag(name) for name in LISTS + LOGS if name in outputs] + ["--reproduce"] * bool(reproduce))
                report, notes, logs = run.report(), [], [run.parts]
            _write_reports(report, outputs, logs, profiles)
        standing = outcome.standing(report, settings.strict)
        # The error below says all that there is to say, unless symbols have to be named.
        is_only_an_error = report.verdict == "undecided" and not any(each.symbol for each in report.undecided)
        if not (is_only_an_error or (quiet and standing == "match")):
            _show(report, notes, has_text, follower.is_new if follower else lambda _: True)
    except BaseException:
        stale.remove(reports, only_ours=not is_checked)
        raise
    if standing == "undecided":
        raise outcome.error_of(report)
    return MATCH if standing == "match" else MISMATCH


def _refuse_in_progress(outputs: Iterable[str]) -> None:
    """Refuses the first of these outputs that needs the logs whole."""
    reasons = {
        "write_harm": "the harm compares whole days",
        "write_book": "a closing book is of the day's end",
        "reproduce": "its cases would lack the trades that are pending",
    }
    for name in filter(reasons.__contains__, outputs):
        advice = "leave it out, or check them once they have ended"
        raise CheckError(f"{flag(name)} needs the logs whole, since {reasons[name]}; {advice}")


def _require_unchanged(logs: Iterable[LogFiles]) -> None:
    for log in logs:
        log.require_unchanged()


def _inputs(orders: str, trades: str | None, settings: Settings) -> list[str]:
    return [*filter(None, (orders, trades, settings.book, settings.opening_book)), *settings.profile.files]


def _write_profile(path: str, orders: str, trades: str | None, settings: Settings) -> int:
    from cda_check.report.written import starter

    atomic.check_outputs({"--write-profile": path}, _inputs(orders, trades, settings))
    if not atomic.is_stream(path) and os.path.exists(path) and os.path.getsize(path):
        raise CheckError(f"--write-profile {path} exists, and may hold your decisions; remove it, or give another path")
    with ExitStack() as cleanup:
        files = open_files(orders, trades, replace(settings, book=None, opening_book=None), cleanup)
        profile = starter.render(files, settings)
    atomic.write_text(path, profile)
    say(f"wrote {path}, and checked nothing. Settle its lines marked DECIDE, then check with --venue {path}")
    return 0


def after_bad_usage(arguments: Mapping[str, Any]) -> None:
    """Removes earlier reports at the paths that a rejected command line names."""
    reports = (path for name in REPORTS + LISTS if isinstance(path := arguments.get(name), str))
    stale.remove(stale.apart_from(reports, arguments.get("accept") or ()), only_ours=True)


def _show(report: Report, notes: list[str], has_text: bool, is_new: Callable[[Finding], bool]) -> None:
    """Prints the notes, and the text report if `has_text`, less the findings that have been printed already.

    The text has the caveats. Those that are notes too are said twice only if the two streams go apart.
    """
    shown = {caveat.message for caveat in report.caveats} if has_text and _streams_meet() else set()
    for note in [*report.notes, *notes]:
        if note not in shown:
            say(f"note: {note}")
    if has_text:
        text.show(text.lines(report, is_new))


def _streams_meet() -> bool:
    """Returns whether standard output and standard error go to the same file or terminal."""
    try:
        return os.path.sameopenfile(sys.stdout.fileno(), sys.stderr.fileno())
    except (AttributeError, OSError, ValueError):
        return False


def _write(
    run: Run, report: Report, outputs: Mapping[str, str], layout: str, reproduce: str | None, inputs: list[str]
) -> list[str]:
    """Writes a check's outputs, apart from its reports, and returns notes on what could not be written."""
    notes = []
    if report.undecided and outputs.keys() & LOGS:  # they would lack those symbols
        raise outcome.error_of(report)
    with run.logs.explaining():
        if reproduce is not None:
            from cda_check.testing.reproduce import cases as reproductions

            notes = reproductions.write(run, report, reproduce, inputs)
        for name in filter(outputs.__contains__, LOGS):
            _write_log(name, outputs[name], layout, run)
        for name in filter(outputs.__contains__, LISTS):
            notes += _write_list(name, outputs[name], report)
    return notes


def _write_list(name: str, path: str, report: Report) -> list[str]:
    """Writes one of an incident's lists, or returns a note that says why there is none."""
    from cda_check.report.written import incident

    try:
        rows = report.lists.wronged_orders() if name == "write_wrong" else report.lists.harmed_orders()
    except CheckError as error:
        return [f"{path} is not written: {error}"]
    incident.write(path, (WrongedOrder if name == "write_wrong" else HarmRow)._fields, rows)
    return []


def _write_reports(report: Report, outputs: Mapping[str, str], logs: list[LogFiles], profiles: Stored) -> None:
    if names := [name for name in REPORTS if name in outputs]:
        report = with_inputs(report, {**of_logs(logs), **profiles})
        _require_unchanged(logs)
        for name in names:
            atomic.write_text(outputs[name], _render(name, report))


# Each format is imported only when it is asked for, to keep a plain check quick to start.


def _render(name: str, report: Report) -> str:
    if name == "json":
        from cda_check.report import json_report

        return json_report.render(report)
    if name == "junit":
        from cda_check.report import junit

        return junit.render(report)
    from cda_check.report import html

    return html.render(report)


def _write_log(name: str, path: str, layout: str, run: Run) -> None:
    from cda_check.report.written import book, cells, expected, primitives

    if name == "write_book":
        book.write(run, path)
        return
    write = expected.write_trades if name == "write_expected" else primitives.write_primitives
    with atomic.replacing(path) as draft:
        speller = cells.Speller(run.logs.context, path, layout)
        write(run.logs, run.judging.shown("Writing", run.logs.orders(keep=False)), run.judging.engine(), draft, speller)
        _require_unchanged(run.logs.files.values())
