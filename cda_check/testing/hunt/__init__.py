"""cda-test: hunts for bugs in a matching engine that is run as a command.

`aimed` makes each log, watching the book of a correct `model` and counting the `situations` that it reaches. `command`
runs the engine on the log, and a `trial` compares the trades with ours under any rules. `habits` learns which rule
options the engine follows. A log that fails is shrunk with the attempts in `simpler`. At the end `cases` saves each
failure as a folder, and `summary` reports. Start at `hunt.py`, which has the loop.
"""
