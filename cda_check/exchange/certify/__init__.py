"""The three properties, and a check of a real run against them.

`specification.py` states the properties as slow predicates over one step, and the tests hold the engines to them.
`certifier.py` checks the same properties fast enough for `--certify`: it stands between the market and an engine, keeps
a book of its own, and raises `NotCertified` at the first step that breaks one. Nothing here imports an engine, only the
interface to one. Start with `specification.py`.
"""
