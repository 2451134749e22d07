include "generated/checking.ledger.wrong_rows.pxi"

cdef i64 BATCH


@cython.final
cdef class WrongRows:
    cdef Attribution attribution
    cdef Shares shares
    cdef OrderTable orders
    cdef Docket docket
    cdef object store
    cdef WideSums cash, unpriced
    cdef WrongRowTable table
    cdef readonly list names, handles
    cdef readonly i64 most, count, total

    cdef int add(self, i64 finding) except -1 nogil
    cpdef bint is_wronged(self, i64 number) noexcept nogil
    cpdef i64 due_price(self, i64 price) noexcept nogil
    cdef int _flush(self) except -1 with gil
    @cython.locals(side=i64)
    cpdef int sum_cash(self) except -1 nogil
    cdef int _add_row(self, i64 number, i64 finding) except -1 nogil
    cdef int _keep_name(self, i64 slot) except -1 with gil
