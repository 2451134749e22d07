"""Finds what each FIX message is, and which client and order it names."""

from collections.abc import Callable, Mapping

import pyarrow as pa

from cda_check.logs.context import Names
from cda_check.logs.decode import kernels
from cda_check.logs.decode.raw import Column
from cda_check.logs.fix.codes import Message
from cda_check.native import arrays, vectors

READ = (11, 20, 34, 35, 37, 39, 40, 41, 43, 45, 49, 56, 59, 126, 150, 531)  # tags

_BY_TYPE = {
    b"D": Message.NEW_ORDER,
    b"F": Message.CANCEL_REQUEST,
    b"G": Message.REPLACE_REQUEST,
    b"q": Message.MASS_REQUEST,
}
_BY_TYPE |= {b"9": Message.CANCEL_REJECT, b"3": Message.MESSAGE_REJECT, b"j": Message.MESSAGE_REJECT}
_BY_TYPE |= dict.fromkeys(b"E K L S Z i s t u AB AC CA".split(), Message.UNSUPPORTED)
_BY_EXEC_TYPE = {b"0": Message.ACCEPTED, b"5": Message.REPLACED, b"8": Message.REJECTED, b"4": Message.CANCELLED}
_BY_EXEC_TYPE |= {b"C": Message.EXPIRED, b"3": Message.EXPIRED, b"G": Message.CORRECTED, b"H": Message.BUSTED}
_BY_EXEC_TYPE |= dict.fromkeys((b"1", b"2", b"F"), Message.FILLED) | dict.fromkeys((b"D", b"9"), Message.RESTATED)
_BY_TRANSACTION = {b"1": Message.BUSTED, b"2": Message.CORRECTED, b"3": Message.PENDING}  # FIX 4.2's ExecTransType


def decode(tags: Mapping[int, Column], firms: Names[bytes], channels: Names[tuple[bytes, bytes]]) -> pa.RecordBatch:
    """Returns a batch with a row for each message: its kind, client, channel, flags, sequence numbers and ids."""

    def kind(message: bytes, execution: bytes, status: bytes, transaction: bytes, response: bytes) -> int:
        if message == b"8":
            return _BY_TRANSACTION.get(transaction) or _BY_EXEC_TYPE.get(execution or status, Message.PENDING)
        return Message.MASS_REJECT if (message, response) == (b"r", b"0") else _BY_TYPE.get(message, Message.SESSION)

    def client(message: bytes, sender: bytes, target: bytes) -> int:
        return firms.code(sender if Message.is_request(_BY_TYPE.get(message, Message.SESSION)) else target)

    values = {
        "kind": derived(tags, kind, 35, 150, 39, 20, 531),
        "client": derived(tags, client, 35, 49, 56),
        "channel": derived(tags, lambda *pair: channels.code(pair), 49, 56),
        "is_resent": derived(tags, lambda flag: flag == b"Y", 43),
        "is_done": derived(tags, lambda status: status in (b"2", b"3", b"4", b"8", b"C"), 39),
        "is_immediate": derived(tags, lambda kind, lasts: kind in (b"1", b"3") or lasts in (b"3", b"4"), 40, 59),
        "has_expiry": _offsets(tags[126].spans.starts),
        "sequence": _numbers(tags[34]),
        "rejected_sequence": _numbers(tags[45]),
    }
    columns = {name: arrays.to_arrow(found) for name, found in values.items()}
    for name, tag in (("request", 11), ("original", 41), ("order_id", 37)):
        keys = arrays.blank(tags[tag].size)
        kernels.ids(*tags[tag].text, True, keys)
        columns |= {name: arrays.to_arrow(keys), name + "_text": tags[tag].spans.to_arrow()}
    return pa.record_batch(columns)


def derived(tags: Mapping[int, Column], value: Callable[..., int], *numbers: int) -> memoryview:
    """Returns, for each message, a function of a few tags with few values. It is called once for each combination."""
    groups = tags[numbers[0]].distinct()[1]
    for number in numbers[1:] or numbers:
        finer = arrays.blank(len(groups))
        firsts, groups = vectors.regroup(groups, tags[number].distinct()[1], finer), finer
    return arrays.take(arrays.of(value(*(tags[number].cell(row) for number in numbers)) for row in firsts), groups)


def _numbers(column: Column) -> memoryview:
    """Returns a tag's values as integers. One that is missing, or not a number, is negative."""
    out = arrays.blank(column.size)
    if kernels.numbers(*column.text, 0, arrays.constant(0, column.size), out):
        column.mend(
            "", [out], lambda row: [int(cell) if (cell := column.cell(row)).isdigit() and len(cell) < 18 else -1]
        )
    return out


def _offsets(starts: memoryview) -> memoryview:
    """Returns a tag's start offsets as 64-bit integers. They are not 0 where the tag is there."""
    return arrays.view(pa.Array.from_buffers(pa.int32(), len(starts), [None, pa.py_buffer(starts)]).cast(pa.int64()))
