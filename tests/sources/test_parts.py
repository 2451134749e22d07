"""No part, stream or link of a log is passed over in silence."""

import bz2
import gzip
import lzma
import os
from pathlib import Path

import pyarrow as pa
import pytest

from tests.conftest import TRADE_HEADER, book, posix
from tests.sources.test_forms import parquet, zipped

ORDERS = book("sell,1,5,10 buy,2,5,10")
RIGHT, BOGUS = (f"{TRADE_HEADER}\n{row}\n" for row in ("2,1,5,10", "7,8,500,10"))


def folder(name, **files):
    for path, content in files.items():
        Path(name, path).parent.mkdir(parents=True, exist_ok=True)
        Path(name, path).write_bytes(content.encode() if isinstance(content, str) else content)
    return Path(name)


def typed(text):
    return parquet([line.split(",") for line in text.split()])


@pytest.mark.parametrize(
    "pack", [gzip.compress, bz2.compress, lzma.compress, lambda data: pa.compress(data, "zstd", True)]
)
def test_a_damaged_later_stream(shell, pack):
    first, second = pack(RIGHT.encode()), pack(b"7,8,500,10\n")
    for at in (0, 1, len(second) // 2):
        damaged = second[:at] + bytes([second[at] ^ 0xFF]) + second[at + 1 :]
        assert shell.check(ORDERS, first + damaged).code != 0
    assert "cut short" in shell.error(ORDERS, first + second[:-5])


@pytest.mark.parametrize("form", [typed, zipped])
def test_files_that_cannot_be_joined(shell, form):
    for parts in ((RIGHT, BOGUS), (BOGUS, RIGHT), (BOGUS + "7,8,1,1\n" * 50, RIGHT)):
        assert "joined" in shell.error(ORDERS, b"".join(map(form, parts)))


def test_a_zstd_window_that_is_too_long_is_no_damage(shell):
    frame = b"\x28\xb5\x2f\xfd\x00\xa8" + (8 * len(ORDERS) + 1).to_bytes(3, "little") + ORDERS.encode()
    found = shell.check(frame, RIGHT)
    assert found.code == 0 or "--long" in found.err


def test_a_finding_names_its_part(shell):
    orders = folder("orders", **{"9.csv": book("sell,1,5,10"), "10.csv": "price,quantity,id,command\n10,5,2,buy\n"})
    (finding,) = shell.report(orders, "")["findings"]
    assert (Path(finding["order_file"]), finding["order_line"]) == (orders / "10.csv", 2)
    assert f"line 2 of {orders / '9.csv'}" in finding["message"]


def test_parts_must_have_the_same_fields(shell):
    trades = folder("trades", a=RIGHT, b="bid_id,ask_id,quantity\n7,8,1\n")
    assert "only one has a price" in shell.error(ORDERS, trades)


@posix
def test_links_are_followed_or_refused(shell):
    trades, cold = folder("trades", **{"day=1/part": typed(RIGHT)}), folder("cold", part=typed(BOGUS))
    (trades / "day=2").symlink_to(cold.resolve())
    assert shell.check(ORDERS, trades).code == 1
    assert "is one of the inputs" in shell.error(ORDERS, trades, "--json", "cold/part")
    (cold / "loop").symlink_to(trades.resolve())
    assert "would count twice" in shell.error(ORDERS, trades)
    (cold / "loop").unlink()
    (cold / "broken").symlink_to("absent")
    assert "broken: cannot be read" in shell.error(ORDERS, trades)


def test_a_hidden_file_is_a_caveat_unless_it_is_a_marker(shell):
    trades = folder("trades", part=RIGHT, _SUCCESS="", **{".part.crc": "x"})
    assert shell.check(ORDERS, trades, "--strict").code == 0
    assert "_late.csv" in shell.error(ORDERS, folder("trades", **{"_late.csv": BOGUS}), "--strict")


@pytest.mark.parametrize("form", [typed, str])
@pytest.mark.parametrize(("owner", "code"), [("__HIVE_DEFAULT_PARTITION__", 0), ("NAT", 1)])
def test_keys_in_a_parts_path(shell, form, owner, code):
    orders = folder("orders", **{f"owner={owner}/part": form(ORDERS)})
    assert shell.check(orders, RIGHT, "--self-trade", "cancel-both").code == code


@pytest.mark.skipif(os.uname().sysname != "Linux", reason="other systems refuse such a name")
def test_a_parquet_file_whose_name_is_not_utf8(shell):
    path = Path(os.fsdecode(b"caf\xe9.parquet"))
    path.write_bytes(typed(ORDERS))
    assert shell.findings(path, RIGHT) == []
