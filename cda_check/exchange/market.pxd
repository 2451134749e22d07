include "generated/exchange.market.pxi"


@cython.final
cdef class Books(Pages):
    cdef readonly i64 count

    cdef inline BookRecord* at(self, i64 slot) noexcept nogil:
        return <BookRecord*>locate(self, slot, sizeof(BookRecord))

    cdef int open(self, i64 symbol) except -1 nogil


@cython.final
cdef class Market:
    cdef readonly object rules, units, certifier
    cdef readonly OrderTable orders
    cdef readonly TermsTable terms
    cdef readonly Stops stops
    cdef readonly OrderBatch rows
    cdef readonly Books books
    cdef BookRecord* book
    cdef public Port engine
    cdef Depth depth
    cdef FillRecord[::1] fills
    cdef readonly Policies policies
    cdef PolicyRecord* policy
    cdef readonly Standings standings
    cdef readonly bint is_indexed
    cdef public bint is_interrupted
    cdef i64 fill_room, steps
    cdef readonly i64 row, symbol, place, position, fill_count
    cdef public i64 low, high
    cdef i64 latest

    cpdef int turn_to(self, i64 symbol) except -1 nogil
    cpdef bint is_collecting(self) noexcept nogil
    cdef i64 stamp(self, i64 row) noexcept nogil
    cpdef int refuse(self, str field, str problem, str expected) except -1 with gil
    cpdef int give_up(self, str field, str problem) except -1 with gil
    cdef int lack_price(self) except -1 with gil
    cpdef bint is_renaming(self, i64 row) noexcept nogil
    cpdef i64 named(self, i64 symbol, i64 row) noexcept nogil
    cdef int charge(self, i64 slot, i64 price, i64 quantity) except -1 with gil
    cdef bint turns_to_limit(self, i64 slot) noexcept nogil
    cdef bint is_reduction(self, i64 slot, i64 price, i64 quantity) noexcept nogil
    cpdef i64 best(self, i64 symbol, i64 side) except -1 nogil
    cpdef i64 behind(self, i64 slot) except -1 nogil
    cpdef bint accepts(self, i64 slot, i64 price) noexcept nogil
    cpdef i64 first_crossed(self, i64 slot) except -1 nogil
    cdef i64 next_crossed(self, i64 slot, i64 resting) except -1 nogil
    cpdef i64 visible(self, i64 slot) noexcept nogil
    cdef i64 slice_of(self, i64 slot) noexcept nogil
    cpdef bint yields(self, i64 slot) noexcept nogil
    cpdef i64 price_between(self, i64 slot, i64 resting) noexcept nogil
    cdef i64 top(self, i64 side) noexcept nogil
    cdef void crown(self, i64 slot) noexcept nogil
    cdef bint is_alone_at_best(self, i64 slot) except -1 nogil
    cdef int rename(self, i64 old, i64 new) except -1 nogil
    cpdef int rest(self, i64 slot) except -1 nogil
    cpdef int restore(self, i64 slot, i64 shown) except -1 nogil
    cdef int settle(self, i64 slot) except -1 nogil
    cpdef int withdraw(self, i64 slot, i64 state) except -1 nogil
    cpdef int reduce(self, i64 slot, i64 quantity) except -1 nogil
    cpdef int execute(self, i64 slot, i64 quantity) except -1 nogil
    @cython.locals(is_refilled=bint)
    cdef int traded(self, i64 slot, i64 quantity) except -1 nogil
    cpdef void count_traded(self, i64 slot, i64 quantity) noexcept nogil
    cpdef int record(self, i64 bid, i64 ask, i64 quantity, i64 price) except -1 nogil
    cdef int record_against(self, i64 slot, i64 resting, i64 quantity) except -1 nogil
    cdef int trade(self, i64 slot, i64 resting, i64 quantity) except -1 nogil
    cdef int record_takes(self, i64 slot) except -1 nogil
    @cython.locals(port=object)
    cdef int announce(self, i64 slot, i64 quantity) except -1 with gil
    cdef int allot(self, i64 slot, i64 resting, i64 quantity) except -1 nogil
    cpdef void print_price(self, i64 price) noexcept nogil
    cdef int conclude(self, i64 side) except -1 nogil
    cdef i64 trigger_price(self, i64 side) except? -1 nogil
    cdef int test_stops(self) except -1 nogil
    cdef i64 depth_for(self, i64 slot) except -1 nogil
    cdef int step(self) except -1 nogil
    cdef i64 _skip_slices(self, i64 slot, i64 wanted) noexcept nogil
    cdef inline int _file(self, i64 slot, i64 quantity) except -1 nogil
    cdef inline void _hold_back(self, i64 slot, i64 reserve) noexcept nogil
    cdef inline int _measure(self, i64 slot, i64 change) except -1 nogil
    cdef int _open(self, i64 symbol) except -1 nogil
    cdef int _test_trades(self) except -1 nogil
    cdef inline int _index(self, i64 slot, bint is_at_back) except -1 nogil
    cdef int _pause(self) except -1 with gil
    cdef int _grow_fills(self) except -1 with gil
