"""The plain integers that every stage agrees on. The proved engine takes its constants from here alone."""

# An empty cell.
NONE = -(2**63)

# Prices and quantities are scaled integers strictly inside this bound, so two can be added in 64 bits.
BOUND = 10**18

DAY = 86_400  # seconds
SECOND = 10**18  # in the unit of a time's fraction

# The values of `Side`, for the engines.
BID = 0
ASK = 1
