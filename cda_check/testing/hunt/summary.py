"""The report of a hunt, as text and as JUnit XML."""

from collections.abc import Iterator, Sequence
from xml.etree.ElementTree import Element, SubElement

from cda_check.model import counted, flag, visible
from cda_check.report import junit, text
from cda_check.report.text import Line
from cda_check.testing.features import HUNTED
from cda_check.testing.hunt import habit_words, situations
from cda_check.testing.hunt.cases import Case
from cda_check.testing.hunt.doubts import DEAD_FEATURE, Doubt
from cda_check.testing.hunt.habits import Habits
from cda_check.testing.hunt.hunt import Hunt
from cda_check.testing.hunt.known import Failure
from cda_check.testing.hunt.trial import WRONG_PRICE

THIN = 200  # logs


def lines(hunt: Hunt, cases: Sequence[Case], doubts: Sequence[Doubt]) -> list[Line]:
    """Returns the text report: the verdict, each failure, the remarks, and the situations that were reached."""
    found = [_headline(hunt, cases, doubts)]
    for case in cases:
        found += [Line(), *case.lines]
    found += [Line()] * bool(cases)
    remarks = [*((each.label, each.text) for each in doubts), *_remarks(hunt, cases), *_habits(hunt), *_avoided(hunt)]
    return found + [text.labelled(label, content) for label, content in remarks] + list(_reached(hunt))


def _headline(hunt: Hunt, cases: Sequence[Case], doubts: Sequence[Doubt]) -> Line:
    word, style = ("FAIL", "bold red") if cases or (doubts and hunt.plan.strict) else ("PASS", "bold green")
    new = "new " * any(each.accepted_as for each in hunt.known.failures)
    effort = f"{counted(hunt.logs, 'log')} ({counted(hunt.runner.runs, 'run')} of the engine, {hunt.seconds():.0f} s)"
    buts = [f"{each.feature} is dead" for each in doubts if each.label == DEAD_FEATURE]
    buts += ["not everything was checked"] * (len(buts) < len(doubts)) + ["that is thin"] * _is_thin(hunt, cases)
    but = f", but {' and '.join(buts)}" if buts and not cases else ""
    failures = counted(len(cases), f"{new}failure") if cases else f"no {new}failure"
    return Line([(word, style), (f"  {failures} in {effort}{but}", "")], 6)


def _is_thin(hunt: Hunt, cases: Sequence[Case]) -> bool:
    return not cases and hunt.passed < THIN


def _remarks(hunt: Hunt, cases: Sequence[Case]) -> Iterator[tuple[str, str]]:
    plan, features = hunt.plan, hunt.plan.repertoire.features
    if _is_thin(hunt, cases):
        more = (
            "raise --logs"
            if hunt.logs == plan.logs
            else "raise --seconds" + " or use --keep-alive" * (not plan.keep_alive)
        )
        yield "Thin", f"only {counted(hunt.passed, 'log')} passed, and a rare bug takes hundreds to find; {more}"
    yield "Seed", str(plan.seed)
    yield "Features", ",".join(features)
    others = ", ".join(name for name in HUNTED if name not in features)
    untried = [f"{others}; add them with --features"] * bool(others)
    untried += ["long logs, large numbers and equal times; add --wide"] * (not plan.repertoire.is_wide)
    if hunt.repertoire != plan.repertoire:
        untried.append(f"logs of over {hunt.repertoire.longest:,} orders, on which the engine is slow; raise --timeout")
    yield from zip(("Not tried", ""), untried, strict=False)
    if hunt.rejected:
        yield "Rejected", ", ".join(f"{name} ({count:,})" for name, count in hunt.rejected.most_common())
    if chosen := plan.settings.rules.flags():
        yield "Rules", " ".join(chosen)


def _habits(hunt: Hunt) -> Iterator[tuple[str, str]]:
    habits = hunt.habits
    yield from learned(habits)
    if habits.rules == habits.given and habits.choices:
        yield "Habits", "the defaults explain the most runs" if habits.misses else "the defaults"
    for option in habits.choices:
        if len(values := habits.possible(option)) > 1 and option != "auction_price":
            yield "Undecided", f"no run told apart {flag(option)} {' and '.join(values)}"


def learned(habits: Habits) -> Iterator[tuple[str, str]]:
    """Yields the labelled lines that give the habits as flags, and then in words."""
    if flags := habits.rules.flags(habits.given):
        yield "Habits", " ".join(flags) + ". Give cda-check the same"
        yield from (("", sentence) for sentence in habit_words.sentences(habits.rules, habits.given))


def _avoided(hunt: Hunt) -> Iterator[tuple[str, str]]:
    for failure in hunt.known.failures:
        if failure.accepted_as:
            yield "Avoided", f"{failure.accepted_as}: {_steering(failure)}"
    if hunt.excused and any(each.accepted_as for each in hunt.known.failures):
        yield "Not judged", f"{counted(hunt.excused, 'log')}, in which a known failure could be the cause"
    for folder in hunt.mended:
        yield "Mended", f"{folder} no longer fails, so nothing was avoided for it"


def _steering(failure: Failure) -> str:
    if failure.earlier:
        return "each log had a fresh process"
    if failure.kind == WRONG_PRICE and failure.is_everyday():
        return "no price was compared"
    if not failure.cause:
        return "any trade can bring it about, so no log could avoid it"
    return f"no log had {'all of ' * (len(failure.cause) > 1)}{', '.join(sorted(failure.cause))}"


def _reached(hunt: Hunt) -> Iterator[Line]:
    counts = {name: hunt.reached[name] for name in situations.of_features(hunt.plan.repertoire.features)}
    width = len(f"{max(counts.values()):,}")
    for at, (name, count) in enumerate(counts.items()):
        yield Line(
            [(f"{'' if at else 'Reached':<12}", "bold"), (f"{count:>{width},}  {name}", "" if count else "yellow")]
        )


def as_junit(hunt: Hunt, cases: Sequence[Case], doubts: Sequence[Doubt], summary: Sequence[Line]) -> str:
    """Returns JUnit XML with a test case for each failure, and for each feature that has none."""
    if hunt.plan.strict:
        cases = [
            *cases,
            *(Case(f"strict-{each.feature}", "strict", each.feature, [Line([(each.text, "")], 2)]) for each in doubts),
        ]
    clean = [name for name in hunt.plan.repertoire.features if all(case.feature != name for case in cases)]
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
