cimport cython
from cda_check.compare.backlog cimport Backlog
from cda_check.compare.survey cimport Survey
from cda_check.preprocess.market cimport Market
from cda_check.tables.machine cimport i64
from cda_check.tables.orders cimport OrderTable

cdef i64 ASK, BID, DISPUTED, INCOMING, LIMIT, MARKET, NONE, RESTING, UNSEEN

@cython.final
cdef class Beliefs:
    cdef Market market
    cdef OrderTable orders
    cdef Backlog backlog
    cdef readonly Survey survey
    cdef bint is_partial, to_limit
    cdef public i64 unseen, disputed

    cpdef bint is_unseen(self, i64 order) noexcept nogil
    cpdef bint is_doubtful(self, i64 order) noexcept nogil
    cpdef bint has_unseen(self, i64 trade) noexcept nogil
    cpdef bint has_doubtful(self, i64 trade) noexcept nogil
    cpdef bint is_premature(self, i64 trade) noexcept nogil
    cpdef int believe(self, i64 symbol, i64 trade) except -1 nogil
    cdef int believe_matching(self, i64 order) except -1 nogil
    cdef int believe_leading(self, i64 order) except -1 nogil
    cdef int believe_auction(self) except -1 nogil
    cdef bint _is_blind(self, i64 trade) noexcept nogil
    cdef i64 _skip_blind(self, i64 trade) except -1 nogil
    cdef bint _could_trade(self, i64 order, i64 other) noexcept nogil
    cdef bint _meets_resting(self, i64 trade, i64 order) noexcept nogil
    cdef i64 _resting_price(self, i64 trade) noexcept nogil
    cdef void _take_price(self, i64 order, i64 trade, i64 other, bint is_first) noexcept nogil
