from cda_check.compare.window cimport Window
from cda_check.tables.machine cimport i32, i64

cdef i64 POST_ONLY, RESTING

cdef struct CaseRecord:
    i64 line, position
    i32 order, trade, troubles, is_abandoned

cdef class Watch(Window):
    cdef public object detective
    cdef readonly object cases
    cdef CaseRecord[::1] at
    cdef readonly i64 head

    cdef int duplicate(self, i64 order) except -1 nogil
    cdef int entering(self, i64 order) except -1 nogil
    cdef int compare(self, i64 order, i64 lowest, i64 highest) except -1 nogil
    cdef int differs(self, i64 order, i64 lowest, i64 highest) except -1 nogil
    cdef int early(self, i64 order) except -1 nogil
    cdef int late(self) except -1 nogil
    cdef inline bint _involves(self, i64 trade, i64 order) noexcept nogil
    cdef inline bint _depends_on_others(self, i64 order) noexcept nogil
    cdef void _note_turn(self, i64 order) noexcept nogil
    cdef int _call(self, str event, i64 order) except -1 with gil
    cdef int _call_differs(self, i64 order, i64 lowest, i64 highest) except -1 with gil
