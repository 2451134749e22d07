"""The compiled twin of tags.py, which says what each function does."""

cimport cython
from libc.stdlib cimport calloc, free
from libc.string cimport memchr, memcmp, memcpy

from cda_check.native.machine cimport i32, i64

from cda_check.sources.formats.fix_fields import DATA_TAGS

ctypedef const unsigned char* text
ctypedef const unsigned char[::1] Data

cdef enum:
    IS_GARBLED = 1
    HAS_WRONG_SUM = 2
    LENGTH_TAGS = 2048  # above every tag in DATA_TAGS

cdef short[LENGTH_TAGS] data_tags = [DATA_TAGS.get(length, 0) for length in range(LENGTH_TAGS)]

GARBLED, WRONG_SUM = IS_GARBLED, HAS_WRONG_SUM


cdef struct Cells:
    const i64* homes
    i64 tags
    i32* starts
    i32* ends
    unsigned long long shape


def split(
    Data block, i64 size, const i64[::1] homes, bint checks_sums, i32[::1] starts, i32[::1] ends, i64[::1] lines,
    i64[::1] shapes=None,
):
    cdef bint has_shapes = shapes is not None
    cdef text data = &block[0]
    cdef i64 start = 0, end, following, line = 0, row = 0, comments = 0, fault = 0
    cdef Cells cells
    with nogil:
        while start < size and not fault:
            following = end = <text>memchr(data + start, c'\n', size - start) - data
            while end > start and data[end - 1] in b" \r":
                end -= 1
            if start < end and data[start] == c'#':
                comments += 1
            elif start < end:
                lines[row] = line
                cells = Cells(&homes[0], homes.shape[0], &starts[row], &ends[row], 0)
                fault = message(data, start, end, checks_sums, &cells)
                if has_shapes:
                    shapes[row] = <i64>cells.shape
                row += not fault
            start = following + 1
            line += 1
    return row, 0 if fault else comments, fault


cdef inline int message(text data, i64 start, i64 end, bint checks_sums, Cells* cells) noexcept nogil:
    cdef i64 at = start, first, tag, value, stop, count = 0, body = 0, stated = -1, width
    cdef i64 marks = 0, data_tag = 0, data_size = 0  # marks counts those within data fields
    cdef unsigned char mark
    while at + 5 <= end and not (data[at] == c'8' and memcmp(data + at, b"8=FIX", 5) == 0):
        at += 1
    first = stop = at
    while stop < end and data[stop] not in b"\x01|^":
        stop += 1
    if at + 5 > end or stop == end or (data[stop] == c'^' and (stop + 1 == end or data[stop + 1] != c'A')):
        return IS_GARBLED
    mark, width = data[stop], 1 + (data[stop] == c'^')
    cells.starts[cells.homes[0]], cells.ends[cells.homes[0]] = <i32>start, <i32>first
    while at < end:
        tag, value = 0, at
        while value < at + 9 and <unsigned char>(data[value] - c'0') < 10:
            tag = 10 * tag + (data[value] - c'0')
            value += 1
        if data[value] != c'=' or data[at] == c'0' or not tag or (count < 3 and tag != (8 if not count else 9 if count == 1 else 35)):
            return IS_GARBLED
        value += 1
        stop = data_end(data, value, end, data_size, mark, width, &marks) if tag == data_tag else value
        while stop < end and (data[stop] != mark or (width == 2 and (stop + 1 == end or data[stop + 1] != c'A'))):
            stop += 1
        if tag == 10:
            if stop + width < end or stop - value != 3 or whole(data, value, stop) < 0:
                return IS_GARBLED
            if checks_sums and (
                stated != at - body - (count + marks - 2) * (width - 1)
                or (total(data, first, at) - (count + marks) * (mark + c'A' * (width - 1) - 1)) % 256
                != whole(data, value, stop)
            ):
                return HAS_WRONG_SUM
            return 0
        if count and tag == 8:
            return IS_GARBLED
        if count == 1:
            stated, body = whole(data, value, stop), stop + width
        if tag < cells.tags and not cells.ends[cells.homes[tag]]:
            cells.starts[cells.homes[tag]], cells.ends[cells.homes[tag]] = <i32>value, <i32>stop
        if stop > value:
            cells.shape = ((cells.shape ^ (cells.shape >> 29)) + tag) * 0x9E3779B97F4A7C15ULL
        data_tag = data_tags[tag] if tag < LENGTH_TAGS else 0
        if data_tag:
            data_size = whole(data, value, stop)
        count += 1
        at = stop + width
    return IS_GARBLED


cdef i64 data_end(text data, i64 start, i64 end, i64 size, unsigned char mark, i64 width, i64* marks) noexcept nogil:
    """Returns the end of a data field and counts the marks in it, or returns its start if the size does not fit."""
    cdef i64 at = start, found = 0
    cdef bint is_mark
    while at + width < end and size >= 0:
        is_mark = data[at] == mark and (width == 1 or data[at + 1] == c'A')
        if is_mark and not size:
            marks[0] += found
            return at
        found += is_mark
        at += width if is_mark else 1
        size -= 1
    return start


cdef inline i64 whole(text data, i64 start, i64 end) noexcept nogil:
    cdef i64 value = 0
    while start < end and value < 10**9 and <unsigned char>(data[start] - c'0') < 10:
        value = 10 * value + (data[start] - c'0')
        start += 1
    return value if start == end else -1


cdef inline i64 total(text data, i64 start, i64 end) noexcept nogil:
    cdef unsigned int found = 0
    cdef i64 at
    for at in range(start, end):
        found += data[at]
    return found


cdef struct Head:
    text line, end  # the next line of a file's block, and where that block ends
    i64 length, place, file


@cython.final
cdef class Merger:
    cdef Head* heap
    cdef i64 count, key_size
    cdef dict blocks

    def __cinit__(self, i64 files, i64 key_size):
        self.heap, self.key_size, self.blocks = <Head*>calloc(files, sizeof(Head)), key_size, {}
        if not self.heap:
            raise MemoryError

    def __dealloc__(self):
        free(self.heap)

    def feed(self, i64 file, Data block, i64 place):
        cdef Head head = Head(&block[0], &block[0] + block.shape[0], 0, place, file)
        cdef i64 at = self.count
        self.blocks[file] = block
        self.count += 1
        measure(&head)
        while at and self.is_before(&head, &self.heap[(at - 1) // 2]):
            self.heap[at] = self.heap[(at - 1) // 2]
            at = (at - 1) // 2
        self.heap[at] = head

    def merge(self, unsigned char[::1] out, i64[::1] places):
        cdef i64 size = 0, count = 0, spent = -1
        cdef Head head
        with nogil:
            while self.count and spent < 0 and count < places.shape[0] and size + self.heap[0].length <= out.shape[0]:
                head = self.heap[0]
                memcpy(&out[size], head.line, head.length)
                places[count] = head.place
                size, count, head.line, head.place = size + head.length, count + 1, head.line + head.length, head.place + 1
                if head.line == head.end:
                    self.count -= 1
                    spent, head = head.file, self.heap[self.count]
                else:
                    measure(&head)
                self.sink(head)
        return size, count, None if spent < 0 else spent

    cdef inline void sink(self, Head head) noexcept nogil:
        """Puts the head in the place of the heap's first."""
        cdef i64 at = 0, child = 1
        while child < self.count:
            child += child + 1 < self.count and self.is_before(&self.heap[child + 1], &self.heap[child])
            if not self.is_before(&self.heap[child], &head):
                break
            self.heap[at] = self.heap[child]
            at, child = child, 2 * child + 1
        self.heap[at] = head

    cdef inline bint is_before(self, Head* head, Head* other) noexcept nogil:
        cdef int order = memcmp(head.line, other.line, min(self.key_size, head.length, other.length))
        return order < 0 or (order == 0 and head.file < other.file)


cdef inline void measure(Head* head) noexcept nogil:
    head.length = <text>memchr(head.line, c'\n', head.end - head.line) - head.line + 1
