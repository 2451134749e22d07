include "generated/checking.ledger.totals.pxi"

cdef i64 MOST


@cython.final
cdef class Totals:
    cdef readonly OrderTotals table
    cdef readonly OwnerTotals owners
    cdef readonly WideSums cash, net
    cdef Links by_birth
    cdef readonly LastPrices last_prices
    cdef readonly dict strangers, names, auction_prices
    cdef bint keeps_names
    cdef readonly i64 count, owner_count

    @cython.locals(side=i64, birth=i64)
    cdef int add_logged(self, Attribution attribution) except -1 nogil
    @cython.locals(first=i64)
    cdef i64 of(self, OrderTable orders, i64 slot, i64 side, i64 birth) except -1 nogil
    cdef void add(self, i64 number, i64 day, i64 quantity, i64 price) noexcept nogil
    cdef int name_owner(self, i64 birth, i64 owner) except -1 nogil
    cdef bint differs(self, i64 number) noexcept nogil
    @cython.locals(number=i64)
    cpdef list differing(self)
    @cython.locals(numbers=IdTable, number=i64, own=i64, sign=i64)
    cpdef sum_by_owner(self)
    cdef i64 _open(self, OrderTable orders, i64 slot, i64 side) except -1 nogil
    cdef i64 _stranger(self, OrderTable orders, i64 slot) except -1 with gil
    cdef int _keep_name(self, OrderTable orders, i64 slot) except -1 with gil
    cdef int _note_auction(self, i64 position, i64 price) except -1 with gil

cdef class CorrectDay(Listener):
    cdef Totals totals

    @cython.locals(side=i64, party=i64)
    cdef int matched(self, i64 slot) except -1 nogil
    cdef int uncrossed(self, i64 lowest, i64 highest) except -1 nogil
    cdef int _follow_logged_price(self, i64 lowest, i64 highest) except -1 with gil
