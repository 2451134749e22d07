"""The small integers that stand for words in an order-by-order feed."""

# Whose rules apply, by Databento's number for the publisher.
CME = 1
NASDAQ = 2

DECIMALS = 9  # a price is in units of 10^-9, and a time in nanoseconds
NO_SIDE = 2

# Actions on the book.
NOTHING = 0
ADD = 1
MODIFY = 2  # to this price and displayed quantity
CANCEL = 3  # takes off this quantity
REMOVE = 4
REPLACE = 5  # by `new_id`
CLEAR = 6
HALT = 7  # the quantity is a bit for the kind of halt
RESUME = 8
# Trades. The first two leave the book alone: a cancel or a modify follows.
TRADE = 9  # the incoming order's
FILL = 10  # a resting order's
EXECUTE = 11  # a fill that reduces the order. With no price, it is at the order's
EXECUTE_AWAY = 12  # the same, at a price that was not displayed
PRINT = 13  # of hidden orders, or of a cross

# Flags, as Databento has them.
LAST = 128
TOP_OF_BOOK = 64
SNAPSHOT = 32
AGGREGATED = 16
GAP = 4
