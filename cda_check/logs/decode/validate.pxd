include "generated/logs.decode.validate.pxi"

cdef i64 BOUND, NONE
cdef str NEW_AND_OLD

cdef class Validator(Loop):
    cdef object batch
    cdef bint needs_sequence, is_signed
    cdef i64[::1] quantity, side

    cdef int refuse(self, i64 row, str field, str problem, str expected) except -1 with gil


@cython.final
cdef class OrderValidator(Validator):
    cdef OrderBatch rows
    cdef bint is_paper, has_terms, has_types, has_hidden, has_pegs
    cdef i64[::1] command, type, time_in_force, is_day, hidden

    cpdef int loop(self) except -1 nogil
    cdef void _take_sign(self, i64 row) noexcept nogil
    cdef int _settle_conditions(self, i64 row) except -1 nogil
    cdef int _add_condition(self, i64 row, i64 condition) except -1 nogil
    @cython.locals(has_stop_price=bint, trails=bint)
    cdef int _check_type(self, i64 row) except -1 nogil
    cdef bint _check_trail(self, i64 row) except -1 nogil
    cdef int _refuse_trail(self, i64 row, str problem, str expected) except -1 with gil
    cdef int _check_peg(self, i64 row) except -1 nogil
    cdef int _check_terms(self, i64 row) except -1 nogil
    cdef inline bint _is_market(self, i64 row) noexcept nogil
    cdef int _need_spare_digit(self) except -1 with gil


@cython.final
cdef class TradeValidator(Validator):
    cdef TradeBatch rows
    cdef bint is_one_side
    cdef const i64[::1] event, exec_type, order
    cdef i64[::1] flaw

    cpdef int loop(self) except -1 nogil
    cdef inline int _check_trade(self, i64 row) except -1 nogil
