"""Writes a venue's records in the formats of the public feeds."""

from __future__ import annotations

import struct

from bench.venue import Record

MBO = struct.Struct("<BBHIQQqIBBccQiI")
CSV_HEADER = (
    "ts_event,rtype,publisher_id,instrument_id,action,side,price,size,channel_id,order_id,flags,sequence,symbol\n"
)
DATASETS = {1: b"GLBX.MDP3", 2: b"XNAS.ITCH"}


def dbn_header(publisher: int) -> bytes:
    """Version 2, with no symbols."""
    metadata = struct.pack("<16sH27xH73x", DATASETS.get(publisher, b""), 0, 71)
    return b"DBN\2" + struct.pack("<I", len(metadata)) + metadata


def dbn(each: Record, publisher: int) -> bytes:
    price = 2**63 - 1 if each.price is None else each.price * 10**7
    letters = each.action.encode(), each.side.encode()
    where = 14, 160, publisher, each.instrument, each.time
    return MBO.pack(*where, each.id, price, each.size, each.flags, 0, *letters, each.time, 0, each.sequence)


def csv(each: Record, publisher: int) -> str:
    price = "" if each.price is None else f"{each.price / 100:.9f}"
    order = each.action, each.side, price, each.size, 0, each.id, each.flags, each.sequence, f"S{each.instrument}"
    return ",".join(map(str, (each.time, 160, publisher, each.instrument, *order))) + "\n"


def itch(each: Record) -> bytes:
    symbol, side = f"S{each.instrument:<7}".encode(), b"B" if each.side == "B" else b"S"
    price = 100 * (each.price or 0)
    if each.action in "AP":
        body = struct.pack(">QcI8sI", each.id, side, each.size, symbol, price) + bytes(8 * (each.action == "P"))
    elif each.action == "H":  # the side stands for the state
        body = symbol + each.side.encode() + b"     "
    else:
        layout, values = {
            "D": ("", ()),
            "X": ("I", (each.size,)),
            "E": ("I8x", (each.size,)),
            "C": ("I8xcI", (each.size, b"Y", price)),
            "U": ("QII", (each.new_id, each.size, price)),
        }[each.action]
        body = struct.pack(">Q" + layout, each.id, *values)
    return struct.pack(">HcH2x", 11 + len(body), each.action.encode(), each.instrument) + each.time.to_bytes(6) + body
