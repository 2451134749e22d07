"""Runs one check of two logs, from their decoded rows to the report.

`Run` (`run.py`) asks `judging.py` for the verdict, which comes from replaying the order log (`replay.py`) with a
comparison as the listener (`compare/`). After a mismatch, `ledger/` replays it again to judge every instruction,
`diagnose/` explains the faults, and `incident/` gives their patterns and harm. If few symbols differ, that replay reads
only their rows: an excerpt (`excerpt.py`), which `selection.py` takes out of the batches. `caveats.py` lists what was
not checked, and `Run` puts it all in a `Report`.

Start with `Run.report`.
"""
