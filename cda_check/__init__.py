"""Checks an exchange's trades against the only trades that its orders allow. Only `__all__` is public.

`sources` reads files as columns of cells, and `logs` decodes those into batches of orders and trades. `checking`
replays the orders on `exchange`, a correct exchange, then compares the trades and diagnoses any difference. A public
feed is audited by `feeds` instead. Either way the result is a `Report`, which `report` renders. `cli` holds the
commands, `testing` generates logs and tests matching engines, and `batch` runs many checks. All rest on the types in
`model` and the containers in `native`. Start reading at `check` in api.py.
"""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

from cda_check.model.errors import CheckError, InputError
from cda_check.model.report import (
    Caveat,
    ColumnUse,
    Finding,
    InputFile,
    MarkPrice,
    OwnerHarm,
    Pattern,
    Period,
    Report,
    RestingOrder,
    RowCount,
    Trade,
    Undecided,
)
from cda_check.version import __version__

if TYPE_CHECKING:
    from cda_check.api import check
else:

    def __getattr__(name: str) -> Any:
        # Loaded on first use, so that the commands can guard their exit codes before pyarrow is imported.
        if name != "check":
            raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
        from cda_check.api import check

        return check


__all__ = [
    "Caveat",
    "CheckError",
    "ColumnUse",
    "Finding",
    "InputError",
    "InputFile",
    "MarkPrice",
    "OwnerHarm",
    "Pattern",
    "Period",
    "Report",
    "RestingOrder",
    "RowCount",
    "Trade",
    "Undecided",
    "__version__",
    "check",
]
