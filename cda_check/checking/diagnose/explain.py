"""Says which rule a fault breaks, and why, in a sentence or two."""

from collections.abc import Iterator, Mapping
from dataclasses import replace
from functools import partial
from itertools import islice

from cda_check.checking.diagnose.allotted import by_steps
from cda_check.checking.diagnose.scenes import Fault, Party, TradeRow, traded
from cda_check.logs.context import Context, Label
from cda_check.logs.decode.cells import words
from cda_check.model import BOUND, NO_TAKER, NONE, Flaw, OrderType, Side, State, line_of
from cda_check.model.codes import NO_PARTNER
from cda_check.model.report import Finding, RestingOrder, Trade

SIDES = ("bid", "ask")
_FATES: dict[int, str] = {
    State.FILLED: "was already filled at {left}",
    State.DELETED: "was deleted at {left}",
    State.EXPIRED: "could not rest, so its remainder expired at {left}",
    State.KILLED: "is a fill-or-kill order that could not fill in full at {left}",
    State.DROPPED: "is a post-only order that was dropped at {left} because it crossed",
    State.SELF_TRADE: "was cancelled by self-trade prevention at {left}",
    State.DECREMENTED: "was decremented to nothing by self-trade prevention at {left}",
    State.TOO_LITTLE: "was dropped at {left} because less than its minimum quantity of {minimum} could trade",
    State.TIMED_OUT: "expired at {expiry} ({line})",
    State.DAY_ENDED: "is a day order ({line}) that expired before {left}",
    State.MASS_CANCELLED: "was deleted by the cancel-all at {left}",
    State.SPENT: "had spent its amount at {left}",
    State.RENAMED: "was given another id at {left}",
    State.UNPRICED: "is an own-best order that was cancelled at {left} because its side was empty",
    State.UNPEGGED: "is a peg that was deleted at {left} because it had no price to follow",
    State.REACHED: "is a stop that was dropped at {left} because the market had already reached it",
    State.WAITING: "is a stop ({line}) that no {trigger} had triggered",
    State.TRIGGERED: "is a stop ({line}) whose turn to enter had not come",
}
LACKS_DISPUTED = " Orders that an earlier finding has put in dispute were due first, and are left out here."
MAX_CAUSES = 1000
Cause = tuple[str, str]  # rule, message


def _in_full(label: Label) -> str:
    return f"{label.id} [{label.also}]" if label.also else label.id


class Explanation:
    """Puts one fault in words, with the ids, numbers and places that the logs have."""

    def __init__(self, fault: Fault, context: Context) -> None:
        self.fault = fault
        self.context = context
        self.labels = {order: context.label(party.name) for order, party in fault.parties.items()}
        self.parties = {order: party._replace(name=self.labels[order].id) for order, party in fault.parties.items()}
        self.named = context.label(fault.instruction.name) if fault.instruction and fault.instruction.name else None
        self.is_partial = context.settings.rules.partial
        self.files = context.files
        self.where = context.files.brief
        self.symbol = context.symbol_name(fault.symbol)
        self.rules = context.settings.rules.of(self.symbol)
        self.quantity = partial(context.quantity, symbol=fault.symbol)
        self.price = partial(context.price, symbol=fault.symbol)
        self.expected, self.actual = traded(fault.expected), traded(fault.actual)

    def cause(self) -> Cause:
        """Returns the first rule that the fault breaks, and the message for it."""
        causes = list(islice(self._causes(), MAX_CAUSES))
        rule, message = next((cause for cause in causes if cause[0] == self.fault.breach), causes[0])
        rule = self.fault.breach or rule
        message += LACKS_DISPUTED * self.fault.lacks_disputed
        if self.fault.cut:
            whose = "" if self.fault.is_cut_of_all or not self.symbol else f" for {self.symbol}"
            message += f" The trade log ends here{whose}, and lacks every later trade too: it may have been cut short."
        return rule, message[0].upper() + message[1:]

    def finding(self, trade_ids: Mapping[int, str]) -> Finding:
        """Returns the fault as the report gives it. `trade_ids` has its trades' own ids, by place."""
        fault = self.fault
        rule, message = self.cause()
        order_line = self.files.order_line(fault.place)
        logged = sorted(fault.trusted + fault.actual, key=lambda row: row.place) if fault.trusted else fault.actual
        places = sorted(
            {side.place for row in fault.actual for side in self.context.fills_at_odds.get(row.place, ())}
            | {row.place for row in logged}
            | ({fault.place} if fault.place and not order_line else set())
        )
        return Finding(
            rule=rule,
            symbol=self.symbol,
            order_line=order_line,
            order_id=self.order_id(),
            instruction=self._instruction(),
            trade_lines=tuple(map(line_of, places)),
            message=message,
            expected=(*(self._trade(TradeRow(*row[:4])) for row in fault.trusted), *self._expected()),
            actual=tuple(self._trade(row, trade_ids.get(row.place)) for row in logged),
            bids=tuple(self._resting(self.parties[order]) for order in fault.book[Side.BID]),
            asks=tuple(self._resting(self.parties[order]) for order in fault.book[Side.ASK]),
            order_file=self.files.at(fault.place).name if order_line else None,
            trade_file=self.files.at(places[0]).name if places else None,
            id=fault.id,
            time=self.context.iso_time(*fault.time),
            owner=self.context.owner_name(self._owner()),
            wrong_matchings=fault.wrong_matchings,
        )

    def order_id(self) -> str | None:
        """Returns the id that the fault's instruction has, if any."""
        return self.named.id if self.named else self.fault.listed[0] or None

    def _owner(self) -> int:
        """Returns the instruction's owner. An update often leaves that to its order."""
        if not (instruction := self.fault.instruction):
            return 0
        named = (party for party in self.fault.parties.values() if party.name == instruction.name)
        return instruction.owner or next((party.terms.owner for party in named), 0)

    def _causes(self) -> Iterator[Cause]:
        """Yields each rule that the fault breaks, with its message, in the order of the rules."""
        if self.fault.rule == "duplicate-id":
            live = self.parties[self.fault.incoming]
            holder = f"{SIDES[live.side]} {live.name} from {self.where(live.entered_at)} is still live"
            yield self.fault.rule, f"{holder}, so this order cannot have its id. It is ignored."
        elif self.fault.rule == "closing-book":
            yield "conservation", self._closing_book()
        elif self.fault.rule == "auction" and not any(row.flaw for row in self.fault.actual):
            yield self.fault.rule, self._auction()
        elif self.fault.rule == "late-trade":
            yield self.fault.rule, self._late()
        yield from (self._flaw(row) for row in self.fault.actual if row.flaw)
        yield from (("conservation", message) for message in self._decremented())
        for row in self.fault.actual:
            yield from (("conservation", message) for message in self._impossible(row))
        yield from (("conservation", message) for message in self._overspent())
        yield from self._out_of_turn()
        yield from self._wrong_roles()
        yield from self._wrong_prices()
        yield "conservation", "the trade log and the order log part ways here."

    def _flaw(self, row: TradeRow) -> Cause:
        trade = f"the trade of {self._name(row.bid, Side.BID)} with {self._name(row.ask, Side.ASK)}"
        if row.flaw == Flaw.LONE_FILL:
            side = Side.ASK if self.parties[row.bid].name == NO_PARTNER else Side.BID
            fill = (
                f"{self._name(row[side], side)} has a fill of {self.quantity(row.quantity):f} ({self.where(row.place)})"
            )
            return "conservation", f"{fill}, but no row gives the other side of it."
        if sides := self.context.fills_at_odds.get(row.place):
            terms = " and ".join(
                f"{self._terms(side.quantity, side.price)} ({self.where(side.place)})" for side in sides
            )
            rule = (
                "trade-price"
                if sides[0].quantity == sides[1].quantity and sides[0].price != sides[1].price
                else "conservation"
            )
            return rule, f"the two sides of {trade} disagree: {terms}."
        if row.flaw == Flaw.INFINITE_PRICE:
            return "trade-price", f"{trade} is at an infinite price. A trade takes the price of the resting order."
        if row.flaw == Flaw.NO_QUANTITY:
            return "conservation", f"{trade} is for a quantity of 0. A trade must move something."
        return "conservation", f"{trade} does not have one of those two orders as its maker and the other as its taker."

    def _fate(self, party: Party) -> str:
        """Says why the order could not trade."""
        places = {"left": self.where(party.terms.left_at), "line": self.where(party.entered_at)}
        expiry = (
            self.context.time_text(party.terms.expire_time, party.terms.expire_fraction)
            if party.state == State.TIMED_OUT
            else ""
        )
        return _FATES[party.state].format(
            **places,
            minimum=f"{self.quantity(party.terms.min_quantity):f}",
            expiry=expiry,
            trigger=self.rules.stop_trigger,
        )

    def _terms(self, quantity: int, price: int) -> str:
        return f"{self.quantity(quantity):f}" + (f" @ {self.price(price):f}" if abs(price) < BOUND else "")

    def _closing_book(self) -> str:
        name, listed = self.fault.listed
        ours = self._described(self.fault.incoming, self.parties[self.fault.incoming].side) if self.parties else ""
        if listed is None:
            is_day = self.parties[self.fault.incoming].terms.is_day
            why = " It is a day order, so a book that was taken after the day's end rightly lacks it." * bool(is_day)
            return f"{ours} should still be in the book, but the closing book does not have it.{why}"
        terms = self._terms(listed.quantity, listed.price)
        theirs = f"{SIDES[listed.side]} {name} with {terms} ({self.files.exact(listed.place)})"
        return f"the closing book has {theirs}, but " + (
            f"it should be {ours}." if ours else "no such order should be left."
        )

    def _overspent(self) -> Iterator[str]:
        """Yields a message if the log has an order by amount trading more than its amount allows."""
        incoming = self.parties.get(self.fault.incoming)
        if incoming and incoming.terms.quote_quantity:
            own = [row for row in self.fault.actual if row[incoming.side] == self.fault.incoming]
            prices = (self.parties[row[1 - incoming.side]].price if row.price == NONE else row.price for row in own)
            spent = sum(self.quantity(row.quantity) * self.price(price) for row, price in zip(own, prices, strict=True))
            name, most = (
                self._name(self.fault.incoming, incoming.side),
                self.context.amount(incoming.terms.quote_quantity, self.fault.symbol),
            )
            verb = "spend" if incoming.side == Side.BID else "raise"
            if spent > most:
                yield f"{name} may {verb} at most {most:f}, yet the log has it trading for {spent:f}."
            elif self.actual[self.fault.incoming, incoming.side] > self.expected[self.fault.incoming, incoming.side]:
                yield f"{name} may {verb} {most:f} in whole lots, yet the log has it trading more than those."

    def _decremented(self) -> Iterator[str]:
        """Yields a message if the log has the incoming order trading what self-trade prevention took from it."""
        incoming = self.parties.get(self.fault.incoming)
        if incoming and self.fault.cancelled and self.actual[self.fault.incoming, incoming.side] > incoming.open:
            own, name = self.fault.cancelled[0], self._name(self.fault.incoming, incoming.side)
            left = f"self-trade prevention left {name} only {self.quantity(incoming.open):f} to trade"
            total = self.quantity(self.actual[self.fault.incoming, incoming.side])
            yield f"{left} after it met its owner's {self._name(own, 1 - incoming.side)}, yet the log has {total:f}."

    def _impossible(self, row: TradeRow) -> Iterator[str]:
        """Yields a message for each way in which the trade's orders could not have made it."""
        for side in (Side.BID, Side.ASK):
            party, other = self.parties[row[side]], self._name(row[1 - side], 1 - side)
            name, logged = (self._name(row[side], side), f"trading {self.quantity(row.quantity):f} with {other}")
            if party.state == State.UNSEEN:
                if self.is_partial and not party.enters_later:
                    continue
                fate = "has not been entered yet" if party.enters_later else "was never entered"
                fate += ", or was rejected" * bool(self.context.plan.rejected and not party.enters_later)
                yield f"{name} {fate}, yet the log has it {logged}."
            elif party.side != side:
                where = self.where(party.entered_at)
                yield f"the log has {name} {logged}, but {party.name} is on the other side ({where})."
            elif party.state in _FATES and self.actual[row[side], side] > self.expected[row[side], side]:
                yield f"{name} {self._fate(party)}, yet the log has it {logged}."
        bid, ask = self.parties[row.bid], self.parties[row.ask]
        if bid.price < ask.price and State.UNSEEN not in (bid.state, ask.state):
            limits = f"bid {bid.name} pays at most {self.price(bid.price):f} and ask {ask.name}"
            yield f"{limits} wants at least {self.price(ask.price):f}, so they could not trade."
        for side, party in ((Side.BID, bid), (Side.ASK, ask)):
            is_alone = State.UNSEEN in (bid.state, ask.state) and party.state != State.UNSEEN and row.price != NONE
            if is_alone and (row.price > party.price if side == Side.BID else row.price < party.price):
                limit = f"has a limit of {self.price(party.price):f} ({self.where(party.entered_at)})"
                yield f"{self._name(row[side], side)} {limit}, yet the log has it trading at {self.price(row.price):f}."
            if party.state != State.UNSEEN and (total := self.actual[row[side], side]) > party.open:
                has = f"{self._name(row[side], side)} had only {self.quantity(party.open):f} open"
                yield f"{has} ({self.where(party.entered_at)}), yet the log has it trading {self.quantity(total):f}."

    def _out_of_turn(self) -> Iterator[Cause]:
        """Yields the breaches of priority and of positive spread.

        It spends the logged quantities on the expected trades, in order, and sees where they run out.
        """
        if not self.fault.incoming:
            return
        side = 1 - self.parties[self.fault.incoming].side
        left = self.actual.copy()
        passed = []
        for fill in self.fault.expected:
            paid = min(fill.quantity, left[fill[side], side])
            left[fill[side], side] -= paid
            passed += [fill[side]] * (paid < fill.quantity)
        ahead = next((order for (order, found), rest in left.items() if found == side and rest), None)
        for order in sorted(passed, key=lambda order: self.parties[order].is_disputed):  # a new victim first
            if ahead:
                yield "price-time-priority", self._priority(order, ahead, side)
            yield "positive-spread", self._spread(order, side)

    def _priority(self, passed: int, ahead: int, side: int) -> str:
        first, second = self.parties[passed], self.parties[ahead]
        if second.state == State.UNSEEN or first.price != second.price:
            because = "has the better price"
        elif self.fault.steps and not second.terms.hidden:
            shares = f"{self._share(passed, side)}, and {self._share(ahead, side)}"
            return f"under the allocation {self.rules.allocation}, {shares}."
        elif second.terms.hidden and not first.terms.hidden and self.rules.hidden_priority == "behind":
            because = f"is displayed, so it comes before hidden {second.name}"
        elif 0 < second.terms.display_quantity < second.open and self.expected[ahead, side]:
            because = f"comes before the next slice of iceberg {second.name}"
        else:
            because = "came first at this price"
        instead = f"{self._described(ahead, side)} traded {self.quantity(self.actual[ahead, side]):f}"
        return f"{self._described(passed, side)} {because}. Yet {instead} while {first.name} was left unfilled."

    def _share(self, order: int, side: int) -> str:
        steps = f" ({by_steps(self.fault.steps[order], self.quantity)})" if order in self.fault.steps else ""
        due, got = (self.quantity(totals[order, side]) for totals in (self.expected, self.actual))
        return f"{self._name(order, side)} was due {due:f}{steps} but got {got:f}"

    def _expected(self) -> Iterator[Trade]:
        """Yields the trades that were due. An order's last has the steps of its share."""
        lasts = {order: at for at, row in enumerate(self.fault.expected) for order in row[:2]}
        for at, row in enumerate(self.fault.expected):
            grants = [each for order in row[:2] if lasts[order] == at for each in self.fault.steps.get(order, ())]
            is_plain = not grants or self.fault.rule == "auction"  # where any pairs will do
            yield self._trade(row) if is_plain else replace(self._trade(row), steps=by_steps(grants, self.quantity))

    def _spread(self, resting: int, side: int) -> str:
        incoming = self.parties[self.fault.incoming]
        whom = (
            "it"
            if self.named and self.named.id == incoming.name
            else f"the {'peg' if incoming.terms.peg else 'triggered stop'} {incoming.name}"
        )
        logged = self.actual[resting, side]
        should = f"so they should have traded {self.quantity(self.expected[resting, side]):f}"
        has = f"only {self.quantity(logged):f}" if logged else "no such trade"
        return f"{self._described(resting, side)} crosses {whom}, {should}. The log has {has}."

    def _wrong_roles(self) -> Iterator[Cause]:
        for row in self.fault.actual:
            if row.taker != NO_TAKER and row[1 - row.taker] == self.fault.incoming:
                maker, taker = self._described(row[row.taker], row.taker), self._name(row[1 - row.taker], 1 - row.taker)
                yield "conservation", f"{maker} was resting when {taker} came in, yet the log has it as the taker."

    def _wrong_prices(self) -> Iterator[Cause]:
        for row in self.fault.actual:
            side = Side.ASK if row.bid == self.fault.incoming else Side.BID
            resting, incoming = self.parties[row[side]], self.parties[row[1 - side]]
            if resting.state and abs(resting.price) == BOUND:
                due = incoming.price if abs(incoming.price) < BOUND else self.fault.last_price
                if row.price not in (NONE, due):
                    rule = f"{self._name(row[side], side)} is a market order that waits, so the price is the other"
                    yield (
                        "trade-price",
                        f"{rule} order's limit, or else the last. The log has {self.price(row.price):f}.",
                    )
            elif row.price not in (NONE, resting.price) and resting.state:
                rule = f"a trade takes the price of the resting order, {self._described(row[side], side)}"
                yield "trade-price", f"{rule}. The log has {self.price(row.price):f}."

    def _auction(self) -> str:
        for order, side in self.expected | self.actual:
            should, did = self.expected[order, side], self.actual[order, side]
            if should != did and self.fault.steps:
                return f"in this auction, under the allocation {self.rules.allocation}, {self._share(order, side)}."
            if should != did:
                amounts = f"{self.quantity(should):f} in this auction. The log has {self.quantity(did):f}"
                return f"{self._name(order, side)} should have traded {amounts}."
        prices = [f"{self.price(price):f}" for price in sorted({row.price for row in self.fault.actual} - {NONE})]
        if len(prices) != 1:
            return f"an auction is one matching at one price. The log has {', '.join(prices[:5]) or 'several'}."
        allowed = " to ".join(dict.fromkeys(f"{self.price(price):f}" for price in self.fault.bounds))
        return f"the orders allow a price of {allowed} for this auction. The log has {prices[0]}."

    def _late(self) -> str:
        if self.fault.stamp:
            sent, stamp = (self.context.iso_time(*each) for each in (self.fault.time, self.fault.stamp))
            too_late = f"more than {self.context.settings.rules.max_delay} s after"
            when = "before" if self.fault.stamp < self.fault.time else too_late
            return f"the trade is right, but it is stamped {stamp}, {when} this instruction's {sent}."
        own, following = self.fault.bounds
        sequences = [number for row in self.fault.actual for number in (row.sequence, row.last_sequence)]
        if following == NONE:
            return f"the trade is right, but it is numbered {min(sequences)}, before this instruction's {own}."
        after = f"the symbol's next instruction is {following}, and the trade had to come before it"
        return f"the trade is right, but it is numbered {max(sequences)}: {after}."

    def _name(self, order: int, side: int) -> str:
        return f"{SIDES[side]} {_in_full(self.labels[order])}"

    def _described(self, order: int, side: int) -> str:
        party = self.parties[order]
        if party.state == State.UNSEEN:
            return self._name(order, side)
        terms = f"{self.quantity(party.open):f} open" + (
            f" @ {self.price(party.price):f}" if abs(party.price) < BOUND else ""
        )
        return f"{self._name(order, side)} ({terms}, {self.where(party.entered_at)})"

    def _instruction(self) -> str:
        if not (found := self.fault.instruction):
            return ""
        terms = [] if found.quantity in (NONE, BOUND - 1) else [f"{self.quantity(found.quantity):f}"]
        if abs(found.price) < BOUND and not OrderType.has_no_limit(found.type):
            terms.append(f"@ {self.price(found.price):f}")
        terms += [words.name("type", found.type)] if found.type else []
        terms += [words.name("time_in_force", found.time_in_force)] if found.time_in_force else []
        head = " ".join(
            filter(None, (words.name("command", found.command).capitalize(), self.named and _in_full(self.named)))
        )
        is_rebuilt = found.name and self.fault.place and not self.files.order_line(self.fault.place)
        origin = " (rebuilt from the trades)" if is_rebuilt else ""
        return ", ".join(filter(None, (head, " ".join(terms)))) + origin

    def _trade(self, row: TradeRow, trade_id: str | None = None) -> Trade:
        price = self.price(row.price) if abs(row.price) < BOUND else None
        names = self.parties[row.bid].name, self.parties[row.ask].name
        owners = (self.context.owner_name(self.parties[order].terms.owner) for order in row[:2])
        return Trade(*names, self.quantity(row.quantity), price, line_of(row.place) or None, trade_id, *owners)

    def _resting(self, party: Party) -> RestingOrder:
        line = self.files.order_line(party.entered_at)
        owner = self.context.owner_name(party.terms.owner)
        return RestingOrder(
            party.name,
            self.quantity(party.open),
            self.price(party.price),
            line,
            owner,
            party.is_disputed,
            abs(party.price) == BOUND,
        )
