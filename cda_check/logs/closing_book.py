"""The rows of a venue's closing book."""

from typing import NamedTuple

from cda_check.exchange.batches import Batches, OrderBatch
from cda_check.model import NONE, BadCell


class Listed(NamedTuple):
    """A row of the venue's book."""

    side: int
    quantity: int
    price: int
    place: int


def listed(book: Batches, is_ours: bool) -> dict[tuple[int, str], list[Listed]]:
    """Returns the closing book's rows by symbol and id. Refuses one that lacks an id, a side or a quantity.

    In a book that --write-book wrote, a row with none of them only gives its symbol's state.
    """
    orders: dict[tuple[int, str], list[Listed]] = {}
    for rows in map(OrderBatch, book):
        for row in range(rows.size):
            if is_ours and rows.id.key[row] == rows.side[row] == rows.quantity[row] == NONE:
                continue
            for field, values in (("id", rows.id.key), ("side", rows.side), ("quantity", rows.quantity)):
                if values[row] == NONE:
                    raise BadCell(rows.place[row], field, "", f"the order's {field}")
            found = Listed(rows.side[row], rows.quantity[row], rows.price[row], rows.place[row])
            orders.setdefault((rows.symbol[row], rows.id.name(row)), []).append(found)
    return orders
