"""cda-gen: writes random trading days, correct or with known faults.

`workloads` draws the orders, and `extras` mixes in what --with asks for. `day` writes them, reads the file back, and
replays it for the trade log. The replay's listener is in `faults`: it makes the faults that are asked for, and notes
the truth about each. The same seed always gives the same bytes. Start at `write` in `day.py`.
"""
