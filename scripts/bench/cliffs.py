"""Logs with odd cells, each against a plain twin that says the same."""

from __future__ import annotations

import json
import re
from collections.abc import Callable
from datetime import datetime, timedelta
from functools import partial
from pathlib import Path

from bench import big_day, formats
from bench.measure import Bench, checking, ratio, ratio_heading

Dress = Callable[[int, dict[str, str]], str]  # spells one row, or the header as row 0
RARE = 10_000  # rows for each odd one
SESSIONS = (10, 1000)


def _timed(form: str, number: int, row: dict[str, str]) -> str:
    moment = datetime(2024, 1, 31, 9) + timedelta(milliseconds=7 * number)
    return ",".join((row | {"timestamp": moment.strftime(form)} if number else row).values())


def _noted(note: str, number: int, row: dict[str, str]) -> str:
    return ",".join([*row.values(), "note" if not number else "late" if number % RARE else note])


def _as_json(symbol: str, every: int, number: int, row: dict[str, str]) -> str:
    cells = json.dumps({name: int(cell) if cell.isdigit() else cell for name, cell in row.items() if cell})
    return f'{cells[:-1]}, "symbol": "{"BTC/USD" if number % every else symbol}"}}' if number else ""


def _priced(form: str, number: int, row: dict[str, str]) -> str:
    return ",".join(form if not cell and name in ("price", "quantity") else cell for name, cell in row.items())


ISO, PLAIN_JSON = partial(_timed, "%Y-%m-%d %H:%M:%S.%f"), partial(_as_json, "BTC/USD", 1)
TWINS: dict[str, tuple[Dress, Dress]] = {
    "Day-first dates": (partial(_timed, "%d/%m/%Y %H:%M:%S.%f"), ISO),
    "Dates with a month's name, and a 12-hour clock": (partial(_timed, "%d-%b-%Y %I:%M:%S.%f %p"), ISO),
    "A note of two lines, in one row of 10,000": (partial(_noted, '"late,\nagain"'), partial(_noted, "late")),
    "JSON with an escaped character in every row": (partial(_as_json, r"BTC\/USD", 1), PLAIN_JSON),
    "The same in one row of 10,000": (partial(_as_json, r"BTC\u002fUSD", RARE), PLAIN_JSON),
    "`NaN` in every empty cell": (partial(_priced, "NaN"), partial(_priced, "")),
}


def measure(bench: Bench) -> None:
    ratio_heading("Log", "Its plain twin")
    count = bench.count // 5
    orders, trades = big_day.day(bench, "market", count=count)
    for number, (name, dresses) in enumerate(TWINS.items()):
        logs = [
            bench.made(f"cliff-{count}-{number}-{at}.txt", _write, orders, dress) for at, dress in enumerate(dresses)
        ]
        odd, plain = bench.in_turns({log.name: checking(log, trades) for log in logs}).values()
        ratio(name, odd, plain, 1.5)
    day = bench.day(count=bench.count // 50)
    folders = [bench.made(f"sessions-{bench.count}-{each}", _write_sessions, day, each) for each in SESSIONS]
    few, many = bench.in_turns({folder.name: checking(folder) for folder in folders}).values()
    ratio(f"FIX in {SESSIONS[1]:,} files, against {SESSIONS[0]}", many, few, 1.5)


def _write(path: Path, orders: Path, dress: Dress) -> None:
    with orders.open() as given, path.open("w") as file:
        names = given.readline().rstrip().split(",")
        given.seek(0)
        rows = (dress(at, dict(zip(names, line.rstrip().split(","), strict=True))) for at, line in enumerate(given))
        file.writelines(row + "\n" for row in rows if row)


def _write_sessions(folder: Path, day: tuple[Path, Path], count: int) -> None:
    """Shares the orders among so many clients, each with a log of its own."""
    lines: list[list[bytes]] = [[] for _ in range(count)]
    numbers: dict[tuple[int, bool], int] = {}
    for at, (kind, tags) in enumerate(formats.conversation(*day)):
        client = int(re.findall(r"11=c?(\d+)", tags)[0]) % count
        number = numbers[client, kind in "DF"] = numbers.get((client, kind in "DF"), 0) + 1
        time = (datetime(2024, 1, 2, 9) + timedelta(microseconds=at)).strftime("%Y%m%d-%H:%M:%S.%f : ")
        lines[client].append(time.encode() + formats.message(kind, tags, number, f"C{client}"))
    folder.mkdir()
    for client, own in enumerate(lines):
        (folder / f"FIX.4.4-VENUE-C{client}.messages.log").write_bytes(b"".join(own))
