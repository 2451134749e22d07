include "generated/checking.compare.comparison.pxi"

cdef class Comparison(Listener):
    cdef readonly Backlog backlog
    cdef readonly Canonical canonical
    cdef bint shares_sequence
    cdef public bint in_progress, has_reports

    cdef int instruction(self) except -1 nogil
    cdef int duplicate(self, i64 slot) except -1 nogil
    cdef bint may_be_rejected(self) except -1 nogil
    cdef int matched(self, i64 slot) except -1 nogil
    cdef int uncrossed(self, i64 lowest, i64 highest) except -1 nogil
    cdef int compare(self, i64 slot, i64 lowest, i64 highest) except -1 nogil
    @cython.locals(has_flaw=bint, _=i64)
    cdef bint is_unfinished(self, i64 number, i64 fills) except -1 nogil
    cdef int leave_pending(self) except -1 nogil
    cdef int differs(self, i64 slot, i64 lowest, i64 highest) except -1 nogil
    cdef int early(self, i64 slot) except -1 nogil
    cdef int late(self) except -1 nogil
