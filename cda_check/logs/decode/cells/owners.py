"""Parses the owner of an order. Two orders with no owner never count as having the same one."""

from cda_check.logs.decode.cells import as_listed

# Exactly as tools write a missing value. NAT, Nil and NONE could be firms.
_NOBODY = frozenset({"", "NaN", "nan", "NULL", "null", "NA", "N/A", "#N/A", "None", "<NA>", "\\N", "-", "--"})


def owner_of(cell: bytes) -> bytes:
    """Returns the owner's name, which is empty if the cell marks a missing value."""
    name = as_listed(cell)
    return b"" if name in _NOBODY else name.encode(errors="surrogateescape")
