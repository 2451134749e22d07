include "generated/checking.ledger.correct_day.pxi"


cdef class CorrectDay(Listener):
    cdef readonly Totals totals
    cdef readonly Parts parts
    cdef readonly dict logged_prices

    cdef int instruction(self) except -1 nogil
    @cython.locals(side=i64, party=i64, birth=i64)
    cdef int matched(self, i64 slot) except -1 nogil
    cdef int uncrossed(self, i64 lowest, i64 highest) except -1 nogil
    cdef int _follow_logged_price(self, i64 lowest, i64 highest) except -1 with gil
