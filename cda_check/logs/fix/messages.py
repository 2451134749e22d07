"""Finds what each FIX message is, and which client, instrument and order it names."""

from functools import cache

import pyarrow as pa

from cda_check.logs.context import Names
from cda_check.logs.decode import kernels
from cda_check.logs.decode.raw import Column
from cda_check.logs.fix import instruments, mass_cancels
from cda_check.logs.fix.clock import seconds_of
from cda_check.logs.fix.codes import Lifetime, Message
from cda_check.logs.fix.instruments import Identification
from cda_check.logs.fix.mass_cancels import Scope
from cda_check.logs.fix.tag_columns import Tags
from cda_check.logs.fix.unmodelled import WORDS
from cda_check.native import arrays

_KIND = (35, 150, 39, 20, 531, 123, 378, 372)
_ROUTE = (49, 56, 115, 128)
_IDS = {"request": (379, 11), "original": (41,), "order_id": (37,), "exec_id": (17,)}
_FILL = {"quantity": 32, "price": 31, "total": 14}
READ = frozenset(
    {*_KIND, *_ROUTE, *(tag for tags in _IDS.values() for tag in tags), *_FILL.values(), *instruments.TAGS}
    | {34, 36, 40, 43, 45, 54, 59, 97, 102, 103, 126, 432, 434, 797, mass_cancels.REQUEST_TYPE, *mass_cancels.NARROWING}
)
TIMES = (0, 52)  # what stands before the message, or else SendingTime

_REQUESTS = {
    b"D": Message.NEW_ORDER,
    b"F": Message.CANCEL_REQUEST,
    b"G": Message.REPLACE_REQUEST,
    b"q": Message.MASS_REQUEST,
}
_BY_TYPE = _REQUESTS | {b"9": Message.CANCEL_REJECT, b"3": Message.MESSAGE_REJECT}
_BY_TYPE |= dict.fromkeys(b"E K L S Z i s t u AB AC CA".split(), Message.UNSUPPORTED)
_BY_EXEC_TYPE = {b"0": Message.ACCEPTED, b"5": Message.REPLACED, b"8": Message.REJECTED, b"4": Message.CANCELLED}
_BY_EXEC_TYPE |= {b"C": Message.EXPIRED, b"3": Message.DONE_FOR_DAY, b"G": Message.CORRECTED, b"H": Message.BUSTED}
_BY_EXEC_TYPE |= dict.fromkeys((b"1", b"2", b"F"), Message.FILLED) | dict.fromkeys((b"D", b"9"), Message.RESTATED)
_BY_TRANSACTION = {b"1": Message.BUSTED, b"2": Message.CORRECTED}  # FIX 4.2's ExecTransType
_ANY_INITIAL = b"\0" + b"\1" * 255
_STANDING = (b"0", b"1", b"2", b"5")  # the OrdStatus of an order that has entered the book
_SIDES = {code.encode(): int(word == "sell") for code, word in WORDS["side"].items()}


class MessageDecoder:
    """Turns tags into the columns of a `MessageBatch`. It numbers the things that many messages share."""

    def __init__(self) -> None:
        self.firms: Names[bytes] = Names()
        self.channels: Names[tuple[bytes, bytes]] = Names()
        self.identified: Names[Identification] = Names()
        self.identified.code(())
        self.scopes: Names[Scope] = Names()
        # Every piece of a log may have every session.
        self.channel, self.client = cache(lambda *pair: self.channels.code(pair)), cache(self._client)

    def parties(self) -> int:
        """Returns a number above that of every firm and channel so far."""
        return 1 + max(len(self.firms.names), len(self.channels.names))

    def decode(self, tags: Tags, places: memoryview) -> pa.RecordBatch:
        """Returns a batch with a row for each message."""
        values = {
            "place": places,
            "kind": tags.derived(_kind, *_KIND),
            "refused": tags.derived(_refused, 434, 372, 150, 39),
            "is_done": tags.derived(lambda status: status in (b"2", b"4", b"8", b"C"), 39),
            "is_duplicate": tags.derived(lambda *reasons: b"6" in reasons, 102, 103),  # why it is rejected
            "channel": tags.derived(self.channel, 49, 56),
            "client": tags.derived(self.client, 35, *_ROUTE),
            "sequence": _numbers(tags[34]),
            "other_sequence": _numbers(tags.first_of(45, 36)),
            "is_resent": tags.derived(lambda flag: flag == b"Y", 43),
            "may_be_known": tags.derived(lambda *flags: b"Y" in flags, 43, 97, 797),
            "is_copy": tags.derived(lambda flag: flag == b"Y", 797),
            "instrument": tags.derived(self._instrument, *instruments.TAGS),
            "side": tags.derived(lambda side: _SIDES.get(side, mass_cancels.NO_SIDE), 54),
            "lifetime": tags.derived(_lifetime, 35, 40, 59, 126, 432),
            "expires": tags.derived(lambda time, date: seconds_of(time or date), 126, 432),
            **{name: _keys(tags[tag]) for name, tag in _FILL.items()},
        }
        is_direct = 115 not in tags and 128 not in tags
        values["session"] = values["client"] if is_direct else tags.derived(self.client, 35, 49, 56)
        values["scope"] = self._scopes(tags, values)
        columns = {name: arrays.to_arrow(found) for name, found in values.items()}
        for name, sources in _IDS.items():
            ids = tags.first_of(*sources)
            columns |= {name: arrays.to_arrow(_keys(ids)), name + "_text": ids.spans.to_arrow()}
        return pa.record_batch(columns | {"time": time_of(tags).spans.to_arrow()})

    def _client(self, message: bytes, sender: bytes, target: bytes, behalf: bytes = b"", deliver: bytes = b"") -> int:
        is_request = Message.is_request(_BY_TYPE.get(message, Message.SESSION))
        return self.firms.code(behalf or sender if is_request else deliver or target)

    def _instrument(self, *cells: bytes) -> int:
        return self.identified.code(instruments.identification(dict(zip(instruments.TAGS, cells, strict=True))))

    def _scopes(self, tags: Tags, values: dict[str, memoryview]) -> memoryview:
        """Returns each mass cancel's scope. One that is for all orders loses the instrument that it may name."""
        found = arrays.zeros(tags.size)
        for row in arrays.rows_with(values["kind"], Message.MASS_REQUEST):
            cells = {tag: tags[tag].cell(row) for tag in (mass_cancels.REQUEST_TYPE, *mass_cancels.NARROWING)}
            scope = Scope.of(cells, self.identified.names[values["instrument"][row]], values["side"][row])
            found[row], values["instrument"][row] = self.scopes.code(scope), self.identified.code(scope.instrument)
        return found


def time_of(tags: Tags) -> Column:
    """Returns each message's time, as text."""
    if not tags[0].spans.has_text():
        return tags[52]
    before = Column(tags[0].spans.trimmed(b" :"))
    return before.or_else(tags[52]) if kernels.unexpected(*before.text, _ANY_INITIAL) else before


def _kind(
    message: bytes,
    execution: bytes,
    status: bytes,
    transaction: bytes,
    response: bytes,
    is_gap_fill: bytes,
    restatement: bytes,
    refused: bytes,
) -> int:
    match message:
        case b"8" if execution == b"I" or transaction == b"3":
            return Message.STATUS if status in _STANDING else Message.PENDING
        case b"8" if (execution, restatement) == (b"D", b"1"):
            return Message.RENEWED
        case b"8":
            return _BY_TRANSACTION.get(transaction) or _BY_EXEC_TYPE.get(execution or status, Message.PENDING)
        case b"r":
            return Message.MASS_REJECT if response == b"0" else Message.MASS_ACCEPTED
        case b"4":
            return Message.GAP_FILL if is_gap_fill == b"Y" else Message.SEQUENCE_RESET
        case b"j":
            return Message.MESSAGE_REJECT if not refused or refused in _REQUESTS else Message.SESSION
    return _BY_TYPE.get(message, Message.SESSION)


def _refused(response_to: bytes, message: bytes, execution: bytes, status: bytes) -> int:
    """Returns the kind of request that a rejection says it is for, or 0."""
    if execution == b"8" and status in _STANDING:  # the order that it names stands, so a second with its id fell
        return Message.NEW_ORDER
    return _REQUESTS.get({b"1": b"F", b"2": b"G"}.get(response_to, message), 0)


def _lifetime(message: bytes, kind: bytes, lasts: bytes, time: bytes, date: bytes) -> int:
    if message == b"G" and not (kind or lasts or time or date):
        return Lifetime.AS_BEFORE
    if kind == b"1" or (lasts in (b"3", b"4") and kind not in (b"3", b"4")):  # a stop waits first
        return Lifetime.IMMEDIATE
    if time:
        return Lifetime.TILL_TIME
    if date and lasts in (b"", b"6"):
        return Lifetime.TILL_DATE
    return Lifetime.TILL_CANCELLED if lasts in (b"1", b"6") else Lifetime.DAY


def _keys(column: Column) -> memoryview:
    keys = arrays.blank(column.size)
    kernels.ids(*column.text, True, keys)
    return keys


def _numbers(column: Column) -> memoryview:
    """Returns a tag's values as integers. One that is missing, or not a number, is negative."""
    out = arrays.blank(column.size)
    if kernels.numbers(*column.text, 0, arrays.constant(0, column.size), out):
        column.mend(
            "", [out], lambda row: [int(cell) if (cell := column.cell(row)).isdigit() and len(cell) < 18 else -1]
        )
    return out
