"""Which tags have values in a log's requests and fills, so that each can be accounted for."""

import threading
from collections.abc import Iterator

from cda_check.logs.fix import unmodelled
from cda_check.logs.fix.codes import Message
from cda_check.logs.fix.tag_columns import Tags, combinations
from cda_check.native import arrays, vectors
from cda_check.sources.formats.fix_fields import tags_in
from cda_check.sources.formats.fix_file import Lines

ORDERS = (Message.NEW_ORDER, Message.REPLACE_REQUEST)
FILLS = (Message.FILLED, Message.CORRECTED, Message.BUSTED)
MAX_SHAPES = 1 << 14


class Census:
    """The tags of a log, by kind of message. Any thread may add a piece."""

    def __init__(self) -> None:
        self.anywhere: frozenset[int] = frozenset()
        self.by_kind: dict[int, set[int]] = {kind: set() for kind in Message}
        # The values that are not modelled, by tag. Only codes are listed.
        self.odd: dict[int, set[bytes]] = {}
        self.odd_in_terms: dict[int, set[bytes]] = {}  # those in orders and fills
        self._shapes: dict[int, frozenset[int]] = {}
        self._lock = threading.Lock()

    def of(self, *kinds: int) -> set[int]:
        """Returns the tags that have values in messages of these kinds."""
        return set[int]().union(*(self.by_kind[kind] for kind in kinds))

    def accountable(self) -> set[int]:
        """Returns the tags that have values in a request or a fill."""
        return self.of(*ORDERS, *FILLS, Message.CANCEL_REQUEST, Message.MASS_REQUEST)

    def shapes_in(self, piece: Lines, places: memoryview, shapes: memoryview) -> dict[int, frozenset[int]]:
        """Returns the tags of each shape of message in a piece. It cuts up one line for each shape that is new."""
        found = {}
        texts: dict[int, bytes] = {}
        for row in vectors.regroup(shapes, shapes, arrays.blank(len(shapes))):
            if (tags := self._shapes.get(shapes[row])) is None:
                texts = texts or dict(zip(piece.places, piece.texts(), strict=True))
                tags = tags_in(texts[places[row]])
                if len(self._shapes) < MAX_SHAPES:
                    self._shapes[shapes[row]] = tags
            found[shapes[row]] = tags
        with self._lock:
            self.anywhere = self.anywhere.union(*found.values())
        return found

    def add(self, tags: Tags, kinds: memoryview, shapes: memoryview, by_shape: dict[int, frozenset[int]]) -> None:
        """Adds a piece whose messages have these kinds and shapes."""
        odd = list(_odd_values(tags, kinds))
        firsts = vectors.regroup(kinds, shapes, arrays.blank(len(kinds)))
        with self._lock:
            for row in firsts:
                self.by_kind[kinds[row]] |= by_shape[shapes[row]]
            for tag, cell, kind in odd:
                for found in (self.odd, self.odd_in_terms) if kind in (*ORDERS, *FILLS) else (self.odd,):
                    found.setdefault(tag, set()).add(cell if tag in unmodelled.FIELD_OF else b"")


def _odd_values(tags: Tags, kinds: memoryview) -> Iterator[tuple[int, bytes, int]]:
    """Yields each tag with a value that is not modelled, that value, and a kind of message that has it."""
    for tag in unmodelled.TAGS & tags.keys():
        cells, indices = tags[tag].distinct()
        is_odd = [unmodelled.is_unmodelled(tag, cell) for cell in cells]
        for row in combinations([indices, kinds], tags.size)[0] if any(is_odd) else ():
            if is_odd[indices[row]]:
                yield tag, cells[indices[row]], kinds[row]
