"""The value of a module's constant, which must be the same in Python and in the compiled module.

There C does the sums: it truncates a quotient, wraps a product, and has its own ideas of a shift or a power. So only
what cannot differ is accepted.
"""

from __future__ import annotations

import ast
import operator
from collections.abc import Callable, Mapping

from proof.trusted.state import Refused, require

_SUMS: dict[type[ast.AST], Callable[[int, int], int]] = {
    ast.Add: operator.add,
    ast.Sub: operator.sub,
    ast.Mult: operator.mul,
}


def value_of(node: ast.expr, scope: Mapping[str, object]) -> int | str:
    """Returns a text, or a whole number of which every step fits 64 bits."""
    match node:
        case ast.Constant(str(text)):
            return text
        case ast.UnaryOp(ast.USub(), ast.BinOp(ast.Constant(2), ast.Pow(), ast.Constant(63))):
            return -(2**63)
    return _number(node, scope)


def _number(node: ast.expr, scope: Mapping[str, object]) -> int:
    value: object
    match node:
        case ast.Constant(literal):
            value = literal
        case ast.Name(name):
            value = scope.get(name)
        case ast.UnaryOp(ast.USub(), operand):
            value = -_number(operand, scope)
        case ast.BinOp(left, kind, right) if type(kind) in _SUMS:
            value = _SUMS[type(kind)](_number(left, scope), _number(right, scope))
        # Cython works these out exactly, before C sees them.
        case ast.BinOp(ast.Constant() as left, ast.LShift() | ast.Pow() as kind, ast.Constant() as right):
            base, places = _number(left, scope), _number(right, scope)
            require(places < 64, f"`{ast.unparse(node)}` is too large")
            value = base << places if isinstance(kind, ast.LShift) else base**places
        case _:
            raise Refused(f"`{ast.unparse(node)}` is not understood, as C may work it out otherwise than Python")
    if type(value) is not int or abs(value) >= 2**63:
        raise Refused(f"`{ast.unparse(node)}` is not a whole number that fits 64 bits")
    # Cython can write a sum of literals as -0xFFFFFFFE, which is unsigned in C and so comes to 2.
    has_name = any(isinstance(each, ast.Name) for each in ast.walk(node))
    require(has_name or value > -(2**31), f"`{ast.unparse(node)}` may lose its sign in C; negate a name instead")
    return value
