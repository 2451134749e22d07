include "generated/exchange.updates.pxi"

cdef i64 NONE
cdef str UNCHANGEABLE, OTHER_SIDE


@cython.final
cdef class Updates:
    cdef OrderEntry entry
    cdef Market market
    cdef OrderTable orders
    cdef bint restates
    cdef public Renames renames

    @cython.locals(is_moved=bint)
    cdef int update(self, i64 row) except -1 nogil
    cdef i64 _rename(self, i64 old, i64 row) except -1 nogil
    @cython.locals(is_recast=bint)
    cdef int _change(self, i64 slot, i64 row) except -1 nogil
    @cython.locals(limit=i64, offset=i64, is_changed=bint)
    cdef bint _repeg(self, i64 slot, i64 row) noexcept nogil
    cdef bint _is_recast(self, i64 slot, i64 row) noexcept nogil
    cdef int _restate(self, i64 slot, i64 row) except -1 nogil
    cdef int _retype(self, i64 slot, i64 row) except -1 nogil
    cdef int _check_unchanged(self, i64 slot, i64 row) except -1 nogil
    cdef int _check_terms(self, i64 slot, i64 row) except -1 nogil
    cdef int _refuse_term(self, i64 index) except -1 with gil
