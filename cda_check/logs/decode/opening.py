"""Turns the rows of an opening book into instructions, which come before those of the order log."""

from collections.abc import Iterable

import pyarrow as pa

from cda_check.exchange.batches import OrderBatch
from cda_check.logs.decode.raw import Column, Refused
from cda_check.model import NONE, BadCell, Command
from cda_check.model.fields import BOOK_VERSION
from cda_check.native import arrays


def as_orders(columns: dict[str, pa.Array]) -> dict[str, pa.Array]:
    """Returns the columns with a command for each row. One with no order only gives the state of its symbol."""
    cells = zip(*(arrays.view(columns[name]) for name in ("id", "side", "quantity")), strict=True)
    has_state = not columns.keys().isdisjoint(("last_price", "in_auction", "is_halted", "not_checked"))
    commands = [Command.STATE if has_state and row == (NONE, NONE, NONE) else Command.NEW for row in cells]
    carried = arrays.to_arrow(arrays.copy(arrays.constant(1, len(commands))))
    return columns | {"command": arrays.integers(commands), "carried": carried}


def require_known_version(column: Column) -> None:
    """Refuses a book in another layout than ours, whose cells may mean something else."""
    for row in range(column.size):
        if column.cell(row).strip().removesuffix(b".0") != str(BOOK_VERSION).encode():
            expected = f"{BOOK_VERSION}. If a later release of cda-check wrote the book, read it with that release"
            raise Refused(row, "book_version", "is not a version of the book that this release reads", expected)


def refuse_expiry(book: Iterable[pa.RecordBatch]) -> None:
    """Refuses the first order with an expiry time, for an order log that has no clock to go by."""
    for rows in map(OrderBatch, book):
        for row in range(rows.size):
            if rows.expire_time[row] > 0:
                problem = "needs timestamps, and the order log has none. Name them with --column orders.timestamp=NAME"
                raise BadCell(rows.place[row], "expire_time", problem, "")
