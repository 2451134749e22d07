"""The cda-gen command: writes a random order log, and its trades."""

from typing import Any

import click

from cda_check.api import settings_of
from cda_check.cli import options
from cda_check.model import Applies, Rules, applying_to
from cda_check.report import atomic
from cda_check.report.written import table
from cda_check.testing.features import EXTRAS, needed_by, parse
from cda_check.testing.generate import day
from cda_check.testing.generate.workloads import WORKLOADS

EXAMPLES = """\b
Examples:
  cda-gen orders.csv trades.csv --count 100000 --seed 1 --complex
  cda-gen orders.parquet trades.parquet --count 10000000 --seed 1 --workload uniform
  cda-gen orders.csv trades.csv --count 100000 --seed 1 --faults 5 --truth truth.json
  cda-gen orders.csv trades.csv --workload crowded --allocation top,pro-rata,fifo
  cda-gen orders.csv trades.csv --features limit,delete,ioc,peg
"""
RULES = applying_to(Applies.ENGINES, Rules)


@click.command(context_settings=options.SETTINGS, epilog=EXAMPLES, no_args_is_help=True)
@click.argument("orders", type=options.PATH)
@click.argument("trades", type=options.PATH, required=False)
@options.valued("--count", "N", "How many rows ORDERS gets.", click.IntRange(1), default=1000)
@options.valued("--seed", "S", "The same seed gives the same bytes.", int, default=0)
@options.valued("--workload", None, "How prices and cancels are drawn.", click.Choice(WORKLOADS), default="market")
@click.option("--complex", "is_complex", is_flag=True, help="Add updates, owners and the common order types.")
@click.option(
    "--with",
    "extras",
    type=click.Choice(EXTRAS),
    multiple=True,
    help="Add this order type or event to --complex. Repeatable.",
)
@options.valued("--features", "A,B", "Use just these features and their columns, as cda-test does.", str)
@options.valued("--symbols", "N", "How many symbols to interleave.", click.IntRange(1, 10**6), default=1)
@click.option("--realistic", is_flag=True, help="Use UUIDs, ISO timestamps and decimal prices.")
@options.valued("--faults", "K", "How many faults to put in TRADES.", click.IntRange(0), default=0)
@options.valued("--truth", "FILE", "Write each fault's kind and line: JSON, or CSV by extension.")
@options.layout
@options.some(*RULES)
@options.version
def command(orders: str, trades: str | None, truth: str | None, features: str | None, **shape: Any) -> int:
    """Write a random order log to ORDERS, and its trades to TRADES: CSV, or Parquet by extension."""
    if trades is None and (shape["faults"] or truth):
        raise click.UsageError("--faults and --truth need a TRADES file")
    if shape["faults"] > shape["count"]:
        raise click.UsageError("--faults cannot be more than --count")
    atomic.check_outputs({"ORDERS": orders, "TRADES": trades, "--truth": truth}, [])
    for path in filter(None, (orders, trades)):
        table.check_layout(path, shape["layout"])
    rules = settings_of({name: shape.pop(name) for name in RULES}).rules
    if rules.market == "as-traded":
        raise click.UsageError("--market as-traded describes a feed, and no exchange that can be run")
    named = parse(",".join([features, *needed_by(rules)])) if features is not None else []
    if "symbols" in named and shape["symbols"] == 1:
        shape["symbols"] = 3
    day.write(day.Day(**shape, features=named, rules=rules), orders, trades, truth)
    return 0
