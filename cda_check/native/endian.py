"""Reads integers from binary records. Only those of eight bytes are signed. Compiled code uses the twin, endian.pxd."""


def little(data: memoryview, at: int, size: int) -> int:
    return int.from_bytes(data[at : at + size], "little", signed=size == 8)


def big(data: memoryview, at: int, size: int) -> int:
    return int.from_bytes(data[at : at + size], "big", signed=size == 8)
