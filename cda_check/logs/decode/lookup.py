"""Finds a field's cells: in its column, or wherever the profile says for some rows."""

from collections.abc import Collection, Mapping
from functools import partial

from cda_check.logs.decode import joins
from cda_check.logs.decode.cells import as_listed, is_null, text_of, words
from cda_check.logs.decode.columns import Columns
from cda_check.logs.decode.raw import Column, RawRows, Refused
from cda_check.model import LogProfile
from cda_check.model.profile import Join, names_in
from cda_check.native import arrays, vectors


class Lookup:
    """Gets each field's cells from one kind of raw rows, by the matched columns and the profile."""

    def __init__(self, columns: Columns, profile: LogProfile) -> None:
        self.columns = columns
        self.profile = profile

    def __contains__(self, field: object) -> bool:
        return field in self.columns.fields

    def column(self, raw: RawRows, field: str) -> Column:
        """Returns a field's cells, with the profile's `when` rules and values applied.

        A field that holds one of a few words keeps the venue's codes. `word` translates those.
        """
        if isinstance(join := self.profile.columns.get(field), Join):
            column = self._named(raw, field, join)
        else:
            *spares, column = [raw.columns[at] for at in self.columns.fields[field]] or [Column.constant("", raw.size)]
            for earlier in reversed(spares):
                column = self._merged(field, earlier, column)
        for rule in reversed(self.profile.when):
            if field in rule.set:
                column = column.unless(self.meets(raw, rule.cells), Column.constant(rule.set[field], raw.size))
            elif field in rule.columns:
                other = self._named(raw, field, rule.columns[field])
                column = column.unless(self.meets(raw, rule.cells), other)
        if field in self.profile.values and field not in words.SPELLINGS:
            column = column.respelled(partial(self._translate, field))
        return column

    def skips_by_id(self) -> list[str]:
        """Returns the columns that the profile skips rows by, and that hold a whole id."""
        whole = () if isinstance(self.profile.columns.get("id"), Join) else self.columns.fields.get("id", ())
        return [name for name in self.profile.skip if self.columns.position(name) in whole]

    def word(self, field: str, cell: bytes) -> str:
        """Returns a cell's text, or the word that the profile gives for that code."""
        text = text_of(self._translate(field, cell))
        return words.plain_type(text, self) if field == "type" else text

    def source_of(self, raw: RawRows, field: str, row: int) -> str | None:
        """Returns the name of the column from which a row has this field. Of joined ones, it is any that is empty."""
        rules = [rule for rule in self.profile.when if field in rule.columns and self.meets(raw, rule.cells)[row]]
        chosen = rules[0].columns[field] if rules else self.profile.columns.get(field)
        if not chosen:
            return self.columns.name_of(field)
        positions = [self.columns.position(name) for name in ([chosen] if isinstance(chosen, str) else chosen)]
        cells = {self.columns.names[at]: raw.columns[at].cell(row) for at in positions}
        if isinstance(chosen, Join):
            return next((name for name, cell in cells.items() if not cell.strip()), " + ".join(cells))
        return next((name for name, cell in cells.items() if not is_blank_or_zero(cell)), list(cells)[-1])

    def _merged(self, field: str, earlier: Column, later: Column) -> Column:
        """Merges two columns of one field, taking the first cell that is neither empty nor 0.

        Guessed columns must not disagree.
        """
        if not (clash := self.columns.clashes.get(field)):
            return earlier.unless(earlier.coded(field, is_blank_or_zero), later)
        forward, backward = earlier.or_else(later), later.or_else(earlier)
        if (row := forward.first_difference(backward)) >= 0:
            raise Refused(row, field, f"disagrees with another column: {clash}")
        return forward

    def _translate(self, field: str, cell: bytes) -> bytes:
        meaning = self.profile.values.get(field, {}).get(as_listed(cell))
        return cell if meaning is None else meaning.encode()

    def _named(self, raw: RawRows, field: str, column: str | Join) -> Column:
        parts = [raw.columns[self.columns.position(name)] for name in names_in(column)]
        return joins.joined(field, parts, column.separator) if isinstance(column, Join) else parts[0]

    def meets(self, raw: RawRows, cells: Mapping[str, frozenset[str]]) -> memoryview:
        """Returns 1 for each row that has one of the listed values in each of these columns, and 0 for the others."""
        meets = arrays.copy(arrays.constant(1, raw.size))
        for name, values in cells.items():
            others = arrays.rows_with(is_one_of(raw.columns[self.columns.position(name)], values), 0)
            vectors.scatter(arrays.constant(0, len(others)), others, meets)
        return meets


def is_one_of(column: Column, values: Collection[str]) -> memoryview:
    """Returns 1 for each row whose cell is among the values that a profile lists, and 0 for the others."""
    return column.coded("", lambda cell: as_listed(cell) in values)


def is_blank_or_zero(cell: bytes) -> bool:
    return is_null(text := as_listed(cell)) or text == "0"
