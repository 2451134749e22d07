"""Where an order of a feed is, and why an execution is not judged."""

from __future__ import annotations

from typing import NamedTuple

# Only an order that is queued can be skipped, or cross the book.
QUEUED = 0
LIFTED = 1  # for a moment, to see what is behind it
SET_ASIDE = 2  # it may have left the book unseen
IN_DISPUTE = -1

MAX_AHEAD = 200  # orders that one look at a queue goes through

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
JUDGED = -1


class Reason(NamedTuple):
    key: str  # in the JSON report
    text: str
    is_usual: bool  # a whole and sound feed has such executions too


REASONS = {
    UNSEEN: Reason("unseen", "of an order that the file never adds, as when it begins after the session does", False),
    DISPUTED: Reason("disputed", "of an order that a finding has put in dispute", False),
    UNRELATED: Reason("unrelated", "after checking stopped, in a book with too many findings", False),
    HIDDEN: Reason("hidden", "of hidden orders or in a cross", True),
    UNDISPLAYED: Reason("undisplayed", "of an order that was not on display", True),
    OWN: Reason("aggressor", "of the incoming order itself", True),
    AWAY: Reason("away", "away from the displayed price, or in a halt", True),
    UNCERTAIN: Reason("uncertain", "where the feed leaves the order of the queue uncertain", True),
    GAP: Reason("gap", "after a gap in the feed", False),
    UNFINISHED: Reason("unfinished", "in an event of which the file has only a part", False),
}
