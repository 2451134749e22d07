"""Loops over plain columns. Compiled, vectors.pyx takes this file's place."""


def ramp(first: int, out: memoryview) -> None:
    """Fills `out` with consecutive integers from `first`."""
    for row in range(len(out)):
        out[row] = first + row


def shift(values: memoryview, by: int) -> None:
    """Adds `by` to every value."""
    for row in range(len(values)):
        values[row] += by


def add(values: memoryview, others: memoryview) -> None:
    """Adds to each value the other of its row."""
    for row in range(len(values)):
        values[row] += others[row]


def find(values: memoryview, value: int, is_equal: bool, out: memoryview) -> int:
    """Lists the rows that have the value, or those that do not, and returns how many they are."""
    rows = [row for row, found in enumerate(values) if (found == value) == is_equal]
    for at, row in enumerate(rows):
        out[at] = row
    return len(rows)


def beyond(groups: memoryview, quotas: memoryview, out: memoryview) -> int:
    """Lists the rows that come once their group has used up its quota, and returns how many they are."""
    found = 0
    for row, group in enumerate(groups):
        out[found] = row
        found += quotas[group] <= 0
        quotas[group] -= 1
    return found


def count(values: memoryview, value: int) -> int:
    return sum(found == value for found in values)


def highest(values: memoryview) -> int:
    """Returns the highest value, or -1 if there are none."""
    return max(values, default=-1)


def gather(table: memoryview, indices: memoryview, out: memoryview) -> None:
    """Fills `out` with the table's value at each index."""
    for row, index in enumerate(indices):
        out[row] = table[index]


gather_offsets = gather


def scatter(values: memoryview, indices: memoryview, table: memoryview) -> None:
    """Writes each value into the table at its index."""
    for value, index in zip(values, indices, strict=True):
        table[index] = value


def regroup(groups: memoryview, values: memoryview, out: memoryview) -> list[int]:
    """Splits each group of rows by their values, with the new groups in `out`. Returns the first row of each."""
    numbers: dict[tuple[int, int], int] = {}
    firsts = []
    for row, pair in enumerate(zip(groups, values, strict=True)):
        if pair not in numbers:
            numbers[pair] = len(numbers)
            firsts.append(row)
        out[row] = numbers[pair]
    return firsts


def pack(data: memoryview, starts: memoryview, ends: memoryview, offsets: memoryview) -> bytes:
    """Returns the spans' bytes side by side. Fills `offsets` with where each begins, and where the last ends."""
    offsets[0] = 0
    for row, (start, end) in enumerate(zip(starts, ends, strict=True)):
        offsets[row + 1] = offsets[row] + end - start
    return b"".join(data[start:end] for start, end in zip(starts, ends, strict=True))


def trim(data: memoryview, starts: memoryview, ends: memoryview, is_padding: bytes) -> None:
    """Narrows each span past the padding at both of its ends. `is_padding` has a flag for each byte value."""
    for row in range(len(starts)):
        while starts[row] < ends[row] and is_padding[data[starts[row]]]:
            starts[row] += 1
        while starts[row] < ends[row] and is_padding[data[ends[row] - 1]]:
            ends[row] -= 1
