"""The small integers that stand for words between the reader and the report."""

# An empty cell.
NONE = -(2**63)
# Prices and quantities are scaled integers strictly inside this bound, so two can be added in 64 bits.
BOUND = 10**18

# Sides. The other side is 1 - side.
BID = 0
ASK = 1
NO_TAKER = -1  # in a trade whose log does not say which side came in

# Commands. A new order's command is its side.
BUY = BID
SELL = ASK
UPDATE = 2
DELETE = 3
AUCTION = 4
UNCROSS = 5
NEW = 6  # takes its side from another column
FILL = 7  # a trade, where one stream has both orders and trades
CANCEL_ALL = 8
REPORT = 9  # a row that only tells of an order

# Order types. Zero is the default.
LIMIT = 0
MARKET = 1
STOP = 2
STOP_LIMIT = 3
# Market orders that become limit orders, at the best price of the other side or of their own.
TO_LIMIT = 9
OWN_BEST = 10

# Times in force. Zero is the default; the next three may also be written as an order type.
GTC = 0
IOC = 4
FOK = 5
POST_ONLY = 6
DAY_ORDER = 7  # these two are settled into other columns before the replay
GOOD_TILL = 8

# Modes of self-trade prevention. Zero leaves it to the venue's rule.
ALLOW = 1
CANCEL_RESTING = 2
CANCEL_INCOMING = 3
CANCEL_BOTH = 4
DECREMENT = 5

# What has become of an id. The live states lie between RESTING and INCOMING.
UNSEEN = 0
RESTING = 1
WAITING = 2  # a stop, outside the book
TRIGGERED = 3  # a stop, in the queue to enter
INCOMING = 4
FILLED = 5
DELETED = 6
EXPIRED = 7  # the remainder of an IOC or a market order
KILLED = 8  # a FOK that could not fill
DROPPED = 9  # a post-only order that would have crossed
SELF_TRADE = 10  # cancelled by self-trade prevention
DISPUTED = 11  # after a fault, the logs cannot say what is left of it
VACANT = 12  # the slot holds no id
RENAMED = 13  # an update gave the order another id
TOO_LITTLE = 14  # less than its minimum quantity could trade
TIMED_OUT = 15
DAY_ENDED = 16
MASS_CANCELLED = 17
SPENT = 18  # a market order whose amount buys no more
DECREMENTED = 19  # to nothing, by self-trade prevention
UNPRICED = 20  # an own-best order whose side was empty

# Whether a new order whose time steps back undoes the Delete just before it. Zero is no.
MUST_REENTER = 1  # nothing else could excuse its time
MAY_REENTER = 2

# What is wrong with a logged trade whatever the book holds. Zero is nothing.
NO_QUANTITY = 1
INFINITE_PRICE = 2
TAKER_IS_NO_PARTY = 3
LONE_FILL = 4
SIDES_DIFFER = 5
NO_PARTNER = "(none)"  # the other id of a lone fill
