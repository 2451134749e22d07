"""The report of a hunt, as text and as JUnit XML."""

from collections.abc import Iterator, Sequence
from contextlib import suppress
from xml.etree.ElementTree import Element, SubElement

from cda_check.model import CheckError, counted, flag, visible
from cda_check.report import junit, text, wording
from cda_check.report.text import Line
from cda_check.testing.features import HUNTED
from cda_check.testing.hunt import situations
from cda_check.testing.hunt.cases import Case
from cda_check.testing.hunt.hunt import Hunt


def lines(hunt: Hunt, cases: Sequence[Case]) -> list[Line]:
    """Returns the text report: the verdict, each failure, the remarks, and the situations that were reached."""
    word, style = ("FAIL", "bold red") if cases else ("PASS", "bold green")
    effort = f"{counted(hunt.logs, 'log')} ({counted(hunt.runs, 'run')} of the engine, {hunt.seconds():.0f} s)"
    found = [
        Line([(word, style), (f"  {counted(len(cases), 'failure') if cases else 'no failure'} in {effort}", "")], 6)
    ]
    for case in cases:
        found += [Line(), *case.lines]
    found += [Line()] * bool(cases)
    return found + [text.labelled(label, content) for label, content in _remarks(hunt)] + list(_reached(hunt))


def _remarks(hunt: Hunt) -> Iterator[tuple[str, str]]:
    plan, habits = hunt.plan, hunt.habits
    yield "Seed", str(plan.seed)
    yield "Features", ",".join(plan.features)
    if others := [name for name in HUNTED if name not in plan.features]:
        yield "Not tried", f"{', '.join(others)}; add them with --features"
    if chosen := plan.settings.rules.flags():
        yield "Rules", " ".join(chosen)
    if habits.choices:
        learned = [each for each in habits.rules.flags() if each not in chosen]
        yield (
            "Habits",
            " ".join(learned) + ". Give cda-check the same"
            if learned
            else "the defaults explain the most runs"
            if habits.misses
            else "the defaults",
        )
    for option in habits.choices:
        if len(values := habits.possible(option)) > 1:
            yield "Undecided", f"no run told apart {flag(option)} {' and '.join(values)}"
    with suppress(CheckError):
        report = hunt.busiest and hunt.check(hunt.busiest)
        for caveat in report.caveats if report else ():
            if caveat.file != str(hunt.command.orders):
                yield wording.CAVEAT, caveat.message.replace(str(hunt.command.trades), "the engine's trades")


def _reached(hunt: Hunt) -> Iterator[Line]:
    counts = {name: hunt.reached[name] for name in situations.of_features(hunt.plan.features)}
    width = len(f"{max(counts.values()):,}")
    for at, (name, count) in enumerate(counts.items()):
        yield Line(
            [(f"{'' if at else 'Reached':<12}", "bold"), (f"{count:>{width},}  {name}", "" if count else "yellow")]
        )


def as_junit(hunt: Hunt, cases: Sequence[Case], summary: Sequence[Line]) -> str:
    """Returns JUnit XML with a test case for each failure, and for each feature that has none."""
    clean = [name for name in hunt.plan.features if all(case.feature != name for case in cases)]
    totals = {"tests": str(len(clean) + len(cases)), "failures": str(len(cases)), "errors": "0"}
    root = Element("testsuites", totals, name="cda-test")
    suite = SubElement(root, "testsuite", totals, name=visible(" ".join(hunt.plan.command)))
    for name in clean:
        SubElement(suite, "testcase", classname="cda-test", name=name)
    for case in cases:
        test = SubElement(suite, "testcase", classname="cda-test", name=case.name)
        message = next(line.plain().strip() for line in case.lines if line.hang)
        SubElement(test, "failure", message=message, type=case.kind).text = text.plain(case.lines)
    SubElement(suite, "system-out").text = text.plain(summary)
    return junit.as_xml(root)
