"""Writes the table layout: CSV, or Parquet by the file's extension."""

import csv
import re
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path
from types import SimpleNamespace
from typing import Protocol

import pyarrow as pa
import pyarrow.csv

from cda_check.logs.decode.cells.ids import ESCAPED
from cda_check.model import CheckError

PARQUET = (".parquet", ".pq")
ROW_GROUP = 1 << 16
# Not from the table of fields: another type for any column would change the bytes that cda-gen writes.
_DECIMALS = {
    "quantity",
    "price",
    "stop_price",
    "display_quantity",
    "loss",
    "last_price",
    "shown_quantity",
    "traded_quantity",
}
_DECIMALS |= {f"{day}_{name}" for day in ("due", "got") for name in ("quantity", "price", "cash")}
_FORMULA = re.compile(r"'*[-+=@]")
_INTEGER = r"^(0|-?[1-9][0-9]{0,17})$"


class RowWriter(Protocol):
    """Anything that takes rows as a `csv.writer` does."""

    def writerows(self, rows: Iterable[Iterable[object]], /) -> None: ...


def is_parquet(path: str) -> bool:
    return path.lower().endswith(PARQUET)


def check_layout(path: str, layout: str) -> None:
    """Refuses the paper layout for a Parquet file."""
    if layout == "paper" and is_parquet(path):
        raise CheckError(f"{path}: the paper layout is text, and cannot be Parquet")


def as_text(name: str, path: str) -> str:
    """Escapes an id or a symbol, so that no spreadsheet runs it and no terminal obeys it. Our reader undoes both."""
    if not is_parquet(path) and (not name.isprintable() or name.startswith(ESCAPED)):
        return ESCAPED + "".join(
            mark if mark.isprintable() and mark != "\\" else f"\\u{{{ord(mark):x}}}" for mark in name
        )
    is_formula = _FORMULA.match(name) and not re.fullmatch(r"-[0-9]+", name)
    return "'" + name if is_formula and not is_parquet(path) else name


@contextmanager
def rows_to(draft: Path, path: str, header: Sequence[str] | None) -> Iterator[RowWriter]:
    """Yields a writer of rows to `draft`, in the format that `path` calls for."""
    text = draft.with_name(draft.name + ".csv") if is_parquet(path) else draft
    with text.open("w", encoding="utf-8", newline="") as file:
        # The csv module quotes a CR or LF in a cell only if rows end in both. The file keeps just the LF.
        writer = csv.writer(SimpleNamespace(write=lambda row: file.write(row[:-2] + "\n")), lineterminator="\r\n")
        writer.writerows([header] if header else [])
        yield writer
    if header and is_parquet(path):
        _to_parquet(text, draft, header)


def _to_parquet(text: Path, target: Path, header: Sequence[str]) -> None:
    """Converts CSV to Parquet. The rows go through text because a column's type depends on all its values."""
    import pyarrow.compute as pc
    import pyarrow.parquet as pq

    has_text = dict.fromkeys(header, False)
    decimals = dict.fromkeys(header, 0)
    for rows in _read(text, header):
        for name, cells in zip(header, rows.columns, strict=True):
            has_text[name] = (
                has_text[name] or not pc.all(pc.match_substring_regex(cells, _INTEGER), min_count=0).as_py()
            )
            if has_text[name] and name in _DECIMALS:
                fractions = pc.replace_substring_regex(cells, r"^[^.]*\.?", "")
                decimals[name] = max(decimals[name], pc.max(pc.binary_length(fractions)).as_py() or 0)
    schema = pa.schema((name, _type_of(name, has_text[name], decimals[name])) for name in header)
    with pq.ParquetWriter(target, schema) as writer:
        for rows in _read(text, header):
            try:
                writer.write_batch(rows.cast(schema), ROW_GROUP)
            except pa.ArrowInvalid as error:
                raise CheckError(f"Parquet cannot hold these numbers in one column ({error}); write CSV") from error


def _type_of(name: str, has_text: bool, decimals: int) -> pa.DataType:
    if has_text and name in _DECIMALS:
        return pa.decimal128(38, decimals)
    return pa.string() if has_text or name in ("symbol", "finding") else pa.int64()


def _read(text: Path, header: Sequence[str]) -> Iterator[pa.RecordBatch]:
    with pyarrow.csv.open_csv(
        text,
        pyarrow.csv.ReadOptions(block_size=2 << 20, use_threads=False),
        pyarrow.csv.ParseOptions(newlines_in_values=True),
        pyarrow.csv.ConvertOptions(
            column_types=dict.fromkeys(header, pa.string()), null_values=[""], strings_can_be_null=True
        ),
    ) as reader:
        yield from reader
