"""The flat tables, driven through growth, collisions and slot reuse beside plain Python twins."""

from random import Random

import pyarrow as pa
import pytest

from cda_check.exchange.engines.native import NativeEngine
from cda_check.exchange.engines.tree import TreeEngine
from cda_check.exchange.orders import OrderTable
from cda_check.model.codes import State
from cda_check.model.integers import BOUND
from cda_check.native.id_column import Ids


@pytest.mark.parametrize("seed", range(4))
def test_order_table_tells_ids_apart_even_when_their_hashes_are_equal(seed):
    random = Random(seed)
    names = [str(n << 32) for n in range(400)] + [f"t{n}" * (1 + n % 40) for n in range(400)]
    keys = [int(name) if name.isdigit() else -1 - len(name) % 3 for name in names]
    ids = Ids(pa.record_batch({"id": keys, "id_text": [name.encode() for name in names]}), "id")
    table, held = OrderTable(1), {}
    for step in range(20_000):
        key = symbol, row = random.randrange(3), random.randrange(len(names))
        assert table.ids.find(symbol, ids, row) == held.get(key, 0)
        if key not in held and random.random() < (0.9 if step // 4000 % 2 == 0 else 0.1):
            held[key] = table.find_or_add(symbol, ids, row)
            table.at(held[key]).state = State.RESTING
        elif key in held:
            assert table.name(held[key]) == names[row]
            table.at(held[key]).state = State.DELETED
            table.retire(held.pop(key))
    assert len(set(held.values())) == len(held)
    assert table.ids.used < 2400, "slots are reused"


@pytest.mark.parametrize("spread", [3, 1000, BOUND])
def test_native_engine_follows_the_tree_engine(spread):
    random = Random(spread)
    pair = native, tree = NativeEngine(), TreeEngine()
    for step in range(20_000):
        book, side, order = random.choice([0, 1, 70]), random.randrange(2), random.randint(1, 1 + step // 8)
        if order in tree.by_id:
            assert (native.quantity(order), native.behind(order)) == (tree.quantity(order), tree.behind(order))
            for each in pair:
                each.delete(order) if step % 3 else each.reduce(order, 1)
        else:
            terms = book, side, order, random.randint(-spread, spread), random.choice([1, 2, 5, 300])
            assert native.enter(*terms) == tree.enter(*terms)
        assert native.best(book, side) == tree.best(book, side)
