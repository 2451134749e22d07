"""A first pass over the order log, which finds when each id of the trade log enters, if it ever does."""

from __future__ import annotations

import ctypes

from cda_check.exchange.batches import Batches, OrderBatch
from cda_check.exchange.orders import OrderTable
from cda_check.model import NONE, Command, OrderType
from cda_check.native.id_table import LOOK_AHEAD
from cda_check.native.loop import Loop
from cda_check.native.records import allocate, record


@record
class Entries(ctypes.Structure):
    """The positions at which one id enters the order log."""

    first: int  # the position of its first new order; 0 if it has none
    last: int  # of its last new order or update


class Survey(Loop):
    """Notes when the trade log's ids enter, and which features the order log uses.

    It is made once the trade log's ids are in the order table, and before any others.
    """

    def __init__(self, orders: OrderTable) -> None:
        self.ids = orders.ids
        self.size = self.ids.used + 1
        self.entries = allocate(Entries, self.size)
        self.position = 0
        # Which rule options could make a difference to this order log.
        self.has_updates = self.has_market = self.has_stops = self.has_day_orders = self.has_delete_quantities = False
        self.has_icebergs = self.has_hidden = self.has_auctions = False

    def take(self, batches: Batches) -> Survey:
        """Surveys these batches of instructions, and returns itself."""
        for rows in batches:
            self.rows = OrderBatch(rows)
            self.run()
        return self

    def features(self) -> list[str]:
        """Returns the log's features that bring a rule option into play, as `Option.features` names them."""
        used = {"update": self.has_updates, "market": self.has_market, "stop-limit": self.has_stops}
        used |= {"iceberg": self.has_icebergs, "hidden": self.has_hidden, "auction": self.has_auctions}
        return [name for name, is_used in (used | {"delete-quantity": self.has_delete_quantities}).items() if is_used]

    def first(self, slot: int) -> int:
        """Returns the position at which the id first enters, or 0 if it never does."""
        return self.entries[slot].first if slot < self.size else 0

    def last(self, slot: int) -> int:
        """Returns the position of the id's last new order or update, or 0 if it has none."""
        return self.entries[slot].last if slot < self.size else 0

    def forget(self, slot: int) -> None:
        """Takes the id as one that the order log never enters."""
        if slot < self.size:
            self.entries[slot].first = 0

    def _is_new_id(self, row: int) -> bool:
        return NONE != self.rows.orig_id.key[row] != self.rows.id.key[row]

    def loop(self) -> None:
        for row in range(self.rows.size):
            if row + LOOK_AHEAD < self.rows.size:
                self.ids.expect(self.rows.symbol[row + LOOK_AHEAD], self.rows.id.key[row + LOOK_AHEAD])
            self.position = self.rows.position[row] or self.position + 1
            command = self.rows.command[row]
            if Command.sets_terms(command) and self.rows.id.key[row] != NONE:
                slot = self.ids.find(self.rows.symbol[row], self.rows.id, row)
                if slot:
                    self.entries[slot].last = self.position
                    is_new = Command.is_new_order(command) or self._is_new_id(row)
                    if is_new and not self.entries[slot].first:
                        self.entries[slot].first = self.position
                self.has_updates |= command == Command.UPDATE
                self.has_market |= OrderType.takes_any_price(self.rows.type[row])
                self.has_stops |= OrderType.is_stop(self.rows.type[row])
                self.has_day_orders |= self.rows.is_day[row] != 0
                self.has_icebergs |= self.rows.display_quantity[row] > 0
                self.has_hidden |= self.rows.hidden[row] > 0
            elif Command.may_uncross(command):
                self.has_auctions = True
            elif command == Command.DELETE:
                self.has_delete_quantities |= self.rows.quantity[row] != NONE
