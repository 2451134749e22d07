"""Writes records to files in the dress's format, archive and layout."""

import bz2
import gzip
import io
import json
import lzma
import re
import zipfile
from pathlib import Path

import pyarrow as pa
import pyarrow.parquet as pq

from tests.simulator import fix

SEPARATORS = {"csv": ",", "semicolons": ";"}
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


def _write_file(name, records, columns, dress, damage):
    content = _parquet(records, columns) if dress.format == "parquet" else _text(records, columns, dress.format)
    content = _packed(content, dress.archive)
    path = Path(name + "." + dress.archive if dress.archive else name)
    path.write_bytes(damage(content) if damage else content)
    return str(path)


def _text(records, columns, format):
    if format == "fix":
        lines = map(fix.line, records)
    elif format == "jsonl":
        lines = ("{" + ",".join(map(_json_member, record.items())) + "}" for record in records)
    elif format == "pairs":
        lines = ("|".join(f"{name}={cell}" for name, cell in record.items()) for record in records)
    else:
        rows = ([record.get(name, "") for name in columns] for record in records)
        lines = map(SEPARATORS[format].join, [columns, *rows])
    return "".join(line + "\n" for line in lines).encode()


def _json_member(pair):
    name, cell = pair
    return f'"{name}":{cell if NUMBERS.search(name) else json.dumps(cell)}'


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
