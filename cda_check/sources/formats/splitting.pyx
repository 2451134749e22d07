"""The compiled twin of splitting.py, which says what each function does."""

from libc.stdint cimport uint64_t
from libc.string cimport memchr

from cda_check.native.machine cimport i32, i64
from generated cimport Quoting

ctypedef const unsigned char* text
ctypedef const unsigned char[::1] Data

cdef extern from "masks.h" nogil:
    uint64_t cell_ends(text sixty_four_bytes, unsigned char separator)
    int lowest_bit(uint64_t mask)



def whole_rows(Data block, int separator):
    cdef i64 size = block.shape[0], end = 0, lines = 0
    cdef bint is_plain = True, has_quotes = False
    if size and block[size - 1] == c'\r':
        size -= 1
    if size:
        with nogil:
            has_quotes = separator != 0 and memchr(&block[0], c'"', size) != NULL
            if has_quotes:
                end = quoted_end(&block[0], size, separator, &is_plain)
            else:
                end = size
                while end and not is_line_end(block[end - 1]):
                    end -= 1
            lines = count_lines(&block[0], end)
    return end, lines, Quoting.NO_QUOTES if not has_quotes else Quoting.WHOLE_CELLS if is_plain else Quoting.ANY_QUOTES


cdef inline bint is_line_end(unsigned char byte) noexcept nogil:
    return byte == c'\n' or byte == c'\r'


cdef i64 count_lines(text data, i64 size) noexcept nogil:
    cdef i64 start = 0, at, lines = 0
    cdef unsigned char count  # a byte-wide sum lets the compiler vectorise
    while start + 128 < size:
        count = 0
        for at in range(128):
            count += (data[start + at] == c'\n') | ((data[start + at] == c'\r') & (data[start + at + 1] != c'\n'))
        lines += count
        start += 128
    for at in range(start, size):
        lines += data[at] == c'\n' or (data[at] == c'\r' and (at + 1 == size or data[at + 1] != c'\n'))
    return lines


cdef i64 quoted_end(text data, i64 size, int separator, bint* is_plain) noexcept nogil:
    cdef i64 at = 0, end = 0, cell = 0
    while at < size:
        if is_line_end(data[at]):
            end = cell = at + 1
        elif data[at] == separator:
            cell = at + 1
        elif data[at] == c'"':
            if at != cell:
                is_plain[0] = False
                while data[cell] == c' ':
                    cell += 1
            if at == cell:
                at += 1
                while at < size and (data[at] != c'"' or (at + 1 < size and data[at + 1] == c'"')):
                    at += 1 + (data[at] == c'"')
                if at + 1 < size and data[at + 1] != separator and not is_line_end(data[at + 1]):
                    is_plain[0] = False
        at += 1
    return end


def split(Data block, i64 size, int separator, i64 line, const i64[::1] homes, i64 needed,
          i32[::1] starts, i32[::1] ends, i64[::1] lines, i64[::1] widths):
    cdef text data = &block[0]
    cdef i64 width = homes.shape[0], base = 0, at, start = 0, row = 0, cell = 0, overflow = 0, odd = 0, blank = 0
    cdef uint64_t mask
    with nogil:
        while base < size:
            mask = cell_ends(data + base, separator)
            if size - base < 64:
                mask &= (1ULL << (size - base)) - 1
            while mask:
                at = base + lowest_bit(mask)
                mask &= mask - 1
                if cell < width:
                    starts[homes[cell] + row] = <i32>start
                    ends[homes[cell] + row] = <i32>at
                elif not is_spaces(data, start, at):
                    overflow = cell + 1
                cell += 1
                if data[at] != separator:
                    if cell > 1 or start < at:
                        widths[row] = overflow if overflow else min(cell, width)
                        odd += overflow != 0 or cell < needed
                        for cell in range(cell, width):
                            starts[homes[cell] + row] = ends[homes[cell] + row] = <i32>at
                        lines[row] = line
                        line += 1
                        row += 1
                    elif not (at and data[at] == c'\n' and data[at - 1] == c'\r'):
                        line += 1
                        blank += 1
                    cell = overflow = 0
                start = at + 1
            base += 64
    return row, blank, odd


cdef inline bint is_spaces(text data, i64 start, i64 end) noexcept nogil:
    while start < end and data[start] in b" \t":
        start += 1
    return start == end


def count_line_feeds(Data block):
    cdef text data = &block[0]
    cdef i64 at
    cdef unsigned int count = 0
    with nogil:
        for at in range(block.shape[0]):
            count += data[at] == c'\n'
    return count
