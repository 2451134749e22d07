include "generated/checking.compare.backlog.pxi"

cdef i64 SLICE


@cython.final
cdef class Queues(Pages):
    cdef readonly i64 count

    cdef inline QueueRecord* at(self, i64 slot) noexcept nogil:
        return <QueueRecord*>locate(self, slot, sizeof(QueueRecord))

    cdef QueueRecord* of(self, i64 symbol) except NULL nogil


@cython.final
cdef class Backlog(Loop):
    cdef OrderTable orders
    cdef object supply
    cdef TradeBatch rows
    cdef readonly LoggedTrades trades
    cdef readonly Queues queues
    cdef readonly i64 loaded, removed, used, waiting
    cdef i64 vacant, row, size
    cdef bint is_whole
    cdef public bint pins_all, keeps_times
    cdef readonly TradeStamps stamps

    cpdef int loop(self) except -1 nogil
    cpdef i64 first(self, i64 symbol) except -1 nogil
    cpdef i64 after(self, i64 symbol, i64 number) except -1 nogil
    cdef void orient(self, i64 number) noexcept nogil
    cpdef i64 party(self, i64 number, i64 side) noexcept nogil
    cpdef void remove(self, i64 symbol, i64 number) noexcept nogil
    cdef bint _load_more(self, i64 symbol) except -1 nogil
    cdef int _load(self, i64 end) except -1 nogil
    cdef int _stamp(self, i64 number, i64 row) except -1 nogil
    cdef inline void _look_ahead(self, i64 near, i64 far) noexcept nogil
    cdef inline i64 _pin(self, i64 symbol, Ids ids, i64 row) except -1 nogil
    cdef inline i64 _append(self, i64 symbol) except -1 nogil
    cdef bint _fetch(self, i64 symbol) except -1 with gil
