"""One generated day as JSON Lines, and as a FIX session."""

from __future__ import annotations

import csv
import json
import sys
from collections.abc import Iterator
from pathlib import Path

from bench.measure import Bench, Command, checking, heading, ratio, ratio_heading, row

READ = "import sys, pyarrow.json; tables = [pyarrow.json.read_json(path) for path in sys.argv[1:]]"
SENT = "20240102-09:30:00.000"


def measure(bench: Bench) -> None:
    day = bench.day(count=bench.count // 5)
    lines = [_as_json_lines(path) for path in day]
    session, messages = _as_fix(*day)
    found = bench.in_turns(
        {"json": checking(*lines), "read": Command([sys.executable, "-c", READ, *lines]), "fix": checking(session)}
    )
    ratio_heading("Logs", "`read_json`")
    ratio(f"JSON Lines, {bench.count // 5:,} orders", found["json"], found["read"], 2)
    seconds, megabytes, _ = found["fix"]
    heading("FIX messages", "Checking", "Messages a second", "Target", "Peak memory")
    row(f"{messages:,}", f"{seconds:.2f} s", f"{messages / seconds:,.0f}", "at least 1,000,000", f"{megabytes:.0f} MB")


def _rows(path: Path) -> Iterator[dict[str, str]]:
    with path.open(newline="") as file:
        yield from csv.DictReader(file)


def _as_json_lines(path: Path) -> Path:
    target = path.with_suffix(".jsonl")
    with target.open("w") as file:
        for cells in _rows(path):
            record = {name: int(cell) if cell.isdigit() else cell for name, cell in cells.items() if cell}
            file.write(json.dumps(record) + "\n")
    return target


def _as_fix(orders: Path, trades: Path) -> tuple[Path, int]:
    target, numbers = orders.with_suffix(".fix"), {False: 0, True: 0}
    with target.open("wb") as file:
        for kind, tags in conversation(orders, trades):
            numbers[kind in "DF"] += 1
            file.write(message(kind, tags, numbers[kind in "DF"], "CLIENT"))
    return target, sum(numbers.values())


def message(kind: str, tags: str, number: int, client: str) -> bytes:
    parties = f"49={client}|56=VENUE" if kind in "DF" else f"49=VENUE|56={client}"
    body = f"35={kind}|34={number}|{parties}|52={SENT}|{tags}|55=ABC|"
    text = f"8=FIX.4.4|9={len(body)}|{body}".replace("|", "\x01").encode()
    return b"%s10=%03d\x01\n" % (text, sum(text) % 256)


def conversation(orders: Path, trades: Path) -> Iterator[tuple[str, str]]:
    """Ids rise, so a trade follows the later of its two orders."""
    fills, left, sides = enumerate(_rows(trades)), {}, {}
    number, trade = next(fills)
    for order in _rows(orders):
        name = order["id"]
        if order["command"] == "delete":
            ids = f"11=c{name}|41={name}"
            yield "F", f"{ids}|54={sides[name]}"
            if left.pop(name):
                yield "8", f"{ids}|37={name}|17=c{name}|150=4|39=4|54={sides.pop(name)}|151=0"
            else:
                yield "9", f"{ids}|37={name}|39=2|434=1"
            continue
        left[name], sides[name] = int(order["quantity"]), 1 if order["command"] == "buy" else 2
        terms = f"11={name}|54={sides[name]}|38={left[name]}|40=2|44={order['price']}"
        yield "D", terms
        yield "8", f"{terms}|37={name}|17=n{name}|150=0|39=0|151={left[name]}"
        while trade and max(int(trade["bid_id"]), int(trade["ask_id"])) == int(name):
            for side, party in enumerate((trade["bid_id"], trade["ask_id"]), 1):
                left[party] -= int(trade["quantity"])
                fill = f"150=F|39={1 if left[party] else 2}|32={trade['quantity']}|31={trade['price']}"
                yield "8", f"11={party}|37={party}|17={number}-{side}|54={side}|{fill}|151={left[party]}"
            number, trade = next(fills, (0, {}))
