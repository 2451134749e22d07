from cda_check.native.id_column cimport Ids
from cda_check.native.machine cimport i64


cdef class Batch:
    cdef readonly i64 size
    cdef readonly const i64[::1] place, symbol, quantity, price, sequence, time, fraction

cdef class OrderBatch(Batch):
    cdef readonly Ids id, orig_id
    cdef readonly const i64[::1] command, side, type, time_in_force, stop_price, display_quantity, owner, reenters
    cdef readonly const i64[::1] anywhere, hidden, min_quantity, quote_quantity, self_trade
    cdef readonly const i64[::1] expire_time, expire_fraction, is_day, day, position
    cdef readonly frozenset names

cdef class TradeBatch(Batch):
    cdef readonly Ids bid, ask
    cdef readonly const i64[::1] taker, flaw, is_unsided
