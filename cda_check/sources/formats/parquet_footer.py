"""Reads what a Parquet footer says of each row group and its columns.

Arrow can say the same, but its accessor for a column chunk aborts the process if the chunk's entry is damaged.
The footer is a struct in Thrift's compact protocol; the numbers of its fields are those of parquet.thrift.
"""

from typing import Any, NamedTuple

_TRUE, _FALSE, _BYTE, _I16, _I32, _I64, _DOUBLE, _BINARY, _LIST, _SET, _MAP, _STRUCT, _UUID = range(1, 14)
_FIXED_SIZES = {_TRUE: 1, _FALSE: 1, _BYTE: 1, _DOUBLE: 8, _UUID: 16}
_ROW_GROUPS = 4  # of FileMetaData
_COLUMNS, _ROWS = 1, 3  # of RowGroup
_META_DATA = 3  # of ColumnChunk
_ENCODINGS, _PATH, _STORED_SIZE = 2, 3, 7  # of ColumnMetaData
_DELTA_ENCODINGS = {5, 6, 7}


class Footer(NamedTuple):
    """What the reader needs of a footer."""

    group_sizes: list[int]  # in rows
    delta_coded: set[str]  # the columns that have a delta encoding in some row group
    stored_size: int  # of all the column chunks, in bytes


def read(footer: bytes) -> Footer:
    """Parses a footer, or raises ValueError if it is damaged."""
    try:
        groups = _Thrift(footer).value(_STRUCT)[_ROW_GROUPS]
        chunks = [column[_META_DATA] for group in groups for column in group[_COLUMNS]]
        delta_coded = (chunk for chunk in chunks if _DELTA_ENCODINGS.intersection(chunk[_ENCODINGS]))
        return Footer(
            [int(group[_ROWS]) for group in groups],
            {b".".join(chunk[_PATH]).decode(errors="replace") for chunk in delta_coded},
            sum(chunk[_STORED_SIZE] for chunk in chunks),
        )
    except (LookupError, TypeError, RecursionError):
        raise ValueError("its footer does not describe its columns") from None


class _Thrift:
    """Reads values of the compact protocol. A struct is a dict by field number."""

    def __init__(self, data: bytes) -> None:
        self.data = data
        self.at = 0

    def value(self, kind: int) -> Any:
        if kind in (_I16, _I32, _I64):
            number = self._unsigned()
            return number >> 1 ^ -(number & 1)
        if kind == _STRUCT:
            return self._struct()
        if kind in (_LIST, _SET):
            count, item = divmod(self._bytes(1)[0], 16)
            return [self.value(item) for _ in range(self._unsigned() if count == 15 else count)]
        if kind == _MAP:
            count = self._unsigned()
            kinds = divmod(self._bytes(1)[0], 16) if count else ()
            return [[self.value(each) for each in kinds] for _ in range(count)]
        return self._bytes(self._unsigned() if kind == _BINARY else _FIXED_SIZES[kind])

    def _struct(self) -> dict[int, Any]:
        fields, number = {}, 0
        while head := self._bytes(1)[0]:
            step, kind = divmod(head, 16)
            number = number + step if step else self.value(_I16)
            fields[number] = kind == _TRUE if kind in (_TRUE, _FALSE) else self.value(kind)
        return fields

    def _unsigned(self) -> int:
        number = shift = 0
        while (byte := self.data[self.at]) > 127:
            number, shift, self.at = number | (byte & 127) << shift, shift + 7, self.at + 1
        self.at += 1
        return number | byte << shift

    def _bytes(self, size: int) -> bytes:
        self.at += size
        if self.at > len(self.data):
            raise IndexError(self.at)
        return self.data[self.at - size : self.at]
