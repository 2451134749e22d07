cimport cython
from cda_check.model.batches cimport Ids, TradeBatch
from cda_check.tables.loop cimport Loop
from cda_check.tables.machine cimport i32, i64
from cda_check.tables.orders cimport OrderTable

cdef i64 BID, LOOK_AHEAD, NONE, SLICE

cdef struct TradeRecord:
    i64 quantity, price, sequence, line
    i32 bid, ask, next, previous

cdef struct QueueRecord:
    i32 first, last
    i64 turn, latest, agreed

@cython.final
cdef class Backlog(Loop):
    cdef OrderTable orders
    cdef object supply
    cdef TradeBatch rows
    cdef readonly object records
    cdef TradeRecord[::1] at
    cdef QueueRecord[::1] queues
    cdef readonly i64 queue_room, used, waiting
    cdef i64 room, vacant, row, size
    cdef bint is_whole

    cpdef int loop(self) except -1 nogil
    cdef int reserve(self, i64 symbol) except -1 nogil
    cpdef i64 first(self, i64 symbol) except -1 nogil
    cpdef i64 after(self, i64 symbol, i64 trade) except -1 nogil
    cpdef i64 party(self, i64 trade, i64 side) noexcept nogil
    cpdef i64 agreed(self, i64 symbol) noexcept nogil
    cpdef void remove(self, i64 symbol, i64 trade) noexcept nogil
    cdef bint _load_more(self, i64 symbol) except -1 nogil
    cdef int _load(self, i64 end) except -1 nogil
    cdef inline void _look_ahead(self, i64 near, i64 far) noexcept nogil
    cdef inline i64 _pin(self, i64 symbol, Ids ids, i64 row) except -1 nogil
    cdef inline i64 _append(self, i64 symbol) except -1 nogil
    cdef bint _fetch(self, i64 symbol) except -1 with gil
    cdef int _grow(self) except -1 with gil
    cdef int _grow_queues(self, i64 symbol) except -1 with gil
