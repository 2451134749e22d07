"""What the logs of one check have in common while they are read."""

from __future__ import annotations

import threading
from copy import copy
from datetime import date, datetime, timedelta
from decimal import Decimal
from typing import Generic, NamedTuple, TypeVar

from cda_check.logs.decode.cells import name_of
from cda_check.logs.decode.cells.ids import without_zeros
from cda_check.logs.decode.cells.owners import owner_of
from cda_check.logs.plan import Plan
from cda_check.model import NONE, Files, Unit, accounts

T = TypeVar("T")


class Names(Generic[T]):
    """Gives each name a small number. Threads race for them, so no result may depend on the numbers."""

    def __init__(self) -> None:
        self.names: list[T] = []
        self.codes: dict[T, int] = {}
        self.lock = threading.Lock()

    def code(self, name: T) -> int:
        """Returns the name's number, and gives it the next one if it is new."""
        with self.lock:
            if name not in self.codes:
                self.codes[name] = len(self.names)
                self.names.append(name)
            return self.codes[name]


class Label(NamedTuple):
    """What the user's files call an order, where that is not the id that the replay knows it by."""

    id: str
    also: str = ""


class FillRow(NamedTuple):
    """One row of a trade that is logged once for each side."""

    place: int
    quantity: int
    price: int


FillRows = tuple[FillRow, FillRow]


class Context:
    """A plan, and what decoding collects under it: the names behind the numbers, and notes for the user."""

    def __init__(self, plan: Plan) -> None:
        self.plan = plan
        self.settings = plan.settings
        self.selected = set(map(self.symbol_as_read, plan.settings.symbols))
        self.files = Files()
        self.symbols: Names[str] = Names()
        self.owners: Names[bytes] = Names()
        self.owners.code(b"")
        self.fills_at_odds: dict[int, FillRows] = {}  # by the place of a flawed trade
        self._notes: dict[str, tuple[int, str]] = {}
        self._lock = threading.Lock()

    def under(self, plan: Plan) -> Context:
        """Returns a context for another plan of the same files. Names keep their numbers."""
        other = copy(self)
        other.plan, other.settings = plan, plan.settings
        other._notes, other.fills_at_odds = dict(self._notes), {}
        return other

    def label(self, name: str) -> Label:
        """Returns what the user's files call the order with this id."""
        fix = self.plan.logs["orders"].fix
        return fix.label(name) if fix else Label(name)

    def note(self, topic: str, text: str, place: int = 0) -> None:
        """Adds a note for the user. Each topic keeps only the note from the earliest place."""
        with self._lock:
            if self.is_news(topic, place):
                self._notes[topic] = place, text

    def note_on(self, name: str, text: str) -> None:
        """Adds a note about a whole log."""
        self.note(name + text, f"{name}: {text}")

    def is_news(self, topic: str, place: int) -> bool:
        """Returns whether `note` would keep a note on this topic from this place."""
        return topic not in self._notes or place <= self._notes[topic][0]

    def notes(self) -> list[str]:
        """Returns the notes in order of place."""
        return [text for _, text in sorted(self._notes.values())]

    def price(self, value: int, symbol: int) -> Decimal:
        """Returns the decimal that a symbol's scaled price stands for."""
        return self.plan.scales[Unit.PRICE].decimal(value, symbol)

    def quantity(self, value: int, symbol: int) -> Decimal:
        """Returns the decimal that a symbol's scaled quantity stands for."""
        return self.plan.scales[Unit.QUANTITY].decimal(value, symbol)

    def amount(self, value: int, symbol: int) -> Decimal:
        """Returns the decimal that a symbol's scaled amount of money stands for."""
        return self.plan.scales[Unit.MONEY].decimal(value, symbol)

    def percent(self, value: int, symbol: int) -> Decimal:
        """Returns the decimal that a symbol's scaled percentage stands for."""
        return self.plan.scales[Unit.PERCENT].decimal(value, symbol)

    def time_text(self, whole: int, fraction: int) -> str:
        """Formats a timestamp as a time of day, a date and time or, if it may not be in seconds, a plain number."""
        rest = f".{fraction:018}".rstrip("0").rstrip(".")
        traits = self.plan.logs["orders"].traits["orders"]
        if traits.has_unitless_times and traits.day_length and 0 <= (day := whole // traits.day_length) < 10**6:
            return f"{date(1970, 1, 1) + timedelta(days=day)} {whole % traits.day_length}{rest}"
        if traits.has_unitless_times or not 0 <= whole < 10**11:
            return f"{whole}{rest}"
        moment = datetime(1970, 1, 1) + timedelta(seconds=whole)
        return f"{moment.time() if whole < 86_400 else moment}{rest}"

    def iso_time(self, whole: int, fraction: int) -> str | None:
        """Formats a timestamp for a report, in ISO 8601 if it is a date and time. Returns None if there is none."""
        if whole == NONE:
            return None
        text = self.time_text(whole, fraction)
        clock, point, digits = text.replace(" ", "T").partition(".")
        return clock + point + digits + "0" * (-len(digits) % 3) if ":" in text else text

    def owner_name(self, owner: int) -> str | None:
        """Returns the name behind an owner's number, or None for no owner."""
        return self.owners.names[owner].decode(errors="backslashreplace") if owner else None

    def owner_code(self, name: str) -> int:
        return self.owners.code(owner_of(name.encode(errors="surrogateescape")))

    def symbol_as_read(self, text: str) -> str:
        """Returns a symbol's name as decoding spells it."""
        name = name_of(text)
        return without_zeros(name, self.settings.profile.separators(Unit.NAME)) if self.settings.drop_zeros else name

    def why_left_out(self, symbol: str | None) -> str | None:
        """Returns the reason for which a symbol's rows are left out, or None if they are checked.

        A row with no symbol may be of any, so it is left out only with all the others.
        """
        settings, undecided = self.settings, self.plan.undecided
        if symbol is not None and (settings.is_excepted(symbol) or (self.selected and symbol not in self.selected)):
            return accounts.OTHER_SYMBOL
        is_undecided = symbol in undecided or None in undecided or (undecided and self.plan.lacks_symbols)
        return accounts.UNDECIDED if is_undecided else None

    def symbol_name(self, symbol: int) -> str | None:
        """Returns the name behind a symbol's number, or None if the logs have no symbols."""
        return self.symbols.names[symbol] if self.symbols.names else None
