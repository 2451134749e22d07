from cda_check.preprocess.market cimport Market
from cda_check.tables.machine cimport i64

cdef class Auditor:
    cdef readonly Market market
    cdef public bint halted

    cdef int instruction(self) except -1 nogil
    cdef int duplicate(self, i64 order) except -1 nogil
    cdef int missed(self, i64 order) except -1 nogil
    cdef int entering(self, i64 order) except -1 nogil
    cdef int matched(self, i64 order) except -1 nogil
    cdef int uncrossed(self, i64 lowest, i64 highest) except -1 nogil

cdef class Observer(Auditor):
    cdef public bint wants_entries

    cdef int entering(self, i64 order) except -1 nogil
    cdef int matched(self, i64 order) except -1 nogil
    cdef int uncrossed(self, i64 lowest, i64 highest) except -1 nogil
    cdef int _call_entry(self, i64 order) except -1 with gil
    cdef int _call_trades(self, i64 order) except -1 with gil
