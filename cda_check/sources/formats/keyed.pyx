"""The compiled twin of keyed.py, which says what each function does."""

cimport cython
from libc.stdint cimport uint64_t
from libc.stdlib cimport calloc, free
from libc.string cimport memchr, memcmp, memcpy

from cda_check.native.machine cimport i32, i64

ctypedef const unsigned char* text
ctypedef const unsigned char[::1] Data

cdef enum:
    MAX_DEPTH = 32
    MAX_NAME_SIZE = 1024
    DECLINED = -1

DEEPEST = MAX_DEPTH
cdef unsigned char[256] ESCAPED = [dict(zip(b"/bfnrt", b"/\b\f\n\r\t")).get(byte, 0) for byte in range(256)]


cdef struct Name:
    text start
    i64 size, home, row  # the row in which it was last met, from 1
    Name* following  # the name that came next that time


@cython.final
cdef class Splitter:
    """Splits one block of JSON Lines or of Key=Value lines. Every line ends in a line feed.

    Each method that reads takes an offset, and returns the one after what it read, or DECLINED.
    """

    cdef object kept
    cdef Name* names
    cdef Name* last
    cdef Name first
    cdef text original
    cdef unsigned char* data  # is written to only at an escape, and is then a copy
    cdef i32* starts
    cdef i32* ends
    cdef i64 mask, row
    cdef bint is_json
    cdef i64 text_end  # of the string that was last read
    cdef unsigned char[MAX_NAME_SIZE] path

    def __cinit__(self, Data original, Data block, homes, i32[::1] starts, i32[::1] ends):
        self.original = &original[0]
        self.kept, self.data, self.starts, self.ends = homes, <unsigned char*>&block[0], &starts[0], &ends[0]
        self.mask = (1 << (2 * len(homes) + 1).bit_length()) - 1
        self.names = <Name*>calloc(self.mask + 1, sizeof(Name))
        if not self.names:
            raise MemoryError
        cdef Name* name
        for key, home in homes.items():
            name = self.look_up(key, len(key))
            name.start, name.size, name.home = key, len(key), home

    def __dealloc__(self):
        free(self.names)

    cdef object split(self, i64 size, int separator, i64[::1] lines, i64[::1] odd):
        """Returns the numbers of rows and of odd ones, or None to decline the block. Separator 0 means JSON."""
        cdef i64 at = 0, line = 0, count = 0, start
        self.is_json = not separator
        with nogil:
            while at < size and 3 * count + 3 <= odd.shape[0]:
                start = at = self.spaces(at)
                if not self.is_line_end(at):
                    lines[self.row] = line
                    self.last = &self.first
                    at = self.pairs(at, separator) if separator else self.record(at)
                    at = DECLINED if at < 0 else self.spaces(at)
                    if at < 0 or not self.is_line_end(at):
                        at = <unsigned char*>memchr(self.original + start, c'\n', size - start) - self.original
                        odd[3 * count], odd[3 * count + 1], odd[3 * count + 2] = self.row, start, at
                        count += 1
                    self.row += 1
                at += 1 + (self.data[at] == c'\r')
                line += 1
        return (self.row, count) if at == size else None

    cdef Name* look_up(self, text start, i64 size) noexcept nogil:
        cdef uint64_t code = 14695981039346656037ULL
        cdef i64 at
        for at in range(size):
            code = (code ^ start[at]) * 1099511628211ULL
        at = (code >> 20) & self.mask
        while self.names[at].start and (self.names[at].size != size or memcmp(self.names[at].start, start, size)):
            at = (at + 1) & self.mask
        return &self.names[at]

    cdef inline bint store(self, text key, i64 size, i64 start, i64 end) noexcept nogil:
        """Stores a cell's span under its name.

        Returns False for a name that is new or met twice.
        """
        cdef Name* name = self.last.following
        if not name or name.size != size or memcmp(name.start, key, size):
            name = self.look_up(key, size)
            if not name.start:
                return False
        if name.row > self.row:
            return False
        self.last.following = name
        self.last = name
        name.row = self.row + 1
        self.starts[name.home + self.row] = <i32>start
        self.ends[name.home + self.row] = <i32>end
        return True

    cdef inline bint is_line_end(self, i64 at) noexcept nogil:
        return self.data[at] == c'\n' or (self.data[at] == c'\r' and self.data[at + 1] == c'\n')

    cdef inline i64 spaces(self, i64 at) noexcept nogil:
        while self.data[at] == c' ':
            at += 1
        return at

    cdef inline i64 string(self, i64 at) noexcept nogil:
        """Reads a string from its opening quote, and sets `text_end`."""
        at += 1
        while self.data[at] != c'"':
            if self.data[at] < c' ':
                return DECLINED
            if self.data[at] == c'\\':
                return self.unescape(at)
            at += 1
        self.text_end = at
        return at + 1

    cdef i64 unescape(self, i64 at) noexcept nogil:
        """Reads the rest of a string from its first escape, and moves the text up as the escapes shrink."""
        cdef i64 code, low
        self.text_end = at
        while self.data[at] != c'"':
            code = self.data[at]
            at += 1
            if code == c'\\' and self.is_json and self.data[at] == c'u':
                code = self.hex(at + 1)
                at += 5
                if 0xD800 <= code < 0xDC00 and self.data[at] == c'\\' and self.data[at + 1] == c'u':
                    low = self.hex(at + 2)
                    code = 0x10000 + ((code - 0xD800) << 10) + low - 0xDC00 if 0xDC00 <= low < 0xE000 else DECLINED
                    at += 6
                if code < 0 or 0xD800 <= code < 0xE000:
                    return DECLINED
                self.encode(code)
                continue
            if code == c'\\':
                code = self.data[at] if self.data[at] in b'"\\' else ESCAPED[self.data[at]] * self.is_json
                at += 1
            elif code < c' ':
                code = 0
            if not code:
                return DECLINED
            self.data[self.text_end] = <unsigned char>code
            self.text_end += 1
        return at + 1

    cdef inline i64 hex(self, i64 at) noexcept nogil:
        cdef i64 value = 0, digit
        for digit in range(at, at + 4):
            if not is_hex(self.data[digit]):
                return DECLINED
            value = 16 * value + (self.data[digit] & 15) + 9 * (self.data[digit] > c'9')
        return value

    cdef inline void encode(self, i64 code) noexcept nogil:
        """Adds a character to the text, in UTF-8."""
        cdef int more = (code >= 0x80) + (code >= 0x800) + (code >= 0x10000)
        self.data[self.text_end] = <unsigned char>((0xFF80 >> more if more else 0) | code >> 6 * more)
        while more:
            more -= 1
            self.text_end += 1
            self.data[self.text_end] = <unsigned char>(0x80 | code >> 6 * more & 0x3F)
        self.text_end += 1

    # JSON

    cdef inline i64 record(self, i64 at) noexcept nogil:
        """Reads a line's object, and the words before it, which are named 1, 2 and so on."""
        cdef i64 start
        cdef unsigned char word = c'1'
        if self.data[at] == c'#':
            return DECLINED
        while self.data[at] != c'{':
            start = at
            while c' ' < self.data[at] < 127 and self.data[at] not in b',;|{"':
                at += 1
            if at > start:
                if word > c'9' or not self.store(&word, 1, start, at):
                    return DECLINED
                word += 1
            elif self.data[at] in b" \t,;|":
                at += 1
            else:
                return DECLINED
        return self.members(at, 0, 1)

    cdef i64 members(self, i64 at, i64 prefix, int depth) noexcept nogil:
        """Reads an object and stores its cells, whose names follow the first `prefix` bytes of the path.

        Within a list `prefix` is negative, and no cell is stored.
        """
        cdef i64 key, size, start
        if self.data[at] != c'{' or depth > MAX_DEPTH:
            return DECLINED
        at = self.spaces(at + 1)
        if self.data[at] == c'}':
            return at + 1
        while self.data[at] == c'"':
            key = at + 1
            at = self.string(at)
            size = self.text_end - key
            if at < 0 or prefix + size >= MAX_NAME_SIZE:
                return DECLINED
            at = self.spaces(at)
            if self.data[at] != c':':
                return DECLINED
            start = self.spaces(at + 1)
            if prefix > 0 or (prefix == 0 and self.data[start] == c'{'):
                memcpy(&self.path[prefix], self.data + key, size)
            if prefix < 0:
                at = self.value(start, depth)
            elif self.data[start] == c'{':
                self.path[prefix + size] = c'.'
                at = self.members(start, prefix + size + 1, depth + 1)
            else:
                at = self.cell(&self.path[0] if prefix else self.data + key, prefix + size, start, depth)
            if at < 0:
                return DECLINED
            at = self.spaces(at)
            if self.data[at] != c',':
                return at + 1 if self.data[at] == c'}' else DECLINED
            at = self.spaces(at + 1)
        return DECLINED

    cdef inline i64 cell(self, text key, i64 size, i64 start, int depth) noexcept nogil:
        cdef i64 end = self.value(start, depth)
        cdef bint is_string = self.data[start] == c'"'
        if end < 0:
            return DECLINED
        if self.data[start] == c'n' or (self.data[start] == c'[' and self.data[self.spaces(start + 1)] == c']'):
            return end if self.store(key, size, start, start) else DECLINED
        if self.data[start] == c'[':  # only that there is a list
            return end if self.store(key, size, start, start + 1) else DECLINED
        return end if self.store(key, size, start + is_string, self.text_end if is_string else end) else DECLINED

    cdef inline i64 value(self, i64 at, int depth) noexcept nogil:
        if self.data[at] == c'"':
            return self.string(at)
        if self.data[at] == c'-' or is_digit(self.data[at]):
            return self.number(at + (self.data[at] == c'-'))
        if self.data[at] == c'[':
            return self.items(at, depth + 1)
        if not memcmp(self.data + at, b"true", 4) or not memcmp(self.data + at, b"null", 4):
            return at + 4
        return at + 5 if not memcmp(self.data + at, b"false", 5) else self.members(at, DECLINED, depth + 1)

    cdef i64 items(self, i64 at, int depth) noexcept nogil:
        at = self.spaces(at + 1)
        if depth > MAX_DEPTH or self.data[at] == c']':
            return DECLINED if depth > MAX_DEPTH else at + 1
        while True:
            at = self.value(at, depth)
            if at < 0:
                return DECLINED
            at = self.spaces(at)
            if self.data[at] != c',':
                return at + 1 if self.data[at] == c']' else DECLINED
            at = self.spaces(at + 1)

    cdef inline i64 number(self, i64 at) noexcept nogil:
        at = at + 1 if self.data[at] == c'0' else self.digits(at)
        if at >= 0 and self.data[at] == c'.':
            at = self.digits(at + 1)
        if at >= 0 and self.data[at] in b"eE":
            at = self.digits(at + 1 + (self.data[at + 1] in b"+-"))
        return at

    cdef inline i64 digits(self, i64 at) noexcept nogil:
        if not is_digit(self.data[at]):
            return DECLINED
        while is_digit(self.data[at]):
            at += 1
        return at

    # Key=Value

    cdef i64 pairs(self, i64 at, int separator) noexcept nogil:
        """Reads a line of pairs and stores its cells. Words that stand alone before them are named 1, 2 and so on."""
        cdef i64 key, start, end
        cdef unsigned char word = c'1'
        if self.data[at] == c'#':
            return DECLINED
        while not self.is_line_end(at):
            key = at
            while self.data[at] != c'=' and self.data[at] > c' ' and self.data[at] != separator and self.data[at] != c'"':
                at += 1
            if self.data[at] != c'=':
                if at == key or not c'1' <= word <= c'9' or self.data[at] == c'"' or not self.store(&word, 1, key, at):
                    return DECLINED
                word += 1
                at = self.spaces(at + (self.data[at] == separator))
                continue
            word = 0
            start = at + 1
            if self.data[start] == c'"':
                at = self.string(start)
                start, end = start + 1, self.text_end
                if at < 0 or not self.store(self.data + key, start - 2 - key, start, end):
                    return DECLINED
            else:
                while self.data[at] >= c' ' and self.data[at] != separator:
                    at += 1
                if start - 1 == key or not self.store(self.data + key, start - 1 - key, start, at):
                    return DECLINED
            if self.data[at] != separator and not self.is_line_end(at):
                return DECLINED
            at = self.spaces(at + (self.data[at] == separator))
        return DECLINED if word else at  # words alone may be a remark


cdef inline bint is_digit(unsigned char byte) noexcept nogil:
    return <unsigned char>(byte - c'0') < 10


cdef inline bint is_hex(unsigned char byte) noexcept nogil:
    return is_digit(byte) or <unsigned char>((byte | 32) - c'a') < 6


def split(Data original, Data block, i64 size, int separator, homes, i32[::1] starts, i32[::1] ends, i64[::1] lines,
          i64[::1] odd):
    return Splitter(original, block, homes, starts, ends).split(size, separator, lines, odd)


def has_escapes(Data block, i64 size):
    return memchr(&block[0], c'\\', size) != NULL
