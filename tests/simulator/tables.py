"""Turns a day's rows and trades into records of text, in the dress's shape."""

from dataclasses import replace
from decimal import Decimal
from itertools import count, groupby

from tests.naive import Order

HAIR = Decimal("1e-9")
STRAY = "ODD"
IDS = ("id", "bid_id", "ask_id", "maker_id", "taker_id", "order_id", "counterparty_id")
QUANTITIES = ("quantity", "display_quantity", "min_quantity")
WORDS = (
    "type",
    "time_in_force",
    "owner",
    "side",
    "post_only",
    "hidden",
    "self_trade",
    "peg",
    "trail_percent",
    "broker",
    "customer",
)
OTHER = {"buy": "sell", "sell": "buy"}


class Record(dict):
    """One row of a log: its cells by column. `step` is the index of the day's row that it comes from."""

    def __init__(self, step, **cells):
        super().__init__({name: str(cell) for name, cell in cells.items() if cell not in (None, "")})
        self.step = step


def order_records(day, dress):
    records = []
    for step, (row, outcome) in enumerate(zip(day.rows, day.exchange.outcomes, strict=True)):
        if dress.hides_kills and (row.post_only or row.time_in_force == "post_only") and row.id in outcome.gone:
            delete = Order("delete", row.id, symbol=row.symbol, timestamp=row.timestamp, date=row.date)
            records += [
                _order(step, each, day, dress) for each in (replace(row, post_only=None, time_in_force="gtc"), delete)
            ]
        else:
            records.append(_order(step, row, day, dress))
    return records + _strays(records[-1], dress) if dress.stray else records


def _strays(last, dress):
    """Two orders of another symbol that cross and do not trade. The second is one that cannot be judged."""
    cells = {name: last[name] for name in ("timestamp", "date") if name in last}
    cells |= {"symbol": STRAY, "quantity": 5, "price": 10}
    sides = [{"command": side} if dress.commands == "buy" else {"command": "new", "side": side} for side in OTHER]
    odd = {"pegged": {"type": "pegged"}, "too long": {"quantity": "1234567890.123456789"}}
    return [
        Record(last.step, **cells, **sides[0], id=dress.id("1")),
        Record(last.step, **cells | odd.get(dress.stray, {"reduce_only": "true"}), **sides[1], id=dress.id("2")),
    ]


def _order(step, row, day, dress):
    cells = {"command": row.command, "id": row.id and dress.id(row.id), "symbol": row.symbol}
    cells |= {name: getattr(row, name) for name in WORDS if getattr(row, name) not in ("limit", "gtc")}
    cells |= {name: dress.quantity(value, row.symbol) for name in QUANTITIES if (value := getattr(row, name))}
    cells |= {name: dress.price(value, row.symbol) for name in ("price", "stop_price") if (value := getattr(row, name))}
    cells |= {
        name: dress.distance(value, row.symbol)
        for name in ("peg_offset", "trail_amount")
        if (value := getattr(row, name))
    }
    if dress.commands == "new" and row.command in OTHER:
        cells |= {"command": "new", "side": row.command}
    if row.quote_quantity:
        cells["quote_quantity"] = dress.amount(row.quote_quantity + HAIR * dress.has_fine_terms)
    if row.stop_price and row.command in OTHER and dress.has_fine_terms:
        cells["stop_price"] = dress.price(row.stop_price + (-HAIR if row.command == "buy" else HAIR), row.symbol)
    if row.expire_time:
        cells["expire_time"] = dress.time(row.expire_time, row.date)
    if day.has("day") and dress.times == "integers":
        cells["date"] = row.date
    return Record(step, **cells, timestamp=dress.time(row.timestamp, row.date))


def trade_records(trades, dress):
    trades = split(trades) if dress.is_split else trades
    records = list(_per_side(trades, dress)) if dress.is_per_side() else [_whole(trade, dress) for trade in trades]
    if dress.shape == "reports":
        records = list(_among_reports(records, dress))
    if dress.unused and not (dress.unused == "trade_id" and dress.is_per_side()):
        for number, record in enumerate(records, 1):
            record[dress.unused] = str(number)
    return records


def split(trades):
    sizes = [(trade, (1, trade.quantity - 1) if trade.quantity % 3 == 2 else (trade.quantity,)) for trade in trades]
    return [replace(trade, quantity=size) for trade, parts in sizes for size in parts]


def _terms(trade, dress):
    quantity, price = dress.quantity(trade.quantity, trade.symbol), dress.price(trade.price, trade.symbol)
    return {"quantity": quantity, "price": price, "symbol": trade.symbol}


def party(trade, side):
    return trade.bid if side == "buy" else trade.ask


def _whole(trade, dress):
    if dress.shape == "bid and ask":
        ids = {"bid_id": trade.bid, "ask_id": trade.ask}
    else:
        ids = {"maker_id": party(trade, OTHER[trade.taker]), "taker_id": party(trade, trade.taker)}
    cells = {name: dress.id(value) for name, value in ids.items()} | _terms(trade, dress)
    return Record(trade.step, **cells, taker_side=trade.taker if dress.has_roles else None)


def sides_in_turn(trade, dress):
    taker = trade.taker or "buy"
    first = {"taker": taker, "maker": OTHER[taker]}.get(dress.first, dress.first)
    return first, OTHER[first]


def _per_side(trades, dress):
    numbers = count(1)
    for _, group in groupby(trades, lambda trade: (trade.symbol, trade.matching)):
        matching = list(group)
        if dress.totals:
            yield from _with_totals(matching, next(numbers), dress)
        for trade in [] if dress.totals else matching:
            number = next(numbers)
            yield from (_fill(trade, side, number, dress) for side in sides_in_turn(trade, dress))


def _with_totals(matching, number, dress):
    """A row for each of the taker's prices, and each maker's fill. In an auction, a row for each order."""
    taker = matching[0].taker
    totals = _summed(matching, taker or "buy")
    parts = matching if taker else _summed(matching, "sell")
    rows = [(trade, taker or "buy") for trade in totals], [(trade, OTHER[taker or "buy"]) for trade in parts]
    first, second = rows if dress.totals == "before" else rows[::-1]
    return [_fill(trade, side, number, dress) for trade, side in first + second]


def _summed(matching, side):
    runs = (list(run) for _, run in groupby(matching, lambda trade: (party(trade, side), trade.price)))
    return [replace(run[0], quantity=sum(trade.quantity for trade in run)) for run in runs]


def _fill(trade, side, number, dress):
    return Record(
        trade.step,
        match_id=number if dress.shape == "match id" else None,
        order_id=dress.id(party(trade, side)),
        side=side,
        counterparty_id=dress.id(party(trade, OTHER[side])) if dress.shape == "counterparty" else None,
        role=("taker" if side == trade.taker else "maker") if dress.has_roles else None,
        **_terms(trade, dress),
    )


def _among_reports(fills, dress):
    """Adds acknowledgements and, to every fifth fill, a correction or a bust."""
    late = []
    for number, fill in enumerate(fills, 1):
        if number % 4 == 1:
            yield Record(fill.step, **fill, exec_type="new", exec_id=f"a{number}")
        logged = Record(fill.step, **fill, exec_type="trade", exec_id=f"e{number}")
        if dress.amendments and number % 5 == 2:
            kind = dress.amendments.removesuffix("s")
            late.append(Record(fills[-1].step, **fill, exec_type=kind, exec_id=f"c{number}", exec_ref_id=f"e{number}"))
            if kind == "correction":
                logged["quantity"] = dress.quantity(77, fill["symbol"])
        yield logged
    yield from late


def add_rejected_order(orders, reports, dress):
    """Begins the day with a bid that would cross everything, and with the report that rejects it."""
    first, symbol = orders[0], orders[0]["symbol"]
    cells = {"symbol": symbol, "quantity": dress.quantity(50, symbol), "price": dress.price(110, symbol)}
    side = {"command": "buy"} if dress.commands == "buy" else {"command": "new", "side": "buy"}
    times = {name: first[name] for name in ("timestamp", "date") if name in first}
    orders.insert(0, Record(-1, **side, id=dress.id("88888"), **cells, **times))
    reports.insert(0, Record(-1, order_id=dress.id("88888"), side="buy", **cells, exec_type="rejected", exec_id="r"))


def book_records(day, dress):
    return [
        Record(
            0,
            id=dress.id(order.id),
            side=order.command,
            quantity=dress.quantity(order.quantity, symbol),
            price=dress.price(order.price, symbol),
            symbol=symbol,
        )
        for symbol, book in day.exchange.books.items()
        for order in book.book
    ]
