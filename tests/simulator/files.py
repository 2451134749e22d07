"""Writes records to files in the dress's format, archive and layout."""

import bz2
import gzip
import io
import json
import lzma
import re
import zipfile
from itertools import groupby
from pathlib import Path

import pyarrow as pa
import pyarrow.parquet as pq

from tests.simulator import fix

SEPARATORS = {"csv": ",", "semicolons": ";"}
BANNER = "Export of the day\n"
PREFIX = "2024-01-02T10:00:00Z INFO "
PAPER_WORDS = {"buy": "Buy", "sell": "Sell", "delete": "Del"}
NUMBERS = re.compile("quantity|price|^sequence$")


def write(name, records, dress, least, damage=None):
    """Writes one log, and returns its path. It has the columns in `least` even with no rows. `damage` changes bytes."""
    columns = list(dict.fromkeys([*least, *(column for record in records for column in record)]))
    if dress.layout != "parts" or len(records) < 3:
        return _write_file(name, records, columns, dress, damage)
    Path(name).mkdir()
    size = -(-len(records) // 3)
    for part, at in enumerate(range(0, len(records), size), 9):
        _write_file(f"{name}/part-{part}", records[at : at + size], columns, dress, damage if at else None)
    return name


def first_line(dress):
    """The line, or Parquet's row, of a file's first record."""
    return 1 + (dress.format in (*SEPARATORS, "array")) + (dress.wrapping == "banner")


def _write_file(name, records, columns, dress, damage):
    content = _parquet(records, columns) if dress.format == "parquet" else _text(records, columns, dress)
    content = _packed(content, dress.archive)
    path = Path(name + "." + dress.archive if dress.archive else name)
    path.write_bytes(damage(content) if damage else content)
    return str(path)


def _text(records, columns, dress):
    if dress.format == "fix":
        lines = map(fix.line, records)
    elif dress.format == "paper":
        lines = _paper(records)
    elif dress.format in ("jsonl", "array"):
        lines = map(_json, _with_lists(records) if dress.lists_fills and "maker_id" in columns else records)
        lines = (line.replace("E", r"\u0045").replace("y", r"\u0079") if dress.is_escaped else line for line in lines)
    elif dress.format == "pairs":
        lines = ("|".join(f"{name}={cell}" for name, cell in record.items()) for record in records)
    else:
        rows = [columns, *([record.get(name, "") for name in columns] for record in records)]
        if dress.wrapping == "prefix":
            rows = [[str(number) if number >= 0 else "", *row] for number, row in enumerate(rows, -1)]
        rows = [[f'"{cell}"' if dress.is_escaped and cell else cell for cell in row] for row in rows]
        lines = map(SEPARATORS[dress.format].join, rows)
    if dress.format == "array":
        return ("[\n" + ",\n".join(lines) + "\n]\n").encode()
    prefix = PREFIX if dress.wrapping == "prefix" and dress.format not in SEPARATORS else ""
    banner = BANNER if dress.wrapping == "banner" and records else ""
    return (banner + "".join(prefix + line + "\n" for line in lines)).encode()


def _paper(records):
    for _, group in groupby(records, lambda record: record.step):
        first, *others = group
        if "command" in first:
            cells = [first["id"], first["timestamp"], first.get("quantity", "1"), first.get("price", "0")]
            yield ",".join([PAPER_WORDS[first["command"]], *cells])
        else:
            yield ";".join(
                ",".join(each[name] for name in ("bid_id", "ask_id", "quantity")) for each in [first, *others]
            )


def _with_lists(records):
    """Gathers each taker's fills into one record."""

    def cells(record, are_own):
        return {name: cell for name, cell in record.items() if (name in ("maker_id", "quantity", "price")) == are_own}

    for shared, fills in groupby(records, lambda record: cells(record, are_own=False)):
        yield shared | {"fills": [cells(fill, are_own=True) for fill in fills]}


def _json(record):
    def value(name, cell):
        if isinstance(cell, list):
            return "[" + ",".join(map(_json, cell)) + "]"
        return cell if NUMBERS.search(name) else json.dumps(cell)

    return "{" + ",".join(f'"{name}":{value(name, cell)}' for name, cell in record.items()) + "}"


def _parquet(records, columns):
    def typed(name):
        cells = [record.get(name) for record in records]
        is_whole = name != "symbol" and all(re.fullmatch(r"-?\d{1,18}", cell) for cell in cells if cell)
        return pa.array(cells, pa.string()).cast(pa.int64() if is_whole else pa.string())

    sink = io.BytesIO()
    pq.write_table(pa.table({name: typed(name) for name in columns}), sink, row_group_size=1000)
    return sink.getvalue()


def _packed(content, archive):
    if archive == "zip":
        sink = io.BytesIO()
        with zipfile.ZipFile(sink, "w", zipfile.ZIP_DEFLATED) as opened:
            opened.writestr(zipfile.ZipInfo("log"), content)
        return sink.getvalue()
    packers = {
        "gz": lambda data: gzip.compress(data, mtime=0),
        "bz2": bz2.compress,
        "xz": lambda data: lzma.compress(data, preset=0),
        "zst": lambda data: pa.compress(data, "zstd", asbytes=True),
    }
    return packers[archive](content) if archive else content
