"""The report for CI servers: a test case for each symbol."""

from collections import defaultdict
from xml.etree.ElementTree import Element, SubElement, indent, tostring

from cda_check.checking import outcome
from cda_check.model import Finding, Report, counted, visible
from cda_check.report import text, wording
from cda_check.report.clock import Clock


def render(report: Report) -> str:
    by_symbol: defaultdict[str | None, list[Finding]] = defaultdict(list)
    for finding in report.findings:
        by_symbol[finding.symbol].append(finding)
    counts = report.findings_by_symbol
    errors = {each.symbol or report.order_file: outcome.message(each) for each in report.undecided}
    if report.verdict == "undecided" and not errors:
        errors["--strict"] = str(outcome.error_of(report))
    failures = sum(map(bool, counts.values()))
    totals = {"tests": str(len(counts) + len(errors)), "failures": str(failures), "errors": str(len(errors))}
    reason_to_skip = _reason_to_skip(report)
    root = Element("testsuites", totals, name="cda-check")
    suite = SubElement(root, "testsuite", totals, name=visible(report.order_file))
    suite.set("skipped", str(len(counts) - failures if reason_to_skip else 0))
    if report.caveats:
        properties = SubElement(suite, "properties")
        for caveat in report.caveats:
            SubElement(properties, "property", name=f"caveat.{caveat.kind}", value=visible(caveat.message))
    # A CI server shows a failure's text first, so the first failure opens with the summary, and the rest with its head.
    summary = lead = list(text.summary_lines(report))
    notice, clock = wording.cut_notice(report), Clock.of(report)
    for symbol, count in counts.items():
        case = SubElement(suite, "testcase", classname="cda-check", name=visible(symbol or report.order_file))
        if count:
            findings = by_symbol[symbol]
            message = counted(count, "new finding" if report.findings_accepted else "finding") + (
                f". {findings[0].message}" if findings else ""
            )
            failure = SubElement(
                case, "failure", message=visible(message), type=findings[0].rule if findings else "mismatch"
            )
            parts = [text.plain(lead), *(text.plain(text.finding_lines(report, each, clock)) for each in findings)]
            lead = summary[:1]
            failure.text = "\n".join(parts + ([notice] if notice and len(findings) < count else []))
        elif reason_to_skip:
            SubElement(case, "skipped", message=reason_to_skip)
    for name, message in errors.items():
        case = SubElement(suite, "testcase", classname="cda-check", name=visible(name))
        SubElement(case, "error", message=visible(message), type="undecided")
    SubElement(suite, "system-out").text = text.plain(summary)
    return as_xml(root)


def _reason_to_skip(report: Report) -> str | None:
    """Returns why a symbol with no new finding cannot be said to pass, or None if it can."""
    if report.not_judged.get("unrelated"):
        return "checking stopped early, so this symbol may not have been judged"
    if report.findings_accepted:
        return f"no new finding, but the run has {counted(report.findings_accepted, 'accepted finding')}"
    return None


def as_xml(root: Element) -> str:
    indent(root)
    return f'<?xml version="1.0" encoding="utf-8"?>\n{tostring(root, encoding="unicode")}\n'
