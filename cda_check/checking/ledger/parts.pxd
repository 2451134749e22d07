include "generated/checking.ledger.parts.pxi"


@cython.final
cdef class Parts:
    cdef TradeParts table
    cdef readonly bint keeps_names
    cdef readonly dict names, auction_prices
    cdef i64 count

    @cython.locals(side=i64, birth=i64)
    cdef int add_logged(self, Attribution attribution) except -1 nogil
    cdef int add(self, OrderTable orders, i64 slot, i64 side, i64 birth, i64 quantity, i64 price) except -1 nogil
    cdef int _keep_name(self, OrderTable orders, i64 slot) except -1 with gil
    cdef int _note_auction(self, i64 position, i64 price) except -1 with gil
