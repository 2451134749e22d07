"""Writes a day as a venue's FIX 4.4 log, with both directions of each client's session."""

from collections import Counter
from dataclasses import dataclass
from itertools import count

from tests.simulator import tables
from tests.simulator.tables import Record

SIDES = {"buy": "1", "sell": "2"}
TYPES = {"market": "1", "limit": "2", "stop": "3", "stop_limit": "4", "market_to_limit": "K"}
TIMES_IN_FORCE = {"ioc": "3", "fok": "4"}


@dataclass
class Ticket:
    """What the venue knows an order by."""

    client: str
    request: str  # its latest ClOrdID
    order_id: str
    side: str
    symbol: str


class Venue:
    """Writes the messages. `names` gives the day's id behind each OrderID."""

    def __init__(self, dress):
        self.dress = dress
        self.messages, self.tickets, self.names = [], {}, {}
        self.sequences, self.requests = Counter(), Counter()
        self.numbers = count(1)
        self.step = self.now = 0

    def play(self, rows, outcomes, trades):
        """Answers as `outcomes` say, whatever the rows are, and reports these trades."""
        by_step = {}
        for trade in tables.split(trades) if self.dress.is_split else trades:
            by_step.setdefault(trade.step, []).append(trade)
        for self.step, (row, outcome) in enumerate(zip(rows, outcomes, strict=True)):
            self.now = row.timestamp
            if self.dress.session == "rejects" and self.step % 5 == 1:
                self.rejected_order(row)
            if row.command in SIDES:
                self.new_order(row)
            elif row.command == "cancel_all":
                self.mass_cancel(row)
            else:
                self.amend(row, outcome)
            for trade in by_step.get(self.step, []):
                self.fill(trade)
            for name in outcome.gone if row.command != "delete" else []:
                self.report(self.tickets[row.symbol, name], "4")
        return self.messages

    def ticket(self, row, name):
        number = next(self.numbers)
        client = ("ALFA", "BETA")[self.step % 2] + row.owner
        self.names[f"V{number}"] = name
        return Ticket(client, self.request_id(client), f"V{number}", SIDES.get(row.command, "1"), row.symbol)

    def request_id(self, client):
        self.requests[client] += 1
        return self.dress.id(self.requests[client])

    def terms(self, row):
        dress, symbol = self.dress, row.symbol
        quantities = {"38": row.quantity, "111": row.display_quantity, "110": row.min_quantity}
        tags = {tag: dress.quantity(value, symbol) for tag, value in quantities.items() if value}
        return tags | {
            tag: dress.price(value, symbol) for tag, value in (("44", row.price), ("99", row.stop_price)) if value
        }

    def new_order(self, row):
        ticket = self.tickets[row.symbol, row.id] = self.ticket(row, row.id)
        tags = self.terms(row) | {"40": TYPES[row.type], "59": TIMES_IN_FORCE.get(row.time_in_force, "1")}
        tags |= {"18": "6"} if row.post_only or row.time_in_force == "post_only" else {}
        tags |= {"152": self.dress.amount(row.quote_quantity)} if row.quote_quantity else {}
        tags |= {"126": _time(row.expire_time)} if row.expire_time else {}
        tags |= {"59": "6"} if row.expire_time and tags["59"] == "1" else {}
        tags |= {"111": "0"} if row.hidden else {}
        self.ask(ticket, "D", {"1": row.owner or f"own-{ticket.order_id}", "11": ticket.request, **tags})
        self.report(ticket, "0")

    def mass_cancel(self, row):
        """Each of the owner's clients, or else every client, cancels its own orders."""
        for client in [client for client in self.requests if not row.owner or client[4:] == row.owner]:
            tags = {"11": self.request_id(client), "530": "1", **self.instrument(row.symbol), "54": SIDES.get(row.side)}
            self.send(client, "VENUE", "q", tags)
            self.send("VENUE", client, "r", tags | {"37": f"Q{next(self.numbers)}", "531": "1"})

    def instrument(self, symbol):
        return {"55": "[N/A]", "48": symbol, "22": "8"} if self.dress.session == "security ids" else {"55": symbol}

    def rejected_order(self, row):
        ticket = self.ticket(row, None)
        price, quantity = self.dress.price(110, row.symbol), self.dress.quantity(9, row.symbol)
        self.ask(ticket, "D", {"1": "A", "11": ticket.request, "38": quantity, "40": "2", "44": price, "59": "1"})
        self.report(ticket, "8")

    def amend(self, row, outcome):
        ticket = self.tickets.get((row.symbol, row.id)) or self.ticket(row, None)
        ids = {"11": self.request_id(ticket.client), "41": ticket.request}
        is_delete = row.command == "delete"
        self.ask(ticket, "F" if is_delete else "G", ids | ({} if is_delete else self.terms(row)))
        if outcome.is_ignored:
            self.send("VENUE", ticket.client, "9", ids | {"37": "NONE", "39": "8", "434": "1" if is_delete else "2"})
        else:
            ticket.request = ids["11"]
            self.report(ticket, "4" if is_delete else "5", ids)

    def fill(self, trade):
        dress, match = self.dress, next(self.numbers)
        for side in tables.sides_in_turn(trade, dress):
            tags = {"32": dress.quantity(trade.quantity, trade.symbol), "31": dress.price(trade.price, trade.symbol)}
            tags |= {"880": f"M{match}"} if dress.shape == "match id" else {}
            tags |= {"851": "2" if side == trade.taker else "1"} if dress.has_roles else {}
            self.report(self.tickets[trade.symbol, tables.party(trade, side)], "F", tags | {"54": SIDES[side]})

    def ask(self, ticket, kind, tags):
        tags = self.instrument(ticket.symbol) | {"54": ticket.side} | tags
        if self.dress.session == "gaps" and self.step % 3 == 1:  # the first sending was lost, and comes again
            lost = self.send(ticket.client, "VENUE", kind, tags)
            self.messages.pop()
            self.send(ticket.client, "VENUE", "0", {})
            self.send("VENUE", ticket.client, "2", {"7": lost["34"], "16": lost["34"]})
            self.messages.append(_resent(lost))
        else:
            self.send(ticket.client, "VENUE", kind, tags)

    def report(self, ticket, kind, more=None):
        status = {"F": "1", "5": "0"}.get(kind, kind)
        tags = {"37": ticket.order_id, "11": ticket.request, "17": f"E{next(self.numbers)}", "150": kind, "39": status}
        tags |= self.instrument(ticket.symbol) | {"54": ticket.side} | (more or {})
        sent = self.send("VENUE", ticket.client, "8", tags)
        if self.dress.session == "drop copy":
            self.send("VENUE", "COPY", "8", tags | {"797": "Y"})
        elif self.dress.session == "resends" and len(self.messages) % 3 == 0:
            self.messages.append(_resent(sent))
        elif self.dress.session == "resends" and len(self.messages) % 7 == 0:
            self.send("VENUE", ticket.client, "8", {"97": "Y"} | tags)

    def send(self, sender, target, kind, tags):
        route = {"49": sender, "56": target}
        if self.dress.session == "hub":
            route = (
                {"49": sender, "56": "HUB", "128": target}
                if sender == "VENUE"
                else {"49": "HUB", "56": target, "115": sender}
            )
        self.sequences[route["49"], route["56"]] += 1
        header = {"35": kind, **route, "34": self.sequences[route["49"], route["56"]], "52": _time(self.now)}
        self.messages.append(Record(self.step, **header, **tags))
        return self.messages[-1]


def _time(seconds):
    return f"20240102-{seconds // 3600:02}:{seconds // 60 % 60:02}:{seconds % 60:02}"


def _resent(message):
    tags = list(message.items())
    at = list(message).index("52")
    return Record(message.step, **dict([*tags[:at], ("43", "Y"), ("122", message["52"]), *tags[at:]]))


def line(message):
    body = "".join(f"{tag}={value}\x01" for tag, value in message.items())
    text = f"8=FIX.4.4\x019={len(body)}\x01{body}"
    return f"{text}10={sum(text.encode()) % 256:03}\x01"
