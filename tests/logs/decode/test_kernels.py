"""A compiled kernel may leave any cell to the parsers, but must agree with them on the rest."""

import runpy
from decimal import Decimal
from pathlib import Path
from random import Random

import pytest

from cda_check.logs.decode import kernels
from cda_check.logs.decode.cells import ids, numbers, text_of, times
from cda_check.logs.decode.raw import Column
from cda_check.model.integers import NONE
from cda_check.native import arrays
from cda_check.native.loop import COMPILED
from cda_check.sources.spans import Spans

pytestmark = pytest.mark.skipif(not COMPILED, reason="nothing was compiled")
PLAIN = runpy.run_path(str(Path(kernels.__file__).with_name("kernels.py")))


def mutations(seeds, alphabet):
    random = Random(1)
    for _ in range(20_000):
        cell = list(random.choice(seeds))
        for _ in range(random.randrange(4)):
            at = random.randint(0, len(cell))
            cell[at : at + random.randrange(2)] = random.choice([*alphabet, ""])
        yield "".join(cell)


def column(cells):
    return Column(Spans.of([cell.encode() for cell in cells])).text


def taken(cells, out):
    found = [(row, cell, out[row]) for row, cell in enumerate(cells) if cell and out[row] != kernels.ODD]
    assert len(found) > len(cells) // 10
    return found


@pytest.mark.parametrize(("mark", "places"), [(".", 8), (".", 0), (",", 3), (".", 1)])
def test_numbers(mark, places):
    seeds = ["1", "1200", "-12.5", "0,125", "12345678", "1234567890", "999999999999999999", "70.00000000000000000"]
    cells = list(mutations(seeds, "0123456789000.,-e :/"))
    out = arrays.blank(len(cells))
    kernels.numbers(*column(cells), ord(mark), arrays.constant(places, len(cells)), out)
    for _, cell, value in taken(cells, out):
        assert value == numbers.without_noise(numbers.parse(cell, mark)).scaleb(places), cell
        assert abs(value) < 10**18


def test_ids():
    cells = list(mutations(["1", "007", "12.0", "123456789012345678", "1.2E+15", "ab-cd", "1,000"], "019.,eE+-' =\"aé"))
    out, tidy = arrays.blank(len(cells)), arrays.blank(1)
    kernels.ids(*column(cells), False, out)
    for _, cell, key in taken(cells, out):
        name = ids.parse(text_of(cell.encode()), ",")
        kernels.ids(*column([name]), True, tidy)
        assert key == tidy[0] != NONE
        assert name == (cell if key < 0 else str(key))


def test_times():
    seeds = ["2024-02-29T09:30:00.123456789+08:00", "1999-12-31 23:59:59Z", "20230228-09:30:00.5", "09:30:00.020"]
    cells = list(mutations([*seeds, "1700000000.25", "1700000000123456789"], "0123456789:.-Z "))
    out, fractions = arrays.blank(len(cells)), arrays.blank(len(cells))
    kernels.times(*column(cells), ord("."), 60, out, fractions)
    for row, cell, whole in taken(cells, out):
        expected = (
            times.of_number(Decimal(cell)) if numbers.readings(cell) else times.parse(times.split(cell), None, 60)
        )
        assert (whole, fractions[row]) == expected, cell


def test_groups():
    cells = list(mutations(['a,"b\n""c",d\r\ne\r' * 9, "x" * 9, "ab"], ',"\r\n a'))
    ours, theirs = arrays.blank(len(cells)), arrays.blank(len(cells))
    assert kernels.group(*column(cells), ours) == PLAIN["group"](*column(cells), theirs)
    assert ours == theirs
