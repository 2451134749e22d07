"""Finds the lines of a text file that are not rows: titles, comments, units, totals and repeated headers.

One is left out only if it could not be a row of the log. Any other line goes on, to be decoded or refused.
"""

import re
from collections.abc import Callable, Sequence

from cda_check.logs.decode import commands, kernels
from cda_check.logs.decode.cells import is_null, numbers, times
from cda_check.logs.decode.lookup import Lookup
from cda_check.logs.decode.raw import RawRows
from cda_check.model import PARTIES, Account, InputError, accounts, fold, line_of, narrowed
from cda_check.native import arrays, vectors
from cda_check.sources.table import Rows, Table, Wanted

_COUNT = re.compile(r"\(?\d[\d,]* (rows?|records?)( (affected|selected|returned|in set.*))?\)?\.?", re.IGNORECASE)
_TOTAL = re.compile(
    r"((grand|sub) ?)?(totals?|sum|summe|gesamt|合计|总计|合計|count|end of \w+|eof|trailer)\b.{0,40}", re.IGNORECASE
)
_RULE = re.compile(r"[-=+_*|` ]{3,}")
_PROSE = re.compile(r"\W*[^\W\d]{2,}\W*\s.*[^\W\d]{2}.*|[^\W\d]{2,}:? \d.*")
_ANY = bytes([1] * 256)
_NOT_HASH = _ANY[:35] + b"\0" + _ANY[36:]
_NOT_EMPTY = b"\0" + _ANY[1:]
_DIGIT = bytes(chr(byte) in "-0123456789" for byte in range(256))


class NonRows:
    """Tells a table's rows from its other lines."""

    def __init__(self, table: Table, kind: str, lookup: Lookup) -> None:
        self.table = table
        self.has_commands = kind == "orders" and commands.field_of(lookup) != "quantity"
        self.lookup = lookup
        self.header = [fold(name) for name in table.names[: table.width]]
        self.ids = [at for name in PARTIES for at in lookup.columns.fields.get(name, ())]
        self.numbers = [at for name in ("quantity", "price") for at in lookup.columns.fields.get(name, ())]

    def check_titles(self) -> None:
        """Refuses a line above the header that looks like a row."""
        for line, cells in self.table.titles:
            if not cells[0].startswith("#") and self._could_be_row(cells):
                cause = "this line stands above the header, but looks like a row"
                raise InputError(self.table.name, f"{cause}. Move it below, or begin it with # if it is a title", line)

    def strip(self, raw: RawRows, whole: Callable[[], Rows], is_last: bool, account: Account) -> RawRows:
        """Returns the raw rows without the lines that are not rows, which it enters in the account.

        `whole` parses the piece again with every column, which few pieces need.
        """
        if not (suspects := sorted(self._suspects(raw))):
            return raw
        rows = whole()
        position = {line: row for row, line in enumerate(rows.lines)}
        kept = arrays.copy(arrays.constant(1, raw.size))
        reasons: dict[int, str | None] = {}
        for row in suspects:
            line = line_of(raw.places[row])
            cells = [
                narrowed(each.cell(position[line]).decode(errors="replace")).strip() for each in rows.cells.values()
            ]
            is_overlong = raw.widths is not None and raw.widths[row] > self.table.width
            follows_header = line - 1 == sum(self.table.preamble.values()) or reasons.get(row - 1) == accounts.HEADER
            reasons[row] = self._reason(cells, line, follows_header, is_overlong)
        for row, reason in reasons.items():
            # Prose of no known form could be a damaged row, unless it closes the file.
            if reason and (reason != accounts.TEXT or (is_last and all(map(reasons.get, range(row, raw.size))))):
                account.leave_out(reason, 1, raw.places[row])
                kept[row] = 0
        return raw.only(arrays.rows_with(kept, 1))

    def _suspects(self, raw: RawRows) -> set[int]:
        """Returns the indices of the lines that may not be rows. It is quick, and includes few ordinary rows."""
        found = set(kernels.unexpected(*raw.columns[0].text, _NOT_HASH))
        if self.has_commands:
            codes = commands.of(raw, self.lookup)
            return found.union(
                arrays.rows_with(codes, commands.UNKNOWN) if vectors.count(codes, commands.UNKNOWN) else ()
            )
        for at, initials in [*((at, _NOT_EMPTY) for at in self.ids), *((at, _DIGIT) for at in self.numbers[:1])]:
            found.update(kernels.unexpected(*raw.columns[at].text, initials))
        return found

    def _reason(self, cells: list[str], line: int, follows_header: bool, is_overlong: bool) -> str | None:
        filled = [cell for cell in cells if cell]
        if cells[0].startswith("#") and [fold(cell) for cell in cells] != self.header:
            if not self._could_be_row([cells[0].lstrip("# "), *cells[1:]]):
                return accounts.COMMENT
            if cells[0].startswith("# ") or 0 in self.lookup.columns.used() - set(self.ids):
                cause = "this line begins like a comment, but looks like a row. Take the # away, or the whole line"
                raise InputError(self.table.name, cause, line)
        if is_overlong:
            return None
        if not filled:
            return accounts.BLANK
        if [fold(cell) for cell in cells] == self.header and self.table.header_line:
            return accounts.HEADER
        if _TOTAL.fullmatch(filled[0]) and self._is_total(cells, filled[0]):
            return accounts.FOOTER
        if self._could_be_row(cells):
            return None
        if all(map(_RULE.fullmatch, filled)) or (len(filled) == 1 and _COUNT.fullmatch(filled[0])):
            return accounts.FOOTER
        if any(cells == [*title, *[""] * len(cells)][: len(cells)] for _, title in self.table.titles):
            return accounts.TITLE
        if follows_header and self._are_units(cells):
            return accounts.UNITS
        return accounts.TEXT if len(filled) == 1 and _PROSE.fullmatch(filled[0]) else None

    def _could_be_row(self, cells: Sequence[str]) -> bool:
        cells = [*cells, *[""] * len(self.table.names)]
        if self.has_commands and self._command(cells) != commands.UNKNOWN:
            return True
        has_quantity = any(_is_like_a_number(cells[at]) for at in self.numbers[:1])
        has_ids = len(self.ids) > 1 and all(_is_like_a_number(cells[at]) for at in self.ids)
        return has_ids or (has_quantity and any(cells[at] for at in self.ids))

    def _is_total(self, cells: Sequence[str], label: str) -> bool:
        """Returns whether the cells that say what a row is, its command or its ids, hold at most a total's label."""
        verbs = self.lookup.columns.fields.get(commands.field_of(self.lookup), []) if self.has_commands else self.ids
        return all(cells[at] in ("", label) for at in verbs if at < len(cells))

    def _are_units(self, cells: Sequence[str]) -> bool:
        units = [cells[at] for at in self.numbers if at < len(cells) and not is_null(cells[at])]
        has_digits = any(re.search(r"(?<![a-z(\d])\d", cells[at], re.I) for at in self.ids if at < len(cells))
        return bool(units) and not has_digits and not any(map(_is_like_a_number, units))

    def _command(self, cells: Sequence[str]) -> int:
        rows = Rows.of([0], [[cell.encode() for cell in cells]], Wanted(range(len(self.table.names))), 1)
        return commands.of(RawRows.of(rows, 0), self.lookup)[0]


def _is_like_a_number(cell: str) -> bool:
    """Returns whether a cell is a number, even a damaged one, and not a date or a sentence."""
    text = numbers.split_currency(cell)[0]
    if numbers.readings(text) or numbers.infinity(text):
        return True
    return bool(re.fullmatch(r"[-+]?\d\S*", text)) and not times.split(text)
