"""Reads each format of public feed into batches of events.

`registry` recognises a file by its content and opens it as a `Feed`; start there and at `feed.py`. A `binary_feed`
gives blocks of bytes to a `scanner`, whose subclasses are in `dbn_file` and `itch_file`. A `table_feed` parses pieces
of a table, and its subclasses in `mbo_table` and `lobster_file` decode the columns with `feed_cells`. `mbo` has what
Databento's binary files and tables share, `dbn_symbols` each day's symbols, and `lobster_layout` finds LOBSTER's rows.
`companions` knows the other files in a vendor's folder.
"""
