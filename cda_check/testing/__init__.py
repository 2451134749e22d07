"""Makes logs for testing: random days, logs that hunt for an engine's bugs, and small logs that show a finding.

`generate/` is cda-gen, `hunt/` is cda-test, and `reproduce/` is cda-check's --reproduce. The first two build their
order logs from the `Row` in `rows`, and take their order types from the list in `features`; start at those two
modules. The last two make a failing log small with `shrink`.
"""
