"""Odd cells that take a faster way than their neighbours' must still mean what the parsers say."""

import json
from datetime import UTC, datetime, timedelta
from random import Random

import pytest

from cda_check.logs.decode.notation import Notation
from cda_check.logs.decode.raw import Column, Refused
from cda_check.logs.decode.times import Times
from cda_check.model import Settings
from cda_check.sources.spans import Spans

FORMS = [
    "%d/%m/%Y %H:%M:%S.%f",
    "%d-%b-%Y %I:%M:%S,%f %p",
    "%a %b %d %H:%M:%S UTC %Y",
    "%d.%m.%Y %H:%M:%S:%f +0000",
    "%d/%m/%y %H:%M",
]


def read(cells):
    times = Times(Settings(), Notation(",", ".", "day-first"))
    wholes, fractions = times.moments("timestamp", Column(Spans.of([cell.encode() for cell in cells])))
    return list(zip(wholes, fractions or [0] * len(cells), strict=True))


@pytest.mark.parametrize("form", FORMS)
def test_times_in_any_form(form):
    random, start = Random(form), datetime(2024, 1, 31, 23, 57, tzinfo=UTC)
    moments = [start + timedelta(microseconds=random.randrange(300 * 10**6)) for _ in range(500)]
    expected = [
        (int(each.timestamp()) - each.second * ("%S" not in form), each.microsecond * 10**12 * ("%f" in form))
        for each in moments
    ]
    assert read([each.strftime(form) for each in moments]) == expected


@pytest.mark.parametrize("clock", ["24:00:01", "09:30:61", "09:30:5", "09:30:00.", "09:30:001"])
def test_a_bad_time_beside_a_good_one_of_its_minute(clock):
    with pytest.raises(Refused) as refused:
        read([f"31/01/2024 {clock[:5]}:00", f"31/01/2024 {clock}"])
    assert refused.value.row == 1


@pytest.mark.parametrize("every", [1, 500])
def test_escapes_and_odd_lines_in_json(shell, every):
    names = ['a/"b"', "é\\", "価格", "😀", "plain"]
    lines, expected = [], []
    for at in range(6000):
        name = names[at % 5] if at % every < 5 else "plain"
        pair = [{"command": side, "id": f"{name}{side}{at}", "quantity": 1, "price": 5} for side in ("buy", "sell")]
        lines += [
            json.dumps(pair[0]).replace("/", "\\/"),
            json.dumps(pair[1], separators=(",\t" if at % 500 == 7 else ",", ":")),
        ]
        lines += ["# a remark"] * (at % 700 == 9)
        expected.append(
            json.dumps(
                {"bid_id": pair[0]["id"], "ask_id": pair[1]["id"], "quantity": 1, "price": 5}, ensure_ascii=False
            )
        )
    assert shell.findings("\n".join([*lines, ""]), "\n".join([*expected, ""])) == []
    assert f"orders.csv:{len(lines) - 5000}:" in shell.error(
        "\n".join([*lines[:-5001], lines[-5001][:-1], *lines[-5000:]]), []
    )
