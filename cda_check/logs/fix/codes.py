"""The codes of the FIX stages: what a message is, and what becomes of it."""

from enum import IntEnum


class Message(IntEnum):
    """What a message is."""

    SESSION = 0
    # From a client.
    NEW_ORDER = 1
    CANCEL_REQUEST = 2
    REPLACE_REQUEST = 3
    MASS_REQUEST = 4
    UNSUPPORTED = 5  # a request that could change the book, and is not modelled
    # Rejections.
    CANCEL_REJECT = 6
    MESSAGE_REJECT = 7
    MASS_REJECT = 8
    # Execution reports.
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
    def is_execution_report(kind: int) -> bool:
        return not (kind == Message.SESSION or Message.is_request(kind) or Message.is_rejection(kind))

    @staticmethod
    def is_about_a_trade(kind: int) -> bool:
        return kind in (Message.FILLED, Message.CORRECTED, Message.BUSTED)


class Fate(IntEnum):
    """What becomes of a message: it is left out for one of `REASONS`, or is one of `EVENTS`."""

    SESSION = 0
    REPORT = 1
    REJECTED = 2
    UNANSWERED = 3
    FAILED = 4
    RESENT = 5
    UNASKED = 6
    RESTATED = 7
    UNSUPPORTED = 8
    NEW = 9
    UPDATE = 10
    DELETE = 11
    EXPIRY = 12
    CANCEL_ALL = 13
    FILL = 14
    CORRECTION = 15
    BUST = 16


REASONS = {
    Fate.SESSION: "session",
    Fate.REPORT: "report",
    Fate.REJECTED: "rejected",
    Fate.UNANSWERED: "unanswered",
    Fate.FAILED: "failed-cancel",
    Fate.RESENT: "resent",
    Fate.UNASKED: "unasked-cancel",
    Fate.RESTATED: "restated",
    Fate.UNSUPPORTED: "unsupported",
}
TRADES = {Fate.FILL: "trade", Fate.CORRECTION: "correction", Fate.BUST: "bust"}  # each with its exec type
EVENTS = {Fate.NEW: "new", Fate.UPDATE: "update", Fate.DELETE: "delete", Fate.EXPIRY: "delete"}
EVENTS |= {Fate.CANCEL_ALL: "cancel_all", **dict.fromkeys(TRADES, "trade")}


class NameKind(IntEnum):
    """The kinds of name that an order goes by."""

    REQUEST = 0  # a ClOrdID
    ORDER_ID = 1
    SEQUENCE = 2  # of the message that brought it
