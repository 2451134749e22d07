"""Draws the rules and the order types of the other rule books."""

from dataclasses import replace

from tests.naive import STOPS, Order

HABITS = {
    "market": ["rest"],
    "stop_order": ["farthest"],
    "stop_trigger": ["quote"],
    "stop_entry": ["before-rest"],
    "reached_stop": ["reject"],
    "stop_update": ["ignore"],
    "iceberg_priority": ["keep"],
    "hidden_priority": ["time"],
    "auction_price": ["most-volume", "surplus-then-reference", "surplus-then-reference", "nearest-last"],
}
KINDS = ["peg", "if_touched", "trail_amount", "trail_percent", "halt", "halt of all"]
# The options whose numbers a dress scales.
QUANTITIES = ("lot_size", "top_minimum", "top_maximum", "pro_rata_minimum")


def draw_allocation(random):
    steps = [step for step in ("top", "market-makers", "same-broker", "customer", "split") if random.random() < 0.35]
    steps += ["pro-rata"] * (random.random() < 0.7)
    if random.random() < 0.3:
        random.shuffle(steps)
    steps += ["levelling"] * ("pro-rata" in steps and random.random() < 0.5)
    options = {
        "top": random.choice([{}, {"top_minimum": 5}, {"top_maximum": 3}, {"top_minimum": 3, "top_maximum": 6}]),
        "market-makers": {"market_makers": random.choice([{"A": 40}, {"B": 10, "A": 25}, {"C": 100}])},
        "split": {"fifo_percent": random.choice([0, 15, 40, 100])},
        "pro-rata": random.choice([{}, {"pro_rata_minimum": 2}]),
    }
    rules = {name: value for step in steps for name, value in options.get(step, {}).items()}
    return rules | {"allocation": ",".join([*steps, "fifo"]), "lot_size": random.choice([1, 1, 1, 2, 5])}


def draw_rules(random, kinds, prices):
    rules = {name: random.choice(values) for name, values in HABITS.items() if random.random() < 0.25}
    if random.random() < 0.5:
        rules = {name: rules[name] for name in rules if not name.endswith("_priority")} | draw_allocation(random)
    if rules.get("stop_trigger"):
        rules.pop("stop_entry", None)
    if "market" in rules or random.random() < 0.3:  # two market orders can meet
        rules["reference_price"] = random.choice(prices)
    return rules | {"pegs": "own-book"} if "peg" in kinds else rules


def draw_pause(random, exchange, book, kinds):
    """Returns a halt or a resume, or None. It has a symbol of "" if it is for all."""
    if "halt of all" in kinds and exchange.outcomes and random.random() < (0.15 if exchange.is_halted else 0.02):
        return Order("resume" if exchange.is_halted else "halt", "", symbol="")
    if "halt" in kinds and random.random() < (0.15 if "halt" in book.pauses else 0.04):
        return Order("resume" if "halt" in book.pauses or random.random() < 0.1 else "halt", "", symbol=None)
    return None


def with_terms(random, row, book, kinds):
    """Returns the row, perhaps with a term of the other rule books."""
    if row.command == "update" and book.is_collecting and getattr(book.live(row.id), "peg", None):
        return Order("delete", row.id)
    if row.command not in ("buy", "sell"):
        return row
    steps = book.rules.get("allocation", "")
    row = replace(row, broker=random.choice(["", "X", "Y"])) if "broker" in steps else row
    row = replace(row, customer=True) if "customer" in steps and random.random() < 0.3 else row
    if row.type in STOPS:
        if "if_touched" in kinds and random.random() < 0.5:
            row = replace(row, type="if_touched" if row.type == "stop" else "limit_if_touched")
        if (trails := [kind for kind in kinds if kind.startswith("trail")]) and random.random() < 0.6:
            row = replace(row, stop_price=random.choice([None, row.stop_price]))
            row = replace(row, **{random.choice(trails): random.randint(1, 3)})
    elif "peg" in kinds and row.type == "limit" and not book.is_collecting and random.random() < 0.3:
        peg = random.choice(["primary", "primary", "market", "midpoint"])
        row = replace(
            row, peg=peg, peg_offset=random.choice([None, None, -2, -1, 1]), price=random.choice([None, row.price])
        )
        row = replace(row, display_quantity=None) if peg == "midpoint" else row
    return row
