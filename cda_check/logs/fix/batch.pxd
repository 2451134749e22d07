include "generated/logs.fix.batch.pxi"


@cython.final
cdef class MessageBatch:
    cdef i64 size
    cdef const i64[::1] kind, refused, is_done, is_duplicate, client, session, channel, sequence, other_sequence
    cdef const i64[::1] is_resent, may_be_known, is_copy, instrument, side, scope, lifetime, expires
    cdef const i64[::1] quantity, price, total
    cdef Ids request, original, order_id, exec_id
    cdef object time
