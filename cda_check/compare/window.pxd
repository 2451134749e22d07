from cda_check.compare.beliefs cimport Beliefs
from cda_check.compare.comparison cimport Comparison
from cda_check.tables.machine cimport i64

cdef i64 BID, DISPUTED, NONE

cdef class Window(Comparison):
    cdef readonly Beliefs beliefs
    cdef i64[::1] last_judged
    cdef i64 symbols

    cdef int instruction(self) except -1 nogil
    cdef int missed(self, i64 order) except -1 nogil
    cdef int entering(self, i64 order) except -1 nogil
    cdef int _catch_up(self, i64 order) except -1 nogil
    cdef bint _is_past(self, i64 trade) noexcept nogil
