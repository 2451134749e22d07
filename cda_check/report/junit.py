"""The report for CI servers: a test case for each symbol."""

from collections import defaultdict
from xml.etree.ElementTree import Element, SubElement, indent, tostring

from cda_check.checking import outcome
from cda_check.model import Finding, Report, counted, visible
from cda_check.report import text, wording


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
    root = Element("testsuites", totals, name="cda-check")
    suite = SubElement(root, "testsuite", totals, name=visible(report.order_file))
    if report.caveats:
        properties = SubElement(suite, "properties")
        for caveat in report.caveats:
            SubElement(properties, "property", name=f"caveat.{caveat.kind}", value=visible(caveat.message))
    notice = wording.cut_notice(report)
    for symbol, count in counts.items():
        case = SubElement(suite, "testcase", classname="cda-check", name=visible(symbol or report.order_file))
        if count:
            findings = by_symbol[symbol]
            message = counted(count, "finding") + (f". {findings[0].message}" if findings else "")
            failure = SubElement(
                case, "failure", message=visible(message), type=findings[0].rule if findings else "mismatch"
            )
            parts = [text.plain(text.finding_lines(report, finding)) for finding in findings]
            failure.text = "\n".join(parts + ([notice] if notice and len(findings) < count else []))
        elif report.not_judged["unrelated"]:
            SubElement(case, "skipped", message="checking stopped early, so this symbol may not have been judged")
    for name, message in errors.items():
        case = SubElement(suite, "testcase", classname="cda-check", name=visible(name))
        SubElement(case, "error", message=visible(message), type="undecided")
    summary = [f"{report.verdict.upper()}: {wording.headline(report)}", *([notice] if notice else [])]
    summary += [f"{label}: {content}" for label, content in wording.summary(report)] + wording.advice(report)
    SubElement(suite, "system-out").text = "\n".join(map(visible, summary))
    return as_xml(root)


def as_xml(root: Element) -> str:
    indent(root)
    return f'<?xml version="1.0" encoding="utf-8"?>\n{tostring(root, encoding="unicode")}\n'
