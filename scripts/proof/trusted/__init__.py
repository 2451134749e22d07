"""All of our code that the proof rests on. A mistake outside this folder can only make it fail.

What is claimed:   paper.py, theorem.py
What is read:      source.py, header.py, widths.py, program.py
What it means:     state.py, expressions.py, statements.py, bits.py
How it is decided: solver.py, prover.py
"""
