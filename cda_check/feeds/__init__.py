"""Audits a venue from its public order-by-order feed: keeps the displayed books, and judges each fill against them.

Nothing here matches orders, since a feed does not show all that the venue was told. `formats/` turns a file into
batches of `events`, and `shards` shares their instruments among judges. A `judge` follows each instrument through
snapshots and gaps; its subclass in `venues/` has the venue's rules, and keeps the `books`. A fault goes to `findings`,
is put into words by `scenes`, and is counted in the `tally`. An execution that cannot be judged is counted under an
`Excuse` from `codes`. A `watcher` can look at the books between records. Start at `audit.py`, which runs all this and
makes the report.
"""
