"""The cda-explain command: tells the story of one order, or shows the book at one time."""

from collections.abc import Mapping
from contextlib import ExitStack, closing
from typing import Any

import click
import pyarrow as pa

from cda_check.api import open_check, settings_of
from cda_check.checking.run import Run
from cda_check.cli import exit_on_abort, options
from cda_check.cli.progress import Bar
from cda_check.explain import in_logs
from cda_check.explain.question import Question
from cda_check.model import Applies, Settings, applying_to, rules
from cda_check.model.story import BookAtTime, OrderStory
from cda_check.report import atomic, stale, story, text

EXAMPLES = """\b
Examples:
  cda-explain orders.csv trades.csv --order 123
  cda-explain orders.csv trades.csv --order 123 --at 10:30:00 --anonymise --json answer.json
  cda-explain orders.csv trades.csv --book-at 2024-01-31T10:30:00 --symbol ACME
  cda-explain glbx-mdp3-20231225.mbo.dbn.zst --order 6412777162657

\b
Exit codes:
  0    it has answered, whether or not the order was treated rightly
  2    no answer: bad usage, bad input, an unknown id or an internal error
  130  interrupted
"""
OFFERED = (
    *applying_to(Applies.READING, Settings),
    "except_symbols",
    "opening_book",
    "in_progress",
    "engine",
    "jobs",
    *rules.OPTIONS,
)


@click.command(context_settings=options.SETTINGS, epilog=EXAMPLES, no_args_is_help=True)
@click.argument("orders", type=options.PATH)
@click.argument("trades", type=options.PATH, required=False)
@options.valued("--order", "ID", "Tell all that happened to this order, and to the queue ahead of it.", str)
@options.valued("--at", "TIME", "Where the id was used again, tell only the order that last had it at this time.", str)
@options.valued("--book-at", "TIME", "Show the book, in queue order, after the last instruction up to this time.", str)
@click.option("--symbol", "symbols", multiple=True, metavar="S", help="The symbol, where there is more than one.")
@click.option("--anonymise", is_flag=True, help="Hide other orders' ids and owners.")
@options.valued("--json", "FILE", "Also write the answer as JSON. '-' prints it in place of the text.")
@options.some(*OFFERED)
@options.version
def command(
    orders: str,
    trades: str | None,
    order: str | None,
    at: str | None,
    book_at: str | None,
    anonymise: bool,
    json: str | None,
    **chosen: Any,
) -> int:
    """Explain why an order was or was not filled, or show the book at one time.

    ORDERS and TRADES are any logs that cda-check reads, under the same options, or one public feed.
    """
    question, reports = Question(order, at, book_at, anonymise), [] if json is None else [json]
    _require_one(question)
    is_checked = False
    try:
        settings = settings_of(chosen)
        atomic.check_outputs(
            {"--json": json}, [*filter(None, (orders, trades, settings.opening_book)), *settings.profile.files]
        )
        if trades is None:
            stale.require_only_ours(reports)
        is_checked = True
        stale.remove(reports, only_ours=False)  # now, since a run that is killed cannot
        exit_on_abort("cda-explain", [path for path in reports if not atomic.is_stream(path)])
        pa.enable_signal_handlers(False)  # Python's own are enough, since each call into Arrow is short
        answer = _answer(orders, trades, settings, question)
        for path in reports:
            atomic.write_text(path, story.as_json(answer))
        if not any(map(atomic.is_standard_output, reports)):
            text.show(story.lines(answer))
    except BaseException:
        stale.remove(reports, only_ours=not is_checked)
        raise
    return 0


def after_bad_usage(arguments: Mapping[str, Any]) -> None:
    """Removes an earlier answer at the path that a rejected command line names."""
    if isinstance(path := arguments.get("json"), str):
        stale.remove([path], only_ours=True)


def _require_one(question: Question) -> None:
    if (question.order is None) == (question.book_at is None):
        raise click.UsageError("give either --order ID or --book-at TIME")
    if question.at is not None and question.order is None:
        raise click.UsageError("--at chooses among the orders with one id, so it goes only with --order")
    if question.order is not None and not question.order.strip():
        raise click.UsageError("--order is empty; give an order's id")


def _answer(orders: str, trades: str | None, settings: Settings, question: Question) -> OrderStory | BookAtTime:
    with ExitStack() as cleanup:
        bar = cleanup.enter_context(closing(Bar(True)))
        run = open_check(orders, trades, settings, cleanup, bar.show)
        if isinstance(run, Run):
            return in_logs.book(run, question) if question.order is None else in_logs.story(run, question)
        from cda_check.explain import in_feeds  # which a log does not need

        return in_feeds.book(run, question) if question.order is None else in_feeds.story(run, question)
