"""A plain book for feeds, which shares no code with the audit: a dict of orders, searched afresh for every answer."""

import csv
import gzip
import struct
from dataclasses import dataclass
from decimal import Decimal

import databento_dbn
import pyarrow as pa
from bench.venue import LAST, Record


@dataclass
class Resting:
    side: str
    price: int
    open: int
    turn: int
    filled: int = 0


class PlainBook:
    """Takes ITCH's messages, or Databento's records if `is_mbo`. Nasdaq ranks by id, and CME by arrival."""

    def __init__(self, is_cme, is_mbo):
        self.is_cme, self.is_mbo = is_cme, is_mbo
        self.orders = {}

    def take(self, line, record):
        order = self.orders.get(record.id)
        if record.action == "R":
            self.orders.clear()
        elif record.action == "A":
            self.orders[record.id] = Resting(record.side, record.price, record.size, line if self.is_cme else record.id)
        elif not order or record.action in "TP":
            return
        elif record.action == "F":
            order.filled += record.size
        elif record.action == "M":
            if record.price != order.price or record.size > order.open or order.filled >= order.open:
                order.turn = line
            order.price, order.open, order.filled = record.price, record.size, 0
        elif record.action == "U":
            del self.orders[record.id]
            self.orders[record.new_id] = Resting(order.side, record.price, record.size, record.new_id)
        else:
            order.open -= order.open if record.action == "D" else record.size
            if order.open <= 0:
                del self.orders[record.id]

    def standing(self, id):
        """Returns the order's open quantity, and the quantity ahead of it."""
        if not (own := self.orders.get(id)):
            return 0, 0
        level = (each for each in self.orders.values() if each.price == own.price and each.side == own.side)
        return own.open, sum(each.open for each in level if each.turn < own.turn)

    def queue(self, side):
        found = [(id, each) for id, each in self.orders.items() if each.side == side]
        found.sort(key=lambda pair: (-pair[1].price if side == "B" else pair[1].price, pair[1].turn))
        return [(str(id), str(each.open)) for id, each in found]


def standings(records, ids, is_cme, is_mbo):
    """Returns, for each id, how its order stood after each event that changed that, by the event's last line."""
    book, found, current = PlainBook(is_cme, is_mbo), {id: [] for id in ids}, {id: id for id in ids}
    touched, previous = set(), None
    for line, record in records:
        touched |= {record.price, getattr(book.orders.get(record.id), "price", None)}
        if record.action == "U":
            current = {id: record.new_id if now == record.id else now for id, now in current.items()}
        elif is_mbo and not is_cme and record.action == "A" and previous and previous.sequence == record.sequence:
            current = {id: record.id if now == previous.id else now for id, now in current.items()}
        book.take(line, record)
        previous = record
        if ends_event(record, is_mbo):
            for id, now in current.items():
                last = found[id][-1][1:] if found[id] else (0, 0)
                may_differ = now not in book.orders or book.orders[now].price in touched
                if may_differ and (standing := book.standing(now)) != last:
                    found[id].append((line, *standing))
            touched.clear()
    return found


def ends_event(record, is_mbo):
    return not is_mbo or record.flags & (LAST | 32)


def read_dbn(path):
    decoder = databento_dbn.DBNDecoder()
    with pa.input_stream(path) as stream:
        decoder.write(stream.read())
    for line, each in enumerate(decoder.decode()[1:], 1):
        what = str(each.action), str(each.side), each.order_id, each.size, each.price
        yield line, Record(*what, each.flags, each.ts_event)


def read_mbo_csv(path):
    with gzip.open(path, "rt") as file:
        rows = list(csv.DictReader(file))
    for line, (row, following) in enumerate(zip(rows, [*rows[1:], {}], strict=True), 2):
        what = row["action"], row["side"], int(row["order_id"]), int(row["size"]), Decimal(row["price"] or 0)
        time = pa.scalar(row["ts_event"]).cast(pa.timestamp("ns", "UTC")).value
        flags = LAST * (following.get("sequence") != row["sequence"])
        yield line, Record(*what, flags, time, sequence=int(row["sequence"]))


def read_lobster(path):
    with gzip.open(path, "rt") as file:
        for line, (time, kind, id, size, price, side) in enumerate(csv.reader(file), 1):
            what = " AXDEPPP"[int(kind)], "B" if side == "1" else "A", int(id), int(size), int(price)
            yield line, Record(*what, time=int(Decimal(time) * 10**9))


def read_itch(content):
    at = line = 0
    while at < len(content):
        message = content[at + 2 : at + 2 + int.from_bytes(content[at : at + 2])]
        at, line, kind = at + 2 + len(message), line + 1, chr(message[0])
        record = Record("P", id=int.from_bytes(message[11:19]), time=int.from_bytes(message[5:11]))
        if kind in "AF":
            side, size, price = struct.unpack_from(">cI8xI", message, 19)
            record = record._replace(action="A", side="B" if side == b"B" else "A", size=size, price=price)
        elif kind == "U":
            new_id, size, price = struct.unpack_from(">QII", message, 19)
            record = record._replace(action="U", new_id=new_id, size=size, price=price)
        elif kind in "ECXD":
            record = record._replace(action=kind, size=int.from_bytes(message[19:23]))
        yield line, record
