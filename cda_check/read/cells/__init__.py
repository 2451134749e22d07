"""What one cell means. A parser that refuses a cell raises ValueError with the rest of a sentence."""

from __future__ import annotations

NULL_WORDS = frozenset({"", "nan", "null", "na", "n/a", "#n/a", "none", "nil", "nat", "<na>", "\\n", "-", "--"})


class Unsettled(Exception):
    """A cell's meaning depends on a habit of its file, which other cells may reveal."""

    def __init__(self, habit: str) -> None:
        super().__init__(habit)
        self.habit = habit


def text_of(cell: bytes) -> str:
    try:
        text = cell.decode().strip()
    except UnicodeDecodeError:
        raise ValueError("is not UTF-8; name the file's encoding, for example --encoding gbk") from None
    # A spreadsheet keeps a value as text this way.
    return text[2:-1] if len(text) > 2 and text.startswith('="') and text.endswith('"') else text


def is_null(text: str) -> bool:
    return text.lower() in NULL_WORDS
