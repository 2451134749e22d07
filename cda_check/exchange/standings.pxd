include "generated/exchange.standings.pxi"

cdef i64 PEGGED


@cython.final
cdef class Standings:
    cdef OrderTable orders
    cdef Policies policies
    cdef Footings table
    cdef LevelTotals totals
    cdef Groups by_size, by_owner, by_broker, customers
    cdef Heaps quotes
    cdef i64 clock

    cdef int enter(self, i64 slot) except -1 nogil
    cdef int update(self, i64 slot) except -1 nogil
    cdef int rename(self, i64 old, i64 new) except -1 nogil
    cdef void leave(self, i64 slot) noexcept nogil
    cdef int take(self, i64 slot, i64 quantity) except -1 nogil
    cdef i64 shown(self, i64 level) noexcept nogil
    cdef i64 quote(self, i64 symbol, i64 side) noexcept nogil
    cdef i64 quoted(self, i64 symbol, i64 side) noexcept nogil
    cdef bint has_pegs(self, i64 symbol) noexcept nogil
    @cython.locals(heap=i64, slot=i64)
    cdef list pegs(self, i64 symbol)
    @cython.locals(shown=i64, level=i64)
    cdef int _file(self, i64 slot, i64 time) except -1 nogil
    @cython.locals(is_behind=bint, rank=i64, heap=i64)
    cdef int _file_quote(self, i64 slot) except -1 nogil
    @cython.locals(carry=i64)
    cdef void add_to_total(self, i64 level, i64 change) noexcept nogil
