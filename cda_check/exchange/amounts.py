"""Market orders by amount. A price times a quantity outgrows 64 bits, so this is plain Python."""

from fractions import Fraction

from cda_check.exchange.market import Market

NO_LOT = "would buy a quantity that is not a whole number; give the venue's step with --lot-size"


class Budget:
    """What is left of one order's amount."""

    def __init__(self, market: Market, slot: int) -> None:
        self.market = market
        self.symbol = market.symbol
        self.left = Fraction(market.units.amount(market.terms.at(slot).quote_quantity, self.symbol))
        self.unit = Fraction(market.units.quantity(1, self.symbol))
        lot = market.own_rules().lot()
        self.lot = None if lot is None else Fraction(lot)

    def is_spent(self, price: int) -> bool:
        """Returns whether the amount is used up, or buys less than one lot at this price."""
        return self.left <= 0 or self.left < (self.lot or 0) * Fraction(self.market.units.price(price, self.symbol))

    def passes(self, price: int, quantity: int) -> bool:
        """Sets aside the cost of this quantity, and returns whether any of the amount is left after it."""
        self.left -= quantity * self.unit * Fraction(self.market.units.price(price, self.symbol))
        return self.left >= 0

    def spend(self, price: int, most: int) -> int:
        """Pays for the next fill, of up to `most` at this price, and returns its quantity."""
        each = Fraction(self.market.units.price(price, self.symbol))
        quantity = most * self.unit
        if each > 0:
            affordable = self.left / each
            if self.lot is None and affordable < quantity and affordable.denominator != 1:
                self.market.refuse("quote_quantity", NO_LOT, "")
            quantity = min(quantity, affordable if self.lot is None else affordable // self.lot * self.lot)
        self.left -= quantity * each
        return int(quantity / self.unit)
