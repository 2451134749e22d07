"""The laws of an incident: its wrong matchings and harm, accepting its findings, and explaining an order."""

import csv
import json
from collections import Counter
from dataclasses import dataclass, fields, replace
from decimal import Decimal
from fractions import Fraction
from math import inf
from pathlib import Path

from tests.simulator.audit import Audit
from tests.simulator.days import PRICES
from tests.simulator.dress import Dress, fitted
from tests.simulator.exchange import is_right
from tests.simulator.harm import Damages, Harm
from tests.simulator.outfit import HARM_FILE, REPORT_FILE, WRONG_FILE, Outfit, Result
from tests.simulator.runs import Broken, checked, sound

# With no shared sequence a trade can truly fit two instructions, so the target is for many days together.
LEAST_AGREEMENT = Fraction(99, 100)
SIDES = {"buy": "buy", "bid": "buy", "sell": "sell", "ask": "sell"}


@dataclass(frozen=True)
class Agreement:
    """The lines of the wrong instructions, by the audit and by a run of cda-check."""

    audited: set[int]
    reported: set[int]
    result: Result
    reuses_ids: bool = False  # so soon that a faulty trade often fits two orders

    @property
    def common(self):
        return len(self.audited & self.reported)

    @property
    def either(self):
        return len(self.audited | self.reported)

    def __str__(self):
        missed, added = sorted(self.audited - self.reported), sorted(self.reported - self.audited)
        return f"Wrong lines that only the audit has: {missed}. That only cda-check has: {added}"


def _judged_in_full(dress, day):
    """Returns the dress less what excuses a trade, leaves a symbol undecided or needs the day to be right."""
    dress = Dress() if dress.format == "paper" else dress
    return fitted(dress.without("is_partial", "has_book", "hides_kills", *["stray"] * (dress.stray != "excepted")), day)


def _traceable(dress, day):
    """Returns a dress in which each row of the day is one line of one file, and keeps its id.

    FIX is not one: it has no row that the venue rejected, and it gives each order an id of the venue's.
    """
    if dress.format == "fix":
        dress = dress.without("format")
    return _judged_in_full(dress.without(*["layout"] * (dress.layout == "parts")), day)


def _max_findings(dress, random):
    """It changes nothing that these laws look at. To reproduce every finding of a lasting bug would be slow."""
    return ["--max-findings", "1" if dress.writes else random.choice("01")]


def _number(cell):
    return Fraction(str(cell))


def _rows(name):
    with Path(name).open(newline="", encoding="utf-8") as file:
        return list(csv.DictReader(file))


def wrong_matchings_and_harm_are_right(day, dress, random):
    """One run serves both. Returns the agreement on wrong matchings, for the caller to add up."""
    dress = _traceable(dress.without(*["order"] * (dress.order == "shared sequence")), day)
    if day.reuses_ids() and dress.shape == "maker and taker":  # then not even a faulty trade's sides can be told
        dress = fitted(dress.without("shape"), day)
    outfit, damages = Outfit(day, day.exchange.trades(), dress), Damages(day)
    # A symbol with no logged trade has no mark of its own.
    symbols = [symbol for symbol in day.symbols() if random.random() < 0.3 or symbol not in damages.last_prices()]
    marks = {symbol: random.choice(PRICES) + Decimal(random.choice(["0", "0.5"])) for symbol in symbols}
    flags = [word for symbol, mark in marks.items() for word in ("--mark", f"{symbol}={dress.price(mark, symbol)}")]
    flags += ["--write-wrong", WRONG_FILE, "--write-harm", HARM_FILE] * (not dress.writes)
    result = checked(outfit, *flags, *_max_findings(dress, random))
    if result.code != (not is_right(day.rows, day.rules, damages.logged)):
        raise Broken(f"a day with a lasting bug has the wrong exit code, {result.code}", result)
    check_harm(damages, marks, dress, result)
    return agreement_of(outfit, result)


def agreement_of(outfit, result):
    """Compares the run's --write-wrong with the audit."""
    lines = outfit.order_lines()
    # A trade that the product can give to no instruction has no line, and counts as line 0.
    reported = {int(row["order_line"] or 0) for row in _rows(WRONG_FILE)}
    if result.report["wrong_matchings"] != len(reported):
        raise Broken("wrong_matchings is not the number of lines in --write-wrong", result)
    return Agreement({lines[step] for step in Audit(outfit.day).wrong()}, reported, result, outfit.day.reuses_ids())


def check_harm(damages, marks, dress, result):
    """Holds the run's --write-harm to the exact harm, and its JSON report to the sums by owner."""
    if result.code and result.report["harm"] is None:
        raise Broken("the harm is not worked out", result)
    written = sorted(_harm(row) for row in _rows(HARM_FILE))
    unsettled = damages.unsettled_symbols()
    found, due = (
        Counter(each for each in harms if each.symbol not in unsettled)
        for harms in (written, damages.harms(marks, dress))
    )
    # A faulty trade may fit either of two orders with one id. Then only their sum is beyond doubt.
    if found != due and not (damages.day.reuses_ids() and _by_id(found) == _by_id(due)):
        result.text = f"Missing: {list(due - found)[:3]}\nNot due: {list(found - due)[:3]}\n{result.text}"
        raise Broken("the harm is not exact", result)
    by_symbol, losses, orders = Counter(), Counter(), Counter()
    for each in written:
        by_symbol[each.symbol] += each.loss
        losses[each.owner] += each.loss
        orders[each.owner] += 1
    if any(by_symbol.values()):
        raise Broken("a symbol's losses do not sum to zero", result)
    listed = [(each["owner"] or "", each["orders"], _number(each["loss"])) for each in result.report["harm"] or []]
    if sorted(listed) != sorted((owner, orders[owner], losses[owner]) for owner in orders):
        raise Broken("the harm by owner is not the sum of its rows", result)


def _by_id(harms):
    """What the orders with each id and side have lost in all: in quantity, in cash and in value."""
    sums = Counter()
    for each in harms.elements():
        for name, lost in enumerate([each.due_quantity - each.got_quantity, each.due_cash - each.got_cash, each.loss]):
            sums[each.symbol, each.order_id, each.side, name] += lost
    return {key: total for key, total in sums.items() if total}


def _harm(row):
    numbers = {each.name: _number(row[each.name]) for each in fields(Harm) if each.type is Fraction}
    return Harm(row["symbol"], row["order_id"], row["owner"], SIDES[row["side"].lower()], **numbers)


def known_findings_are_accepted(day, dress, random):
    """With its own report accepted and its caveats allowed, a day passes --strict. With one left out, it does not."""
    if random.random() < 0.5:  # so that there is a caveat to allow
        dress = replace(dress, shape="reports", totals="", amendments="busts")
    outfit = Outfit(day, day.exchange.trades(), _judged_in_full(dress, day))
    first = checked(outfit, *_max_findings(dress, random))
    if first.code == 2:
        raise Broken("a day with a lasting bug gets no verdict", first)
    known, count = json.loads(Path(REPORT_FILE).read_text()), first.report["finding_count"]
    if len(set(known["finding_ids"])) != count:
        raise Broken("finding_ids does not have one id for each finding", first)
    kinds = sorted({caveat["kind"] for caveat in known["caveats"] if not caveat["asked"]})
    code = random.choice([0, 0, *[1] * bool(count), *[2] * bool(kinds)])
    if code == 1:
        new = known["finding_ids"].pop(random.randrange(count))
        known["findings"] = [each for each in known["findings"] if each["id"] != new]
    elif code == 2:
        kinds.remove(random.choice(kinds))
    flags = ["--accept", "known.json"]
    if code == 2 or random.random() < 0.6:
        flags += ["--strict", *(word for kind in kinds for word in ("--allow", kind))]
    result = sound(outfit.check(*flags, *_max_findings(dress, random), texts={"known.json": json.dumps(known)}))
    if result.code != code:
        kind = ["accepted findings or allowed caveats fail", "a new finding is not exit 1", "a caveat is not exit 2"]
        raise Broken(kind[code], result)
    if code != 2 and result.report["verdict"] != first.report["verdict"]:
        raise Broken("--accept changes the verdict", result)
    if code != 2 and result.report["findings_accepted"] != count - code:
        raise Broken("the accepted findings are miscounted", result)


def an_order_is_explained(day, dress, random):
    dress = _traceable(dress, day)
    outfit = Outfit(day, day.exchange.trades(), dress)
    row = random.choice([row for row in day.rows if row.command in ("buy", "sell")])
    result = _explained(outfit, "--order", dress.id(row.id), "--symbol", row.symbol)
    if not result.report["treated_rightly"]:
        raise Broken("on a right day an order is not treated rightly", result)
    lines, standings = outfit.order_lines(), Audit(day).standings(row.symbol, row.id)
    due = {
        lines[step]: tuple(_number(dress.quantity(each, row.symbol)) for each in standing)
        for step, standing in enumerate(standings)
    }
    # Of several events on one line, the last says how the order stood after that instruction.
    told = {each["order_line"]: (_number(each["open"]), _number(each["ahead"])) for each in result.report["events"]}
    for line, standing in told.items():
        if line is not None and standing != due.get(line):
            result.text = f"After line {line}, open and ahead are {due.get(line)}, not {standing}\n{result.text}"
            raise Broken("an order's open quantity or the quantity ahead of it is wrong", result)
    fills = [each for each in day.exchange.trades() if each.symbol == row.symbol and row.id in (each.bid, each.ask)]
    if not told.keys() >= {lines[step] for step in (day.rows.index(row), *(each.step for each in fills))}:
        raise Broken("an order's entry or fill has no event", result)


def a_book_is_shown_at_any_time(day, dress, random):
    # A whole number is no time of a day, so a log of several days gets dates in its times.
    dress = _traceable(replace(dress, times="iso") if day.has("day") else dress, day)
    row = random.choice([row for row in day.rows if row.symbol])
    symbol, end = row.symbol, sum(each.timestamp <= row.timestamp for each in day.rows)
    outfit, book = Outfit(day, day.exchange.trades(), dress), Audit(day).book_before(end, symbol)
    result = _explained(outfit, "--book-at", dress.time(row.timestamp, row.date), "--symbol", symbol)
    for key, side in (("bids", "buy"), ("asks", "sell")):
        due = [
            (
                dress.id(name),
                _number(dress.quantity(quantity, symbol)),
                None if abs(price) == inf else _number(dress.price(price, symbol)),
            )
            for name, quantity, price in book.queue_of(side)
        ]
        if [
            (each["id"], _number(each["quantity"]), each["price"] and _number(each["price"]))
            for each in result.report[key]
        ] != due:
            result.text = f"The {key} are {book.queue_of(side)}\n{result.text}"
            raise Broken("the book at a time is wrong", result)


def _explained(outfit, *question):
    result = sound(outfit.explain(*question))
    if result.code:
        raise Broken("cda-explain gives no answer", result)
    return result


# Each with the share of seeds that try it, which keeps a seed quick.
INCIDENT_LAWS = {
    wrong_matchings_and_harm_are_right: 0.75,
    known_findings_are_accepted: 0.15,
    an_order_is_explained: 0.5,
    a_book_is_shown_at_any_time: 0.25,
}
ON_FAULTY_DAYS = (wrong_matchings_and_harm_are_right, known_findings_are_accepted)
