include "generated/exchange.certify.certifier.pxi"

cdef str CROSSED, NOT_ALLOWED, OTHER_BOOK, PASSED_OVER, TOO_MUCH, WORSE_PRICE, NOT_SHARED


@cython.final
cdef class Certifier(Port):
    cdef Port engine
    cdef Heaps heaps
    cdef unsigned char[::1] collecting
    cdef i64 books, clock, owed, owed_heap, owed_rank
    cdef readonly i64 certified, not_certified

    cpdef int submit(self, i64 book, i64 side, i64 order, i64 price, i64 quantity) except -1 nogil
    cpdef int rest(self, i64 book, i64 side, i64 order, i64 price, i64 quantity) except -1 nogil
    cpdef int delete(self, i64 order) except -1 nogil
    cpdef int reduce(self, i64 order, i64 quantity) except -1 nogil
    cpdef int announce(self, i64 book, i64 side, i64 price, i64 quantity) except -1
    cpdef i64 best(self, i64 book, i64 side) except -1 nogil
    cpdef i64 behind(self, i64 order) except -1 nogil
    cpdef i64 quantity(self, i64 order) except? -1 nogil
    cpdef int set_auction(self, i64 book, bint collecting) except -1 nogil
    cpdef void expect(self, i64 book, i64 side, i64 price) noexcept nogil
    cpdef void warm(self, i64 book, i64 side, i64 order, i64 price) noexcept nogil
    cdef inline int _add(self, i64 heap, i64 order, i64 rank, i64 quantity) except -1 nogil
    cdef inline int _admit(self, i64 heap, i64 rank, i64 resting, i64 quantity, i64 left) except -1 nogil
    cdef inline int _admit_share(self, i64 order, i64 quantity) except -1 nogil
    cdef inline int _settle(self, i64 heap) except -1 nogil
    cdef int _end_step(self, i64 book) except -1 nogil
    cdef inline int _require_on_top(self, i64 heap, i64 order) except -1 nogil
    cdef inline int _require(self, bint holds, str broken) except -1 nogil
    cdef int _fail(self, str broken) except -1 with gil
    cdef int _make_room(self, i64 book) except -1 with gil
