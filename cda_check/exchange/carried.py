"""Lists what a market holds as the instructions that put it back, for a book file or for a later replay."""

from collections.abc import Iterable

import pyarrow as pa
import pyarrow.compute as pc

from cda_check.exchange import batches
from cda_check.exchange.hidden import Ranks
from cda_check.exchange.market import Market
from cda_check.model import NONE, TERMS, Command, State
from cda_check.model.codes import Pause
from cda_check.native import arrays, vectors

# Each column, with the field of `Order` or `Book` that it comes from.
_OF_ORDERS = {
    **{name: name for name in ("price", "type", "time_in_force", "stamp")},
    "command": "side",
    "quantity": "open",
    "place": "entered_at",
    "entered_as": "listed_type",
}
_OF_BOOKS = {"last_price": "last_price", "day": "day"}


def rows_of(market: Market, symbols: Iterable[int]) -> list[pa.RecordBatch]:
    """Returns each symbol's state, then the resting orders in queue order and the waiting stops, then any Deletes."""
    own = arrays.of(symbols)
    slots = memoryview(b"".join(arrays.of(market.live_orders(symbol)) for symbol in own)).cast("q")
    found = [_states(market, own), _orders(market, slots), _deletes(market, own)]
    return [_trimmed(columns, market) for columns in found if len(columns["symbol"])]


def _states(market: Market, symbols: memoryview) -> dict[str, pa.Array]:
    books = market.books.fields(symbols)
    columns = {name: books[field] for name, field in _OF_BOOKS.items()} | {"place": books["place"]}
    pauses = arrays.view(books["collecting"])
    for name, pause in (("in_auction", Pause.AUCTION), ("is_halted", Pause.HALT)):
        columns[name] = arrays.integers(bool(each & pause) for each in pauses)
    return columns | _constants(len(symbols), command=Command.STATE, carried=1) | {"symbol": arrays.to_arrow(symbols)}


def _orders(market: Market, slots: memoryview) -> dict[str, pa.Array]:
    orders = market.orders.fields(slots)
    columns = {name: orders[field] for name, field in _OF_ORDERS.items()} | _names(market, slots, orders)
    if market.terms.mask:
        terms = market.terms.fields(slots)
        shown = pc.subtract(orders["open"], terms["reserve"])
        shown = pc.if_else(pc.equal(shown, orders["open"]), arrays.scalar(NONE), shown)
        columns |= {term.name: terms[term.name] for term in TERMS}
        columns |= {"shown_quantity": shown, "traded_quantity": terms["traded"]}
        is_waiting = pc.equal(orders["state"], arrays.scalar(State.WAITING))
        columns["trailed_price"] = pc.if_else(is_waiting, terms["trailed_price"], arrays.scalar(NONE))
        columns["peg_limit"] = pc.if_else(terms["peg"].cast(pa.bool_()), terms["peg_limit"], arrays.scalar(NONE))
    if market.rules.uses("top"):
        books = map(market.books.at, range(market.books.count))
        tops = arrays.integers(slot for book in books for slot in (book.top_bid, book.top_ask))
        columns["is_top"] = pc.is_in(arrays.to_arrow(slots), tops).cast(pa.int64())
    return columns | _constants(len(slots), carried=1)


def _deletes(market: Market, symbols: memoryview) -> dict[str, pa.Array]:
    """Returns the Deletes that still wait, since the next row may turn one into a reduction."""
    books = [book for book in map(market.books.at, symbols) if book.leaving and market.orders.is_live(book.leaving)]
    slots = arrays.of(book.leaving for book in books)
    columns = _names(market, slots, market.orders.fields(slots)) | _constants(len(books), command=Command.DELETE)
    return columns | {"place": arrays.integers(book.place for book in books)}


def _names(market: Market, slots: memoryview, orders: dict[str, pa.Array]) -> dict[str, pa.Array]:
    columns = {"symbol": orders["symbol"], "id": orders["key"]}
    if len(slots) and pc.min(orders["key"]).as_py() < 0:
        columns["id_text"] = pa.array([market.orders.name(slot).encode() for slot in slots], pa.binary())
    return columns


def _constants(size: int, **values: int) -> dict[str, pa.Array]:
    return {name: arrays.to_arrow(arrays.constant(value, size)) for name, value in values.items()}


def _trimmed(columns: dict[str, pa.Array], market: Market) -> pa.RecordBatch:
    """Returns a batch without the terms that no order has, since a column alone turns its feature on."""
    size = len(columns["symbol"])
    empty = {term.name: term.least for term in TERMS} | {name: batches.default(name) for name in _OF_BOOKS}
    unused = [
        name for name in empty if name in columns and vectors.count(arrays.view(columns[name]), empty[name]) == size
    ]
    columns = {name: cells for name, cells in columns.items() if name not in unused}
    if isinstance(market.engine, Ranks):  # the exchange must know of that from its first row
        columns = _constants(size, hidden=0) | columns
    return pa.record_batch(columns)
