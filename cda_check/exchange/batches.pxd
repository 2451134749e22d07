include "generated/exchange.batches.pxi"


cdef class TradeBatch:
    cdef readonly i64 size
    cdef readonly Ids bid, ask
    cdef readonly const i64[::1] place, symbol, quantity, price, sequence, last_sequence, taker, flaw, is_unsided
    cdef readonly const i64[::1] timestamp, fraction, other_timestamp, other_fraction
