include "generated/feeds.formats.scanner.pxi"


cdef class Scanner(Loop):
    cdef const unsigned char[::1] data
    cdef Events events
    cdef i64 shortest, at, end
    cdef readonly i64 records, passed_over

    cdef int loop(self) except -1 nogil
    cdef i64 length(self) except -1 nogil
    cdef int read(self, i64 length) except -1 nogil
    cdef int refuse(self, str cause, i64 value) except -1 with gil
