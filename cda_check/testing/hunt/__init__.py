"""cda-test: hunts for bugs in a matching engine that is run as a command.

`aimed` makes each log in a `style` of its own, watching the book of a correct `model` and counting the `situations`
that it reaches. The `runner` sends it to the engine, by `command` or `kept_alive`, and a `trial` compares the trades
with ours under any rules. `habits` learns which rule options the engine follows. A log that fails gets a `pursuit`,
which shrinks it with the attempts in `simpler`. `known` steers later logs round the failure, by its `signs`. At the end
`cases` saves each failure as a folder, and `summary` reports. Start at `hunt.py`, which has the loop.
"""
