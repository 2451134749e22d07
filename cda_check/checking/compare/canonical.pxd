include "generated/checking.compare.canonical.pxi"


@cython.final
cdef class Canonical:
    cdef Market market
    cdef OrderTable orders
    cdef Backlog backlog
    cdef LoggedTrades trades
    cdef readonly bint by_line
    cdef readonly i64 earliest, price, failed_at
    cdef readonly Deadline deadline
    cdef readonly bint is_untimely

    cpdef bint claim(self, i64 incoming, i64 lowest, i64 highest) except -1 nogil
    @cython.locals(owed=i64)
    cdef inline i64 _mark(self) noexcept nogil
    @cython.locals(count=i64, number=i64, place=i64)
    cdef inline i64 _measure_run(self, i64 incoming, i64 lowest, i64 highest, i64 owed) except -2 nogil
    cdef inline i64 _slot_of(self, i64 number, i64 likely) noexcept nogil
    cdef inline i64 _next(self, i64 number) except -1 nogil
    cdef inline bint _pay(self, i64 slot, i64 side, i64 quantity) noexcept nogil
    cdef inline bint _suits(self, i64 number, i64 incoming) noexcept nogil
    cdef inline bint _suits_auction(self, i64 price, i64 lowest, i64 highest) noexcept nogil
