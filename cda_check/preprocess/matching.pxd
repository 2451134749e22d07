cimport cython
from cda_check.preprocess.listener cimport Listener
from cda_check.preprocess.market cimport Market
from cda_check.tables.machine cimport i64
from cda_check.tables.orders cimport OrderTable, TermsTable

cdef i64 BID, BOUND, DROPPED, EXPIRED, FILLED, FOK, INCOMING, IOC, KILLED, LIMIT, MARKET, POST_ONLY
cdef i64 SELF_TRADE, SHORT_WALK

@cython.final
cdef class Matcher:
    cdef Listener listener
    cdef Market market
    cdef OrderTable orders
    cdef TermsTable terms
    cdef bint to_limit, cancels_resting, cancels_incoming

    cdef int enter(self, i64 slot) except -1 nogil
    cdef inline int _meet_book(self, i64 slot) except -1 nogil
    cdef int _submit(self, i64 slot, i64 quantity) except -1 nogil
    cdef inline int _record(self, i64 slot, i64 resting, i64 quantity) except -1 nogil
    cdef inline int _leave_remainder(self, i64 slot) except -1 nogil
    @cython.locals(ahead=i64)
    cdef int _pass_obstacles(self, i64 slot) except -1 nogil
    cdef int _prevent_self_trade(self, i64 slot, i64 resting) except -1 nogil
    @cython.locals(wanted=i64, reserves=i64, steps=i64, level=i64)
    cdef bint _can_fill(self, i64 slot) except -1 nogil
    cdef inline bint _is_guarded(self, i64 slot) noexcept nogil
    cdef inline bint _is_own(self, i64 slot, i64 resting) noexcept nogil
