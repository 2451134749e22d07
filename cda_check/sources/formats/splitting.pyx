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

cdef struct Cells:
    i64 width, needed
    const i64* homes
    i32* starts
    i32* ends
    i64* lines
    i64* widths
    i64 rows, blank, odd

cdef struct Quoted:
    i64 end  # of the last cell's text
    i64 lines  # that the row has beyond its first
    bint is_irregular  # the row has text after a closing quote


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
    """Returns where the last whole row ends. It goes from quote to quote."""
    cdef i64 at = 0, end = 0, quote, before
    while at < size:
        quote = next_quote(data, at, size)
        before = quote
        while before > at and not is_line_end(data[before - 1]):
            before -= 1
        end = before if before > at else end
        before = quote
        while before > at and data[before - 1] == c' ' and separator != c' ':
            before -= 1
        at = quote + 1
        if quote < size and (not before or data[before - 1] == separator or is_line_end(data[before - 1])):
            at = next_quote(data, at, size)
            while at + 1 < size and data[at + 1] == c'"':
                at = next_quote(data, at + 2, size)
            at += 1
            if before < quote or (at < size and data[at] != separator and not is_line_end(data[at])):
                is_plain[0] = False
        elif quote < size:
            is_plain[0] = False
    return end


cdef inline i64 next_quote(text data, i64 at, i64 size) noexcept nogil:
    cdef text found = <text>memchr(data + at, c'"', size - at) if at < size else NULL
    return found - data if found else size


def split(Data block, unsigned char[::1] unquoted, i64 size, int separator, i64 line, const i64[::1] homes, i64 needed,
          i32[::1] starts, i32[::1] ends, i64[::1] lines, i64[::1] widths):
    cdef Cells cells = Cells(homes.shape[0], needed, &homes[0], &starts[0], &ends[0], &lines[0], &widths[0], 0, 0, 0)
    cdef bint is_split
    with nogil:
        if unquoted is None:  # apart, so that the compiler makes a loop with no tests for quotes
            is_split = split_into(&cells, &block[0], NULL, size, separator, line)
        else:
            is_split = split_into(&cells, &block[0], &unquoted[0], size, separator, line)
    return (cells.rows, cells.blank, cells.odd) if is_split else None


cdef inline bint split_into(Cells* found, text data, unsigned char* out, i64 size, int separator, i64 line) noexcept nogil:
    cdef const i64* homes = found.homes
    cdef i32* starts = found.starts
    cdef i32* ends = found.ends
    cdef i64 width = found.width, base = 0, at, end, start = 0, row = 0, cell = 0, overflow = 0, odd = 0, blank = 0
    cdef i64 first = 0  # byte of the row
    cdef Quoted quoted = Quoted(0, 0, False)
    cdef uint64_t mask
    while base < size:
        mask = cell_ends(data + base, separator)
        if size - base < 64:
            mask &= (1ULL << (size - base)) - 1
        while mask:
            at = end = base + lowest_bit(mask)
            mask &= mask - 1
            if out and data[start] in b' "':
                at = unquote(data, out, start, size, separator, &quoted)
                end = quoted.end
                mask, base = 0, at + 1 - 64
            if cell < width:
                starts[homes[cell] + row] = <i32>start
                ends[homes[cell] + row] = <i32>end
            elif not is_spaces(out if out else data, start, end):
                overflow = cell + 1
            cell += 1
            if data[at] != separator:
                if cell > 1 or start < at:
                    found.widths[row] = overflow if overflow else min(cell, width)
                    odd += overflow != 0 or cell < found.needed
                    for cell in range(cell, width):
                        starts[homes[cell] + row] = ends[homes[cell] + row] = <i32>at
                    found.lines[row] = line
                    line += 1
                    row += 1
                elif not (at and data[at] == c'\n' and data[at - 1] == c'\r'):
                    line += 1
                    blank += 1
                if out:
                    if quoted.lines and (quoted.is_irregular or full_lines(data, first, at, separator, width) > 1):
                        return False
                    line += quoted.lines
                    first, quoted.lines, quoted.is_irregular = at + 1, 0, False
                cell = overflow = 0
            start = at + 1
        base += 64
    found.rows, found.blank, found.odd = row, blank, odd
    return True


cdef i64 unquote(text data, unsigned char* out, i64 at, i64 size, int separator, Quoted* quoted) noexcept nogil:
    """Writes the text of the cell that starts here over its place in `out`, and returns where the cell ends."""
    cdef i64 end = at
    while data[at] == c' ':
        at += 1
    if data[at] == c'"':
        at += 1
        while at < size - 1 and (data[at] != c'"' or data[at + 1] == c'"'):
            quoted.lines += data[at] == c'\n' or (data[at] == c'\r' and data[at + 1] != c'\n')
            out[end] = data[at]
            end += 1
            at += 1 + (data[at] == c'"')
        at += at < size - 1
        quoted.is_irregular |= data[at] != separator and not is_line_end(data[at])
    while data[at] != separator and not is_line_end(data[at]):
        out[end] = data[at]
        end += 1
        at += 1
    quoted.end = end
    return at


cdef i64 full_lines(text data, i64 start, i64 end, int separator, i64 width) noexcept nogil:
    """Returns how many of these lines have the separators of a whole row."""
    cdef i64 at, cells = 1, full = 0
    for at in range(start, end + 1):
        cells += data[at] == separator
        if is_line_end(data[at]):
            full += cells >= width
            cells = 1
    return full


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
