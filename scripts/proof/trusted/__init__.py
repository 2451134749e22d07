"""The prover. With the directives in scripts/compile.py, it is all of our code that the proof rests on.

What is claimed:   paper.py, theorem.py
What is read:      source.py, constants.py, header.py, widths.py, program.py, guide.py
What it means:     state.py, expressions.py, statements.py, bits.py
How it is decided: solver.py, prover.py, __main__.py
"""
