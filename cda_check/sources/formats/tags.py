"""Splits and merges FIX messages, one a line. Compiled, tags.pyx takes this file's place."""

import re
from collections.abc import Sequence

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


def merge(
    blocks: Sequence[memoryview], cursors: memoryview, key_size: int, out: memoryview, places: memoryview
) -> tuple[int, int]:
    """Merges the blocks' lines into `out` by their first `key_size` bytes, until a block is spent or `out` is full.

    Ties go to the first block. Each block has two cursors: its offset, and the place of its next line.
    Returns the numbers of bytes and of lines copied.
    """
    size = count = 0
    while count < len(places) and all(cursors[2 * at] < len(block) for at, block in enumerate(blocks)):
        lines = [_line(block, cursors[2 * at]) for at, block in enumerate(blocks)]
        best = min(range(len(lines)), key=lambda at: lines[at][:key_size])
        if size + len(lines[best]) > len(out):
            break
        out[size : size + len(lines[best])], places[count] = lines[best], cursors[2 * best + 1]
        size, count = size + len(lines[best]), count + 1
        cursors[2 * best] += len(lines[best])
        cursors[2 * best + 1] += 1
    return size, count


def _line(block: memoryview, at: int) -> bytes:
    found = re.compile(rb"[^\n]*\n").match(block, at)
    return found[0] if found else b"\n"
