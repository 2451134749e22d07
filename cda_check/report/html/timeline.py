"""The chart of all wrong matchings over the day."""

from collections.abc import Iterator, Sequence

from cda_check.model import Report, counted
from cda_check.model.report import Period
from cda_check.report.clock import Clock
from cda_check.report.html.markup import NOTHING, Markup, note, section, tag

# Heights are in pixels, and widths in percent, so that the labels keep their size on any screen.
TOP, BASE, HEIGHT = 18, 118, 140
LOWEST_BAR = 3  # one wrong matching must show beside thousands
LONG_LABEL = 12  # characters


def render(report: Report, clock: Clock) -> Markup:
    periods = report.timeline
    peak = max((_size(period) for period in periods), default=0)
    if not peak:
        return NOTHING
    chart = tag(
        "svg",
        tag("line", x1=0, x2="100%", y1=TOP, y2=TOP, class_="grid"),
        tag("text", f"Peak: {peak:,} in one period", x=0, y=TOP - 6),
        *(_bar(period, at, len(periods), peak, clock) for at, period in enumerate(periods) if _size(period)),
        tag("line", x1=0, x2="100%", y1=BASE, y2=BASE, class_="axis"),
        *_ticks(periods, clock),
        width="100%",
        height=HEIGHT,
        role="img",
        aria_label=f"{counted(report.wrong_matchings, 'wrong matching')} over the day",
    )
    legend = [tag("span", "Findings", class_="key own")]
    if any(period.wrong_matchings > period.findings for period in periods):
        legend.append(tag("span", "Wrong matchings that follow from them", class_="key following"))
    return section("Timeline", chart, note(*legend, f"The whole log, in {counted(len(periods), 'equal period')}."))


def _size(period: Period) -> int:
    return max(period.wrong_matchings, period.findings)


def _bar(period: Period, at: int, count: int, peak: int, clock: Clock) -> Markup:
    """Returns a period's findings as a dark bar, in front of a pale one for all its wrong matchings."""

    def block(size: int, kind: str) -> Markup:
        height = max(LOWEST_BAR, round((BASE - TOP) * size / peak))
        x, width = _percent((at + 0.08) / count), _percent(0.84 / count)
        return tag("rect", x=x, y=BASE - height, width=width, height=height, class_=kind) if size else NOTHING

    what = f"{counted(period.wrong_matchings, 'wrong matching')}, {counted(period.findings, 'finding')}"
    title = tag("title", f"From {clock.exact(period.start)}: {what}")
    return tag("g", title, block(period.wrong_matchings, "following"), block(period.findings, "own"))


def _ticks(periods: Sequence[Period], clock: Clock) -> Iterator[Markup]:
    """Yields marks at the starts of a few periods. Those of class `minor` are left out where room is short."""
    last = len(periods) - 1
    is_long = max(len(clock.to_the_second(period.start)) for period in periods) > LONG_LABEL
    steps = 4 if is_long else 6
    spots = sorted({round(last * step / steps) for step in range(steps + 1)})
    labels = [clock.to_the_second(periods[at].start) for at in spots]
    if len(set(labels)) < len(labels):  # the log spans only seconds
        labels = [clock.exact(periods[at].start) for at in spots]
    always = {0, last} if is_long else {0, round(last / 2), last}
    for at, label in zip(spots, labels, strict=True):
        x = _percent(at / len(periods))
        anchor = "start" if at == 0 else "end" if at / len(periods) > 0.9 else "middle"
        mark = tag("line", x1=x, x2=x, y1=BASE, y2=BASE + 5, class_="axis")
        text = tag("text", label, x=x, y=HEIGHT - 4, text_anchor=anchor)
        yield tag("g", mark, text, class_=None if at in always else "minor")


def _percent(share: float) -> str:
    return f"{100 * share:.2f}%"
