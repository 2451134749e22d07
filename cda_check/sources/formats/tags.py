"""Splits and merges FIX messages, one a line. Compiled, tags.pyx takes this file's place."""

import re
from heapq import heappop, heappush

from cda_check.sources.formats.fix_fields import START, fields_of

GARBLED, WRONG_SUM = 1, 2


def split(
    block: memoryview,
    size: int,
    homes: memoryview,
    checks_sums: bool,
    starts: memoryview,
    ends: memoryview,
    lines: memoryview,
    shapes: memoryview | None = None,
) -> tuple[int, int, int]:
    """Splits each message into its tags' values.

    A tag's first value goes to its home plus the row's number, and what precedes the message to that of tag 0.
    Rows get the same number in `shapes` if the same tags have values in them, in the same order.
    Returns the number of rows and of comments, and 0; or, at a bad line, its row's number, 0 and GARBLED or WRONG_SUM.
    """
    row = comments = end = 0
    for line, text in enumerate(bytes(block[:size]).split(b"\n")[:-1]):
        start, end, text = end, end + len(text) + 1, text.rstrip(b" \r")
        if not text or text.startswith(b"#"):
            comments += bool(text)
            continue
        lines[row] = line
        found = START.search(text)
        if not found or found.start() != text.find(b"8=FIX"):
            return row, 0, GARBLED
        fields = fields_of(text[found.start() :], found[1])
        tags = [int(field.partition(b"=")[0]) if re.match(rb"[1-9]\d{0,8}=", field) else 0 for field in fields]
        if tags[:3] != [8, 9, 35] or not re.fullmatch(rb"10=\d{3}", fields[-1]) or {0, 8, 10} & set(tags[1:-1]):
            return row, 0, GARBLED
        body = b"".join(field.replace(found[1], b"\x01") + b"\x01" for field in fields[:-1])
        length = len(body) - len(fields[0]) - len(fields[1]) - 2
        if checks_sums and (sum(body) % 256 != int(fields[-1][3:]) or not re.fullmatch(b"9=0*%d" % length, fields[1])):
            return row, 0, WRONG_SUM
        at = start + found.start()
        starts[homes[0] + row], ends[homes[0] + row] = start, at
        for tag, field in zip(tags, fields, strict=True):
            if tag < len(homes) and not ends[homes[tag] + row]:
                starts[homes[tag] + row], ends[homes[tag] + row] = at + field.index(b"=") + 1, at + len(field)
            at += len(field) + len(found[1])
        if shapes is not None:
            shapes[row] = hash(tuple(tag for tag, field in zip(tags, fields, strict=True) if field.partition(b"=")[2]))
        row += 1
    return row, comments, 0


class Merger:
    """Merges the lines of several files by their first `key_size` bytes. Ties go to the first file."""

    def __init__(self, files: int, key_size: int) -> None:
        self.key_size = key_size
        self.heap: list[tuple[bytes, int, int, list[bytes]]] = []  # a key, a file, a place, and the lines in reverse

    def feed(self, file: int, block: memoryview, place: int) -> None:
        """Takes a file's first block, or its next once the last is spent. `place` is that of the first line."""
        self._push(file, place, [line + b"\n" for line in bytes(block).split(b"\n")[-2::-1]])

    def merge(self, out: memoryview, places: memoryview) -> tuple[int, int, int | None]:
        """Copies lines while there is room, until a block is spent. Returns the bytes, the lines and its file."""
        size = count = 0
        while self.heap and count < len(places) and size + len(self.heap[0][3][-1]) <= len(out):
            _, file, places[count], lines = heappop(self.heap)
            line = lines.pop()
            out[size : size + len(line)] = line
            size, count = size + len(line), count + 1
            if not lines:
                return size, count, file
            self._push(file, places[count - 1] + 1, lines)
        return size, count, None

    def _push(self, file: int, place: int, lines: list[bytes]) -> None:
        heappush(self.heap, (lines[-1][: self.key_size], file, place, lines))
