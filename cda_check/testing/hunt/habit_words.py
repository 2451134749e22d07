"""Says in words what an engine with each habit does."""

from cda_check.model import Rules

HABITS = {
    ("update_priority", "lose"): "Every update goes to the back of the queue",
    ("update_priority", "keep-if-reduced"): "Only an update to a smaller quantity keeps its place",
    ("update_quantity", "total"): "An update's quantity includes what has already traded",
    ("market", "to-limit"): "A market order takes only the best price, and its remainder rests there",
    ("market", "rest"): "What is left of a market order waits, ahead of all limit orders",
    ("stop_order", "price"): "Stops that are triggered together enter from the nearest stop price",
    ("stop_order", "farthest"): "Stops that are triggered together enter from the farthest stop price",
    ("stop_trigger", "quote"): "The best opposite price triggers a stop, and not a trade",
    ("stop_entry", "before-rest"): "Triggered stops enter before the order that triggered them rests",
    ("reached_stop", "reject"): "A stop that is already reached when it arrives is dropped",
    ("stop_update", "ignore"): "An update does nothing to a stop that waits",
    ("iceberg_priority", "keep"): "An iceberg's new slice keeps its place in the queue",
    ("hidden_priority", "time"): "Hidden orders rank by time with displayed ones",
    ("self_trade", "cancel-resting"): "An order that meets its owner's cancels the resting one",
    ("self_trade", "cancel-incoming"): "An order that meets its owner's is cancelled",
    ("self_trade", "cancel-both"): "Two orders of one owner that meet are both cancelled",
    ("self_trade", "decrement"): "Two orders of one owner that meet both lose the smaller quantity",
    ("auction_price", "most-volume"): "An auction may take any price that trades the most",
    ("auction_price", "nearest-last"): "An auction takes the price nearest to the last",
    ("auction_price", "surplus-then-midpoint"): "An auction leaves the least surplus, and then takes the middle price",
    ("auction_price", "surplus-then-last"): "An auction leaves the least surplus, and then goes by the last price",
    ("auction_price", "surplus-then-reference"): "An auction takes its price by Xetra's rule",
}
STEPS = {
    "top": "to the order that set the price",
    "market-makers": "to market makers by their percentages",
    "same-broker": "to the same broker's orders",
    "customer": "to customers",
    "split": "in part by time",
    "pro-rata": "in proportion to size",
    "levelling": "a lot to each that got none",
    "fifo": "by time",
}
# Each feature that a habit can leave with no effect: the option, its value, and what then is so.
DEAD = {
    "self-trade": ("self_trade", "allow", "the engine allows self-trades, and never prevented one"),
    "iceberg": ("iceberg_priority", "keep", "icebergs traded just as if they showed everything"),
    "hidden": ("hidden_priority", "time", "hidden orders traded just as if they were displayed"),
}


def sentences(rules: Rules, given: Rules) -> list[str]:
    """Returns a sentence for each habit that the given rules do not have."""
    found = [words for (name, value), words in HABITS.items() if getattr(given, name) != getattr(rules, name) == value]
    if rules.allocation != given.allocation:
        found.append("At one price, an order is shared out " + ", then ".join(STEPS[step] for step in rules.steps()))
    return found
