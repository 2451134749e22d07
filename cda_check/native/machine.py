"""What the processor does in an instruction or two. Compiled code uses the twins in machine.pxd."""

from __future__ import annotations


def scatter(key: int, salt: int) -> int:
    """A non-negative hash that spreads any pattern of keys, multiples of 2^32 included."""
    return hash((key, key >> 32, salt)) >> 8 & 0xFFFFFFFFFF


def top_bit(value: int) -> int:
    return 1 << (value.bit_length() - 1)


def prefetch(field: int) -> None:
    """Start loading a record's field into the cache. Compiled, this is a macro that does not read the field."""


def same_bytes(left: memoryview, left_at: int, right: memoryview, right_at: int, size: int) -> bool:
    return left[left_at : left_at + size] == right[right_at : right_at + size]


def copy_bytes(target: memoryview, target_at: int, source: memoryview, source_at: int, size: int) -> None:
    target[target_at : target_at + size] = source[source_at : source_at + size]
