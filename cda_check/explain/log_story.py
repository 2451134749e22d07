"""Puts into words what the witness sees of one order in an exchange's own logs."""

from dataclasses import dataclass, field, replace
from decimal import Decimal
from functools import partial
from typing import NamedTuple

from cda_check.checking.diagnose.allotted import by_steps
from cda_check.explain.clock import ExpiryClock
from cda_check.explain.log_breaches import Breaches
from cda_check.explain.phrases import Other, Phrases
from cda_check.explain.question import Moment
from cda_check.explain.witness import Witness
from cda_check.logs.context import Context
from cda_check.logs.decode.cells import words
from cda_check.model import BOUND, NONE, Command, OrderType, Side, State
from cda_check.model.places import line_of
from cda_check.model.story import StoryEvent

MOVED = "moved with its peg"
# How an order that is not filled comes to its end.
_ENDS: dict[int, str] = {
    State.DELETED: "cancelled",
    State.MASS_CANCELLED: "cancelled by a cancel-all",
    State.SELF_TRADE: "cancelled by self-trade prevention",
    State.DECREMENTED: "decremented to nothing by self-trade prevention",
    State.EXPIRED: "expired, as it may not rest",
    State.TIMED_OUT: "expired",
    State.DAY_ENDED: "expired at the end of the day",
    State.KILLED: "killed, as it could not fill in full",
    State.DROPPED: "dropped, as it is post-only and would have traded",
    State.TOO_LITTLE: "dropped, as less could trade than it asks for",
    State.UNPRICED: "cancelled, as its side had no price",
    State.UNPEGGED: "deleted, as it had no price to follow",
    State.REACHED: "dropped, as the market had already reached its stop price",
    State.SPENT: "ended, as its amount buys no more",
}


class Place(NamedTuple):
    """How the order stands. Its rank is None unless it rests."""

    state: int = State.UNSEEN
    open: int = 0
    price: int = NONE
    rank: int | None = None
    ahead: int = 0
    entered_at: int = 0


class Deed(NamedTuple):
    """An event that has yet to get its line and its place in the queue."""

    text: str
    open: int
    breach: str | None = None
    is_resting: bool = False


@dataclass
class Life:
    """The events of one order, from the time at which it got the id."""

    start: Moment
    owner: str | None = None
    events: list[StoryEvent] = field(default_factory=list)


class LogNarrator:
    """Collects a `Life` for each order that has the id. The events of one instruction are told when it is over."""

    def __init__(self, witness: Witness, context: Context, phrases: Phrases, symbol: int, key: int) -> None:
        self.witness = witness
        self.market = witness.market
        self.orders = self.market.orders
        self.context = context
        self.phrases = phrases
        self.symbol = symbol
        self.quantity = partial(context.quantity, symbol=symbol)
        self.lives: list[Life] = []
        self.has_followers = False  # a breach of the order only follows from an earlier finding
        self.has_duplicates = False  # a new order came with the id while it was in use
        self.early: list[StoryEvent] = []  # the trades that the log gives the id before any order has it
        self.clock = ExpiryClock(witness, context)
        self.breaches = Breaches(witness, context, phrases, self._other)
        self.has_matched = False  # since the last events were told
        self.before = Place()
        self.deeds: list[Deed] = []
        self.leavers: list[Other] = []  # that the instruction took out of the queue, other than by trading
        self.taker: Other | None = None
        self.place, self.moment, self.command, self.named = 0, (NONE, 0), NONE, Other()
        witness.watch(symbol, key, self)

    def on_row(self, _: int) -> None:
        """Hears of an instruction that may concern the order, before or while it is carried out."""
        market, row = self.market, self.market.row
        if self.witness.has_ended:
            return
        self.place, self.moment = market.place, (market.rows.timestamp[row], market.rows.fraction[row])
        self.command = market.rows.command[row]
        if not Command.names_an_order(self.command) or market.symbol != self.symbol:
            return
        named = market.named(self.symbol, row)
        self.named = self._other(named) if self.orders.is_live(named) else self._other_in(row)
        has_id = market.rows.id.key[row] == self.witness.key
        if Command.is_new_order(self.command) and has_id:
            self._enter(row)
        elif (
            self.command == Command.UPDATE and self.orders.is_live(named) and (has_id or named == self.witness.watched)
        ):
            self._update(named, row)

    def on_stop(self, slot: int) -> None:
        """Hears that an order that was entered as a stop is about to meet the book."""
        if slot != self.witness.watched:
            self._tell()  # what it does is not the doing of the order that triggered it
            self.named = self._other(slot)
        elif State.is_pending_stop(self._last_state()):
            self.deeds.append(Deed(self.phrases.triggered(), self.orders.at(slot).open))

    def on_move(self, slot: int) -> None:
        """Hears that the order, or one of its queue, is a peg that is about to move."""
        self._tell()
        self.named = self._other(slot)
        if slot == self.witness.watched:
            self.deeds.append(Deed(MOVED, self.orders.at(slot).open))

    def on_matching(self, finding: int) -> None:
        """Hears of a matching that has the order or its queue, before its trades are booked."""
        witness, shares, docket = self.witness, self.witness.shares, self.witness.docket
        if self.has_matched and self.orders.at(witness.watched).state != State.INCOMING:
            self._tell()
        if witness.has_ended:  # no instruction claims the trade, so it has the line that the check blames
            self.place, self.moment = docket.place, (NONE, 0)
        self.taker, self.has_matched = self._other(shares.incoming) if shares.incoming else None, True
        for own in witness.own_parties():
            deeds = self._fills(own)
            if finding and (breach := self.breaches.of(own, finding)):
                text = self.phrases.met(self.taker) if self.taker and shares.incoming != own else "was to trade"
                deeds.append((deeds.pop() if deeds else self._deed(text, self._left()))._replace(breach=breach))
                self.has_followers |= docket.filed.at(finding).position != docket.position
            self.deeds += deeds

    def on_new_day(self, _: int) -> None:
        """Hears that the row in hand is of a new day, before any order has expired for it."""
        self.clock.pass_within_day(self._now())

    def on_expiry(self, slot: int) -> None:
        """Hears that the order, or one of its queue, is about to expire."""
        moment = self.clock.expiry_of(slot, self._now())
        if moment != self.moment or self.command != NONE:
            self._tell()
        # An expiry has no line. Where its time is not known, the line by which it has happened stands in.
        self.place = self.market.place if moment[0] == NONE and not self.witness.has_ended else 0
        self.moment, self.command = moment, NONE
        self.on_leaving(slot)

    def on_leaving(self, slot: int) -> None:
        """Hears that an order of the queue is about to leave, though no delete names it."""
        if slot != self.witness.watched:
            self.leavers.append(self._other(slot))

    def after_row(self, _: int) -> None:
        """Hears that the instruction is over, or that no more orders expire before it."""
        self._tell()

    def _tell(self) -> None:
        """Tells the events since the last ones, each with how the order stood afterwards."""
        before, now, deeds = self.before, self._place(), self.deeds
        price = self._price(self.orders.at(self.witness.watched).price)
        deeds[:] = [deed._replace(text=f"{MOVED} to {price:f}") if deed.text == MOVED else deed for deed in deeds]
        if now.state in _ENDS and (State.is_live(before.state) or (deeds and before.state == State.UNSEEN)):
            deeds.append(Deed(_ENDS[now.state], 0))
        elif not deeds and now.state == State.RESTING and State.is_pending_stop(before.state):
            deeds.append(Deed(self.phrases.triggered(), now.open))
        elif now.open < (deeds[-1].open if deeds else before.open):
            deeds.append(Deed(self.phrases.reduced(self.quantity(now.open)), now.open))
        elif not deeds and now.rank and before.rank and now[3:5] != before[3:5]:
            deeds.append(Deed(self._queue_move(before.ahead - now.ahead, before.rank != now.rank), now.open))
        has_lost_place = bool(before.rank and now.rank and now.rank > 1 and now.entered_at != before.entered_at)
        file = self.context.files.at(self.place) if self.place else None
        for deed in deeds:
            event = StoryEvent(
                line_of(self.place) if file and file.is_book else self.context.files.order_line(self.place),
                self.context.iso_time(*self.moment),
                deed.text,
                self.quantity(deed.open),
                Decimal(0),
                breach=deed.breach,
                order_file=file.name if file and (file.name != file.log or file.is_book) else None,
            )
            if deed is deeds[-1]:
                ahead = self.quantity(now.ahead)
                event = replace(
                    event, open=self.quantity(now.open), ahead=ahead, rank=now.rank, lost_place=has_lost_place
                )
            elif deed.is_resting and deed.open:  # between two fills, or before the uncross removes the rest
                event = replace(event, ahead=self.quantity(now.ahead), rank=now.rank or 1)
            (self.lives[-1].events if self.lives else self.early).append(event)
        self.before, self.deeds, self.leavers, self.taker, self.has_matched = now, [], [], None, False

    def _fills(self, own: int) -> list[Deed]:
        """Returns a deed for each price at which the log has the order trading in the matching in hand."""
        witness, left, deeds = self.witness, self._left(), []
        fills: dict[tuple[int, int], list[tuple[int, int]]] = {}  # by side and price, each other order and quantity
        for trade in map(witness.backlog.trades.at, witness.attribution.numbers()):
            for side, (party, other) in enumerate(((trade.bid, trade.ask), (trade.ask, trade.bid))):
                if party == own:
                    fills.setdefault((side, trade.price), []).append((other, trade.quantity))
        for (side, price), parts in fills.items():
            quantity = sum(each for _, each in parts)
            terms = self.quantity(quantity), self._price(price), [self._other(slot) for slot in dict(parts)]
            if self.breaches.is_wrong_side(own, side):
                deeds.append(self._deed(self.phrases.logged_as(side, *terms), left))
            else:
                left = max(0, left - quantity) if own == witness.watched else left
                deeds.append(self._deed(self.phrases.filled(*terms), left))
        grants = [(step, quantity) for slot, step, quantity in witness.due.grants() if slot == own]
        if deeds and grants:
            deeds[-1] = deeds[-1]._replace(text=f"{deeds[-1].text}; due {by_steps(grants, self.quantity)}")
        return deeds

    def _deed(self, text: str, left: int) -> Deed:
        return Deed(text, left, is_resting=self.orders.at(self.witness.watched).state == State.RESTING)

    def _left(self) -> int:
        return self.orders.at(self.witness.watched).open if self.orders.is_live(self.witness.watched) else 0

    def _now(self) -> Moment:
        """Returns the time of the row in hand or, when there is none any more, of the log's last."""
        day, rows, row = self.witness.schedule.day, self.market.rows, self.market.row
        return (day.last, day.last_fraction) if self.witness.has_ended else (rows.timestamp[row], rows.fraction[row])

    def _enter(self, row: int) -> None:
        rows = self.market.rows
        slot = self._hold(row)
        if self.orders.is_live(slot) and self.lives and not self.orders.dispute_of(slot):
            self.deeds.append(Deed("a new order with its id was ignored", self.orders.at(slot).open))
            self.has_duplicates = True
            return
        self.witness.watched, self.before = slot, Place()
        self._begin_life(rows.owner[row])
        kind, force = OrderType.or_limit(rows.type[row]), rows.time_in_force[row]
        terms = [words.name("type", kind).replace("_", "-")] * (kind not in (OrderType.LIMIT, OrderType.MARKET))
        if OrderType.is_stop(kind) and rows.stop_price[row] != NONE:
            terms.append(f"stop price {self._price(rows.stop_price[row]):f}")
        if rows.trail_amount[row] > 0:
            terms.append(f"trailing by {self._price(rows.trail_amount[row]):f}")
        if rows.trail_percent[row] > 0:
            terms.append(f"trailing by {self.context.percent(rows.trail_percent[row], self.symbol):f}%")
        terms += [f"{words.name('peg', rows.peg[row])} peg"] if rows.peg[row] else []
        terms += [words.name("time_in_force", force).replace("_", "-")] if force else []
        terms = [term.upper() if term in ("ioc", "fok") else term for term in terms] + ["hidden"] * (
            rows.hidden[row] > 0
        )
        terms += [f"showing {self.quantity(rows.display_quantity[row]):f}"] if rows.display_quantity[row] > 0 else []
        quantity = rows.quantity[row] if rows.quantity[row] < BOUND - 1 else 0
        if rows.quote_quantity[row] > 0 and OrderType.takes_any_price(kind):
            terms.append(f"for an amount of {self.context.amount(rows.quote_quantity[row], self.symbol):f}")
        price = None if OrderType.has_no_limit(kind) else self._price(rows.price[row])
        verb = "carried in" if rows.carried[row] else "entered"
        size = self.quantity(quantity) if quantity else None
        text = self.phrases.entered(self.command, size, price, ", ".join(terms), verb)
        self.deeds.append(Deed(text, quantity))

    def _update(self, named: int, row: int) -> None:
        rows, order, phrases = self.market.rows, self.orders.at(named), self.phrases
        quantity = rows.quantity[row]
        if quantity == NONE:
            quantity = order.open
        elif self.market.own_rules().update_quantity == "total":
            quantity -= self.market.terms.at(named).traded
        price = order.price if rows.price[row] == NONE else rows.price[row]
        if self.market.is_renaming(row) and (slot := self._hold(row)) != named and not self.orders.is_live(slot):
            if named != self.witness.watched:
                self._begin_life(self.market.terms.at(named).owner)
                self.before = Place(order.state, order.open)
            self.witness.watched = slot
            text = phrases.replaced(self._other_in(row).id or "", self.quantity(max(0, quantity)), self._price(price))
        elif price != order.price:
            text = phrases.repriced(self.quantity(quantity), self._price(price))
        elif quantity != order.open:
            text = (phrases.increased if quantity > order.open else phrases.reduced)(self.quantity(quantity))
        else:
            text = phrases.updated()
        self.deeds += [Deed(text, quantity)] * (quantity > 0)

    def _begin_life(self, owner: int) -> None:
        self.lives.append(Life(self.moment, self.context.owner_name(owner), self.early))
        self.early = []

    def _hold(self, row: int) -> int:
        """Returns the slot of the row's id, and keeps that for good."""
        slot = self.orders.find_or_add(self.symbol, self.market.rows.id, row)
        self.orders.at(slot).pins += 1
        return slot

    def _last_state(self) -> int:
        is_new_stop = self.before.state == State.UNSEEN and OrderType.is_stop(
            self.orders.at(self.witness.watched).listed_type
        )
        return State.WAITING if is_new_stop else self.before.state

    def _queue_move(self, fall: int, has_rank_changed: bool) -> str:
        phrases, by = self.phrases, self.quantity(abs(fall))
        if self.leavers and fall > 0 and not self.taker:
            return phrases.left_ahead(self.leavers, by)
        if Command.may_uncross(self.command) and fall > 0:
            return phrases.uncross_took(by)
        if self.taker and fall > 0 and self.taker.side != self.orders.at(self.witness.watched).side:
            return phrases.took(self.taker, by)
        if fall < 0:
            return phrases.joined_ahead(self.named, by)
        if self.witness.unseen.is_partial and self.named.side != self.orders.at(self.witness.watched).side:
            return phrases.took(Other(), by)
        if not has_rank_changed:
            return phrases.reduced_ahead(self.named, by)
        return (
            phrases.cancelled_ahead([self.named], by)
            if self.command == Command.DELETE
            else phrases.moved_away(self.named, by)
        )

    def _place(self) -> Place:
        own = self.witness.watched
        order = self.orders.at(own)
        if own and self.market.books.at(self.symbol).leaving == own:
            return Place(State.DELETED)
        if not self.orders.is_live(own):
            return Place(order.state)
        rank, ahead = self.witness.standing() if order.state == State.RESTING else (None, 0)
        return Place(
            order.state, order.open if order.open < BOUND // 2 else 0, order.price, rank, ahead, order.entered_at
        )

    def _other(self, slot: int) -> Other:
        order, name = self.orders.at(slot), self.context.label(self.orders.name(slot)).id
        if order.state == State.UNSEEN:
            return Other(name)
        return Other(name, order.side, self.context.owner_name(self.market.terms.at(slot).owner))

    def _other_in(self, row: int) -> Other:
        rows = self.market.rows
        side = rows.command[row] if rows.command[row] in (Side.BID, Side.ASK) else None
        name = rows.id.name(row)
        return Other(self.context.label(name).id if name else None, side, self.context.owner_name(rows.owner[row]))

    def _price(self, price: int) -> Decimal | None:
        return self.context.price(price, self.symbol) if -BOUND < price < BOUND else None
