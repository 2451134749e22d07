"""Turns decoded rows, however a venue logs them, into plain instructions and whole trades.

`chronology` checks that the instructions are in order. In the trades, `corrections` applies corrections and counts
busts, and `fills` and `pairing` join the two rows of a trade that is logged once for each side. Where the trade log has
instructions too, `merging` moves them into the order log, `as_traded` picks each market order's kind, and `rebuild`
restores orders from their trades. Last, `timetable` adds a profile's auctions. All these stages stream. `sort` comes
before them, for --sort, and `steps` tells it and `chronology` which way a log runs.

Start at `Normaliser.of` in `stages.py`, which chains the stages that a log needs.
"""
