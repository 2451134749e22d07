"""The file formats, each a subclass of `Table`.

registry.py tries a file's content against each format in turn; start reading there. Delimited text is csv_file.py and
paper_file.py, for which dialect.py finds the header and quotes.py defines quoting. jsonl_file.py, json_file.py and
pairs_file.py build on keyed_file.py; keyed_formats.py recognises them, and framing.py tells their records from other
lines. parquet_file.py builds on arrow_table.py. FIX logs (fix_file.py) are opened by `LogFiles` and not through the
registry, since all their files make one table.

The inner loops are in splitting.py, keyed.py and tags.py,
each with a compiled twin. A splitter of delimited or keyed text may decline a block, which a slower parser then takes.
"""
