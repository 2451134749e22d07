"""Parses the words of the columns that hold one of a few values."""

import re
from collections.abc import Container

from cda_check.logs.decode.cells import is_null
from cda_check.model import ALL_FIELDS, Command, Complaint, fold
from cda_check.model.errors import Unsupported
from cda_check.model.words import ANSWERS, QUALIFIED_TYPES, REPORTS

SPELLINGS = {name: field.words for name, field in ALL_FIELDS.items() if field.words} | {
    "report": REPORTS,
    "answer": ANSWERS,
}

# Real order types that leave the paper's model.
_NOT_MODELLED = re.compile(
    "(?P<pegged>.*peg.*|midpoint)|(?P<trailing>.*trail.*)|(?P<allornone>aon|allornone)|(?P<prorata>prorata)"
    "|(?P<linked>oco|oto|otoco|bracket)"
    "|(?P<discretionary>discretion.*)|(?P<reduceonly>reduceonly)"
)
_MODEL_NAMES = {"allornone": "all-or-none", "prorata": "pro-rata", "reduceonly": "reduce-only"}
_REMEDIES = {
    "pegged": "If they follow the venue's own book, give --pegs own-book and a column peg. Otherwise leave",
    "trailing": "Give them a column trail_amount or trail_percent, or leave",
}

_CODES = {
    field: {fold(word): code for code, spellings in words.items() for word in spellings.split()}
    for field, words in SPELLINGS.items()
}


def name(field: str, code: int) -> str:
    """Returns the usual word for one of a field's codes."""
    return SPELLINGS[field][code].split()[0]


def find(field: str, text: str) -> int | None:
    """Returns the code that a word spells in this field, or None."""
    # A row that is commented out must not pass for a row.
    text = text[:-2] if text.endswith(".0") else text
    return None if text.startswith("#") else _CODES[field].get(fold(text))


def plain_type(text: str, fields: Container[str]) -> str:
    """Returns the plain word for a type such as trailing_stop, if the log has the fields that say the rest."""
    for needed, types in QUALIFIED_TYPES.items():
        for code, spellings in types.items() if any(field in fields for field in needed) else ():
            if fold(text) in map(fold, spellings.split()):
                return name("type", code)
    return text


def parse(field: str, text: str) -> int:
    """Returns a word's code, or the default for a null where the field may be empty. Refuses any other word."""
    if (code := find(field, text)) is not None:
        return code
    if is_null(text) and ALL_FIELDS[field].may_be_empty:
        return ALL_FIELDS[field].default
    raise unsupported(text) or unknown(field, text, field)


def unsupported(text: str) -> Unsupported | None:
    """Returns the complaint about a word for a real order type that is not modelled, or None for any other."""
    if not (found := _NOT_MODELLED.fullmatch(fold(text))):
        return None
    what = _MODEL_NAMES.get(found.lastgroup or "", found.lastgroup)
    remedy = f"{_REMEDIES.get(what or '', 'Leave')} the symbol out with --except-symbol"
    return Unsupported(f"is not modelled: {what} orders cannot be checked. {remedy}")


def unknown(field: str, text: str, spelled_as: str) -> Complaint:
    """Returns the complaint about a word, or an empty cell, where one of that field's words was expected."""
    problem = f"is not a known {field.replace('_', ' ')}" if text else ""
    return Complaint(problem, known(spelled_as), is_unknown_word=bool(text))


def known(field: str) -> str:
    """Returns the field's usual words as a phrase for a message: "one of ..."."""
    return "one of " + ", ".join(name(field, code) for code in SPELLINGS[field] if code != Command.FILL)
