"""Cuts one FIX message into its fields. A data field comes after its length, and may hold the separator."""

import re

# The tag of each data field, by the tag of its length.
DATA_TAGS = {length: length + 1 for length in (90, 95, 212, *range(348, 366, 2), 445, 618, 621, 1184, 1401, 1403)}
DATA_TAGS |= {93: 89, 1664: 1665}
START = re.compile(rb"8=FIX[^\x01|^]*(\x01|\||\^A)")  # its group is the separator


def fields_of(message: bytes, mark: bytes) -> list[bytes]:
    """Cuts a message at each mark, except within a data field of the stated length. A mark there counts as one byte."""
    parts, fields, at = message.removesuffix(mark).split(mark), [b""], 0
    while at < len(parts):
        end, stated = at + 1, re.fullmatch(rb"([1-9]\d{0,8})=0*(\d{1,9})", fields[-1])
        if stated and parts[at].startswith(head := b"%d=" % DATA_TAGS.get(int(stated[1]), 0)):
            lacking = int(stated[2]) + len(head) - len(parts[at])
            while lacking > 0 and end < len(parts):
                lacking, end = lacking - 1 - len(parts[end]), end + 1
            end = at + 1 if lacking or end == len(parts) else end
        fields.append(mark.join(parts[at:end]))
        at = end
    return fields[1:]


def tags_in(line: bytes) -> frozenset[int]:
    """Returns the tags that have values in a line with a whole message."""
    start = START.search(line)
    fields = fields_of(line[start.start() :].rstrip(b" \r"), start[1]) if start else []
    return frozenset(int(tag) for tag, _, value in (field.partition(b"=") for field in fields) if value)
