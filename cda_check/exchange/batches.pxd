from cda_check.native.id_column cimport Ids
from cda_check.native.machine cimport i64


include "generated/OrderBatch.pxi"


cdef class TradeBatch:
    cdef readonly i64 size
    cdef readonly Ids bid, ask
    cdef readonly const i64[::1] place, symbol, quantity, price, sequence, taker, flaw, is_unsided
