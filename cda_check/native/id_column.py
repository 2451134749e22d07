"""A column of ids, each a number or a text, as compiled code reads it."""

import pyarrow as pa

from cda_check.model import NONE
from cda_check.native import arrays, machine


class Ids:
    """A batch's column of ids. A key of zero or more is the id itself; a negative one is a hash of its text."""

    def __init__(self, rows: pa.RecordBatch, name: str) -> None:
        is_given = rows.schema.get_field_index(name) >= 0
        self.key = arrays.view(rows.column(name)) if is_given else arrays.constant(NONE, rows.num_rows)
        if rows.schema.get_field_index(name + "_text") >= 0:
            self.offsets, self.text = arrays.text_view(rows.column(name + "_text"))

    def are_same(self, row: int, other: int) -> bool:
        """Returns whether two rows have the same id. Where the hashes are equal, their texts decide."""
        if self.key[row] != self.key[other] or not NONE < self.key[row] < 0:
            return self.key[row] == self.key[other]
        size = self.offsets[row + 1] - self.offsets[row]
        return size == self.offsets[other + 1] - self.offsets[other] and machine.same_bytes(
            self.text, self.offsets[row], self.text, self.offsets[other], size
        )

    def name(self, row: int) -> str:
        """Returns the row's id as text, which is empty if it has none."""
        if self.key[row] >= 0:
            return str(self.key[row])
        if self.key[row] == NONE:  # the column may have no text at all
            return ""
        return bytes(self.text[self.offsets[row] : self.offsets[row + 1]]).decode()
