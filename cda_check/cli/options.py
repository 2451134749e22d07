"""The options that cda-check and cda-batch share."""

from __future__ import annotations

from collections.abc import Callable
from typing import Any, TypeVar

import click

from cda_check import engines
from cda_check.model.rules import CHOICES, flag
from cda_check.read.options import DATE_ORDERS, DECIMAL_MARKS
from cda_check.version import __version__

F = TypeVar("F", bound=Callable[..., Any])

SETTINGS = {"help_option_names": ["-h", "--help"], "max_content_width": 100}
layout = click.option(
    "--layout", type=click.Choice(["table", "paper"]), default="table", help="Of written logs. [default: table]"
)

_RULE_HELP = {
    "update_priority": "Whether an order that is only reduced keeps its place.",
    "update_quantity": "Whether an update's quantity includes what has traded.",
    "market": "Whether a market order takes any price, or only the best.",
    "stop_order": "The order in which stops that one matching triggers enter.",
    "self_trade": "What happens when an order meets one of its owner's.",
    "delete_quantity": "Whether a delete's quantity is the amount to take off.",
}


def _columns(context: click.Context, parameter: click.Parameter, pairs: tuple[str, ...]) -> dict[str, str]:
    if not all("=" in pair for pair in pairs):
        raise click.BadParameter("expected FIELD=NAME, such as quantity=Volume")
    return {field: name for field, _, name in (pair.partition("=") for pair in pairs)}


_SHARED = [
    click.option(
        "--max-findings",
        type=click.IntRange(0),
        default=20,
        metavar="N",
        help="How many findings each report details; 0 for all. [default: 20]",
    ),
    click.option("--certify", is_flag=True, help="Check every step of this run against the three properties."),
    click.option(
        "--venue", metavar="NAME|FILE.toml", help="A profile of columns, value codes and rules. Flags override it."
    ),
    *(
        click.option(flag(option), type=click.Choice(values), help=f"{_RULE_HELP[option]} [default: {values[0]}]")
        for option, values in CHOICES.items()
    ),
    click.option(
        "--partial/--no-partial",
        default=None,
        help="The order book is a window of the day: believe trades with orders that it never enters.",
    ),
    click.option(
        "--shared-sequence/--no-shared-sequence",
        default=None,
        help="One counter numbers both files, so a late trade is a fault.",
    ),
    click.option("--symbol", "symbols", multiple=True, metavar="S", help="Check only this symbol. Repeatable."),
    click.option("--sort", is_flag=True, help="Sort both files by sequence, or else by timestamp."),
    click.option(
        "--column",
        "columns",
        multiple=True,
        callback=_columns,
        metavar="FIELD=NAME",
        help="Which column holds a field; orders.FIELD or trades.FIELD for one file. Repeatable.",
    ),
    click.option("--encoding", metavar="NAME", help="Of text that is not UTF-8 or UTF-16, such as gbk."),
    click.option(
        "--decimal", type=click.Choice(list(DECIMAL_MARKS)), help="The decimal mark, where a file does not show it."
    ),
    click.option(
        "--date-order", type=click.Choice(DATE_ORDERS), help="How to read 01/02/2024, where a file does not show it."
    ),
    click.option("--exact", is_flag=True, help="Do not remove floating-point noise from numbers."),
    click.option("--engine", type=click.Choice(engines.NAMES), help=f"[default: {engines.DEFAULT}]"),
    click.option("--jobs", type=click.IntRange(1), metavar="N", help="How many cores to use. [default: all]"),
]


def version(command: F) -> F:
    return click.version_option(__version__, message="%(prog)s %(version)s")(command)


def shared(command: F) -> F:
    for option in reversed(_SHARED):
        command = option(command)
    return command
