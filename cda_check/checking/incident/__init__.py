"""Turns a diagnosis into the account of an incident: what went wrong and when, why, and who was harmed.

`account.py` runs the diagnosis and gives the report's fields. `patterns.py` groups the wrong matchings by cause,
`harm.py` values each order's and each owner's loss, and `lists.py` spells the rows of `--write-wrong` and
`--write-harm`. `trade_ids.py` fetches the trades' own ids. `accepted.py` reads the reports that `--accept` names, and
`marks.py` the prices of `--mark`. Start with `account.py`.
"""
