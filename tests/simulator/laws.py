"""The laws. Each takes a day, a dress and a source of randomness, and raises `Broken` if it does not hold."""

from dataclasses import replace
from decimal import Decimal
from hashlib import blake2b

from tests.simulator.carry_law import a_split_day_has_the_same_verdict
from tests.simulator.days import PRICES, Day
from tests.simulator.dress import Dress
from tests.simulator.exchange import is_right
from tests.simulator.follow_law import following_prints_what_a_check_finds
from tests.simulator.incident_laws import INCIDENT_LAWS
from tests.simulator.live_laws import LIVE_LAWS
from tests.simulator.outfit import Outfit
from tests.simulator.runs import Broken, checked
from tests.simulator.tables import IDS, OTHER, STRAY, Record

ORDER_NUMBERS = (
    "quantity",
    "price",
    "stop_price",
    "display_quantity",
    "min_quantity",
    "quote_quantity",
    "expire_time",
    "trail_amount",
    "trail_percent",
)
FILL_NUMBERS = ("quantity", "price", "32", "31")
OPPOSITES = OTHER | {"maker": "taker", "taker": "maker", "1": "2", "2": "1"}


def _priced(dress):
    """The paper's layout has no prices, so it cannot show every fault."""
    return Dress() if dress.format == "paper" else dress


def a_right_day_matches(day, dress, random):
    trades = day.exchange.trades()
    outfit = Outfit(day, trades, dress)
    hides_something = any(record.get("exec_type") == "bust" for records in outfit.logs.values() for record in records)
    result = checked(outfit, *["--strict"] * (not hides_something and not day.ends_in_auction()))
    if dress.stray not in ("", "excepted"):
        if result.code != 2 or [each["symbol"] for each in (result.report or {}).get("undecided", [])] != [STRAY]:
            raise Broken("not just the one symbol is undecided", result)
    elif result.code:
        raise Broken("a right day is accused" if result.code == 1 else "a right day gets no verdict", result)
    is_crossed = any(book.is_collecting and any(map(book.crossed, book.book)) for book in day.exchange.books.values())
    if is_crossed and not dress.is_partial and not (result := checked(outfit, "--strict")).code:
        raise Broken("a book that is left crossed passes --strict", result)


def dress_changes_nothing(day, dress, random):
    trades = _with_fault(day.exchange.trades(), random)
    if is_right(day.rows, day.rules, trades):
        return
    dress = _priced(dress).without("is_partial", "has_book", "hides_kills")
    # A faulty trade that is split is two, and one of them may fit another instruction. So both dresses split alike.
    # A trade's time can tell which instruction made it, so both have the same clock too.
    alike = Dress(is_split=dress.is_split, trade_clock=dress.trade_clock, times=dress.times)
    plain, dressed = Outfit(day, trades, alike), Outfit(day, trades, dress)
    expected, result = checked(plain), checked(dressed)
    for each in (expected, result):
        if each.code != 1:
            raise Broken("a faulty day gets no verdict" if each.code else "a faulty day matches", each)
    if _shows_as_much(dress, day) and _findings(expected, plain) != _findings(result, dressed):
        result.text += f"\nIn the plainest dress:\n{expected.text}"
        raise Broken("the findings depend on the dress", result)


def _shows_as_much(dress, day):
    """Whether a dress says neither more nor less about a fault than the plainest does."""
    hides_pairs = dress.totals and day.has("uncross", "resume")
    # Where ids are reused, a trade's sides and roles each help to tell which orders it has.
    # Likewise where the book gives orders their prices or their triggers, since a fault changes those.
    follows_book = day.has("own_best", "market_to_limit", "peg") or day.rules.get("stop_trigger") == "quote"
    tells_orders_apart = (day.reuses_ids() or follows_book) and (
        dress.format == "fix" or dress.shape == "maker and taker" or dress.has_roles
    )
    return not (hides_pairs or tells_orders_apart or dress.order == "shared sequence")


def _pick(names, random):
    """Returns a random index. It stays with the same name when others are removed, so that a failure can shrink."""
    salt = random.random()
    return min(range(len(names)), key=lambda at: blake2b(repr((salt, names[at])).encode()).digest())


def _with_fault(trades, random):
    if not trades:
        return trades
    at = _pick([(trade.symbol, trade.bid, trade.ask) for trade in trades], random)
    trade = trades[at]
    changes = [
        [],
        [trade, trade],
        [replace(trade, quantity=trade.quantity + 1)],
        [replace(trade, price=trade.price + 1)],
    ]
    return [*trades[:at], *random.choice(changes), *trades[at + 1 :]]


def _findings(result, outfit):
    found = result.report["findings"]
    return sorted((each["symbol"], each["rule"], outfit.names.get(each["order_id"]) or "") for each in found)


def every_order_cell_counts(day, dress, random):
    trades, at = day.exchange.trades(), _pick([row.timestamp for row in day.rows], random)
    # A FIX venue has rejected the rows that name no live order, so those stay out whatever else changes.
    counts = [dress.format != "fix" or not outcome.is_ignored for outcome in day.exchange.outcomes]
    for changed in _changed_rows(day.rows[at], day, dress, random):
        rows = [*day.rows[:at], changed, *day.rows[at + 1 :]]
        if not is_right([row for row, does in zip(rows, counts, strict=True) if does], day.rules, trades):
            outfit = Outfit(
                Day(day.rules, rows),
                trades,
                dress.without("is_partial", "has_book", "hides_kills", "stray"),
                answered=day,
            )
            if not (result := checked(outfit, "--strict")).code:
                raise Broken("a changed order passes --strict", result)
            return


def _changed_rows(row, day, dress, random):
    """Returns copies of the row with one cell changed, in random order."""
    changes = [
        (name, value + change)
        for name in ORDER_NUMBERS
        if (value := getattr(row, name))
        for change in ((-3, -1, 1, 3) if value in PRICES else (-value // 2, 1, value))
        if value + change > 0
    ]
    if row.command in OTHER:
        changes += [("owner", owner) for owner in "ABC" if day.has("owner")]
        changes += [("command", OTHER[row.command])]
        changes += [
            (name, None)
            for name in ("post_only", "hidden", "self_trade", "broker", "customer", "peg_offset")
            if getattr(row, name)
        ]
        changes += [("time_in_force", "gtc" if row.time_in_force != "gtc" else "ioc")]
    if dress.format != "fix" and row.id:
        changes += [("id", "99999"), ("symbol", random.choice(day.symbols()))]
    random.shuffle(changes)
    return [replace(row, **{name: value}) for name, value in changes[: 3 if len(day.rows) > 1000 else None]]


def every_trade_cell_counts(day, dress, random):
    """No other trades are right, so any change to a fill is a fault, short of an auction's only price."""
    dress = dress.without(
        "is_partial", "amendments", "stray", *["session"] * (dress.session in ("drop copy", "resends"))
    )
    outfit = Outfit(day, day.exchange.trades(), dress)
    if not outfit.fills():
        return
    fills = outfit.fills()
    fill = fills[_pick([(day.rows[each.step].timestamp, each.get("side") or each.get("54")) for each in fills], random)]
    name = random.choice([name for name in fill if name in (*FILL_NUMBERS, *IDS, "side", "role", "taker_side", "851")])
    if name in FILL_NUMBERS:
        symbol = fill.get("symbol") or fill.get("48") or fill["55"]
        unit = (
            dress.quantity(1, symbol) if name in ("quantity", "32") else dress.without("is_negative").price(50, symbol)
        )
        fill[name] = f"{Decimal(fill[name]) + Decimal(unit):f}"
    else:
        fill[name] = dress.id("99999") if name in IDS else OPPOSITES[fill[name]]
    if not (result := checked(outfit, "--strict")).code:
        raise Broken(f"a fill with another {name} passes --strict", result)


def no_input_is_an_internal_error(day, dress, random):
    outfit = Outfit(day, day.exchange.trades(), replace(dress, writes=True))
    name = random.choice(list(outfit.logs))
    records, where, harm = outfit.logs[name], random.random(), random.choice(["cut", "lose", "double", "swap", "byte"])
    at = int(where * len(records))
    if harm == "cut":
        del records[at:]
    elif harm != "byte":
        rows = [Record(record.step, **record) for record in records[at : at + 2]]
        records[at : at + 2] = {"lose": rows[1:], "double": rows[:1] + rows, "swap": rows[::-1]}[harm]
    checked(outfit, damage={name: lambda content: content[: int(where * len(content))]} if harm == "byte" else None)


LAWS = [
    a_right_day_matches,
    dress_changes_nothing,
    every_order_cell_counts,
    every_trade_cell_counts,
    no_input_is_an_internal_error,
    *INCIDENT_LAWS,
    *LIVE_LAWS,
    a_split_day_has_the_same_verdict,
    following_prints_what_a_check_finds,
]
