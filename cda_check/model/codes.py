"""The words of a log and the states of an order, as enums of small integers.

A batch stores the integers. Ask about a code with `==` or with one of its enum's named tests, and never by its order.
The build turns each enum in a `codes.py` into a C header, so a named test must be a single `return`.
"""

from enum import IntEnum, IntFlag

from cda_check.model import integers
from cda_check.model.integers import NONE

NO_TAKER = -1  # the aggressor's side, in a trade whose log does not give it
NO_PARTNER = "(none)"  # the other id of a lone fill


class Side(IntEnum):
    """A side of the book. The other side is `1 - side`."""

    BID = integers.BID
    ASK = integers.ASK


class Command(IntEnum):
    """What a row of the order log does. A new order's command equals its side."""

    BUY = Side.BID
    SELL = Side.ASK
    UPDATE = 2
    DELETE = 3
    AUCTION = 4
    UNCROSS = 5
    NEW = 6  # takes its side from another column, and is decoded to BUY or SELL
    FILL = 7  # a trade, where one stream has both orders and trades
    CANCEL_ALL = 8
    REPORT = 9  # a row that only tells of an order
    STATE = 10  # a row of the opening book that only tells of its symbol
    HALT = 11
    RESUME = 12

    @staticmethod
    def is_new_order(command: int) -> bool:
        return command in (Command.BUY, Command.SELL, Command.NEW)

    @staticmethod
    def sets_terms(command: int) -> bool:
        return command in (Command.BUY, Command.SELL, Command.NEW, Command.UPDATE)

    @staticmethod
    def names_an_order(command: int) -> bool:
        return command in (Command.BUY, Command.SELL, Command.NEW, Command.UPDATE, Command.DELETE)

    @staticmethod
    def may_lack_symbol(command: int) -> bool:
        return command in (Command.DELETE, Command.CANCEL_ALL, Command.HALT, Command.RESUME)

    @staticmethod
    def may_uncross(command: int) -> bool:
        return command in (Command.UNCROSS, Command.RESUME)


class Pause(IntFlag):
    """Why a book collects orders without trading. It uncrosses once neither holds."""

    AUCTION = 1
    HALT = 2


class TimeInForce(IntEnum):
    """How long an order may stay. Decoding moves DAY and GOOD_TILL into columns of their own."""

    GTC = 0
    IOC = 4
    FOK = 5
    POST_ONLY = 6
    DAY = 7
    GOOD_TILL = 8

    @staticmethod
    def is_immediate(time_in_force: int) -> bool:
        return time_in_force in (TimeInForce.IOC, TimeInForce.FOK)

    @staticmethod
    def is_timed(time_in_force: int) -> bool:
        return time_in_force in (TimeInForce.DAY, TimeInForce.GOOD_TILL)


class OrderType(IntEnum):
    """How an order is priced and when it enters."""

    LIMIT = 0
    MARKET = 1
    STOP = 2
    STOP_LIMIT = 3
    # Some logs write these as a type. Decoding moves them to the time in force.
    IOC = TimeInForce.IOC
    FOK = TimeInForce.FOK
    POST_ONLY = TimeInForce.POST_ONLY
    # Market orders that become limit orders, at the best price of the other side or of their own.
    TO_LIMIT = 9
    OWN_BEST = 10
    # Stops whose test is reversed.
    IF_TOUCHED = 11
    LIMIT_IF_TOUCHED = 12

    @staticmethod
    def or_limit(cell: int) -> int:
        return OrderType.LIMIT if cell == NONE else cell

    @staticmethod
    def is_stop(kind: int) -> bool:
        return kind in (OrderType.STOP, OrderType.STOP_LIMIT, OrderType.IF_TOUCHED, OrderType.LIMIT_IF_TOUCHED)

    @staticmethod
    def is_if_touched(kind: int) -> bool:
        return kind in (OrderType.IF_TOUCHED, OrderType.LIMIT_IF_TOUCHED)

    @staticmethod
    def takes_any_price(kind: int) -> bool:
        return kind in (OrderType.MARKET, OrderType.STOP, OrderType.IF_TOUCHED)

    @staticmethod
    def is_priced_by_book(kind: int) -> bool:
        return kind in (OrderType.TO_LIMIT, OrderType.OWN_BEST)

    @staticmethod
    def has_no_limit(kind: int) -> bool:
        return kind in (OrderType.MARKET, OrderType.STOP, OrderType.IF_TOUCHED, OrderType.TO_LIMIT, OrderType.OWN_BEST)

    @staticmethod
    def is_time_in_force(kind: int) -> bool:
        return kind in (OrderType.IOC, OrderType.FOK, OrderType.POST_ONLY)


class Peg(IntEnum):
    """The price that a pegged order follows."""

    NO_PEG = 0
    PRIMARY = 1  # the best of its own side
    MARKET = 2  # of the other side
    MIDPOINT = 3


class AllocationStep(IntEnum):
    """One way of sharing a quantity among the orders at a price. Its name, with hyphens, is that of the option."""

    TOP = 1
    MARKET_MAKERS = 2
    SAME_BROKER = 3
    CUSTOMER = 4
    SPLIT = 5
    PRO_RATA = 6
    LEVELLING = 7
    FIFO = 8


class StopOrder(IntEnum):
    """The order in which stops enter when they are triggered together."""

    ARRIVAL = 0
    PRICE = 1
    FARTHEST = 2


class Prevention(IntEnum):
    """A mode of self-trade prevention."""

    AS_VENUE = 0
    ALLOW = 1
    CANCEL_RESTING = 2
    CANCEL_INCOMING = 3
    CANCEL_BOTH = 4
    DECREMENT = 5


class State(IntEnum):
    """What has become of an id."""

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
    VACANT = 12  # the slot holds no id
    RENAMED = 13  # an update gave the order another id
    TOO_LITTLE = 14  # less could trade on entry than it asks for
    TIMED_OUT = 15
    DAY_ENDED = 16
    MASS_CANCELLED = 17
    SPENT = 18  # a market order whose amount buys no more
    DECREMENTED = 19  # to nothing, by self-trade prevention
    UNPRICED = 20  # an own-best order whose side was empty
    UNPEGGED = 21  # a peg that had no price to follow
    REACHED = 22  # a stop that was refused, as the market was already there

    @staticmethod
    def is_live(state: int) -> bool:
        return state in (State.RESTING, State.WAITING, State.TRIGGERED, State.INCOMING)

    @staticmethod
    def is_cancelled(state: int) -> bool:
        return state in (State.DELETED, State.MASS_CANCELLED)

    @staticmethod
    def is_out_of_time(state: int) -> bool:
        return state in (State.EXPIRED, State.TIMED_OUT, State.DAY_ENDED)

    @staticmethod
    def is_turned_away(state: int) -> bool:
        return state in (
            State.KILLED,
            State.DROPPED,
            State.SELF_TRADE,
            State.TOO_LITTLE,
            State.DECREMENTED,
            State.UNPRICED,
        )

    @staticmethod
    def is_pending_stop(state: int) -> bool:
        return state in (State.WAITING, State.TRIGGERED)


class Requeue(IntEnum):
    """Why an order last went to the back of its queue."""

    ENTERED = 0
    INCREASED = 1  # at the same price
    UPDATED = 2  # in any other way


class Reentry(IntEnum):
    """Whether a new order whose time steps back undoes the Delete just before it."""

    NO = 0
    MUST = 1  # nothing else could excuse its time
    MAY = 2


class TradeEvent(IntEnum):
    """What a row of the trade log is."""

    TRADE = 0
    CANCEL = 1
    REPORT = 2
    CORRECTION = 3
    BUST = 4

    @staticmethod
    def is_trade(cell: int) -> bool:
        return cell in (TradeEvent.TRADE, NONE)


class Flaw(IntEnum):
    """What is wrong with a logged trade, whatever the book holds."""

    SOUND = 0
    NO_QUANTITY = 1
    INFINITE_PRICE = 2
    TAKER_IS_NO_PARTY = 3
    LONE_FILL = 4
    SIDES_DIFFER = 5


class RowFate(IntEnum):
    """What a stage that rewrites a log has done with a row."""

    OPEN = 0  # nothing yet
    FOLDED = 1  # into another row
    WAITS = 2  # for later rows


class Quoting(IntEnum):
    """Which quotes a block of delimited text has."""

    NO_QUOTES = 0
    WHOLE_CELLS = 1
    ANY_QUOTES = 2


class Answer(IntEnum):
    """What an execution report says to a request."""

    ACCEPTED = 1
    REJECTED = 2
