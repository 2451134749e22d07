"""Makes logs in which orders collide: few prices, small quantities, and rows aimed at the book as it stands."""

from collections import Counter
from contextlib import ExitStack, suppress
from itertools import accumulate

from cda_check.model import BadCell, Rules, Side
from cda_check.testing.features import HUNTED, PAUSES, classes
from cda_check.testing.hunt import signs, situations
from cda_check.testing.hunt.model import Live, Model
from cda_check.testing.hunt.plain import MAX_SYMBOLS, PlainLogs
from cda_check.testing.hunt.style import Style
from cda_check.testing.rows import SIDES, OrderLog, Price, Row

MAX_BITES = 60  # of one side, in the closing sweep
MAX_REFUSED = 12  # rows that would bring about what must be avoided. Each costs a replay


def make(style: Style, plain: PlainLogs, rules: Rules) -> tuple[OrderLog, Counter[str]]:
    """Returns a log in this style, and how often it reaches each situation before its closing sweep."""
    symbols = style.pick(range(2, MAX_SYMBOLS + 1)) if "symbols" in style.features else 1
    parts, reached = [], Counter[str]()
    for symbol in range(symbols):
        with ExitStack() as cleanup:
            aimed = AimedLog(style, plain, rules, cleanup)
            aimed.fill(max(5, style.length // symbols))
            reached.update(aimed.reached)
            aimed.sweep(MAX_BITES // symbols)
        for row in aimed.rows:
            row.symbol, row.is_tied = symbol, style.ties > 0 and style.draw() < style.ties
        parts.append(aimed.rows[::-1])
    log = []
    while parts := [part for part in parts if part]:
        log.append((style.pick(parts) if symbols > 1 else parts[0]).pop())
    return tuple(log), reached


class AimedLog:
    """One symbol's rows in the making. It is the `Dice` of the features."""

    def __init__(self, style: Style, plain: PlainLogs, rules: Rules, cleanup: ExitStack) -> None:
        self.style = style
        self.draw, self.pick, self.tick, self.prices = style.draw, style.pick, style.tick, style.prices
        self.cleanup = cleanup
        self.model = cleanup.enter_context(Model(plain, rules))
        self.tests = situations.of_features(style.features)
        self.rows: list[Row] = []
        self.ids: list[int] = []
        self.past = situations.Past()
        self.pause = ""  # the command that began it
        self.refused = 0
        self.reached: Counter[str] = Counter()

    def fill(self, length: int) -> None:
        """Adds the body of the log: new orders, deletes, updates and auctions."""
        features = self.style.features
        kinds, pauses = [name for name in features if HUNTED[name].aim], [name for name in PAUSES if name in features]
        for _ in range(length):
            choice = self.draw()
            if self.refused > MAX_REFUSED:
                break
            if pauses and self.draw() < (0.15 if self.pause else 0.08):
                self._add(Row(PAUSES[self.pause] if self.pause else self.pick(pauses), 0))
            elif self.ids and "delete" in features and choice < 0.15:
                self._add(Row("delete", self._target()))
            elif self.ids and "update" in features and choice > 0.75:
                self._add(self._update(self._target()))
            else:
                kind = self.pick(kinds) if kinds and self.draw() < 0.4 else "limit"
                self._add(self._new("limit" if self.pause and not HUNTED[kind].suits_pause else kind))
        if self.pause:
            self._add(Row(PAUSES[self.pause], 0))

    def sweep(self, bites: int) -> None:
        """Adds orders that empty both sides of the book, so that the trades show what the engine had in it.

        They take one order at a time, since the trades of one matching may come in any order and would hide a wrong
        queue.
        """
        everything = min(self.style.max_quantity, sum(row.quantity or 0 for row in self.rows) + 1)
        self.tests = {name: test for name, test in self.tests.items() if name in self.style.avoided}
        if self.style.is_long():
            with suppress(BadCell):
                self.model.take_blindly(tuple(self.rows))
                self.past.book = self.model.book()
        for side in self.pick([(Side.BID, Side.ASK), (Side.ASK, Side.BID)]):
            price = self.prices[0] - self.tick if side == Side.BID else self.prices[-1] + self.tick
            owner = "XY"[side] if "self-trade" in self.style.features else None
            bite = Row(SIDES[1 - side], 0, everything, price, owner=owner)
            for order in self._resting(side) if self.style.is_long() else ():
                self._add(Row(bite.command, self.style.new_id(), order.shown, price, owner=owner))
            for _ in range(0 if self.style.is_long() else bites):
                first = self._resting(side)[:1]
                if not (
                    first and self._add(Row(bite.command, self.style.new_id(), first[0].shown, price, owner=owner))
                ):
                    break
            bite.id = self.style.new_id()
            self._add(bite)

    def _add(self, row: Row) -> bool:
        """Adds the row, unless it brings about what must be avoided, or what no rule covers."""
        if row.quantity and row.quantity > self.style.max_quantity:
            row = row.but(quantity=self.style.max_quantity)
        if self.style.is_long():
            self.past.entered.setdefault(row.id, row)
        elif not self._is_allowed(row):
            self._take_back()
            return False
        self.rows.append(row)
        self.ids += [row.id] * row.is_new()
        self.pause = self.pause if row.id else row.command * (row.command in PAUSES)
        return True

    def _is_allowed(self, row: Row) -> bool:
        try:
            step = self.past.step(row, self.model)
        except BadCell:
            return False
        reached = [name for name, test in self.tests.items() if test(step)]
        if any(name in self.style.avoided for name in reached):
            return False
        if signs.DEEP_BOOK in self.style.avoided and len(step.after) > signs.SHALLOW:
            return False
        self.reached.update(reached)
        self.past.add(step)
        return True

    def _take_back(self) -> None:
        self.refused += 1
        self.model = self.cleanup.enter_context(Model(self.model.plain, self.model.market.rules))
        for row in self.rows:
            self.model.take(row)

    def _resting(self, side: int) -> list[Live]:
        return [order for order in self.past.book.values() if order.side == side and not order.is_waiting]

    def quantity(self) -> int:
        return self.style.lot * self.pick(range(1, self.style.most + 1))

    def _target(self) -> int:
        return self.pick(list(self.past.book) if self.past.book and self.draw() < 0.7 else self.ids)

    def _new(self, kind: str) -> Row:
        side = Side.BID if self.draw() < self.style.buying else Side.ASK
        price, quantity = self._blind_terms(side) if self.style.is_long() else self._aimed_terms(side, kind)
        owner = self.pick("AABC") if "self-trade" in self.style.features else None
        cells = classes(self.style.features, self)
        row = Row(
            SIDES[side], self.style.new_id(), min(quantity, self.style.max_quantity), price, owner=owner, extras=cells
        )
        aim = HUNTED[kind].aim
        return aim(row, self) if aim else row

    def _blind_terms(self, side: int) -> tuple[Price, int]:
        """Returns a price and a quantity. A patient bid is in the lower half of the prices."""
        count = len(self.prices)
        own = range(count // 2) if side == Side.BID else range(count // 2, count)
        return self.prices[self.pick(own if self.draw() < self.style.patience else range(count))], self.quantity()

    def _aimed_terms(self, side: int, kind: str) -> tuple[Price, int]:
        opposite, sign, is_aggressive = (
            self._resting(1 - side),
            1 if side == Side.BID else -1,
            HUNTED[kind].is_aggressive,
        )
        apart = [price for price in self.prices if not opposite or sign * price < sign * opposite[0].price]
        if is_aggressive:
            prices = [price for price in self.prices if price not in apart or self.draw() < 0.2]
        else:
            prices = apart if self.draw() < self.style.patience and not self.pause else []
        price, quantity = self.pick(prices or self.prices), self.quantity()
        within = [order for order in opposite if kind.startswith("market") or sign * price >= sign * order.price]
        if within and self.draw() < (0.75 if is_aggressive else 0.4):
            # At the end of an order or a slice, or one beside it.
            ends = list(accumulate(self.pick([order.open, order.shown]) for order in within))
            quantity = max(1, self.pick([*ends, ends[-1]]) + self.pick([-1, 0, 0, 1]))
        return price, quantity

    def stop_price(self, row: Row, is_reversed: bool = False) -> Price:
        """Picks a stop price, mostly one that the last trade has not reached, so that stops set each other off."""
        sign, last = 1 if (row.command == "buy") != is_reversed else -1, self.past.last_price
        beyond = [price for price in self.prices if sign * price > sign * last] if last else []
        return self.pick(beyond if beyond and self.draw() < 0.75 else self.prices)

    def _update(self, order: int) -> Row:
        first, live = self.past.entered[order], self.past.book.get(order)
        now = live.open if live else first.quantity or 1
        quantity = self.pick([None, now, max(1, now - 1), max(1, now // 2), now + 1, self.quantity()])
        row = Row("update", order, quantity)
        if first.stop_price and (not live or live.is_waiting) and self.draw() < 0.4:
            return row.but(stop_price=self.pick(self.prices))
        if first.price and (not quantity or self.draw() < 0.35):
            same = live.price if live and not first.get("peg") else first.price
            return row.but(price=self.pick([self.pick(self.prices)] * 3 + [same]))
        return row.but(quantity=quantity or now)
