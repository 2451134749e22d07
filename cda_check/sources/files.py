"""Opens a log's files, each as the format that its content shows it to be."""

from __future__ import annotations

import codecs
import os
import re
from collections.abc import Iterator, Mapping, Sequence
from contextlib import ExitStack
from functools import partial
from typing import TypeAlias

import pyarrow as pa

from cda_check.model.errors import InputError
from cda_check.sources import folder
from cda_check.sources.blocks import Text
from cda_check.sources.formats import dialect
from cda_check.sources.formats.arrow_table import ArrowTable, TypedTable
from cda_check.sources.formats.csv_file import CsvFile
from cda_check.sources.formats.fix_file import NO_MESSAGES, FixLogs, is_fix
from cda_check.sources.formats.jsonl_file import JsonLines, is_json
from cda_check.sources.formats.pairs_file import PairLines, separator_of
from cda_check.sources.formats.paper_file import PaperTrades
from cda_check.sources.signatures import is_dbn, is_itch
from cda_check.sources.source import Source
from cda_check.sources.table import Table

Input: TypeAlias = str | os.PathLike[str] | pa.Table
STANDARD_INPUT = "standard input"


class LogFiles:
    """The files of one log. Pipes are copied once, so that they can be opened again under other settings."""

    def __init__(self, log: Input, kind: str, cleanup: ExitStack) -> None:
        self.name = name_of(log, kind)
        self.memory = None if isinstance(log, str | os.PathLike) else pa.table(log)
        self.sources: list[tuple[Source, Mapping[str, str]]] = []
        self.passed_over: list[str] = []
        if self.memory is None and log != "-" and os.path.isdir(log):
            found = folder.listing(self.name)
            if not found.parts:
                raise InputError(self.name, "this is a folder with no parts; expected a file, or a folder of files")
            self.sources = [(Source(path, path, cleanup), folder.keys_of(path, self.name)) for path in found.parts]
            self.passed_over = found.passed_over
        elif self.memory is None:
            self.sources = [(Source(os.fspath(log), self.name, cleanup), {})]

    def fix_logs(self, encoding: str | None) -> FixLogs | None:
        """If that is what the files are."""
        found = []
        for source, _ in self.sources:
            if len(self.sources) > 1 and NO_MESSAGES.fullmatch(source.name):
                continue
            if source.start().startswith(b"PAR1"):
                return None
            text = Text(source, encoding)
            if (line := _first_line(text.start(1 << 16))) and not is_fix(line):
                return None
            found += [(text, line)] * bool(line)
        return FixLogs(found) if found else None

    def tables(self, judge: dialect.Judge, encoding: str | None, has_header: bool) -> Iterator[Table]:
        """Blank files give none."""
        if self.memory is not None and self.memory.num_columns:
            yield ArrowTable(self.name, self.memory)
        rows = 0
        names: list[str] = []
        for source, keys in self.sources:
            table = open_table(source, keys, judge, encoding, has_header, names)
            if isinstance(stored := table.part if isinstance(table, folder.Partition) else table, TypedTable):
                stored.first_line, rows = rows + 1, rows + stored.rows
            if table is not None:
                yield table


def name_of(log: Input, kind: str) -> str:
    if not isinstance(log, str | os.PathLike):
        return f"{kind} table"
    return STANDARD_INPUT if log == "-" else os.fspath(log)


def _first_line(sample: bytes) -> bytes:
    """That is neither blank nor a comment."""
    found = re.search(rb"^[ \t]*([^#\s].*?)\r?$", sample.removeprefix(codecs.BOM_UTF8), re.MULTILINE)
    return found[1] if found else b""


def open_table(
    source: Source,
    keys: Mapping[str, str],
    judge: dialect.Judge,
    encoding: str | None,
    has_header: bool,
    names: list[str],
) -> Table | None:
    """`keys` are the columns in a part's path, and `names` those that earlier parts with keyed rows had."""
    table = _open(source, partial(_judge_with, judge, keys), encoding, has_header, names)
    return folder.Partition(table, keys) if table and keys else table


def _judge_with(judge: dialect.Judge, keys: Mapping[str, str], names: Sequence[str]) -> dialect.Fit:
    return judge([*names, *(key for key in keys if key not in names)])


def _open(
    source: Source, judge: dialect.Judge, encoding: str | None, has_header: bool, names: list[str]
) -> Table | None:
    if source.start().startswith(b"PAR1"):
        from cda_check.sources.formats.parquet_file import ParquetFile  # slow to import

        table = ParquetFile(source.name, source.unpacked())
        return table if table.names else None
    if is_dbn(source.start()) or is_itch(source.start()):
        raise InputError(source.name, "this is a market data feed; give it alone, with no other log and no profile")
    text = Text(source, encoding)
    sample = text.start(dialect.SAMPLE)
    if b"\0" in sample[:512] or (sample.endswith(b"PAR1") and b"\0" in sample):
        raise InputError(source.name, "this is not text or Parquet, or it is damaged; save it as one of those")
    line = _first_line(sample)
    if is_fix(line):
        raise InputError(source.name, "this is a FIX log; give it alone, or a folder that has only such logs")
    if is_json(line):
        return JsonLines(text, sample, names)
    found = dialect.find(sample, judge, has_header)
    if (separator := separator_of(line)) and not (found and judge(found.names).is_complete):
        return PairLines(text, sample, names, separator)
    if found is None and len(sample) < dialect.SAMPLE:
        return None
    if found is None or (found.offset == dialect.SAMPLE and found.header):
        cause = f"no header ends in the first {dialect.SAMPLE >> 20} MiB, the limit; check the file's line ends"
        raise InputError(source.name, cause, 1)
    return PaperTrades(text, found) if found.names is dialect.PAPER_TRADES else CsvFile(text, found)
