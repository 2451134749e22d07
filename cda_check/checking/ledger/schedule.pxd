include "generated/checking.ledger.schedule.pxi"

cdef i64 OPEN_ENDED


@cython.final
cdef class TradeCount(Loop):
    cdef readonly Market market
    cdef readonly TradeBatch rows
    cdef readonly IdTable ids
    cdef readonly TradedIds records
    cdef readonly i64 total

    cpdef int loop(self) except -1 nogil
    @cython.locals(number=i64)
    cdef inline int _count(self, i64 symbol, i64 key) except -1 nogil


@cython.final
cdef class Latecomers(Loop):
    cdef TradeBatch rows
    cdef IdTable ids
    cdef TradedIds records
    cdef Links settled
    cdef i64 highest

    @cython.locals(number=i64)
    cpdef enter_at(self, i64 position, object trades)
    @cython.locals(bid=i64, ask=i64)
    cpdef int loop(self) except -1 nogil


@cython.final
cdef class Schedule(Loop):
    cdef readonly Market market
    cdef readonly OrderTable orders
    cdef readonly OrderBatch rows
    cdef readonly IdTable ids
    cdef readonly TradedIds records
    cdef readonly Links collecting
    cdef Links numbers
    cdef LaterEntries later
    cdef readonly EntryMoments moments
    cdef readonly i64 trades, later_count, unknown_ids
    cdef public i64 position
    cdef public TimeSpan day

    cpdef int loop(self) except -1 nogil
    cdef int begin(self) except -1 nogil
    cdef void count_off(self, i64 slot) noexcept nogil
    cpdef i64 first(self, i64 slot) noexcept nogil
    cpdef bint is_unborn(self, i64 slot) noexcept nogil
    cpdef bint is_live_peg(self, i64 slot) noexcept nogil
    @cython.locals(is_peg=bint)
    cdef i64 upcoming(self, i64 slot) noexcept nogil
    cdef i64 next_entry(self, i64 slot) noexcept nogil
    cdef i64 last(self, i64 slot) noexcept nogil
    cdef inline i64 _number(self, i64 slot) noexcept nogil
    cdef bint _is_open_ended(self, i64 row) noexcept nogil
    cdef int _add_later(self, i64 number, i64 row) except -1 nogil
    cdef inline int _note_entry(self, i64 row) except -1 nogil
