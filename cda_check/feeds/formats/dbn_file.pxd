include "generated/feeds.formats.dbn_file.pxi"

cdef i64 NONE, NO_PRICE, RECORD_TYPE, MBO_SIZE, SYMBOL_MAPPING
cdef str LARGE_ID, _LENGTH, _TYPE, _ACTION, _SIDE


@cython.final
cdef class DbnScanner(Scanner):
    cdef i64[::1] actions, sides, is_other
    cdef object name, listed, mapped, version
    cdef i64 day_began

    cpdef i64 length(self) except -1 nogil
    cpdef int read(self, i64 length) except -1 nogil
    cdef inline int _order(self) except -1 nogil
    cdef int _begin_day(self, i64 time) except -1 with gil
    cdef int _map_symbol(self, i64 length) except -1 with gil
    cdef inline i64 _field(self, i64 at, int size) noexcept nogil
