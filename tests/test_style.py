"""The habits of the code that no linter holds."""

import ast
import enum
import importlib
import re
from collections import Counter

import field_tables

from tests.conftest import ROOT

PACKAGE = ROOT / "cda_check"
TREES = {path.relative_to(ROOT): ast.parse(path.read_bytes()) for path in sorted(PACKAGE.rglob("*.py"))}


def nodes(kind):
    return [(path, node) for path, tree in TREES.items() for node in ast.walk(tree) if isinstance(node, kind)]


def test_no_two_classes_share_a_name():
    names = Counter(node.name for _, node in nodes(ast.ClassDef))
    assert [name for name, count in names.items() if count > 1] == []


def test_codes_are_never_compared_by_order():
    modules = [importlib.import_module(".".join(path.with_suffix("").parts)) for path in TREES if path.stem == "codes"]
    enums = {name for module in modules for name, kind in vars(module).items() if isinstance(kind, enum.EnumType)}
    assert {"Command", "State", "Action", "Message"} <= enums

    def is_code(node):
        return isinstance(node, ast.Attribute) and ast.unparse(node.value) in enums

    ordered = [
        f"{path}:{node.lineno}"
        for path, node in nodes(ast.Compare)
        for test, *pair in zip(node.ops, [node.left, *node.comparators], node.comparators, strict=False)
        if isinstance(test, ast.Lt | ast.LtE | ast.Gt | ast.GtE) and any(map(is_code, pair))
    ]
    assert ordered == []


def test_each_folder_opens_with_a_few_sentences():
    folders = {path: ast.get_docstring(tree) or "" for path, tree in TREES.items() if path.name == "__init__.py"}
    assert [str(path) for path, text in folders.items() if len(re.findall(r"\.(\s|$)", text)) < 2] == []


def test_an_order_field_is_named_in_few_files():
    sources = [path for pattern in ("*.py", "*.pxd", "*.pyx") for path in PACKAGE.rglob(pattern)]
    field = re.compile("(?<!top.)(?<!rata.)minimum|min[-_ ]?q(uanti)?ty", re.I)
    naming = [path.name for path in sources if field.search(path.read_text())]
    assert len(naming) <= 8, naming


def test_the_manual_has_the_table_of_fields():
    page = field_tables.PAGE.read_text()
    assert "| `min_quantity` | `min_qty`" in page
    assert page == field_tables.rewritten(page), "run scripts/field_tables.py"
