include "generated/exchange.relay.pxi"


cdef class Relay(Port):
    cdef public Port inner

    cdef i64 handle(self, i64 slot) noexcept nogil
    cdef i64 slot(self, i64 handle) noexcept nogil
    cdef int submit(self, i64 book, i64 side, i64 order, i64 price, i64 quantity) except -1 nogil
    cdef int rest(self, i64 book, i64 side, i64 order, i64 price, i64 quantity) except -1 nogil
    cdef int delete(self, i64 order) except -1 nogil
    cdef int reduce(self, i64 order, i64 quantity) except -1 nogil
    cdef i64 best(self, i64 book, i64 side) except -1 nogil
    cdef i64 behind(self, i64 order) except -1 nogil
    cdef int set_auction(self, i64 book, bint collecting) except -1 nogil
