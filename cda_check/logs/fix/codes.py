"""The small integers of the FIX stages."""

# What a message is.
SESSION = 0
NEW_ORDER = 1
CANCEL_REQUEST = 2
REPLACE_REQUEST = 3
MASS_REQUEST = 4
UNSUPPORTED = 5  # a request that could change the book, and is not modelled
CANCEL_REJECT = 6
MESSAGE_REJECT = 7
MASS_REJECT = 8
# The rest are execution reports.
PENDING = 9
ACCEPTED = 10
REPLACED = 11
REJECTED = 12
CANCELLED = 13
EXPIRED = 14
RESTATED = 15
FILLED = 16
CORRECTED = 17
BUSTED = 18

# What becomes of it. It is left out for one of these reasons,
REASONS = (
    "session",
    "report",
    "rejected",
    "unanswered",
    "failed-cancel",
    "resent",
    "unasked-cancel",
    "restated",
    "unsupported",
)
IS_SESSION, IS_REPORT, IS_REJECTED, IS_UNANSWERED, IS_FAILED, IS_RESENT, IS_UNASKED, IS_RESTATED, IS_UNSUPPORTED = (
    range(9)
)
# or else it is one of these events.
EVENTS = ("new", "update", "delete", "delete", "cancel_all", "trade", "trade", "trade")
IS_NEW, IS_UPDATE, IS_DELETE, IS_EXPIRY, IS_CANCEL_ALL, IS_FILL, IS_CORRECTION, IS_BUST = range(9, 17)

# The kinds of name that an order has.
REQUEST, ORDER_ID, SEQUENCE = range(3)
