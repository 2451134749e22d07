"""Auditing order-by-order feeds: one simulated session, copied to many instruments and interleaved."""

from __future__ import annotations

import sys
from collections.abc import Callable, Iterator
from concurrent.futures import ProcessPoolExecutor
from functools import partial
from itertools import groupby
from pathlib import Path
from random import Random

from bench import venue, wire
from bench.measure import Bench, checking, heading, row
from bench.venue import Record

INSTRUMENTS = 200
DEPTH = 1000  # live orders in each
TARGET = 5  # million records a second


def measure(bench: Bench) -> None:
    with ProcessPoolExecutor(1) as apart:  # a command's peak memory starts at its parent's
        feeds = apart.submit(_feeds, bench.folder, 2 * bench.count).result()
    heading("Feed", "Records", "Auditing", "Million a second", "At least", "Peak MB")
    for name, found in bench.in_turns({name: checking(path) for name, (path, _) in feeds.items()}).items():
        records = feeds[name][1]
        rate = records / found.seconds / 1e6
        target = f"{TARGET}" + ": **missed**" * (rate < TARGET)
        row(name, f"{records:,}", f"{found.seconds:.2f} s", f"{rate:.1f}", target, f"{found.megabytes:.0f}")


def _feeds(folder: Path, count: int) -> dict[str, tuple[Path, int]]:
    """Each file, and how many records it has."""
    nasdaq = list(venue.Nasdaq(1, DEPTH).records(count // INSTRUMENTS))
    cme = list(venue.Cme(1, DEPTH).records(count // INSTRUMENTS))
    nasdaq_mbo = list(venue.as_mbo(nasdaq))[: len(nasdaq)]
    works = {
        "ITCH 5.0": ("itch", b"", nasdaq, wire.itch),
        "DBN, CME": ("cme.dbn", wire.dbn_header(1), cme, partial(wire.dbn, publisher=1)),
        "DBN, Nasdaq": ("nasdaq.dbn", wire.dbn_header(2), nasdaq_mbo, partial(wire.dbn, publisher=2)),
        "MBO as CSV, CME": ("cme.csv", wire.CSV_HEADER.encode(), cme, lambda each: wire.csv(each, 1).encode()),
    }
    return {
        name: (_written(folder / f"{count}-feed.{suffix}", header, session, spell), INSTRUMENTS * len(session))
        for name, (suffix, header, session, spell) in works.items()
    }


def _written(path: Path, header: bytes, session: list[Record], spell: Callable[[Record], bytes]) -> Path:
    if not path.exists():
        print(f"generating {path.name}", file=sys.stderr)
        with (draft := path.with_suffix(".draft")).open("wb") as file:
            file.write(header)
            file.writelines(map(spell, _interleaved(session)))
        draft.rename(path)
    return path


def _interleaved(session: list[Record]) -> Iterator[Record]:
    """A whole event at a time, from instruments in random order."""
    events = [list(records) for _, records in groupby(session, lambda record: record.time)]
    turns = list(range(INSTRUMENTS)) * len(events)
    Random(1).shuffle(turns)
    cursors = [iter(events) for _ in range(INSTRUMENTS)]
    for number in turns:
        for action, side, id, size, price, flags, time, new_id, _, sequence in next(cursors[number]):
            id, new_id = id and id * INSTRUMENTS + number, new_id * INSTRUMENTS + number
            yield Record(action, side, id, size, price, flags, time, new_id, number + 1, sequence)
