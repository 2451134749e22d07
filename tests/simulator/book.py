"""One symbol of the simulator's exchange: the naive exchange, with auctions and orders that the book prices."""

from tests.naive import Naive


class Book(Naive):
    """One symbol. `logged_price` gives the price that the log has for a trade, by its turn, if there is a log."""

    def __init__(self, rules, logged_price):
        super().__init__(**rules)
        self.logged_price = logged_price
        self.is_collecting = False
        self.takers = []  # for each matching, the incoming side
        self.had_choice_of_price = False  # in an auction

    def ignores(self, row):
        """Whether a row names no live order or, if it is new, a live one."""
        return bool(row.id) and (row.command in ("buy", "sell")) == bool(self.live(row.id))

    def enter(self, order):
        if self.is_collecting:
            if order.price is None:  # none is drawn here, but a changed cell can move a market order into an auction
                order.price, order.time_in_force = 10**6 if order.command == "buy" else -(10**6), "ioc"
            self.show(order)
            self.book.append(order)
            return
        if order.type in ("own_best", "market_to_limit"):
            side = self.side(order.command) if order.type == "own_best" else self.opposite(order)
            if not side:
                return
            order.type, order.price = "limit", side[0].price
        super().enter(order)
        self.takers += [order.command] * (len(self.matchings) - len(self.takers))

    def uncross(self):
        self.cross()
        self.book = [order for order in self.book if order.time_in_force != "ioc"]
        self.is_collecting = False
        self.trigger([] if self.last_price is None else [self.last_price])
        self.enter_triggered()
