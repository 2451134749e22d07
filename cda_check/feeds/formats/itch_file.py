"""Nasdaq TotalView-ITCH 5.0, each message after a two-byte length. Offsets here count from the message's type."""

from cda_check.feeds.codes import DAY, HOUR, Action, Publisher
from cda_check.feeds.events import Event
from cda_check.feeds.formats.scanner import DAMAGED, LARGE_ID, Scanner
from cda_check.model import Side
from cda_check.native import arrays, endian

FORMAT = "Nasdaq TotalView-ITCH 5.0"
SIZES = {"A": 36, "F": 40, "E": 31, "C": 36, "X": 23, "D": 19, "U": 35, "P": 44, "Q": 40, "R": 39, "H": 25, "h": 21}
SIZES |= {"S": 12, "W": 12, "B": 19, "N": 20, "Y": 20, "L": 26, "K": 28, "J": 35, "V": 35, "I": 50, "O": 48}
PRICE_SCALE = 100_000  # from four decimals to nine
MAX_STEP_BACK = 60 * 10**9  # halts and orders are stamped by different clocks

_TYPE = "its type {letter} is not one of ITCH 5.0. The file is damaged, or of another version; get a sound 5.0 copy"
_LENGTH = "its length, {number}, is not that of its type. The file is damaged, or not ITCH 5.0; get a sound 5.0 copy"
_SIDE = "its side is {letter}; expected B or S. " + DAMAGED
_STATE = "its trading state is {letter}; expected T, H, P or Q. " + DAMAGED
_MARKET = "its market is {letter}; expected Q, B or X. " + DAMAGED
_AFTER_END = "a length of 0 ends the session, but the file goes on. It is damaged, or several joined; give one day"
_TIME = "its time is after the end of the day. " + DAMAGED
_SYMBOL = "stock locate {number} has had another symbol. The file is damaged, or several days joined; give one day"
_SECOND_DAY = "a second day begins here; give each day as a file of its own"


class ItchScanner(Scanner):
    """Turns ITCH messages into events. The instrument is the stock locate."""

    def __init__(self) -> None:
        super().__init__(SIZES["D"])
        self.sizes = arrays.of([SIZES.get(chr(byte), 0) for byte in range(256)])
        self.symbols = arrays.zeros(1 << 16)  # by stock locate, each as its eight bytes
        self.has_orders = self.has_lengths = self.has_ended = False
        self.time = 0

    def length(self) -> int:
        if self.at + 3 > self.end:
            return 0
        size = self.sizes[self.data[self.at + 2]]
        stated = endian.big(self.data, self.at, 2)
        if not size and not stated and self.has_lengths:
            self.refuse(_AFTER_END, 0)
        if not size:
            self.refuse(_TYPE, self.data[self.at + 2])
        if stated and stated != size:
            self.refuse(_LENGTH, stated)
        self.has_lengths = stated != 0
        return size + 2

    def is_end_marker(self, rest: bytes) -> bool:
        """A length of 0 ends the session. Where every length is 0, it may be the start of a message that is cut off."""
        return rest == b"\0\0" and (self.has_lengths or self.has_ended)

    def read(self, length: int) -> None:
        kind = self._field(0, 1)
        if kind == ord("A") or kind == ord("F"):
            self._add()
        elif kind == ord("D"):
            self._order(Action.REMOVE, 0)
        elif kind == ord("U"):
            event = self._order(Action.REPLACE, 27)
            event.new_id = self._reference(19)
            event.price = self._field(31, 4) * PRICE_SCALE
        elif kind == ord("E"):
            self._order(Action.EXECUTE, 19)
        elif kind == ord("X"):
            self._order(Action.CANCEL, 19)
        elif kind == ord("C"):
            event = self._order(Action.EXECUTE_AWAY, 19)
            event.price = self._field(32, 4) * PRICE_SCALE
        elif kind == ord("P") or kind == ord("Q"):
            self._name(24 if kind == ord("P") else 19)
            self._event(Action.PRINT)
        elif kind == ord("H"):
            self._state(19, 1)
        elif kind == ord("h"):
            self._operational_halt()
        elif kind == ord("R"):
            if self.has_orders and self.symbols[self._field(1, 2)] and self._field(5, 6) + HOUR < self.time:
                self.refuse(_SECOND_DAY, 0)
            self._name(11)
        elif kind == ord("S"):
            if self._field(11, 1) == ord("O") and self.has_orders:  # the start of messages
                self.refuse(_SECOND_DAY, 0)
            self.has_ended = self._field(11, 1) == ord("C")

    def _add(self) -> None:
        side = self._field(19, 1)
        if side != ord("B") and side != ord("S"):
            self.refuse(_SIDE, side)
        if self.has_ended and self.has_orders:
            self.refuse(_SECOND_DAY, 0)
        self._name(24)
        event = self._order(Action.ADD, 20)
        event.side = Side.BID if side == ord("B") else Side.ASK
        event.price = self._field(32, 4) * PRICE_SCALE
        self.has_orders = True

    def _operational_halt(self) -> None:
        """Adds a halt or a resumption if it is Nasdaq's own. The feed also tells of those at BX and PSX."""
        market = self._field(19, 1)
        if market == ord("Q"):
            self._state(20, 2)
        elif market != ord("B") and market != ord("X"):
            self.refuse(_MARKET, market)

    def _state(self, at: int, kind_of_halt: int) -> None:
        """Adds a halt or a resumption, from the trading state at this offset."""
        state = self._field(at, 1)
        if state != ord("T") and state != ord("H") and state != ord("P") and state != ord("Q"):
            self.refuse(_STATE, state)
        self._name(11)
        event = self._event(Action.RESUME if state == ord("T") else Action.HALT)
        event.quantity = kind_of_halt

    def _order(self, action: int, shares_at: int) -> Event:
        """Adds an event about the message's order. `shares_at` is 0 if the message has no quantity."""
        event = self._event(action)
        event.id = self._reference(11)
        if shares_at:
            event.quantity = self._field(shares_at, 4)
        return event

    def _event(self, action: int) -> Event:
        self.time = self._field(5, 6)
        if self.time >= DAY:
            self.refuse(_TIME, 0)
        return self.events.at(self.events.add(self.records + 1, Publisher.NASDAQ, self._field(1, 2), action, self.time))

    def _reference(self, at: int) -> int:
        reference = self._field(at, 8)
        if reference < 0:
            self.refuse(LARGE_ID, 0)
        return reference

    def _name(self, at: int) -> None:
        """Notes the symbol at this offset for the message's stock locate, and refuses a second one."""
        locate = self._field(1, 2)
        symbol = self._field(at, 8)
        if self.symbols[locate] != symbol:
            if self.symbols[locate]:
                self.refuse(_SYMBOL, locate)
            self.symbols[locate] = symbol
            self._announce(locate, at)

    def _announce(self, locate: int, at: int) -> None:
        self.events.symbols[Publisher.NASDAQ, locate] = self.text(2 + at, 8)

    def _field(self, at: int, size: int) -> int:
        return endian.big(self.data, self.at + 2 + at, size)
