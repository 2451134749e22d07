"""Turns a table's cells into batches of integers, and refuses those that make no sense.

`columns` matches a header to fields, `headers` refuses one that does not fit, and `traits` and `notation` find what the
plan needs from the rows. Then `part` parses each piece into raw rows (`raw`). `routing` splits those by kind and leaves
out the skipped ones, and `non_rows` leaves out lines that are not rows. `decoder` gets each field's cells from
`lookup`, converts them with `commands`, `numbers`, `times` and `ids`, and has `validate` check each row as a whole. For
speed, `kernels` take the plain cells, and leave the odd ones to the parsers in `cells/`.

Start at `Part.decode` in `part.py`, and then read `Decoder.decode`.
"""
