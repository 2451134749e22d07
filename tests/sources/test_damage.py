"""Files that would abort the process or fill the disk, and what vendors put beside a log."""

import gzip
import subprocess
import sys
import zipfile
from pathlib import Path

import pytest

from tests.conftest import book
from tests.sources.test_parts import folder, typed

ORDERS = book("sell,1,5,10 buy,2,5,10")
FLIPPING = """
import pathlib, cda_check
sound = pathlib.Path("sound").read_bytes()
for at in range(len(sound) - 8 - int.from_bytes(sound[-8:-4], "little"), len(sound)):
    pathlib.Path("damaged").write_bytes(sound[:at] + bytes([sound[at] ^ 2]) + sound[at + 1:])
    try:
        cda_check.check("damaged", "trades")
    except cda_check.InputError as error:
        assert "damaged" in str(error)
"""


def test_a_damaged_parquet_footer_never_aborts_the_caller(shell):
    shell.file("sound", typed(ORDERS))
    shell.file("trades", ["2,1,5,10"])
    done = subprocess.run([sys.executable, "-c", FLIPPING], capture_output=True, text=True, check=False)
    assert done.returncode == 0, done.stderr


def test_unpacking_to_disk_has_a_limit(shell):
    bomb = gzip.compress(b"PAR1") + gzip.compress(b"x" * (16 << 20)) * 100
    assert "unpacks to more than 64 MiB and 50 times its own size" in shell.error(bomb, [])
    assert shell.findings(gzip.compress(typed(ORDERS)), ["2,1,5,10"]) == []


PAPERWORK = {
    "Vendor_Sample_ReadMe.txt": "Sample files\n\nThe columns are:\ncommand,id,quantity,price\n",
    "README.md": "# Data\nOrders, trades, and more.\n",
    "LICENSE": "All rights reserved.\n",
    "orders.csv.sha256": "0123abcd  orders.csv\n",
    "Layout.pdf": "%PDF-1.4\0",
    "Thumbs.db": "\0",
}


def test_a_vendors_paperwork_is_no_part(shell):
    assert shell.findings(folder("orders", **{"orders.csv": ORDERS}, **PAPERWORK), ["2,1,5,10"], "--strict") == []
    with zipfile.ZipFile("orders.zip", "w") as archive:
        for name, text in {"orders.csv": ORDERS, **PAPERWORK}.items():
            archive.writestr(f"day/{name}", text)
    assert shell.findings(Path("orders.zip"), ["2,1,5,10"]) == []


@pytest.mark.parametrize("name", ["readme.txt", "NOTICE", "x.sig"])
def test_rows_are_read_whatever_their_file_is_called(shell, name):
    orders = folder("orders", **{"1.csv": book("sell,1,5,10"), name: book("buy,2,5,10")})
    assert shell.findings(orders, ["2,1,5,10"]) == []
