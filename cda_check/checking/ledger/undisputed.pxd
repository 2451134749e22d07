include "generated/checking.ledger.undisputed.pxi"


cdef class Mirror(Relay):
    cdef readonly Port second
    cdef readonly bint is_turned

    cdef int submit(self, i64 book, i64 side, i64 order, i64 price, i64 quantity) except -1 nogil
    cdef int rest(self, i64 book, i64 side, i64 order, i64 price, i64 quantity) except -1 nogil
    cdef int delete(self, i64 order) except -1 nogil
    cdef i64 best(self, i64 book, i64 side) except -1 nogil
    cdef i64 behind(self, i64 order) except -1 nogil
    cdef void expect(self, i64 book, i64 side, i64 price) noexcept nogil
    cdef void warm(self, i64 book, i64 side, i64 order, i64 price) noexcept nogil

cdef class BookWalk:
    cdef readonly Market market

    cdef i64 next(self, i64 side, i64 slot) except -1 nogil
    cdef bint shows(self, i64 slot) noexcept nogil

cdef class UndisputedWalk(BookWalk):
    cdef readonly Mirror mirror

    cdef i64 next(self, i64 side, i64 slot) except -1 nogil
    cdef bint shows(self, i64 slot) noexcept nogil
