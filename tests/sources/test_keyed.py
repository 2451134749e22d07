"""Lines that name their own cells: JSON Lines, Key=Value pairs and FIX's tags."""

import json
import runpy
from itertools import islice
from pathlib import Path
from random import Random

import pyarrow as pa
import pytest

from cda_check.native import arrays
from cda_check.native.loop import COMPILED
from cda_check.sources.blocks import SLACK, Block
from cda_check.sources.formats import tags
from cda_check.sources.formats.jsonl_file import JsonLines
from cda_check.sources.formats.pairs_file import PairLines
from cda_check.sources.spans import room_for
from cda_check.sources.table import Wanted
from tests.logs.decode.test_kernels import mutations

compiled = pytest.mark.skipif(not COMPILED, reason="nothing was compiled")
PLAIN = runpy.run_path(str(Path(tags.__file__).with_name("tags.py")))
SELL = '{"command":"sell","id":"a","quantity":5,"price":0.30}\n'
BUY = '{"command":"buy","id":"b","quantity":2,"price":0.3}\n'


@pytest.mark.parametrize(
    "orders",
    [
        SELL + BUY,
        "\ufeff" + SELL + "\n# a comment\n" + BUY.strip(),
        (SELL + BUY).replace("\n", "\r\n").replace(":", "\t: "),
        SELL + '{"price":"3e-1","quantity":"2","id":"\\u0062","command":"buy","tif":null}',
        "command=sell id=a quantity=5 price=0.30\nprice=0.3 quantity=2 id=b command=buy",
        'command=sell note="x id=c" id=a quantity=5 price=0.3\ncommand=buy id="b" quantity=2 price=0.3 note=',
        *(
            "command=sell,id=a,quantity=5,price=.3\ncommand=buy,id=b,quantity=2,price=.3".replace(",", m)
            for m in ",|;\t\1"
        ),
    ],
)
def test_spellings(shell, orders):
    assert shell.expected(orders) == ["b,a,2,0.3"]


def test_nested_fields_go_by_dotted_names(shell):
    orders = "".join(
        json.dumps({"command": side, "id": side, "terms": {"lots": 2, "at": {"most": 7}}, "via": [{"id": 1}]}) + "\n"
        for side in ("buy", "sell")
    )
    flags = "--column", "orders.quantity=terms.lots", "--column", "orders.price=terms.at.most"
    assert shell.expected(orders, *flags) == ["buy,sell,2,7"]


def test_numbers_keep_digits_that_a_float_would_lose(shell):
    orders = SELL.replace("0.30", "9007199254.74099301") + BUY.replace("0.3", "9007199254.74099300")
    assert shell.expected(orders, "--exact") == []
    orders = SELL.replace('"a"', "9007199254740993") + BUY.replace('"b"', "9007199254740992")
    assert shell.expected(orders) == ["9007199254740992,9007199254740993,2,0.3"]


def test_a_field_that_first_comes_late_is_read(shell):
    orders = "".join(BUY.replace('"b"', str(n)).replace("0.3", "0.1") for n in range(1, 6000))
    assert shell.expected(orders + BUY.replace("}", ',"tif":"ioc"}') + SELL) == []


def nested(depth):
    return BUY.replace("}", ',"x":' + "[" * (depth - 1) + "]" * (depth - 1) + "}")


REFUSALS = {
    "cut": (SELL + BUY[:30], "not JSON"),
    "two objects": (SELL + BUY.strip() * 2, "not JSON"),
    "a list": (SELL + "[1]", "not a JSON object"),
    "a name twice": (SELL + BUY.replace("}", ',"id":"c"}'), '"id" twice'),
    "deep": (SELL + nested(33), "deeper than 32"),
    "very deep": (SELL + nested(200_000), "deeper than 32"),
    "long": (SELL + BUY.replace('"b"', '"' + "b" * (9 << 20) + '"'), "longer than 4 MiB"),
    "many names": (SELL + json.dumps(dict.fromkeys(range(2001), 1)), "2,000 different names"),
    "a key twice": ("command=sell id=a quantity=5 price=1\ncommand=delete id=a id=b", '"id" twice'),
    "an open quote": ('command=sell id=a quantity=5 price=1\ncommand=delete id="a', "no Key=Value pair"),
}


@pytest.mark.parametrize("name", REFUSALS)
def test_refusals_give_the_line(shell, name):
    orders, cause = REFUSALS[name]
    error = shell.error(orders, [])
    assert "orders.csv:2:" in error
    assert cause in error


def test_the_deepest_line_is_read(shell):
    assert shell.expected(SELL + nested(32)) == ["b,a,2,0.3"]


def split(file, line):
    """The compiled splitter's cells, or None if it declines."""
    block = Block(pa.py_buffer(line + b"\n" + b'"}=' * SLACK), len(line) + 1, 1, 1, 0, True)
    rows = file.parse_quickly(block, Wanted(range(len(file.names))))
    if rows and len(rows.lines):
        return {file.names[at]: spans.cell(0) for at, spans in rows.cells.items() if spans.cell(0)}
    return None


def flattened(members, prefix=""):
    for name, value in members:
        if isinstance(value, tuple):
            yield from flattened(value, f"{prefix}{name}.")
        elif value not in (None, "", []):
            text = "[" if isinstance(value, list) else value if isinstance(value, str) else json.dumps(value)
            yield prefix + name, text.encode()


@compiled
def test_the_json_splitter_agrees_with_the_json_module():
    file, taken = JsonLines.__new__(JsonLines), 0
    file.names = ["a", "b", "c", "ab", "", "c.a", "c.b", "c.b.a", "1", "2", "3"]
    seeds = [
        '{"a":-10.50e+3,"b":"é x","c":0}',
        '09:30,1 [a] {"a":1}',
        '{ "c" : {"a":true,"b":{"a":null}}, "ab":false }',
        '{"a":[1,{"z":["\\u00e9\\n"]},[]],"b":[ ],"c":{}}',
    ]
    for text in islice(mutations(seeds, '{}[]":,\\ \t.-+e01abu'), 8000):
        if (found := split(file, text.encode())) is not None:
            start = text.index("{")
            members = json.loads(text[start:], object_pairs_hook=tuple, parse_float=str, parse_int=str)
            words = [(str(at), word.encode()) for at, word in enumerate(text[:start].replace(",", " ").split(), 1)]
            assert sorted(found.items()) == sorted([*words, *flattened(members)]), text
            taken += 1
    assert taken > 2000


@compiled
@pytest.mark.parametrize("mark", " |,\t\1")
def test_the_pair_splitter_agrees_with_the_definition(mark, monkeypatch):
    monkeypatch.setattr("cda_check.sources.formats.keyed_file.KeyedFile.__init__", lambda *_: None)
    file, taken = PairLines(None, None, None, mark.encode()), 0
    file.names = ["1", "2", "3", "a", "b", "ab"]
    seeds = [seed.replace("|", mark) for seed in ('a=1|b="x|y"|ab=', "09:30 new|b=é=2| a=3|")]
    for text in islice(mutations(seeds, mark + ' "=\\ab\t'), 2500):
        if (found := split(file, text.encode())) is not None:
            cells = file.cells_of(text.encode().strip())
            assert {name: cell.strip() for name, cell in found.items() if cell.strip()} == {
                name.decode(): cell.strip() for name, cell in cells.items() if cell.strip()
            }, text
            taken += 1
    assert taken > 600


def tagged(function, data, checks_sums):
    wanted = [0, 8, 9, 11, 35, 58]
    homes, starts, ends = room_for(wanted, 60, data.count(b"\n"), is_cleared=True)
    lines = arrays.zeros(data.count(b"\n") + 1)
    rows, *rest = function(memoryview(data + b"=A" * SLACK), len(data), homes, checks_sums, starts, ends, lines)
    cells = [data[starts[homes[tag] + row] : ends[homes[tag] + row]] for tag in wanted for row in range(rows)]
    return rows, *rest, list(lines), cells


@compiled
@pytest.mark.parametrize("mark", ["\1", "|", "^A"])
def test_the_tag_splitters_agree(mark):
    body = "8=FIX.4.2|9=31|35=D|11=a|58=x=y|9000=1|11=two|"
    whole = f"{body}10={sum(body.replace('|', chr(1)).encode()) % 256:03}|".replace("|", mark)
    faults = set()
    for number, text in enumerate(islice(mutations([whole, "09:30 : " + whole], [*"0189=|^A\1 #\r\n", mark]), 3000)):
        data = f"{whole}\n{text}\n".encode()
        found = tagged(tags.split, data, number % 2)
        assert found == tagged(PLAIN["split"], data, number % 2), text
        faults.add(found[2])
    assert faults == {0, tags.GARBLED, tags.WRONG_SUM}


@pytest.mark.parametrize("kind", [tags.Merger, PLAIN["Merger"]], ids=["installed", "plain"])
def test_merging_is_a_stable_sort(kind):
    random = Random(1)
    for _ in range(500):
        files = [sorted(random.choices(range(10, 16), k=random.randint(1, 6))) for _ in range(random.randint(1, 9))]
        files = [[b"%d%b\n" % (time, b"x" * random.randrange(4)) for time in times] for times in files]
        placed = [(line, 100 * file + at) for file, lines in enumerate(files) for at, line in enumerate(lines)]
        placed.sort(key=lambda each: each[0][:2])
        out, places = bytearray(random.randint(1, 80)), arrays.zeros(random.randint(1, 20))
        lasts, expected = {100 * file + len(lines) - 1 for file, lines in enumerate(files)}, b""
        for count, (line, place) in enumerate(placed[: len(places)], 1):
            if len(expected + line) > len(out):
                count -= 1
                break
            expected += line
            if place in lasts:
                break
        merger, last = kind(len(files), 2), placed[count - 1][1] if count else None
        for file in random.sample(range(len(files)), len(files)):
            merger.feed(file, memoryview(b"".join(files[file])), 100 * file)
        assert merger.merge(memoryview(out), places) == (len(expected), count, last // 100 if last in lasts else None)
        assert (out[: len(expected)], list(places[:count])) == (expected, [place for _, place in placed[:count]])
