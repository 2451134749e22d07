"""Opens a log as the kind of file that its content shows it to be."""

from __future__ import annotations

import os
from collections.abc import Sequence
from contextlib import ExitStack
from functools import partial
from typing import TypeAlias

import pyarrow as pa

from cda_check.model.errors import InputError, shown
from cda_check.read import columns, dialect
from cda_check.read.blocks import Text
from cda_check.read.csv_file import CsvFile
from cda_check.read.paper_file import PaperTrades
from cda_check.read.parquet_file import ArrowTable, ParquetParts
from cda_check.read.raw import File
from cda_check.read.source import Source
from cda_check.read.venue import Venue

Input: TypeAlias = str | os.PathLike[str] | pa.Table

_OTHER = {"orders": "trades", "trades": "orders"}
_SWAPPED = {
    "orders": "this looks like a trade book, so the files are in the wrong order; give ORDERS first, then TRADES",
    "trades": "this looks like an order book; expected the trade book, which comes second",
}


def name_of(log: Input, kind: str) -> str:
    if not isinstance(log, str | os.PathLike):
        return f"{kind} table"
    return "standard input" if log == "-" else os.fspath(log)


def open_log(log: Input, kind: str, venue: Venue, encoding: str | None, cleanup: ExitStack) -> File | None:
    """None if the file is blank."""
    name = name_of(log, kind)
    match = partial(_match, venue, kind)
    if not isinstance(log, str | os.PathLike):
        file: File = ArrowTable(name, pa.table(log), match)
    elif os.path.isdir(log):
        file = ParquetParts(name, name, match)
    elif (source := Source(os.fspath(log), name, cleanup)).start().startswith(b"PAR1"):
        file = ParquetParts(name, source.unpacked(), match)
    else:
        return _open_text(Text(source, encoding), kind, venue)
    if not file.columns.names and kind == "trades":
        return None
    _check(name, file.columns, kind, not _match(venue, _OTHER[kind], file.columns.names).missing, None)
    return file


def _match(venue: Venue, kind: str, names: Sequence[str]) -> columns.Columns:
    return columns.match(kind, names, venue.files[kind].columns, venue.files[kind].skip)


def _open_text(text: Text, kind: str, venue: Venue) -> File | None:
    name = text.source.name
    sample = text.start(dialect.SAMPLE)
    if b"\0" in sample[:512] or (sample.endswith(b"PAR1") and b"\0" in sample):
        raise InputError(name, "this is not CSV or Parquet, or it is damaged")
    found = dialect.find(sample, kind, partial(_match, venue, kind))
    if found is None and len(sample) < dialect.SAMPLE:
        return None
    if found is None or (found.offset == dialect.SAMPLE and not found.is_paper):
        raise InputError(name, f"no header ends in the first {dialect.SAMPLE >> 20} MiB, the limit on its length", 1)
    if found.columns.missing or found.columns.clashes:
        other = dialect.find(sample, _OTHER[kind], partial(_match, venue, _OTHER[kind]))
        _check(name, found.columns, kind, bool(other and not other.columns.missing), found.header_line)
    return PaperTrades(text, found) if found.is_paper and kind == "trades" else CsvFile(text, found)


def _check(name: str, found: columns.Columns, kind: str, fits_other: bool, line: int | None) -> None:
    if found.missing and fits_other:
        raise InputError(name, _SWAPPED[kind], line)
    if found.missing:
        header = shown(", ".join(found.names), 200)
        advice = "Name it with --column FIELD=NAME, or use a --venue profile"
        raise InputError(name, f"there is no column {', '.join(found.missing)} among {header}. {advice}", line)
    for field, clash in found.clashes.items():
        if field in found.fields and field != "owner":  # an owner matters only to self-trade prevention
            raise InputError(name, clash, line)
