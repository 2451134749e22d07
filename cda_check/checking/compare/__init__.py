"""Compares each expected matching with the trade log. The verdict comes from here alone.

Logged trades come through `supply.py` into the `Backlog`, which has a queue for each symbol. `Comparison` listens to
the replay, has `canonical.py` claim each matching's trades from the backlog, and halts at the first difference.
`verdict.py` runs that for all symbols together, and then checks any closing book (`closing_book.py`). `shards.py` runs
it for the symbols apart, with `router.py` and `triage.py`. For a partial log, `window.py` first excuses the trades of
unseen orders (`unseen.py`), which a pass over the order log has picked out (`survey.py`).

Start with `judge` in `verdict.py`, and then read `comparison.py`.
"""
