"""The tags of some messages, as columns."""

from collections.abc import Callable, Iterable, Mapping
from itertools import repeat

from cda_check.logs.decode.raw import Column
from cda_check.native import arrays, vectors


class Tags(dict[int, Column]):
    """A column for each tag that was parsed. Any other tag reads as empty."""

    def __init__(self, columns: Mapping[int, Column], size: int) -> None:
        super().__init__(columns)
        self.size = size
        self._blank: Column | None = None

    def __missing__(self, tag: int) -> Column:
        self._blank = self._blank or Column.constant("", self.size)
        return self._blank

    def first_of(self, *tags: int) -> Column:
        """Returns, for each message, the first of these tags that it has."""
        column, *others = [self[tag] for tag in tags if tag in self and self[tag].spans.has_text()] or [self[tags[0]]]
        for other in others:
            column = column.or_else(other)
        return column

    def derived(self, value: Callable[..., int], *tags: int) -> memoryview:
        """Returns, for each message, a function of some tags with few values. It is called once a combination."""
        firsts, groups = combinations([self[tag].distinct()[1] for tag in tags if tag in self], self.size)
        rows = arrays.of(firsts)
        return arrays.take(arrays.of(map(value, *(self._cells(tag, rows) for tag in tags))), groups)

    def _cells(self, tag: int, rows: memoryview) -> Iterable[bytes]:
        if tag not in self:
            return repeat(b"", len(rows))
        cells, indices = self[tag].distinct()
        return map(cells.__getitem__, arrays.take(indices, rows))


def combinations(columns: Iterable[memoryview], size: int) -> tuple[list[int], memoryview]:
    """Returns the first row of each combination of these columns' values, and each row's index among those."""
    firsts, groups = [0] * bool(size), arrays.constant(0, size)
    for column in (column for column in columns if size and vectors.count(column, column[0]) < size):
        finer = arrays.blank(size)
        firsts, groups = vectors.regroup(groups, column, finer), finer
    return firsts, groups
