"""The codes of a feed's events, of where its orders stand, and of why an execution is not judged."""

from enum import IntEnum, IntFlag
from typing import NamedTuple

DECIMALS = 9  # a price is in units of 10^-9, and a time in nanoseconds
HOUR = 3600 * 10**9
DAY = 24 * HOUR
# Nasdaq's day, counted from 1970, is (time - NASDAQ_MIDNIGHT) // DAY. In winter its session outlasts the UTC date.
NASDAQ_MIDNIGHT = 5 * HOUR
NO_SIDE = 2
MAX_AHEAD = 200  # orders that one look at a queue goes through


class Publisher(IntEnum):
    """Whose rules apply, by Databento's number for the publisher."""

    CME = 1
    NASDAQ = 2


class Action(IntEnum):
    """What an event does."""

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
    TRADE = 9  # the aggressor's
    FILL = 10  # a resting order's
    EXECUTE = 11  # a fill that reduces the order. With no price, it is at the order's
    EXECUTE_AWAY = 12  # the same, at a price that was not displayed
    PRINT = 13  # of hidden orders, or of a cross


class EventFlag(IntFlag):
    """An event's flags, as Databento has them."""

    GAP = 4
    AGGREGATED = 16
    SNAPSHOT = 32
    TOP_OF_BOOK = 64
    LAST = 128


class Standing(IntEnum):
    """Where a displayed order is. Only one that is queued can be skipped, or cross the book."""

    QUEUED = 0
    LIFTED = 1  # for a moment, to see what is behind it
    SET_ASIDE = 2  # it may have left the book unseen
    IN_DISPUTE = -1


class Excuse(IntEnum):
    """Why an execution is not judged. `REASONS` puts each into words."""

    JUDGED = -1  # there is no excuse
    UNSEEN = 0
    DISPUTED = 1
    UNRELATED = 2
    HIDDEN = 3
    UNDISPLAYED = 4
    OWN = 5
    AWAY = 6
    UNCERTAIN = 7
    GAP = 8
    UNFINISHED = 9


class FillFault(IntEnum):
    """What is wrong with one fill. `scenes.py` puts each into words."""

    OVERFILL = 0
    GONE = 1
    SIDE = 2
    SUM = 3
    UNCROSS = 4
    LOPSIDED = 5
    UPDATE = 6
    REMAINDER = 7
    PRICE = 8
    TRADE_PRICE = 9
    LIMIT = 10


class Reason(NamedTuple):
    """How the report names and explains an `Excuse`."""

    key: str  # in the JSON report
    text: str
    is_usual: bool  # a whole and sound feed has such executions too


REASONS = {
    Excuse.UNSEEN: Reason(
        "unseen", "of an order that the file never adds, as when it begins after the session does", False
    ),
    Excuse.DISPUTED: Reason("disputed", "of an order that a finding has put in dispute", False),
    Excuse.UNRELATED: Reason("unrelated", "after checking stopped, in a book with too many findings", False),
    Excuse.HIDDEN: Reason("hidden", "of hidden orders or in a cross", True),
    Excuse.UNDISPLAYED: Reason("undisplayed", "of an order that was not on display", True),
    Excuse.OWN: Reason("aggressor", "of the incoming order itself", True),
    Excuse.AWAY: Reason("away", "away from the displayed price, or in a halt", True),
    Excuse.UNCERTAIN: Reason("uncertain", "where the feed leaves the order of the queue uncertain", True),
    Excuse.GAP: Reason("gap", "after a gap in the feed", False),
    Excuse.UNFINISHED: Reason("unfinished", "in an event of which the file has only a part", False),
}
