"""One log, as a stream of batches that can be read again and again."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from typing import Any

import pyarrow as pa

from cda_check.model import arrays
from cda_check.model.errors import BadCell, InputError, shown
from cda_check.read import habits, kernels, raw
from cda_check.read.cells import Unsettled
from cda_check.read.context import Context
from cda_check.read.decode import NUMBERS, Decoder
from cda_check.read.raw import File
from cda_check.read.workers import Workers


class Reread(Exception):
    """Something new is known about a file, and the batches so far may be wrong."""


class Log:
    def __init__(self, file: File, kind: str, context: Context, workers: Workers) -> None:
        self.file = file
        self.kind = kind
        self.context = context
        self.workers = workers
        self.decoder = Decoder(file, kind, context)
        self.sibling: Log | None = None
        self.kept: list[pa.RecordBatch] | None = None
        self.count = 0  # of rows, once a pass has reached the end
        pieces = (self.decoder.kept(file.parse(chunk)) for chunk in file.chunks())
        first = next((rows for rows in pieces if len(rows.lines)), None)
        self.is_empty = first is None
        if first is not None:
            self.decoder.study(first)

    def batches(self, keep: int, workers: Workers | None = None) -> Iterator[pa.RecordBatch]:
        """A log of up to `keep` bytes stays in memory for the next pass."""
        if self.kept is not None:
            yield from self.kept
            return
        kept: list[pa.RecordBatch] = []
        count = skipped = 0
        try:
            for rows, left_out in (workers or self.workers).map(self._decode, self.file.chunks()):
                count += rows.num_rows
                skipped += left_out
                keep -= rows.get_total_buffer_size()
                if keep < 0:
                    kept.clear()
                elif rows.num_rows:
                    kept.append(rows)
                if rows.num_rows:
                    yield rows
        except Unsettled as doubt:
            self._settle(doubt.habit)
            raise Reread from None
        self.count, self.kept = count, kept if keep >= 0 else None
        if skipped:
            self.context.note(f"{self.kind} skipped", f"{self.file.name}: rows that the profile skips: {skipped:,}")

    def explain(self, bad: BadCell) -> InputError:
        """Finds the cell again, so that a clean file need not keep its text."""
        line, fields = abs(bad.line), self.file.columns.fields
        at = fields.get(bad.field, fields.get("maker_id") if bad.field.endswith("_id") else None)
        if at is None:
            expected = bad.cause.partition("expected ")[2]
            cause = f"there is no {bad.field} column; expected {expected}" if expected else f"the row {bad.cause}"
            return InputError(self.file.name, cause, line)
        cell = self.cell(line, at, bad.place).strip()
        if cell:
            cause = f"{shown(cell)} {'is not usable; ' if bad.cause.startswith('expected') else ''}{bad.cause}"
        else:
            cause = "the cell is empty; " + bad.cause[max(0, bad.cause.find("expected")) :]
        return InputError(self.file.name, cause, line, self.file.columns.names[at])

    def _decode(self, chunk: Any) -> tuple[pa.RecordBatch, int]:
        rows = self.file.parse(chunk)
        kept = self.decoder.kept(rows)
        try:
            return self.decoder.decode(kept), len(rows.lines) - len(kept.lines)
        except BadCell as bad:
            bad.line *= 1 if self.kind == "orders" else -1
            raise

    def cell(self, line: int, at: int, place: int = 0) -> bytes:
        """`place` counts among the rows on that line: a line of the paper's trade book has several."""
        rows = self.file.parse(next(chunk for chunk in self.file.chunks() if line < chunk.first_line + chunk.lines))
        row = kernels.find(arrays.view(rows.lines), line)[place]
        return bytes(raw.as_text(rows.cells[at].slice(row, 1))[0].as_py())

    def _settle(self, habit: str) -> None:
        own = self.decoder.habits
        if habit == "date_order":
            answer = habits.date_order(self._sightings(("timestamp", "date")))
        else:
            answer = habits.decimal_mark(self._sightings((*NUMBERS, "timestamp")))
            if isinstance(answer, BadCell) and self.sibling and self.sibling.file.separator == own.separator:
                answer = habits.evident_mark(self.sibling._sightings(NUMBERS)) or answer
        if isinstance(answer, BadCell):
            raise self.explain(answer)
        setattr(own, "date_order" if habit == "date_order" else "mark", answer)

    def _sightings(self, fields: Sequence[str]) -> Iterator[habits.Sighting]:
        """Each distinct cell of these fields, a piece of the file at a time."""
        for chunk in self.file.chunks():
            rows = self.decoder.kept(self.file.parse(chunk))
            for field in fields:
                if field in self.decoder.fields:
                    column = self.decoder.column(rows, field)
                    cells, indices = column.distinct()
                    lines = dict(zip(indices[::-1], column.lines[::-1], strict=True))
                    for index, line in sorted(lines.items()):
                        yield line, field, cells[index].decode(errors="replace").strip()
