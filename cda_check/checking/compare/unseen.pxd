include "generated/checking.compare.unseen.pxi"


@cython.final
cdef class Unseen:
    cdef Market market
    cdef OrderTable orders
    cdef Backlog backlog
    cdef LoggedTrades trades
    cdef Survey survey
    cdef readonly bint is_window, is_partial, shares_sequence
    cdef readonly i64 excused
    cdef i64[::1] last_judged
    cdef i32[::1] last_owed, last_excused

    @cython.locals(may_lack=bint)
    cpdef bint is_unseen(self, i64 slot) noexcept nogil
    cdef inline bint _is_skipped(self, i64 slot) noexcept nogil
    cpdef bint involves(self, i64 number) noexcept nogil
    cdef int before_instruction(self) except -1 nogil
    cdef int before_delete(self, i64 slot) except -1 nogil
    cdef int on_update(self, i64 slot) except -1 nogil
    cdef int on_entry(self, i64 slot) except -1 nogil
    cdef int on_uncross(self) except -1 nogil
    cpdef bint fits_resting(self, i64 number) noexcept nogil
    @cython.locals(is_used_up=bint, is_after=bint)
    cpdef bint fits_after_window(self, i64 number) noexcept nogil
    @cython.locals(is_priced=bint, is_sound=bint)
    cdef bint _may_be_of_uncross(self, i64 number) noexcept nogil
    cpdef int excuse(self, i64 number) except -1 nogil
    cdef int _excuse_own(self, i64 slot, i64 number) except -1 nogil
    cdef bint _fits(self, i64 number) noexcept nogil
    @cython.locals(is_within=bint)
    cdef bint _is_own(self, i64 number, i64 side, i64 worst) noexcept nogil
    @cython.locals(judged=i64)
    cdef i64 _worst_price(self, i64 slot, i64 number) except? -1 nogil
    cdef bint _is_taken_by(self, i64 number, i64 slot, i64 limit) except -1 nogil
    cdef int catch_up(self, i64 slot) except -1 nogil
    cdef i64 _skip_blind(self) except -1 nogil
    cdef bint _is_sound(self, i64 number) noexcept nogil
    cdef bint _is_blind(self, i64 number) noexcept nogil
    cpdef bint has_entered(self, i64 number) noexcept nogil
    cdef i64 _seen_in(self, i64 number) noexcept nogil
