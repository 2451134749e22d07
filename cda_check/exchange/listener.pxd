include "generated/exchange.listener.pxi"


cdef class Listener:
    cdef readonly Market market
    cdef public bint halted, is_book_sure, fills_auctions, wants_only_matchings

    cdef int instruction(self) except -1 nogil
    cdef int resume(self) except -1 nogil
    cdef int duplicate(self, i64 slot) except -1 nogil
    cdef int leaving(self, i64 slot) except -1 nogil
    cdef int moving(self, i64 slot) except -1 nogil
    cdef int dismiss(self, i64 slot, i64 state, i64 place) except -1 nogil
    cdef int missed(self, i64 slot) except -1 nogil
    cdef int entering(self, i64 slot) except -1 nogil
    cdef int matched(self, i64 slot) except -1 nogil
    cdef int uncrossed(self, i64 lowest, i64 highest) except -1 nogil

cdef class Observer(Listener):
    cdef public bint wants_entries

    cdef int entering(self, i64 slot) except -1 nogil
    cdef int matched(self, i64 slot) except -1 nogil
    cdef int uncrossed(self, i64 lowest, i64 highest) except -1 nogil
    cdef int _call_entry(self, i64 slot) except -1 with gil
    cdef int _call_trades(self, i64 slot) except -1 with gil
