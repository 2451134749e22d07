"""Integers in binary records. Eight bytes are signed. Compiled code uses the twins in endian.pxd."""

from __future__ import annotations


def little(data: memoryview, at: int, size: int) -> int:
    return int.from_bytes(data[at : at + size], "little", signed=size == 8)


def big(data: memoryview, at: int, size: int) -> int:
    return int.from_bytes(data[at : at + size], "big", signed=size == 8)
