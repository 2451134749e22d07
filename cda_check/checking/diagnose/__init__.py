"""Finds each fault behind a mismatch once, and says why. It cannot change the verdict.

`diagnosis.py` runs the replay of the book as logged (`ledger/`). The `Clerk` (`clerk.py`) takes down the scene of each
finding that a report will detail (`scenes.py`), and files the few kinds that need plain Python. `explain.py` puts each
in words, and `hints.py` tries the options and readings that `alternatives.py` proposes. Start with `diagnose` in
`diagnosis.py`.
"""
