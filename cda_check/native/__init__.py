"""Containers and loops over flat memory, written to run as plain Python and to compile to C.

A .pxd or .pyx file beside a module is its twin, which gives it C types or takes its place when compiled. records.py
lays out arrays of fixed-size records, on which pages.py, heaps.py, queues.py and id_table.py build. The id table turns
each id (id_column.py, texts.py) into a slot, which indexes the other containers. Slot 0 is unused, so 0 means "none".
arrays.py and vectors.py work on whole columns, store.py keeps batches that must wait, and workers.py and loop.py let
threads share the work. machine.py and endian.py hold the smallest operations, and signals.py makes a signal unwind a
command. Start reading at records.py.
"""
