include "generated/checking.ledger.totals.pxi"

cdef i64 MOST


@cython.final
cdef class Totals(Loop):
    cdef readonly OrderTotals table
    cdef readonly OwnerTotals owners
    cdef readonly WideSums cash, net
    cdef Links by_birth
    cdef readonly LastPrices last_prices
    cdef readonly dict strangers, names
    cdef readonly i64 count, owner_count
    cdef Parts parts
    cdef i64 day

    @cython.locals(number=i64)
    cpdef int loop(self) except -1 nogil
    @cython.locals(number=i64)
    cdef int name_owner(self, i64 birth, i64 owner) except -1 nogil
    cdef bint differs(self, i64 number) noexcept nogil
    @cython.locals(number=i64)
    cpdef list differing(self)
    @cython.locals(numbers=IdTable, number=i64, own=i64, sign=i64)
    cpdef sum_by_owner(self)
    @cython.locals(first=i64)
    cdef i64 _total_of(self, i64 at) except -1 nogil
    cdef i64 _open(self, i64 at) except -1 nogil
    cdef i64 _stranger(self, i64 at) except -1 with gil
    cdef int _keep_name(self, i64 at) except -1 with gil
