include "generated/feeds.formats.itch_file.pxi"

cdef i64 PRICE_SCALE
cdef str LARGE_ID, _TYPE, _LENGTH, _SIDE, _STATE, _MARKET, _AFTER_END, _TIME, _SYMBOL, _SECOND_DAY


@cython.final
cdef class ItchScanner(Scanner):
    cdef i64[::1] sizes, symbols
    cdef bint has_orders, has_lengths, has_ended
    cdef i64 time

    cpdef i64 length(self) except -1 nogil
    cpdef int read(self, i64 length) except -1 nogil
    cdef int _add(self) except -1 nogil
    cdef int _operational_halt(self) except -1 nogil
    cdef int _state(self, i64 at, i64 kind_of_halt) except -1 nogil
    cdef inline EventRecord* _order(self, i64 action, i64 shares_at) except NULL nogil
    cdef inline EventRecord* _event(self, i64 action) except NULL nogil
    cdef inline i64 _reference(self, i64 at) except -1 nogil
    cdef inline int _name(self, i64 at) except -1 nogil
    cdef int _announce(self, i64 locate, i64 at) except -1 with gil
    cdef inline i64 _field(self, i64 at, int size) noexcept nogil
