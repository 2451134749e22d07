include "generated/checking.diagnose.screening.pxi"


@cython.final
cdef class ProgressTable(Pages):
    cdef readonly i64 count

    cdef inline SymbolProgressRecord* at(self, i64 slot) noexcept nogil:
        return <SymbolProgressRecord*>locate(self, slot, sizeof(SymbolProgressRecord))

cdef class Screening(Comparison):
    cdef public object differences
    cdef readonly Survey survey
    cdef readonly Unseen unseen
    cdef readonly DisputedTrades disputed_trades
    cdef readonly ProgressTable symbols
    cdef readonly i64 head

    cdef int instruction(self) except -1 nogil
    cdef int leaving(self, i64 slot) except -1 nogil
    cdef int missed(self, i64 slot) except -1 nogil
    cdef int duplicate(self, i64 slot) except -1 nogil
    cdef int entering(self, i64 slot) except -1 nogil
    cdef int compare(self, i64 slot, i64 lowest, i64 highest) except -1 nogil
    cdef int differs(self, i64 slot, i64 lowest, i64 highest) except -1 nogil
    cdef int early(self, i64 slot) except -1 nogil
    cdef int late(self) except -1 nogil
    cdef inline bint _involves(self, i64 number, i64 slot) noexcept nogil
    cdef inline bint _depends_on_others(self, i64 slot) noexcept nogil
    cdef int _call(self, str event, i64 slot) except -1 with gil
    cdef int _call_differs(self, i64 slot, i64 lowest, i64 highest) except -1 with gil
