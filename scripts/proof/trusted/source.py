"""Reads the Python files. Each name is bound once and nothing runs on import, so a name means what is read here."""

from __future__ import annotations

import ast
import re
from dataclasses import dataclass, field
from typing import Any

from proof.trusted import constants
from proof.trusted.state import Refused, require

# Modelled by hand, or only named.
FOREIGN = {
    "cda_check.native": ["machine"],
    "cda_check.native.records": ["Small", "allocate", "record", "zeros"],
    "cda_check.exchange.engines.interface": ["Engine", "Matching"],
    "cda_check.model.errors": ["CheckError"],
}
RESERVED = {"self", "super", "min", "int", "ctypes", "result", *(name for names in FOREIGN.values() for name in names)}
_WIDTHS = {"int": 64, "Small": 32}

Scope = dict[str, Any]  # a module's names. All but its constants are None


@dataclass(frozen=True)
class Method:
    name: str  # with its class
    file: str
    node: ast.FunctionDef
    scope: Scope

    def parameters(self) -> list[str]:
        return [each.arg for each in self.node.args.args[1:]]

    def only_raises(self) -> bool:
        return len(self.node.body) == 1 and isinstance(self.node.body[0], ast.Raise)


def stored_in(node: ast.AST) -> list[str]:
    return [each.id for each in ast.walk(node) if isinstance(each, ast.Name) and isinstance(each.ctx, ast.Store)]


def without_docstrings(tree: ast.Module) -> ast.Module:
    for node in ast.walk(tree):
        if isinstance(node, ast.Module | ast.ClassDef | ast.FunctionDef) and ast.get_docstring(node) is not None:
            node.body = node.body[1:] or [ast.copy_location(ast.Pass(), node.body[0])]
    return tree


def module_of(file: str) -> str:
    return file.rsplit(".", 1)[0].replace("/", ".")


@dataclass
class Source:
    methods: dict[str, Method] = field(default_factory=dict)
    bases: dict[str, list[str]] = field(default_factory=dict)
    records: dict[str, dict[str, int]] = field(default_factory=dict)  # each field's bits
    scopes: dict[str, Scope] = field(default_factory=lambda: {key: dict.fromkeys(FOREIGN[key]) for key in FOREIGN})

    def read(self, file: str, text: str) -> None:
        require(not re.search(r"#\s*(cython|distutils)\s*:|#.*coding[:=]", text), f"{file}: a compiler directive")
        require(not re.search(r"[\x00-\x09\x0b-\x1f]", text), f"{file}: a tab or another control character")
        tree = without_docstrings(ast.parse(text, file))
        _require_plain_names(tree, file)
        require(not any(isinstance(node, ast.Global) for node in ast.walk(tree)), f"{file}: a global statement")
        if any(isinstance(node, ast.FunctionDef | ast.ClassDef) for node in tree.body):
            require(ast.unparse(tree.body[0]) == "from __future__ import annotations", f"{file}: annotations would run")
        scope = self.scopes[module_of(file)] = {}
        for node in tree.body:
            try:
                self._take(node, file, scope)
            except Refused as cause:
                raise Refused(f"{file}:{node.lineno}: {cause}") from None
        for method in (each for each in self.methods.values() if each.file == file):
            names = {*stored_in(method.node), *method.parameters()}
            require(not names & (RESERVED | scope.keys()), f"{file}: {method.name} hides a name")

    def resolve(self, owner: str, name: str) -> Method:
        found = [key for kind in (owner, *self.bases.get(owner, ())) if (key := f"{kind}.{name}") in self.methods]
        require(found, f"{owner} has no method {name}")
        return self.methods[found[0]]

    def _take(self, node: ast.stmt, file: str, scope: Scope) -> None:
        def define(name: str, value: object = None) -> None:
            require(name not in scope and name not in RESERVED, f"{name} is bound twice")
            scope[name] = value

        match node:
            case ast.Import([ast.alias("ctypes", None)]) | ast.ImportFrom(
                "__future__", [ast.alias("annotations", None)]
            ):
                pass
            case ast.ImportFrom(str(module), names, 0) if module in self.scopes:
                for each in names:
                    is_plain = each.name in self.scopes[module] and each.name not in scope and not each.asname
                    require(is_plain, f"the import of {each.name}")
                    scope[each.name] = self.scopes[module][each.name]
            case ast.Assign([ast.Name(name)], value):
                define(name, constants.value_of(value, scope))
            case ast.FunctionDef(name, ast.arguments(defaults=[], kw_defaults=[]), _, []):  # no method can call it
                define(name)
            case ast.ClassDef(name, [ast.Attribute(ast.Name("ctypes"), "Structure")], [], body, [ast.Name("record")]):
                define(name)
                require(name not in self.records, f"a second {name}")
                self.records[name] = dict(map(_field, body))
            case ast.ClassDef(name, [] | [ast.Name()] as bases, [], body, []):
                define(name)
                require(name not in self.bases, f"a second {name}")
                self.bases[name] = list(map(ast.unparse, bases))
                require(all(self.bases.get(base) == [] for base in self.bases[name]), f"the base of {name}")
                for member in body:
                    self._add_method(name, member, file, scope)
            case _:
                raise Refused(f"`{ast.unparse(node)}` is not understood")

    def _add_method(self, owner: str, node: ast.stmt, file: str, scope: Scope) -> None:
        match node:
            case ast.FunctionDef(name, ast.arguments([], [ast.arg("self"), *_], None, [], [], None, []), _, []):
                method = Method(f"{owner}.{name}", file, node, scope)
                require(method.name not in self.methods, f"a second {method.name}")
                self.methods[method.name] = method
            case _:
                raise Refused(f"`{ast.unparse(node)}` in {owner} is not understood")


def _require_plain_names(tree: ast.Module, file: str) -> None:
    """Refuses names that are not what they seem: Python renames `__x` in a class, and calls `__x__` by itself."""
    for node in ast.walk(tree):
        for name in filter(None, (getattr(node, part, None) for part in ("id", "attr", "name", "arg"))):
            is_plain = name == "__init__" or (name.isascii() and not name.startswith("__"))
            require(is_plain, f"{file}:{getattr(node, 'lineno', 1)}: the name {name} is not understood")
        if isinstance(node, ast.ClassDef):  # or its methods' names in C could pass for another class's
            require(re.fullmatch("[A-Z][A-Za-z]+", node.name), f"{file}: the name {node.name} is not understood")


def _field(node: ast.stmt) -> tuple[str, int]:
    match node:
        case ast.AnnAssign(ast.Name(name), ast.Name(width), None) if width in _WIDTHS:
            return name, _WIDTHS[width]
    raise Refused(f"the field `{ast.unparse(node)}` is not understood")
