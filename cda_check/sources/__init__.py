"""Turns paths, pipes, archives and folders into columns of cells. What the cells mean is left to `logs` and `feeds`.

`LogFiles` (files.py) finds a log's parts (folder.py) and makes a `Source` of each (source.py), which gives its bytes,
unpacked if need be (archives.py). They are those of one moment (snapshot.py), and a pipe's are first copied (spool.py)
to a temporary folder (scratch.py).

formats/ then tells the format from the content and opens it as a `Table`
(table.py). A table cuts itself into pieces, and any thread can parse a piece into raw rows. Text is recoded as UTF-8
(encodings.py) and cut into blocks of whole rows (blocks.py), and its cells are spans of a buffer (spans.py).
Start reading at table.py, and then files.py.
"""
