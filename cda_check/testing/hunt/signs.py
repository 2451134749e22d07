"""The signs of a log: its features, the situations that it reaches, and the ways in which it is out of the ordinary."""

from collections.abc import Collection
from contextlib import suppress

from cda_check.model import BadCell, Rules
from cda_check.testing.features import used_by
from cda_check.testing.hunt import situations
from cda_check.testing.hunt.model import Model
from cda_check.testing.hunt.plain import PlainLogs
from cda_check.testing.rows import OrderLog

TIES, SPARSE_IDS, HIGH_PRICES, LARGE_QUANTITIES = "equal timestamps", "sparse ids", "high prices", "large quantities"
DEEP_BOOK, LONG_LOG = "deep book", "long log"
TRAITS = frozenset({TIES, SPARSE_IDS, HIGH_PRICES, LARGE_QUANTITIES, DEEP_BOOK, LONG_LOG})
SMALL = 200  # the most of a price or a quantity that is not high or large
SHALLOW = 32  # live orders
SHORT = 300  # rows. A longer log is not watched row by row


def of(log: OrderLog, plain: PlainLogs, rules: Rules) -> frozenset[str]:
    """Returns the signs of a log. Those of a long one have no situations."""
    features = used_by(log)
    traits = {
        TIES: any(row.is_tied for row in log[1:]),
        SPARSE_IDS: max(row.id for row in log) > 2 * len(log) + 20,
        HIGH_PRICES: max(max(row.price or 0, row.stop_price or 0) for row in log) > SMALL,
        LARGE_QUANTITIES: max(row.quantity or 0 for row in log) > SMALL,
        LONG_LOG: len(log) > SHORT,
        DEEP_BOOK: len(log) > SHORT,
    }
    found = {name for name in traits if traits[name]} | features
    for symbol in () if traits[LONG_LOG] else {row.symbol for row in log}:
        found |= _reached(tuple(row for row in log if row.symbol == symbol), {"limit", *features}, plain, rules)
    return frozenset(found)


def telling(signs: frozenset[str]) -> frozenset[str]:
    """Returns those of a shrunk failure's signs that are likely to be its cause.

    If it needs a feature or a trait, then the situations of plain orders mostly just bring it to light.
    """
    plain = situations.SITUATIONS["limit"].keys()
    return signs.difference(plain) or signs - situations.COMMON or signs


def _reached(log: OrderLog, features: Collection[str], plain: PlainLogs, rules: Rules) -> set[str]:
    tests, past, found = situations.of_features(features), situations.Past(), set[str]()
    with Model(plain, rules) as model, suppress(BadCell):
        for row in log:
            step = past.step(row, model)
            found.update(
                [name for name, test in tests.items() if test(step)], [DEEP_BOOK] * (len(step.after) > SHALLOW)
            )
            past.add(step)
    return found
