"""Tells a binary file's format from its first bytes."""

ITCH_TYPES = b"AFECXDUPQRHhSWBNYLKJVIO"


def is_parquet(start: bytes) -> bool:
    return start.startswith(b"PAR1")


def is_dbn(start: bytes) -> bool:
    return start.startswith(b"DBN") and start[3:4] < b"\t"


def is_itch(start: bytes) -> bool:
    """Returns whether the bytes begin as ITCH does: with a short length, and then a type of message.

    Some writers leave the length 0. Other versions have the same first type, and are refused by their lengths.
    """
    return len(start) > 2 and start[0] == 0 and start[1] < 64 and start[2] in ITCH_TYPES
