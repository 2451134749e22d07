"""Operations that take the processor an instruction or two. Compiled code uses the twin, machine.pxd."""


def scatter(key: int, salt: int) -> int:
    """Returns a non-negative hash that spreads any pattern of keys, multiples of 2^32 included."""
    return hash((key, key >> 32, salt)) >> 8 & 0xFFFFFFFFFF


def top_bit(value: int) -> int:
    """Returns a positive value with all but its highest set bit cleared."""
    return 1 << (value.bit_length() - 1)


def scaled(value: int, times: int, over: int) -> int:
    """Returns `value * times // over`, none of which is negative. Only the result need fit 64 bits."""
    return value * times // over


def prefetch(field: int) -> None:
    """Starts to load a record's field into the cache. Compiled, this is a macro that does not read the field."""


def same_bytes(left: memoryview, left_at: int, right: memoryview, right_at: int, size: int) -> bool:
    return left[left_at : left_at + size] == right[right_at : right_at + size]


def copy_bytes(target: memoryview, target_at: int, source: memoryview, source_at: int, size: int) -> None:
    target[target_at : target_at + size] = source[source_at : source_at + size]
