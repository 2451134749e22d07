"""Finds each fault behind a mismatch once, in a second replay, and says why. It cannot change the verdict.

`diagnosis.py` runs the replay, for a long trade log with a focus (`focus.py`). Its listener, `Screening`, passes over
all that agrees and sends the rest to `FaultFinder` (`faults.py`). That works out which logged trades belong to the
instruction (`attribution.py`), notes the scene (`scenes.py`) and files a finding (`disputes.py`, `cuts.py`). The orders
involved are then disputed, and their later trades taken on trust (`disputed_trades.py`), so that one fault gives one
finding. `explain.py` puts each in words, and `hints.py` tries the options and readings that `alternatives.py` proposes.
Start with `diagnose` in `diagnosis.py`.
"""
