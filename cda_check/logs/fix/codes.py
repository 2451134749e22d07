"""The codes of the FIX stages: what a message is, and what becomes of it."""

from enum import IntEnum


class Message(IntEnum):
    """What a message is."""

    SESSION = 0
    GAP_FILL = 1
    SEQUENCE_RESET = 2
    # From a client.
    NEW_ORDER = 3
    CANCEL_REQUEST = 4
    REPLACE_REQUEST = 5
    MASS_REQUEST = 6
    UNSUPPORTED = 7  # a request that could change the book, and is not modelled
    # Answers that are not execution reports.
    CANCEL_REJECT = 8
    MESSAGE_REJECT = 9
    MASS_REJECT = 10
    MASS_ACCEPTED = 11
    # Execution reports.
    PENDING = 12
    STATUS = 13  # of an order that the venue has, or has had
    ACCEPTED = 14
    REPLACED = 15
    REJECTED = 16
    CANCELLED = 17
    EXPIRED = 18
    DONE_FOR_DAY = 19
    RENEWED = 20  # an order that outlasts the day is back
    RESTATED = 21
    FILLED = 22
    CORRECTED = 23
    BUSTED = 24

    @staticmethod
    def is_of_the_session(kind: int) -> bool:
        return kind in (Message.SESSION, Message.GAP_FILL, Message.SEQUENCE_RESET)

    @staticmethod
    def is_request(kind: int) -> bool:
        return kind in (
            Message.NEW_ORDER,
            Message.CANCEL_REQUEST,
            Message.REPLACE_REQUEST,
            Message.MASS_REQUEST,
            Message.UNSUPPORTED,
        )

    @staticmethod
    def is_rejection(kind: int) -> bool:
        return kind in (Message.CANCEL_REJECT, Message.MESSAGE_REJECT, Message.MASS_REJECT)

    @staticmethod
    def is_about_a_trade(kind: int) -> bool:
        return kind in (Message.FILLED, Message.CORRECTED, Message.BUSTED)

    @staticmethod
    def tells_of_a_live_order(kind: int) -> bool:
        return kind in (Message.ACCEPTED, Message.REPLACED, Message.RENEWED, Message.RESTATED)


class Fate(IntEnum):
    """What becomes of a message: it is left out for one of `REASONS`, or is one of `EVENTS`."""

    SESSION = 0
    REPORT = 1
    REJECTED = 2
    UNANSWERED = 3  # a new order
    UNANSWERED_CANCEL = 4
    LATE_CANCEL = 5  # it has no answer, but its order was done
    FAILED = 6
    RESENT = 7
    COPY = 8
    UNASKED = 9  # a cancel report
    UNREQUESTED = 10  # a report of an order that the log never enters
    RESTATED = 11
    UNSUPPORTED = 12
    NEW = 13
    UPDATE = 14
    UNANSWERED_UPDATE = 15
    DELETE = 16
    EXPIRY = 17  # that the order's terms do not announce
    CANCEL_ALL = 18
    UNANSWERED_CANCEL_ALL = 19
    FILL = 20
    CORRECTION = 21
    BUST = 22

    @staticmethod
    def is_waiting_cancel(fate: int) -> bool:
        return fate in (Fate.UNANSWERED_CANCEL, Fate.LATE_CANCEL)

    @staticmethod
    def is_update(fate: int) -> bool:
        return fate in (Fate.UPDATE, Fate.UNANSWERED_UPDATE)

    @staticmethod
    def is_cancel_all(fate: int) -> bool:
        return fate in (Fate.CANCEL_ALL, Fate.UNANSWERED_CANCEL_ALL)

    @staticmethod
    def is_unanswered(fate: int) -> bool:
        return fate in (Fate.UNANSWERED, Fate.UNANSWERED_CANCEL, Fate.UNANSWERED_UPDATE, Fate.UNANSWERED_CANCEL_ALL)


REASONS = {
    Fate.SESSION: "session",
    Fate.REPORT: "report",
    Fate.REJECTED: "rejected",
    Fate.UNANSWERED: "unanswered",
    Fate.UNANSWERED_CANCEL: "unanswered-cancel",
    Fate.LATE_CANCEL: "failed-cancel",
    Fate.FAILED: "failed-cancel",
    Fate.RESENT: "resent",
    Fate.COPY: "copy",
    Fate.UNASKED: "unasked-cancel",
    Fate.UNREQUESTED: "unrequested",
    Fate.RESTATED: "restated",
    Fate.UNSUPPORTED: "unsupported",
}
TRADES = {Fate.FILL: "trade", Fate.CORRECTION: "correction", Fate.BUST: "bust"}  # each with its exec type
EVENTS = {Fate.NEW: "new", Fate.DELETE: "delete", Fate.EXPIRY: "delete", **dict.fromkeys(TRADES, "trade")}
EVENTS |= {fate: "update" for fate in Fate if Fate.is_update(fate)}
EVENTS |= {fate: "cancel_all" for fate in Fate if Fate.is_cancel_all(fate)}


class NameKind(IntEnum):
    """The kinds of name that lead to an order."""

    REQUEST = 0  # a ClOrdID, among those of a client
    ORDER_ID = 1
    EXEC_ID = 2  # among those of the order


class Lifetime(IntEnum):
    """How long an order may stay, by its request."""

    AS_BEFORE = 0  # a replace that does not say
    IMMEDIATE = 1
    DAY = 2
    TILL_CANCELLED = 3
    TILL_TIME = 4
    TILL_DATE = 5

    @staticmethod
    def outlasts_the_day(lifetime: int) -> bool:
        return lifetime in (Lifetime.TILL_CANCELLED, Lifetime.TILL_TIME, Lifetime.TILL_DATE)


class Cover(IntEnum):
    """Whether a mass cancel takes in an order."""

    NO = 0
    YES = 1
    UNKNOWN = 2
