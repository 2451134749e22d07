"""The codes of the rules that a matching can break, and of what its orders may have in common with others."""

from enum import IntEnum, IntFlag

INCOMING = 1  # in a rehearsal, the slot of the incoming order's copy
STEPS = 120  # of the timeline
# The two days on which an order has totals.
DUE = 0
GOT = 1


class Breach(IntEnum):
    """The rule that a matching breaks. Each name, in lower case and with hyphens, is one of the report's `RULES`."""

    NO_BREACH = 0
    DUPLICATE_ID = 1
    AUCTION = 2
    CONSERVATION = 3
    PRICE_TIME_PRIORITY = 4
    POSITIVE_SPREAD = 5
    TRADE_PRICE = 6
    LATE_TRADE = 7


class Trait(IntFlag):
    """What is true of a matching's favoured order: the one that got more than was due, or the wrong price."""

    NEWEST = 1  # at its price
    INCREASED = 2
    UPDATED = 4
    CANCELLED = 8
    EXPIRED = 16
    AT_LIMIT = 32  # it traded at the incoming order's limit
    OLDEST = 64  # at a price that should have been shared out


def rule_of(breach: int) -> str:
    """Returns the rule's name, as the report has it."""
    return Breach(breach).name.lower().replace("_", "-")
