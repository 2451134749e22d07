"""Replays the book as logged, and judges every instruction on it. It cannot change the verdict.

That book takes each instruction by the rules, and each fill as the log has it. `Ledger` (`ledger.py`) listens to the
replay. When an order meets the book, `rehearsal.py` plays the rules on a copy of the book's top, `attribution.py` picks
the logged trades that belong to the order, with what `schedule.py` knows of later rows and `clocks.py` of times, and
`shares.py` compares the two. `booking.py` then applies the logged trades. `blame.py` decides whether a wrong matching
follows from an earlier finding, by judging it again without the orders in dispute (`undisputed.py`, `casualties.py`).
The `Docket` (`docket.py`) files it, under an id from `digest.py`. For the incident report, `likeness.py` counts what
matchings have in common, `wrong_rows.py` lists the orders that were wronged, and `totals.py` sums each order's trades
(`parts.py`) beside those of the correct day (`correct_day.py`).

All of it is compiled, since a lasting bug can spoil most of a day. Start with `ledger.py`.
"""
