"""Parsers that say what one cell means.

There is a module for each sort of cell: `numbers`, `times`, `ids`, `owners` and `words`. They are the definition of
what is accepted, and the kernels of the folder above only speed up the plain cases. A parser that refuses a cell raises
ValueError with the rest of a sentence, such as "is not a number", and its caller adds the cell and its place. One that
lacks the log's decimal mark or date order raises `NeedMore`.

Start with the helpers here, which turn a cell's bytes into text.
"""

import re

from cda_check.model import narrowed

NULL_WORDS = frozenset({"", "nan", "null", "na", "n/a", "#n/a", "none", "nil", "nat", "<na>", "\\n", "-", "--"})
_PADDED = re.compile(r"-?[0-9]+(\.[0-9]*0|,0{1,2})")


def text_of(cell: bytes) -> str:
    """Returns a cell as text, without spaces or a spreadsheet's ="..." round it. Refuses one that is not UTF-8."""
    try:
        text = cell.decode().strip()
    except UnicodeDecodeError:
        raise ValueError("is not UTF-8; name the file's encoding, for example --encoding gbk") from None
    # A spreadsheet keeps a value as text this way.
    return text[2:-1] if len(text) > 2 and text.startswith('="') and text.endswith('"') else text


def name_of(text: str) -> str:
    """Returns an id, a symbol or an owner as it is compared: narrowed, but only if that leaves plain ASCII."""
    return narrow if (narrow := narrowed(text)).isascii() else text


def as_listed(cell: bytes) -> str:
    """Returns a cell in the form in which a profile's values are compared with it.

    A data frame may have turned 2 into 2.0, or true into True.
    """
    text = name_of(cell.decode(errors="surrogateescape").strip())
    text = text[2:-1] if text.startswith('="') and text.endswith('"') else text
    if _PADDED.fullmatch(text):
        return text.rstrip("0").rstrip(".,")
    return text.lower() if text.lower() in ("true", "false") else text


def is_null(text: str) -> bool:
    return text.lower() in NULL_WORDS
