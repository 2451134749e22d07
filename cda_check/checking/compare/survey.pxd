include "generated/checking.compare.survey.pxi"


@cython.final
cdef class Survey(Loop):
    cdef IdTable ids
    cdef OrderBatch rows
    cdef EntriesRecord[::1] entries
    cdef readonly i64 size
    cdef i64 position
    cdef public bint has_updates
    cdef readonly bint has_market, has_stops, has_day_orders, has_delete_quantities, has_icebergs, has_hidden, has_auctions

    cpdef i64 first(self, i64 slot) noexcept nogil
    cpdef i64 last(self, i64 slot) noexcept nogil
    cdef void forget(self, i64 slot) noexcept nogil
    cdef inline bint _is_new_id(self, i64 row) noexcept nogil
    @cython.locals(is_new=bint)
    cpdef int loop(self) except -1 nogil
