"""cda-check's --reproduce: writes a pair of logs of a few lines for each finding.

`stories` gathers the rows that lead up to each fault, and `restated` spells them, or the book at the fault, in our own
columns. `cases` tries the ways to write a story down, the most faithful first: the rows as they were sent, the rows
restated, and the book restated. It checks each pair, keeps one that breaks the same rule, and shrinks it. Start at
`write` in `cases.py`.
"""
