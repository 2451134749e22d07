"""Writes the C declarations that follow from the Python source, so that nothing is declared twice.

    Command.pxd            each enum of a codes.py, with its named tests as inline functions
    records.pxd            each class marked @record, as a struct
    ListedTerms.pxd        the copying of an order's terms, from the table of fields
    exchange.market.pxi    what a module's .pxd includes: its cimports, imported numbers and plain tables

So `Command.BUY` is a C constant in a compiled module, and its .pxd need declare only its constants and classes.
"""

from __future__ import annotations

import ast
import enum
import importlib
import inspect
import re
import textwrap
from collections.abc import Iterable, Iterator
from pathlib import Path

from cda_check.model.fields import ORDER_COLUMNS, TERMS

C_TYPES = {"int": "i64", "Small": "i32", "Tiny": "signed char", "bool": "bint"}
HOMES = dict.fromkeys(("i32", "i64"), "cda_check.native.machine") | {"locate": "cda_check.native.pages"}
HOMES |= dict.fromkeys(("machine", "endian"), "cda_check.native")
PREAMBLE = "from libc.stdint cimport INT64_MIN as NONE\nfrom cda_check.native.machine cimport i32, i64\n\n"
PAGED_TABLE = """
@cython.final
cdef class {table}(Pages):
    cdef inline {record}Record* at(self, i64 slot) noexcept nogil:
        return <{record}Record*>locate(self, slot, sizeof({record}Record))
"""
ORDER_BATCH = """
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
    sources = {path: ast.parse(path.read_bytes()) for path in sorted(package.rglob("*.py"))}
    records = [
        node
        for module in sources.values()
        for node in module.body
        if isinstance(node, ast.ClassDef) and _is_record(node)
    ]
    headers = {f"{kind.__name__}.pxd": PREAMBLE + "".join(_enum(kind)) for kind in _enums(package)}
    headers["ListedTerms.pxd"] = _listed_terms()
    # Where each name can be cimported from.
    homes = dict.fromkeys((name.removesuffix(".pxd") for name in headers), "generated")
    homes |= dict.fromkeys((f"{node.name}Record" for node in records), "generated.records") | HOMES

    numbers = set(_numbers(sources.values()))
    by_hand = {path: path.with_suffix(".pxd").read_text() for path in sources if path.with_suffix(".pxd").exists()}
    made = {path: "".join(_classes(sources[path], text)) for path, text in by_hand.items()}
    for path, text in by_hand.items():
        homes |= dict.fromkeys(re.findall(r"^cdef class (\w+)", made[path] + text, re.MULTILINE), _module(path))
    for path, text in by_hand.items():
        if included := re.match(r'include "generated/(.+)"', text):
            cimports = _cimports(path, sources[path], made[path] + text, homes)
            headers[included[1]] = cimports + "".join(_constants(sources[path], numbers)) + made[path]
    return headers | {"records.pxd": PREAMBLE + "".join(map(_struct, records)), "__init__.pxd": ""}


def _module(path: Path) -> str:
    return ".".join(path.with_suffix("").parts)


def _classes(module: ast.Module, by_hand: str) -> Iterator[str]:
    """Yields the C classes that the .pxd leaves to us."""
    for node in module.body:
        if isinstance(node, ast.ClassDef) and not re.search(rf"cdef class {node.name}\b", by_hand):
            if node.name == "OrderBatch":
                yield ORDER_BATCH.format(columns=", ".join(ORDER_COLUMNS))
            for statement in node.body:
                match statement:
                    case ast.Assign([ast.Name("kind")], ast.Name(record)):
                        yield PAGED_TABLE.format(table=node.name, record=record)


def _cimports(path: Path, module: ast.Module, declarations: str, homes: dict[str, str]) -> str:
    """Returns a cimport for each name that the declarations use, or that the module imports."""
    imported = {each.name for node in module.body if isinstance(node, ast.ImportFrom) for each in node.names}
    names = (imported | set(re.findall(r"\w+", declarations))) & homes.keys()
    lines = [f"from {homes[name]} cimport {name}\n" for name in sorted(names) if homes[name] != _module(path)]
    return "cimport cython\n" + "".join(lines)


def _numbers(modules: Iterable[ast.Module]) -> Iterator[str]:
    """Yields the constants that are whole numbers. The modules are not imported, as the build has no pyarrow."""
    for statement in (statement for module in modules for statement in module.body):
        match statement:
            case ast.Assign([ast.Name(name)], value) if re.fullmatch(r"[-+*<()\d_ ]+", ast.unparse(value)):
                yield name


def _constants(module: ast.Module, numbers: set[str]) -> Iterator[str]:
    """Yields a C variable for each of these numbers that the module imports, such as NONE."""
    imported = (each.name for node in module.body if isinstance(node, ast.ImportFrom) for each in node.names)
    return (f"cdef i64 {name}\n" for name in imported if name in numbers)


def write(headers: dict[str, str], folder: Path) -> bool:
    """Writes them into the folder, and returns whether any has changed."""
    folder.mkdir(parents=True, exist_ok=True)
    changed = [name for name in headers if not (folder / name).exists() or (folder / name).read_text() != headers[name]]
    for name in changed:
        (folder / name).write_text(headers[name])
    return bool(changed)


def _enums(package: Path) -> Iterator[type[enum.Enum]]:
    for path in sorted(package.rglob("codes.py")):
        module = importlib.import_module(_module(path))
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
