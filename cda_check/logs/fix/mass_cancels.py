"""The scope of each mass cancel, and the orders that it takes in."""

from array import array
from collections.abc import Mapping, Sequence
from typing import NamedTuple

from cda_check.logs.fix import instruments
from cda_check.logs.fix.codes import Cover
from cda_check.logs.fix.instruments import Catalogue, Identification

REQUEST_TYPE = 530
NO_SIDE = -1
_ONE_INSTRUMENT, _ALL = b"1", b"7"
_BY_TAG = {
    b"3": 460,
    b"4": 461,
    b"5": 167,
    b"8": 1301,
    b"9": 1300,
    b"A": 1151,
}  # each type, and the tag that it goes by
NARROWING = (1, 336, 625, 1461)  # an account, a trading session or other parties, which orders are not sorted by


class Scope(NamedTuple):
    """Which of its client's orders a mass cancel is for."""

    request_type: bytes  # empty if the scope is not modelled
    instrument: Identification
    side: int

    @classmethod
    def of(cls, cells: Mapping[int, bytes], instrument: Identification, side: int) -> "Scope":
        """Returns the scope of a request that has these values of `REQUEST_TYPE` and `NARROWING`."""
        kind = cells[REQUEST_TYPE] or (_ONE_INSTRUMENT if instrument else _ALL)
        return cls(b"" if any(cells[tag] for tag in NARROWING) else kind, () if kind == _ALL else instrument, side)


class MassCancels:
    """Lists the orders that each mass cancel takes in.

    A scope that goes by instrument needs `known`, which only a pass over the log can give.
    """

    def __init__(self, scopes: Sequence[Scope], identified: Sequence[Identification], known: Catalogue | None) -> None:
        self.scopes = scopes
        self.identified = identified
        self.known = known
        self.needs_instruments = False
        self.scope_of: dict[int, Scope] = {}  # by message
        # By message, each order's number and instrument in turn. Number 0 stands for orders that it may take in.
        self.orders: dict[int, array[int]] = {}
        self._message = 0
        self._covers: dict[int, Cover] = {}  # by instrument, for the mass cancel in hand

    def begin(self, message: int, scope: int) -> None:
        """Starts the list of the mass cancel in this message."""
        self._message, self._covers = message, {}
        self.scope_of[message], self.orders[message] = self.scopes[scope], array("q")
        self.needs_instruments |= self.scopes[scope].request_type != _ALL

    def take_in(self, number: int, instrument: int, side: int) -> int:
        """Returns the `Cover` of one of the client's live orders, and lists it."""
        scope = self.scope_of[self._message]
        if NO_SIDE != scope.side != side:
            return Cover.NO
        is_first = instrument not in self._covers
        if is_first:
            self._covers[instrument] = self._cover(scope, self.identified[instrument])
        cover = self._covers[instrument]
        if cover == Cover.YES or (cover == Cover.UNKNOWN and is_first):
            self.orders[self._message].extend((number * (cover == Cover.YES), instrument))
        return cover

    def is_cancel_all(self, message: int, has_all_symbols: bool) -> bool:
        """Returns whether one cancel-all row says the same. `has_all_symbols` is whether that may lack a symbol."""
        scope = self.scope_of[message]
        if scope.request_type == _ONE_INSTRUMENT and self.known:
            return len(self.known.fitting(scope.instrument)) == 1
        return scope.request_type == _ALL and has_all_symbols

    def _cover(self, scope: Scope, order: Identification) -> Cover:
        if scope.request_type == _ALL:
            return Cover.YES
        if not self.known:
            return Cover.UNKNOWN
        wanted, tags = dict(scope.instrument), self.known.tags(order)
        if scope.request_type == _ONE_INSTRUMENT:
            books = self.known.fitting(scope.instrument)
            if self.known.book_of.get(order) in books:
                return Cover.YES if len(books) == 1 else Cover.UNKNOWN
            is_root = not books and wanted.get(instruments.SYMBOL) in (None, tags.get(instruments.SYMBOL))
            return Cover.UNKNOWN if is_root and not instruments.differ(wanted, tags) else Cover.NO
        tag = _BY_TAG.get(scope.request_type, 0)
        if tag not in wanted or tag not in tags:
            return Cover.UNKNOWN
        return Cover.YES if wanted[tag] == tags[tag] else Cover.NO
