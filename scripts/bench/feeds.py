"""Auditing order-by-order feeds: one simulated session, copied to many instruments and interleaved."""

from __future__ import annotations

import sys
from collections.abc import Callable, Iterable, Iterator
from functools import partial
from pathlib import Path

from bench import venue, wire
from bench.measure import Bench, checking, heading, row
from bench.venue import Record

INSTRUMENTS = 200
DEPTH = 1000  # live orders in each
TARGET = 5  # million records a second


def measure(bench: Bench) -> None:
    count = 2 * bench.count
    nasdaq = list(venue.Nasdaq(1, DEPTH).records(count // INSTRUMENTS))
    cme = list(venue.Cme(1, DEPTH).records(count // INSTRUMENTS))
    nasdaq_mbo = list(venue.as_mbo(nasdaq))[: len(nasdaq)]
    works = {
        "ITCH 5.0": ("itch", b"", nasdaq, wire.itch),
        "DBN, CME": ("cme.dbn", wire.dbn_header(1), cme, partial(wire.dbn, publisher=1)),
        "DBN, Nasdaq": ("nasdaq.dbn", wire.dbn_header(2), nasdaq_mbo, partial(wire.dbn, publisher=2)),
        "MBO as CSV, CME": ("cme.csv", wire.CSV_HEADER.encode(), cme, lambda each: wire.csv(each, 1).encode()),
    }
    heading("Feed", "Records", "Auditing", "Million a second", "At least", "Peak MB")
    for name, (suffix, header, session, spell) in works.items():
        path = _written(bench.folder / f"{count}-feed.{suffix}", header, session, spell)
        found, records = bench.in_turns({name: checking(path)})[name], INSTRUMENTS * len(session)
        rate = records / found.seconds / 1e6
        target = f"{TARGET}" + ": **missed**" * (rate < TARGET)
        row(name, f"{records:,}", f"{found.seconds:.2f} s", f"{rate:.1f}", target, f"{found.megabytes:.0f}")


def _written(path: Path, header: bytes, session: list[Record], spell: Callable[[Record], bytes]) -> Path:
    if not path.exists():
        print(f"generating {path.name}", file=sys.stderr)
        with (draft := path.with_suffix(".draft")).open("wb") as file:
            file.write(header)
            file.writelines(map(spell, _interleaved(session)))
        draft.rename(path)
    return path


def _interleaved(session: Iterable[Record]) -> Iterator[Record]:
    for action, side, id, size, price, flags, time, new_id, _, sequence in session:
        for number in range(INSTRUMENTS):
            ids = id and id * INSTRUMENTS + number, new_id * INSTRUMENTS + number
            yield Record(action, side, ids[0], size, price, flags, time, ids[1], number + 1, sequence)
