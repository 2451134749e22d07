"""The engine's files, read and checked against each other."""

from __future__ import annotations

import ast
import hashlib
from collections.abc import Mapping
from pathlib import Path

from proof.trusted import widths
from proof.trusted.header import Headers, logical_lines
from proof.trusted.source import Source, without_docstrings
from proof.trusted.state import require
from proof.trusted.theorem import ENGINE, LADDERS, PARAMETERS

CONSTANTS = "cda_check/model/integers.py"
MODULES = [
    "cda_check/exchange/engines/ladder.py",
    "cda_check/exchange/engines/port.py",
    "cda_check/exchange/engines/native.py",
]
HEADERS = [module.removesuffix(".py") + ".pxd" for module in MODULES]
# `top_bit`, `prefetch`, `allocate` and `zeros` are modelled by hand. Compare them again before you change a digest.
MODELLED = {"cda_check/native/machine.pxd": "866c1a3ea9217cc0", "cda_check/native/records.py": "1e2b0e0600259faa"}


def texts_under(root: Path) -> dict[str, str]:
    for module in (CONSTANTS, *MODULES, "cda_check/native/records.py"):
        for suffix in (".pyx", *[".pxd"] * (module not in MODULES)):
            require(not (root / module).with_suffix(suffix).exists(), f"a {suffix} file would change {module}")
        require(not (root / module).with_suffix("").exists(), f"a folder of the same name would hide {module}")
    return {file: (root / file).read_text(encoding="utf-8") for file in (CONSTANTS, *MODULES, *HEADERS, *MODELLED)}


def digest(file: str, text: str) -> str:
    if file.endswith(".py"):
        text = ast.unparse(without_docstrings(ast.parse(text)))
    return hashlib.sha256(repr(list(logical_lines(text + "\n"))).encode()).hexdigest()[:16]


class Program:
    def __init__(self, texts: Mapping[str, str]) -> None:
        for file, known in MODELLED.items():
            found = digest(file, texts[file])
            require(found == known, f"{file} is modelled by hand, and has changed; its digest is now {found}")
        self.source, self.headers = Source(), Headers()
        for file in (CONSTANTS, *MODULES):
            self.source.read(file, texts[file])
        for file in HEADERS:
            self.headers.read(file, texts[file], self.source)
        for name, parameters in PARAMETERS.items():
            is_same = self.source.resolve(ENGINE, name).parameters() == parameters.split()
            require(is_same, f"{ENGINE}.{name} must take: {parameters}")
        self.bits = widths.read(widths.generate(texts, MODULES))
        self.numbers: dict[str, int] = {}  # the bits of each key of the heap
        self.tables: dict[str, str | None] = {}
        for owner in (ENGINE, LADDERS):
            for kind in (owner, *self.source.bases[owner]):
                self._lay_out(owner, kind)

    def fields(self) -> dict[str, bool]:
        """Returns the keys of the heap, less the ghosts, and whether each is a column."""
        return {key: key.count(".") == 2 for key in self.numbers} | {table + "#": False for table in self.tables}

    def width(self, name: str) -> int:
        require(name in self.bits, f"in C, {name} is not a signed integer")
        return self.bits[name]

    def _lay_out(self, owner: str, kind: str) -> None:
        def key(field: str) -> str:
            found = f"{owner}.{field.split('.')[1]}"
            require(found not in self.numbers and found not in self.tables, f"a second {found}")
            return found

        for field in self.headers.numbers:
            if field.startswith(kind + "."):
                self.numbers[key(field)] = self.width(field)
        for field, record in self.headers.tables.items():
            if field.startswith(kind + "."):
                table = key(field)
                self.tables[table] = record
                fields = self._fields(record) if record else {"item": 32}
                self.numbers |= {f"{table}.{name}": bits for name, bits in fields.items()}

    def _fields(self, record: str) -> dict[str, int]:
        in_c = [(name.split(".")[1], bits) for name, bits in self.bits.items() if name.startswith(f"{record}Record.")]
        require(in_c == list(self.source.records.get(record, {}).items()), f"{record} differs from its struct in C")
        return dict(in_c)
