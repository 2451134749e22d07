"""Reads an exchange's two logs, and gives them as streams of instructions and trades.

`inference` and `sampling` make a `Plan` from the files' headers and first rows. Under it, each `Log` cuts its tables
into pieces, which `decode/` turns into batches of integers. `decoded` hands those on, straight from the files or from a
recording, and `streams` passes them through `normalise/` and checks that every record is accounted for. Decoding never
guesses: a row that the plan does not cover raises `NeedMore`, and the pass begins again under a wider plan. `fix/`
presents FIX logs as one more table, and `profiles/` loads venue profiles.

Start at `Logs` in `pair.py`, which opens the logs and drives all of this.
"""
