"""The law of the carried book: a day that is split anywhere gives the same verdict as the whole."""

from copy import copy
from dataclasses import replace
from pathlib import Path

from tests.simulator.exchange import is_right
from tests.simulator.outfit import Outfit
from tests.simulator.runs import Broken, sound

SHARE = 0.4  # of the days, since it takes up to three runs
OPENING, CLOSING = "opening", "closing"


def a_split_day_has_the_same_verdict(day, dress, random):
    """On a right day, the second part also ends with the book of the whole."""
    is_tried, where, has_fault = random.random() < SHARE, random.random(), random.random() < 0.3
    if not (is_tried and (cuts := _cuts(day))):
        return
    cut, trades = cuts[int(where * len(cuts))], day.exchange.trades()
    if has_fault and trades and trades[-1].step >= cut:
        trades = [*trades[:-1], replace(trades[-1], quantity=trades[-1].quantity + 1)]
    # FIX takes no opening book, the paper's layout has no prices, and an amendment may fall on the other day.
    dress = dress.without("is_partial", "stray", "amendments", *["format"] * (dress.format in ("fix", "paper")))
    dress = dress.without("lists_fills", *["session"] * (dress.shape != "reports"))
    first = _part(Outfit(day, trades, dress.without("has_book", "writes")), lambda step: step < cut)
    book = _book_of(first, "the first part of a right day does not match")
    second = _part(Outfit(day, trades, dress), lambda step: step >= cut)
    if not is_right(day.rows, day.rules, trades):
        if (result := sound(second.check("--opening-book", OPENING, texts={OPENING: book}))).code != 1:
            raise Broken("a fault after the split is not a mismatch", result)
        return
    whole = _book_of(Outfit(day, trades, dress.without("has_book", "writes")), "a right day's book is not written")
    result = sound(second.check("--opening-book", OPENING, "--write-book", CLOSING, texts={OPENING: book}))
    if result.code or Path(CLOSING).read_text() != whole:
        result.text += f"\nThe opening book:\n{book}\nThe closing book of the whole:\n{whole}"
        result.text += "" if result.code else f"\nAnd of the second part:\n{Path(CLOSING).read_text()}"
        kinds = ["a split day ends with another book", "a split day is accused", "a split day gets no verdict"]
        raise Broken(kinds[result.code], result)


def _cuts(day):
    """The steps at which the second part may begin. A book has no day orders, so with those it begins a date."""
    rows = day.rows
    # Each part needs a limit order, or a log with keys in place of a header would have no price column.
    priced = [step for step, row in enumerate(rows) if row.command in ("buy", "sell") and row.price and row.quantity]
    steps = range(priced[0] + 1, priced[-1] + 1) if priced else ()
    if not all(row.symbol for row in rows):  # a book knows nothing of a halt of the symbols that are yet to come
        last_new = max(next(at for at, row in enumerate(rows) if row.symbol == each) for each in day.symbols())
        steps = [at for at in steps if at > last_new]
    return [at for at in steps if not day.has("day") or rows[at].date != rows[at - 1].date]


def _part(outfit, has):
    part = copy(outfit)
    part.logs = {name: [each for each in records if has(each.step)] for name, records in outfit.logs.items()}
    if "events" in part.logs and not part.fills():
        part.logs = {"orders": part.logs["events"], "trades": []}
    return part


def _book_of(outfit, failure):
    if (result := sound(outfit.check("--write-book", CLOSING))).code:
        raise Broken(failure, result)
    return Path(CLOSING).read_text()
