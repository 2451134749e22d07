"""The cda-test command: hunts for bugs in a matching engine, or runs it again on one saved log."""

from collections.abc import Mapping
from contextlib import ExitStack, closing
from dataclasses import replace
from pathlib import Path
from typing import Any

import click

from cda_check.api import settings_of
from cda_check.cli import MATCH, MISMATCH, NO_VERDICT, options, say
from cda_check.cli.progress import Bar
from cda_check.model import CheckError, LogProfile, Settings
from cda_check.report import atomic, stale, text
from cda_check.report.text import Line
from cda_check.sources import scratch
from cda_check.testing.features import GROUPS, HUNTED, needed_by, parse, rules_for
from cda_check.testing.hunt import accepted, cases, doubts, summary
from cda_check.testing.hunt import replay as replaying
from cda_check.testing.hunt.command import EngineCommand
from cda_check.testing.hunt.hunt import CannotRun, Hunt, HuntSettings
from cda_check.testing.hunt.kept_alive import KeptEngine
from cda_check.testing.hunt.runner import READING
from cda_check.testing.hunt.style import Repertoire
from cda_check.testing.hunt.trial import RULES

EXAMPLES = f"""\b
Features:
  {", ".join(GROUPS["all"][:8])},
  {", ".join(GROUPS["all"][8:])}; stop for both stops, or all for these
  {", ".join(name for name in HUNTED if name not in GROUPS["all"])};
  everything for all and these

\b
Examples:
  cda-test -- ./my-engine
  cda-test --keep-alive --wide --accept known-bugs -- node engine.js
  cda-test --features limit,delete,update,market,ioc -- python engine.py {{orders}} {{trades}}
  cda-test --features all --update-priority keep --seconds 60 --junit hunt.xml -- java -jar engine.jar

\b
Exit codes:
  0    no failure
  1    failures
  2    the engine cannot be run at all, bad usage or an internal error
  130  interrupted
"""
SECONDS = click.FloatRange(0, 1e7, min_open=True)


@click.command(
    context_settings=options.SETTINGS | {"allow_interspersed_args": False}, epilog=EXAMPLES, no_args_is_help=True
)
@click.argument("words", type=options.PATH, nargs=-1, required=True, metavar="-- COMMAND ...")
@options.valued(
    "--features", "A,B", "The order types that the engine supports, listed below.", str, default="limit,delete"
)
@click.option("--wide", is_flag=True, help="Also try long logs, equal times, and large ids, prices and quantities.")
@options.valued(
    "--max-number",
    "N",
    "The largest price or quantity.",
    click.IntRange(100, 10**15 - 1),
    default=Repertoire(()).max_number,
)
@click.option(
    "--keep-alive", is_flag=True, help="Send many logs to one process. An empty line ends each, and each answer."
)
@click.option(
    "--accept", type=options.PATH, multiple=True, metavar="DIR", help="Steer round the failures saved here. Repeatable."
)
@click.option("--strict", is_flag=True, help="Fail if a feature is dead, or part of the trades could not be checked.")
@options.valued("--seed", "N", "The same seed gives the same logs.", int, default=0)
@options.valued("--seconds", "N", "How long to look for bugs.", SECONDS, default=30)
@options.valued("--logs", "N", "Stop sooner, after this many logs.", click.IntRange(1))
@options.valued("--timeout", "N", "Seconds after which a run is a hang.", SECONDS, default=10)
@options.valued("--out", "DIR", "Where to save failures.", default="cda-test-failures")
@options.valued("--junit", "FILE", "Also write JUnit XML.")
@options.valued("--replay", "ORDERS", "Do not hunt: run the engine once, on this log.")
@options.some(*RULES, *READING, shows_defaults=False)  # a rule that is not given is learned
@options.version
def command(
    words: tuple[str, ...], features: str, out: str, junit: str | None, replay: str | None, **chosen: Any
) -> int:
    """Hunt for bugs in the matching engine that COMMAND runs, and shrink each to a few rows that show it.

    The engine reads orders in cda-gen's CSV columns from standard input, and writes trades that cda-check can read to
    standard output. Or else {orders} and {trades} in COMMAND become paths. Where a rule option is not given, the
    engine may follow any one of its values.
    """
    limits = {name: chosen.pop(name) for name in ("seed", "seconds", "logs", "timeout", "keep_alive", "strict")}
    is_wide, max_number, places = (chosen.pop(name) for name in ("wide", "max_number", "accept"))
    if replay and (junit or places):
        raise click.UsageError("--replay writes no --junit" if junit else "--replay takes no --accept")
    atomic.check_outputs({"--junit": junit}, [])
    stale.require_only_ours([junit] if junit else [])
    stale.remove([junit] if junit else [], only_ours=False)
    settings = _for_our_orders(settings_of(chosen))
    repertoire = Repertoire(parse(",".join([features, *needed_by(settings.rules)])), is_wide, max_number)
    settings = replace(settings, rules=rules_for(repertoire.features, settings.rules))
    known = accepted.load(places, repertoire.features, settings, limits["keep_alive"])
    plan = HuntSettings(words, repertoire, parse(features), settings=settings, accepted=known, **limits)
    with ExitStack() as cleanup:
        with scratch.writing("the engine's logs"):
            folder = Path(cleanup.enter_context(scratch.Folder()))
        engine = cleanup.enter_context(closing((KeptEngine if plan.keep_alive else EngineCommand)(words, folder)))
        return _replay(plan, engine, Path(replay)) if replay else _hunt(plan, engine, Path(out), junit)


def after_bad_usage(arguments: Mapping[str, Any]) -> None:
    """Removes an earlier report at the path that a rejected command line names."""
    if isinstance(path := arguments.get("junit"), str):
        stale.remove([path], only_ours=True)


def _for_our_orders(settings: Settings) -> Settings:
    """Returns the settings for our own order logs. Of a profile, only the rules and how to read the trades apply."""
    if settings.merges_logs():
        raise CheckError(
            "cda-test takes no --market as-traded, and no profile with cancels or rebuilt orders among the trades"
        )
    profile = replace(settings.profile, logs={**settings.profile.logs, "orders": LogProfile()}, auctions=())
    return replace(settings, profile=profile, rules=settings.rules.only(RULES), jobs=1)


def _hunt(plan: HuntSettings, engine: EngineCommand, out: Path, junit: str | None) -> int:
    if out.exists() and not out.is_dir():
        raise CheckError(f"--out {out} is not a folder")
    with closing(Bar(True)) as bar:
        hunt = Hunt(plan, engine, bar.show)
        try:
            hunt.run()
        except CannotRun as error:
            bar.close()
            say(f"cda-test: error: {error}")
            for line in cases.error_lines(error.errors):
                say(line.plain())
            return NO_VERDICT
        except KeyboardInterrupt:  # what has been found is still worth having
            bar.close()
            text.show([line for case in cases.save(hunt, out) for line in (*case.lines, Line())])
            raise
    found, unsure = cases.save(hunt, out), doubts.of(hunt)
    lines = summary.lines(hunt, found, unsure)
    if junit:
        atomic.write_text(junit, summary.as_junit(hunt, found, unsure, lines))
    if not (junit and atomic.is_standard_output(junit)):
        text.show(lines)
    return MISMATCH if found or (plan.strict and unsure) else MATCH


def _replay(plan: HuntSettings, engine: EngineCommand, orders: Path) -> int:
    lines, fails = replaying.lines(plan, engine, orders)
    text.show(lines)
    return MISMATCH if fails else MATCH
