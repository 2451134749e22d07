cimport cython
from cda_check.engines.port cimport Port
from cda_check.model.batches cimport OrderBatch
from cda_check.preprocess.depth cimport Depth
from cda_check.preprocess.stops cimport Stops
from cda_check.tables.machine cimport i32, i64
from cda_check.tables.orders cimport OrderTable

cdef i64 BID, BOUND, FILLED, NONE, RESTING, TRIGGERED, WAITING

cdef struct BookRecord:
    i64 time, fraction, sequence, line, last_price
    i32 leaving, collecting, icebergs, measured

cdef struct FillRecord:
    i64 bid, ask, quantity, price

@cython.final
cdef class Market:
    cdef readonly object rules
    cdef readonly OrderTable orders
    cdef readonly Stops stops
    cdef readonly OrderBatch rows
    cdef Port engine
    cdef Depth depth
    cdef BookRecord[::1] books
    cdef FillRecord[::1] fills
    cdef i64 book_room, fill_room
    cdef readonly i64 row, symbol, line, position, fill_count
    cdef public i64 low, high

    cpdef int open_books(self, i64 symbol) except -1 with gil
    cpdef i64 last_price(self, i64 symbol) noexcept nogil
    cpdef bint is_collecting(self) noexcept nogil
    cpdef i64 best(self, i64 symbol, i64 side) except -1 nogil
    cpdef i64 behind(self, i64 order) except -1 nogil
    cpdef bint accepts(self, i64 order, i64 price) noexcept nogil
    cpdef i64 first_crossed(self, i64 order) except -1 nogil
    cpdef i64 visible(self, i64 order) noexcept nogil
    cpdef int rest(self, i64 order) except -1 nogil
    cdef int settle(self, i64 order) except -1 nogil
    cpdef int withdraw(self, i64 order, i64 state) except -1 nogil
    cdef int reduce(self, i64 order, i64 quantity) except -1 nogil
    cpdef int execute(self, i64 order, i64 quantity) except -1 nogil
    cdef int traded(self, i64 order, i64 quantity) except -1 nogil
    cpdef void count_traded(self, i64 order, i64 quantity) noexcept nogil
    cpdef int record(self, i64 bid, i64 ask, i64 quantity, i64 price) except -1 nogil
    cpdef void print_price(self, i64 price) noexcept nogil
    cdef int conclude(self, i64 side) except -1 nogil
    cdef i64 depth_for(self, i64 order) except -1 nogil
    cdef inline int _file(self, i64 order, i64 quantity) except -1 nogil
    cdef inline void _hide(self, i64 order, i64 hidden) noexcept nogil
    cdef inline int _measure(self, i64 order, i64 change) except -1 nogil
    cdef int _grow_fills(self) except -1 with gil
