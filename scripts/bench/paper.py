"""The paper's experiment: each engine on longer and longer uniform order logs."""

from __future__ import annotations

from math import log10

from bench.measure import Bench, checking, heading, row, run

# In seconds, as Garg and Sarswat report them from their own machine.
QUOTED = {
    "paper's list": {200_000: 61, 400_000: 351, 1_000_000: 3227, 2_000_000: 15_600},
    "paper's tree": {200_000: 2, 400_000: 4, 1_000_000: 10, 2_000_000: 20, 4_000_000: 41, 10_000_000: 107},
}
COLOURS = {"list": "#b42318", "tree": "#b7791f", "native": "#1a7f37"}
PATIENCE = 40  # seconds of the list engine, after which the next size would take four times as long

Times = dict[str, dict[int, float]]


def measure(bench: Bench) -> None:
    times: Times = {engine: {} for engine in COLOURS}
    heading("Orders", *(f"`{engine}`" for engine in times), *QUOTED)
    for count in (count for count in QUOTED["paper's tree"] if count <= bench.count):
        day = bench.day("--workload", "uniform", count=count)
        for engine, found in times.items():
            if engine != "list" or max(found.values(), default=0) < PATIENCE:
                found[count] = run(checking(*day, "--engine", engine)).seconds
        ours = (f"{found[count]:.2f} s" if count in found else "" for found in times.values())
        row(f"{count:,}", *ours, *(f"{found[count]:,} s" if count in found else "" for found in QUOTED.values()))
    (bench.folder / "engines.svg").write_text(plot({**times, **QUOTED}))
    print(f"\nThe plot is {bench.folder / 'engines.svg'}")


def plot(times: Times) -> str:
    """Both axes are logarithmic, so a slope of two is quadratic."""

    def x(count: int) -> int:
        return round(80 + 260 * log10(count / 200_000))

    def y(seconds: float) -> int:
        return round(275 - 60 * log10(seconds))

    parts = ['<rect width="720" height="380" fill="#fff"/>']
    for seconds in (0.1, 1, 10, 100, 1000, 10_000):
        parts.append(f'<path d="M80 {y(seconds)}H525" stroke="#d9dee4"/>')
        parts.append(f'<text x="72" y="{y(seconds) + 4}" text-anchor="end">{seconds:,} s</text>')
    for count in (200_000, 1_000_000, 10_000_000):
        parts.append(f'<text x="{x(count)}" y="360" text-anchor="middle">{count:,} orders</text>')
    for name, found in times.items():
        points = [(x(count), y(seconds)) for count, seconds in found.items()]
        colour, dashes = COLOURS[name.split()[-1]], "5 4" if name in QUOTED else "none"
        path = " ".join(f"{left},{top}" for left, top in points)
        parts.append(f'<polyline points="{path}" fill="none" stroke="{colour}" stroke-dasharray="{dashes}"/>')
        parts += [f'<circle cx="{left}" cy="{top}" r="3" fill="{colour}"/>' for left, top in points]
        label = name + " (another machine)" * (name in QUOTED)
        parts += [f'<text x="{left + 8}" y="{top + 4}" fill="{colour}">{label}</text>' for left, top in points[-1:]]
    opening = '<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 720 380" font-family="sans-serif" font-size="11">'
    return "\n".join([opening, *parts, "</svg>\n"])
