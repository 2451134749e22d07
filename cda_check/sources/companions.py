"""Knows the files that vendors and tools put beside a log, and that hold none of its rows."""

import re
from collections.abc import Callable

LOOKED_AT = 2048
# What data tools and file managers leave.
_MARKER = re.compile(
    r"_SUCCESS|_(common_)?metadata|_(started|committed)_\w+|\..*\.crc|\.DS_Store|\._.*|\.git\w*"
    r"|__MACOSX|Thumbs\.db|desktop\.ini"
)
_MANIFESTS = ("manifest.json", "metadata.json", "schema.json", "datapackage.json")
_NO_ROWS = re.compile(
    r".*\.(pdf|docx?|rtf|md5|sha(1|256|512)(sum)?|checksum|sig|asc)|(md5|sha\d+|check)sums?(\.txt)?", re.I
)
_DOCUMENT = re.compile(
    r"(.*[-_ .])?(read[-_ ]?me|licen[cs]e|copying|copyright|notices?|release[-_ ]?notes|changelog|terms"
    r"|disclaimer|about|info)([-_ ][^.]*)?(\.(txt|1st))?|.*\.(md|rst|html?)",
    re.IGNORECASE,
)


def is_marker(name: str) -> bool:
    """Returns whether a file or folder of this name is a tool's own."""
    return bool(_MARKER.fullmatch(name))


def is_paperwork(name: str, start: Callable[[], bytes]) -> bool:
    """Returns whether a file is a ReadMe, a licence, a checksum or the like. `start` gives its first bytes.

    A document that begins as a log does is not.
    """
    if name in _MANIFESTS:
        return True
    if _NO_ROWS.fullmatch(name):
        return start().startswith((b"%PDF", b"PK", b"{\\rtf", b"\xd0\xcf")) or _is_prose(start())
    return bool(_DOCUMENT.fullmatch(name)) and _is_prose(start())


def _is_prose(start: bytes) -> bool:
    if start.startswith((b"\xff\xfe", b"\xfe\xff")):
        start = start.decode("utf-16", errors="replace").encode()
    lines = [line for line in start.splitlines() if line.strip() and not line.startswith(b"#")][:2]
    is_table = any(
        all(len(re.findall(rb"%b(?! )" % mark, line)) > 1 for line in lines)
        for mark in (b",", b";", rb"(?<=\S)\t", rb"\|")
    )
    is_keyed = all(re.search(rb'\{\s*"|\w=.*\w=', line) for line in lines)
    return not lines or not (b"\0" in start or is_table or is_keyed)
