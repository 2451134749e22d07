"""The three ways to parse a block of CSV must agree."""

import re
import runpy
from pathlib import Path
from random import Random

import pyarrow as pa
import pytest

from cda_check.model.codes import Quoting
from cda_check.native.loop import COMPILED
from cda_check.sources.blocks import SLACK, Block
from cda_check.sources.formats import splitting
from cda_check.sources.formats.csv_file import CsvFile
from cda_check.sources.table import Wanted
from tests.logs.decode.test_kernels import mutations

pytestmark = pytest.mark.skipif(not COMPILED, reason="nothing was compiled")
PLAIN = runpy.run_path(str(Path(splitting.__file__).with_name("splitting.py")))


def test_whole_rows():
    for text in list(mutations(['a,"b\n""c",d\r\ne\r' * 9, "x" * 9, "ab"], ',"\r\n a'))[:3000]:
        block = memoryview(text.encode())
        assert splitting.whole_rows(block, ord(","))[:2] == PLAIN["whole_rows"](block, ord(","))[:2], text


def content(rows):
    cells = {at: [spans.cell(row).strip() for row in range(len(spans))] for at, spans in rows.cells.items()}
    return list(rows.lines), cells, +rows.left_out, rows.widths and list(rows.widths)


@pytest.mark.parametrize("seed", range(4))
def test_the_splitter_agrees_with_arrow_and_with_the_csv_module(seed):
    random, file, regular = Random(seed), CsvFile.__new__(CsvFile), 0
    file.name, file.names, file.separator, file.width, file.needed = "log", "abcd", ",", 4, 3
    for _ in range(1500):
        widths = random.choice([[4], [4, 0], range(7)])
        cells = ["", " ", "7", "12.5", "é", "x" * random.randrange(90)]
        cells += random.choice(
            [[], ['"a,b"', '""', '"a ""b"""', '"a\nb"', '"\r\n"'], ['5" disk', ' "a,"', '"a"b', '"a\r"b']]
        )
        lines = [",".join(random.choices(cells, k=random.choice(widths))) for _ in range(random.randint(1, 12))]
        data = "".join(line + random.choice(["\n", "\r\n", "\r"]) for line in lines).encode() + b"a,b,c,d\n"
        size, count, quoting = splitting.whole_rows(memoryview(data), ord(","))
        block = Block(pa.py_buffer(data + b",\n" * SLACK), size, 5, count, quoting, True)
        wanted = Wanted(sorted(random.sample(range(4), random.randint(1, 4))))
        if (split := file.split(block, wanted)) is None:
            assert re.search(rb'"a?[\r\n]+b?"', data), data
            continue
        ours, arrows = content(split), file.parse_regular(block, wanted) if quoting != Quoting.ANY_QUOTES else None
        assert ours == content(file.parse_carefully(block, wanted)), data
        assert arrows is None or ours == content(arrows), data
        regular += arrows is not None
    assert regular > 300
