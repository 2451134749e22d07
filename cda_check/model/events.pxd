cimport cython
from cda_check.tables.machine cimport i64

@cython.final
cdef class Events:
    cdef public i64 size
    cdef readonly i64[::1] place, publisher, instrument, action, side, id, new_id, price, quantity, time
    cdef readonly i64[::1] sequence, flags, channel
    cdef readonly dict symbols
