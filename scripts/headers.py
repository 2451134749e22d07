"""Writes the C declarations that follow from the Python source, so that nothing is declared twice.

    generated/Command.pxd     each enum of a codes.py, with its named tests as inline functions
    generated/records.pxd     each class marked @record, as a struct
    generated/Marks.pxi       each subclass of Pages, with the `at` that returns its record
    generated/OrderBatch.pxi  the columns of a batch, and
    generated/ListedTerms.pxd the copying of an order's terms, both from the table of fields

A .pxd file that says `from generated cimport Command` makes `Command.BUY` a C constant in its module.
"""

from __future__ import annotations

import ast
import enum
import importlib
import inspect
import textwrap
from collections.abc import Iterator
from pathlib import Path

from cda_check.model.fields import ORDER_COLUMNS, TERMS

C_TYPES = {"int": "i64", "Small": "i32", "Tiny": "signed char", "bool": "bint"}
PREAMBLE = "from libc.stdint cimport INT64_MIN as NONE\nfrom cda_check.native.machine cimport i32, i64\n\n"
PAGED_TABLE = """\
cimport cython
from cda_check.native.pages cimport Pages, locate
from generated.records cimport {record}Record

@cython.final
cdef class {table}(Pages):
    cdef inline {record}Record* at(self, long long slot) noexcept nogil:
        return <{record}Record*>locate(self, slot, sizeof({record}Record))
"""
ORDER_BATCH = """\
cdef class OrderBatch:
    cdef readonly i64 size
    cdef readonly frozenset names
    cdef readonly Ids id, orig_id
    cdef public const i64[::1] {columns}
"""
LISTED_TERMS = """\
from cda_check.exchange.batches cimport OrderBatch
from generated.records cimport TermsRecord

cdef inline void take(TermsRecord* terms, OrderBatch rows, i64 row) noexcept nogil:
{copies}
cdef inline i64 changed(TermsRecord* terms, OrderBatch rows, i64 row) noexcept nogil:
{tests}    return -1
"""


def of(package: Path) -> dict[str, str]:
    """Returns each header's text by its file name."""
    modules = [ast.parse(path.read_bytes()) for path in sorted(package.rglob("*.py"))]
    classes = [node for module in modules for node in module.body if isinstance(node, ast.ClassDef)]
    headers = {f"{kind.__name__}.pxd": PREAMBLE + "".join(_enum(kind)) for kind in _enums(package)}
    headers["records.pxd"] = PREAMBLE + "".join(_struct(node) for node in classes if _is_record(node))
    for node in classes:
        for statement in node.body:
            match statement:
                case ast.Assign([ast.Name("kind")], ast.Name(record)):
                    headers[f"{node.name}.pxi"] = PAGED_TABLE.format(table=node.name, record=record)
    batch = ORDER_BATCH.format(columns=", ".join(ORDER_COLUMNS))
    return headers | {"OrderBatch.pxi": batch, "ListedTerms.pxd": _listed_terms(), "__init__.pxd": ""}


def write(headers: dict[str, str], folder: Path) -> bool:
    """Writes them into the folder, and returns whether any has changed."""
    folder.mkdir(parents=True, exist_ok=True)
    changed = [name for name in headers if not (folder / name).exists() or (folder / name).read_text() != headers[name]]
    for name in changed:
        (folder / name).write_text(headers[name])
    return bool(changed)


def _enums(package: Path) -> Iterator[type[enum.Enum]]:
    for path in sorted(package.rglob("codes.py")):
        module = importlib.import_module(".".join(path.with_suffix("").parts))
        for kind in vars(module).values():
            if isinstance(kind, type) and issubclass(kind, enum.Enum) and kind.__module__ == module.__name__:
                yield kind


def _enum(kind: type[enum.Enum]) -> Iterator[str]:
    yield "cdef enum:\n"
    yield from (f"    {name} = {member.value}\n" for name, member in kind.__members__.items())
    for name, test in vars(kind).items():
        if isinstance(test, staticmethod) and not name.startswith("_"):
            match ast.parse(textwrap.dedent(inspect.getsource(test.__func__))).body:
                case [
                    ast.FunctionDef(
                        args=ast.arguments(args=[code]), body=[ast.Return() as body], returns=ast.Name(result)
                    )
                ]:
                    yield f"\ncdef inline {C_TYPES[result]} {name}(i64 {code.arg}) noexcept nogil:\n"
                    yield f"    {ast.unparse(body).replace(kind.__name__ + '.', '')}\n"


def _is_record(node: ast.ClassDef) -> bool:
    return "record" in map(ast.unparse, node.decorator_list)


def _struct(node: ast.ClassDef) -> str:
    fields = [
        (ast.unparse(each.annotation), ast.unparse(each.target))
        for each in node.body
        if isinstance(each, ast.AnnAssign)
    ]
    if "ListedTerms" in map(ast.unparse, node.bases):
        fields[:0] = [(term.width, term.name) for term in TERMS]
    return f"cdef struct {node.name}Record:\n" + "".join(f"    {C_TYPES[width]} {name}\n" for width, name in fields)


def _listed_terms() -> str:
    copies = [f"    terms.{term.name} = max({'NONE' if term.least else 0}, rows.{term.name}[row])\n" for term in TERMS]
    tests = [
        f"    if 0 < rows.{term.name}[row] != terms.{term.name}:\n        return {index}\n"
        for index, term in enumerate(TERMS)
        if term.must_repeat
    ]
    return PREAMBLE + LISTED_TERMS.format(copies="".join(copies), tests="".join(tests))
