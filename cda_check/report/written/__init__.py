"""Writes logs and profiles: the expected trade log, the primitives, and a starter profile.

`expected` and `primitives` each replay the order log. The first writes the trades that come out, and the second the
Buy, Sell and Delete that reach the engine. Both spell ids and numbers with `cells`, and write CSV or Parquet with
`table`, as cda-gen does too. `starter` stands apart: it drafts a profile from the logs' columns and first values.
Start at `expected.py`.
"""
