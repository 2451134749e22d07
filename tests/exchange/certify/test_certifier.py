from random import Random

from cda_check.exchange.certify.certifier import Certifier
from cda_check.exchange.engines.tree import TreeEngine


def test_the_certifier_follows_a_deep_book():
    """Its heaps must agree with the engine on the top after every step, and on the whole order at the end."""
    random, certifier, live = Random(1), Certifier(TreeEngine()), []
    for order in range(1, 6001):
        certifier.rest(random.randrange(3), 0, order, random.randrange(40), 1)
        live.append(order)
        if random.random() < 0.45:
            certifier.delete(live.pop(random.randrange(len(live))))
    certifier.finish()
    assert certifier.certified == 12_000 - len(live)
