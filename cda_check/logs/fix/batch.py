"""A batch of messages, as compiled code reads it."""

import pyarrow as pa

from cda_check.exchange import batches
from cda_check.native.id_column import Ids


class MessageBatch:
    """The columns that `messages.decode` makes."""

    def __init__(self, rows: pa.RecordBatch) -> None:
        def column(name: str) -> memoryview:
            return batches.column(rows, name)

        self.size = rows.num_rows
        self.kind, self.refused, self.is_done = column("kind"), column("refused"), column("is_done")
        self.is_duplicate = column("is_duplicate")
        self.client, self.session, self.channel = column("client"), column("session"), column("channel")
        self.sequence, self.other_sequence = column("sequence"), column("other_sequence")
        self.is_resent, self.may_be_known, self.is_copy = column("is_resent"), column("may_be_known"), column("is_copy")
        self.instrument, self.side, self.scope = column("instrument"), column("side"), column("scope")
        self.lifetime, self.expires = column("lifetime"), column("expires")
        self.quantity, self.price, self.total = column("quantity"), column("price"), column("total")
        self.request, self.original = Ids(rows, "request"), Ids(rows, "original")
        self.order_id, self.exec_id = Ids(rows, "order_id"), Ids(rows, "exec_id")
        self.time = rows.column("time")
