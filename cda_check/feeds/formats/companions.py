"""The files that vendors put beside a feed. None has records of single orders, so an audit passes over them."""

import os
import re
from collections.abc import Container

from cda_check.sources.source import Source

_NOTES = re.compile(
    r"((.*[-_. ])?(read_?me|licen[cs]e)([-_. ].*)?(?<!\.csv)(?<!\.gz)|(md5|sha\d+)sums?(\.txt)?"
    r"|.*\.(md|pdf|html?|md5|md5sum|sha\d+|m|r|py|ipynb)"
    r"|(.*[-_.])?(condition|manifest|metadata|symbology)\.json|symbology\.csv)(\.(gz|zst|bz2|xz|zip))?",
    re.IGNORECASE,
)
_OTHER_SCHEMA = re.compile(r"\.(mbp-10?|tbbo|bbo-1[sm]|trades|ohlcv-\w+|definition|statistics|status|imbalance)\.")
_LEVELS = re.compile(rb"(-?\d+(,|$)){4,}")


def is_notes(name: str) -> bool:
    """Returns whether a file's name is that of a ReadMe, a licence, checksums, demo code or Databento's metadata."""
    return bool(_NOTES.fullmatch(name))


def is_other_schema(path: str, paths: Container[str]) -> bool:
    """Returns whether Databento's name for a file says that it is another view of an MBO file that is here too."""
    folder, name = os.path.split(path)
    return bool(_OTHER_SCHEMA.search(name)) and os.path.join(folder, _OTHER_SCHEMA.sub(".mbo.", name)) in paths


def has_no_orders(source: Source) -> bool:
    """Returns whether a file that is no feed is LOBSTER's order book file, or is empty, as for a holiday."""
    name, start = os.path.basename(source.name).lower(), source.start(512)
    if "orderbook" in name:
        return "_orderbook_" in name or not start or bool(_LEVELS.match(start.splitlines()[0]))
    return len(start) < 512 and not start.strip()
