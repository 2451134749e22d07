"""Opens a log's files, each as the format that its content shows it to be."""

import os
from collections.abc import Iterator, Mapping, Sequence
from contextlib import ExitStack
from dataclasses import dataclass
from functools import partial
from typing import TypeAlias

import pyarrow as pa

from cda_check.model import InputError
from cda_check.sources import folder
from cda_check.sources.blocks import Text
from cda_check.sources.formats import dialect, registry
from cda_check.sources.formats.arrow_table import ArrowTable, TypedTable
from cda_check.sources.formats.fix_file import NO_MESSAGES, FixLogs, is_fix
from cda_check.sources.formats.keyed_file import Keys
from cda_check.sources.formats.registry import Candidate, first_line
from cda_check.sources.signatures import is_parquet
from cda_check.sources.source import Source, fix
from cda_check.sources.table import Table

Input: TypeAlias = str | os.PathLike[str] | pa.Table
STANDARD_INPUT = "standard input"
PACKING = 8  # how much smaller an archive or a Parquet file usually is


@dataclass(frozen=True)
class NamedPath:
    """A temporary file, which messages and reports call by another name than its path."""

    path: str
    name: str
    earlier: tuple["NamedPath", ...] = ()  # the log's other parts, which come before this one

    def __fspath__(self) -> str:
        return self.path


class LogFiles:
    """The files of one log. Every pass over them, under any settings, sees the same bytes."""

    def __init__(self, log: Input, kind: str, cleanup: ExitStack, is_alone: bool = True) -> None:
        """Finds the files. Unless the log is alone, `open_together` fixes their bytes."""
        self.name = name_of(log, kind)
        self.memory = None if isinstance(log, str | os.PathLike) else pa.table(log)
        self.sources: list[tuple[Source, Mapping[str, str]]] = []
        self.passed_over: list[str] = []
        if self.memory is None and log != "-" and os.path.isdir(log):
            found = folder.listing(self.name)
            if not found.parts:
                raise InputError(self.name, "this folder has no files of data; expected a file, or a folder of files")
            self.sources = [(Source(path, path, cleanup), folder.keys_of(path, self.name)) for path in found.parts]
            self.passed_over = found.passed_over
        elif self.memory is None:
            parts = (*log.earlier, log) if isinstance(log, NamedPath) else (log,)
            self.sources = [(Source(os.fspath(part), name_of(part, kind), cleanup), {}) for part in parts]
        if is_alone:
            fix([source for source, _ in self.sources])

    def require_unchanged(self) -> None:
        """Raises if a file has done anything but grow. Leaving `cleanup` does so too."""
        for source, _ in self.sources:
            source.require_unchanged()

    def cut_at_last_record(self, encoding: str | None) -> None:
        """Leaves out an unfinished last record, or refuses a log that cannot be read while it is being written."""
        for source, _ in self.sources:
            if cause := registry.why_not_in_progress(source, encoding):
                raise InputError(source.name, cause)
            source.cut_at_last_line_end(encoding)
        parts = [source for source, _ in self.sources if not NO_MESSAGES.fullmatch(source.name)]
        if len(parts) > 1 and any(is_fix(first_line(Text(part, encoding).start(1 << 16))) for part in parts):
            cause = "each FIX log may have reached another time, which would leave gaps when they are merged"
            raise InputError(self.name, f"{cause}; give --in-progress one log that has all the sessions")
        for source in parts[:-1]:
            source.may_stop_in_a_row = False
            if source.is_cut:
                cause = "it stops in the middle of a line, but --in-progress lets only a folder's last part do so"
                raise InputError(source.name, f"{cause}; end the line, or check the logs once they are whole")

    def unfinished(self) -> list[Source]:
        """Returns the files whose last record was left out as unfinished."""
        return [source for source, _ in self.sources if source.is_cut or source.open_line]

    def size(self) -> int:
        """Estimates the size of the log as plain text, in bytes."""
        sizes = (
            source.snapshot.size * (PACKING if source.compression or is_parquet(source.start()) else 1)
            for source, _ in self.sources
        )
        return sum(sizes) if self.memory is None else int(self.memory.nbytes)

    def fix_logs(self, encoding: str | None) -> FixLogs | None:
        """Returns the files as one table of FIX messages, or None if they are not FIX session logs."""
        found = []
        for source, _ in self.sources:
            if len(self.sources) > 1 and NO_MESSAGES.fullmatch(source.name):
                continue
            if is_parquet(source.start()):
                return None
            text = Text(source, encoding)
            if (line := first_line(text.start(1 << 16))) and not is_fix(line):
                return None
            found += [(text, line)] * bool(line)
        return FixLogs(found) if found else None

    def tables(self, judge: dialect.Judge, encoding: str | None, has_header: bool) -> Iterator[Table]:
        """Yields a table for each part, or for the Arrow table that was given. Blank files give none."""
        if self.memory is not None and self.memory.num_columns:
            yield ArrowTable(self.name, self.memory)
        rows = 0
        known = Keys()
        for source, keys in self.sources:
            table = open_table(source, keys, judge, encoding, has_header, known.names, known.lists)
            if isinstance(stored := table.part if isinstance(table, folder.Partition) else table, TypedTable):
                stored.first_line, rows = rows + 1, rows + stored.rows
            if table is not None:
                yield table


def open_together(logs: Mapping[str, Input], cleanup: ExitStack) -> dict[str, LogFiles]:
    """Opens logs, by kind, as they all are at one moment."""
    files = {kind: LogFiles(log, kind, cleanup, is_alone=False) for kind, log in logs.items()}
    fix([source for each in files.values() for source, _ in each.sources])
    return files


def name_of(log: Input, kind: str) -> str:
    """Returns what messages call this log."""
    if isinstance(log, NamedPath):
        return log.name
    if not isinstance(log, str | os.PathLike):
        return f"{kind} table"
    return STANDARD_INPUT if log == "-" else os.fspath(log)


def open_table(
    source: Source,
    keys: Mapping[str, str],
    judge: dialect.Judge,
    encoding: str | None,
    has_header: bool,
    names: list[str],
    lists: dict[str, list[str]] | None = None,
) -> Table | None:
    """Opens one file as a table, or returns None if it is blank.

    `keys` are the columns in a part's path, and `names` and `lists` what earlier parts with keyed rows had.
    """
    known = Keys(names, {} if lists is None else lists)
    table = registry.open_table(Candidate(source, partial(_judge_with, judge, keys), encoding, has_header, known))
    return folder.Partition(table, keys) if table and keys else table


def _judge_with(judge: dialect.Judge, keys: Mapping[str, str], names: Sequence[str]) -> dialect.Fit:
    return judge([*names, *(key for key in keys if key not in names)])
