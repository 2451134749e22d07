"""What an expression means. Each index must be in bounds, and each sum must fit the type in which C works it out."""

from __future__ import annotations

import ast
import operator
from collections.abc import Callable
from itertools import count, pairwise
from typing import NamedTuple

import z3
from z3 import And, If, Implies, IntVal, Not, Or

from proof.trusted import bits
from proof.trusted.program import Program
from proof.trusted.source import Method, stored_in
from proof.trusted.state import Clauses, Column, Refused, State, Term, Z, require

_SCATTER = z3.Function("scatter", Z, Z, Z)  # of which nothing is known
_OPERATORS: dict[type[ast.AST], Callable[[Term, Term], Term]] = {
    ast.Add: operator.add,
    ast.Sub: operator.sub,
    ast.Mult: operator.mul,
    ast.Lt: operator.lt,
    ast.LtE: operator.le,
    ast.Gt: operator.gt,
    ast.GtE: operator.ge,
    ast.Eq: operator.eq,
    ast.NotEq: operator.ne,
}


class Obligation(NamedTuple):
    name: str  # the file, line, function and clause
    facts: list[Term]
    goal: Term


class Frame(NamedTuple):
    owner: str  # the class of `self`
    method: Method
    entry: State
    returns: list[tuple[State, int]]  # with their lines


def truth(value: Term) -> Term:
    return value if z3.is_bool(value) else value != 0


def fits(value: Term, width: int) -> Term:
    return And(value >= -(2 ** (width - 1)), value < 2 ** (width - 1))


def not_understood(node: ast.AST) -> Refused:
    return Refused(f"`{ast.unparse(node)}` is not understood")


class Expressions:
    """An obligation may use the facts that were known when it arose, and no later ones."""

    def __init__(self, program: Program) -> None:
        self.program = program
        self.facts: list[Term] = []
        self.obligations: list[Obligation] = []
        self.stack: list[Frame] = []
        self.line = 0
        self.serial = count()
        self.unmade: set[str] = set()  # links that `__init__` has yet to fill

    def call(self, owner: str, method: Method, arguments: list[ast.expr], state: State) -> Term:
        raise NotImplementedError

    def where(self) -> str:
        method, proved = self.stack[-1].method, self.stack[0].method
        return f"{method.file}:{self.line}: {method.name}" + (f", in {proved.name}" if method is not proved else "")

    def fresh(self, name: str, like: Term) -> Term:
        name = f"{name}@{next(self.serial)}"  # which no bound variable can be called
        return Column(z3.Function(name, Z, Z)) if isinstance(like, Column) else z3.Const(name, like.sort())

    def assume(self, state: State, clauses: Clauses) -> None:
        self.facts += [Implies(state.guard, clause) for clause in clauses.values()]

    def prove(self, state: State, when: str, clauses: Clauses) -> None:
        for name, goal in clauses.items():
            self.obligations.append(Obligation(f"{self.where()}: {when}{name}", [*self.facts, state.guard], goal))

    def check(self, state: State, node: ast.AST, what: str, goal: Term) -> None:
        if not z3.is_true(z3.simplify(goal)):
            self.prove(state, "", {f"`{ast.unparse(node)}` {what}": goal})

    def require_unchanged(self, before: State, after: State, but: tuple[str, ...]) -> None:
        for key, value in before.heap.items():
            require(key.startswith(but) or after.heap[key] is value, f"{key} may not change here")

    def value(self, node: ast.expr, state: State) -> Term:
        """`and`, `or`, `not` and comparisons give a Bool, which is refused wherever a number is needed."""
        match node:
            case ast.Constant(int(number)) if (
                type(number) is int and number < 2**31
            ):  # as wide as `_width` takes it to be
                return IntVal(number)
            case ast.Name(name):
                return self._named(name, state)
            case ast.Attribute() | ast.Subscript():
                key, index = self.place(node, state)
                return state.heap[key] if index is None else state.heap[key][index]
            case ast.UnaryOp(ast.Not(), operand):
                return Not(truth(self.pure(operand, state)))
            case ast.UnaryOp(ast.USub(), operand):
                return self._exact(node, -self.number(operand, state), state)
            case ast.BoolOp(kind, [first, *others]):
                so_far = truth(self.pure(first, state))
                for other in others:
                    if isinstance(kind, ast.And):
                        so_far = And(so_far, truth(self.pure(other, state, so_far)))
                    else:
                        so_far = Or(so_far, truth(self.pure(other, state, Not(so_far))))
                return so_far
            case ast.IfExp(condition, then, otherwise):
                test = truth(self.pure(condition, state))
                one, other = self.pure(then, state, test), self.pure(otherwise, state, Not(test))
                require(one.sort() == other.sort(), f"`{ast.unparse(node)}` is a number or a truth")
                return If(test, one, other)
            case ast.Compare(first, kinds, others) if all(type(kind) in _OPERATORS for kind in kinds):
                require(len(others) == 1 or not any(isinstance(each, ast.Call) for each in ast.walk(node)), "a call")
                pairs = pairwise(self.number(each, state) for each in (first, *others))
                return And(*(_OPERATORS[type(kind)](*pair) for kind, pair in zip(kinds, pairs, strict=True)))
            case ast.BinOp(left, ast.BitAnd(), ast.Constant(1)):
                return self.number(left, state) % 2
            case ast.BinOp(left, ast.BitAnd() | ast.BitXor() as kind, right):
                function = bits.AND if isinstance(kind, ast.BitAnd) else bits.XOR
                return function(self.number(left, state), self.number(right, state))
            case ast.BinOp(left, kind, right) if type(kind) in _OPERATORS:
                result = _OPERATORS[type(kind)](self.number(left, state), self.number(right, state))
                return self._exact(node, result, state)
            case ast.Call(ast.Name("min"), [left, right], []):
                one, other = self.number(left, state), self.number(right, state)
                return If(one < other, one, other)
            case ast.Call(ast.Attribute(ast.Name("machine"), "top_bit"), [operand], []):
                return bits.TOP_BIT(self.number(operand, state))
            case ast.Call(ast.Attribute(ast.Name("machine"), "scatter"), [key_node, salt], []):
                return _SCATTER(self.number(key_node, state), self.number(salt, state))
            case ast.Call(ast.Attribute(target, name), arguments, []):
                return self.call(*self.callee(target, name), arguments, state)
        raise not_understood(node)

    def pure(self, node: ast.expr, state: State, test: Term = True) -> Term:
        """Evaluated only if the test holds. It may change nothing, so C's order of evaluation cannot matter."""
        inner = state.copy(test)
        guard, result = inner.guard, self.value(node, inner)
        self.require_unchanged(state, inner, ())
        if inner.guard is not guard:  # what is known once a callee has returned
            state.guard = And(state.guard, Implies(test, inner.guard))
        return result

    def number(self, node: ast.expr, state: State) -> Term:
        result = self.pure(node, state)
        require(z3.is_int(result), f"`{ast.unparse(node)}` is used as a number")
        return result

    def callee(self, target: ast.expr, name: str) -> tuple[str, Method]:
        frame, source = self.stack[-1], self.program.source
        if ast.unparse(target) == "super()":
            bases = source.bases[frame.method.name.split(".")[0]]
            require(bases, "there is no base")
            return frame.owner, source.resolve(bases[0], name)
        owner, _ = self._key(target)
        return owner, source.resolve(owner, name)

    def place(self, node: ast.expr, state: State) -> tuple[str, Term]:
        """The key of a number in the heap, and its index if it has one."""
        key, index_node = self._key(node)
        table = key.rsplit(".", 1)[0]
        is_number = key in self.program.numbers and (table in self.program.tables) == (index_node is not None)
        require(is_number, f"`{ast.unparse(node)}` is not a number")
        if index_node is None:
            return key, None
        index = self.number(index_node, state)
        self.check(state, node, "is in bounds", And(index >= 0, index < state.heap[table + "#"]))
        return key, index

    def _key(self, node: ast.expr) -> tuple[str, ast.expr | None]:
        match node:
            case ast.Name("self"):
                return self.stack[-1].owner, None
            case ast.Attribute(ast.Subscript(ast.Attribute() as table, index), name):
                return f"{self._key(table)[0]}.{name}", index
            case ast.Subscript(ast.Attribute() as table, index):
                return f"{self._key(table)[0]}.item", index
            case ast.Attribute(ast.Name() | ast.Attribute() as owner, name):
                key = f"{self._key(owner)[0]}.{name}"
                require(key not in self.unmade, f"{key} is used before it is made")
                return self.program.headers.links.get(key, key), None
        raise not_understood(node)

    def _named(self, name: str, state: State) -> Term:
        method = self.stack[-1].method
        if name in method.parameters() or name in stored_in(method.node):
            require(name in state.local, f"{name} may have no value")
            return state.local[name]
        require(type(method.scope.get(name)) is int, f"{name} is not a number")
        return IntVal(method.scope[name])

    def _exact(self, node: ast.expr, result: Term, state: State) -> Term:
        width = self._width(node)
        is_least = width == 32 and z3.is_true(z3.simplify(result == -(2**31)))
        require(not is_least, f"`{ast.unparse(node)}` may lose its sign in C")  # as in constants.py
        self.check(state, node, f"fits {width} bits", fits(result, width))
        return result

    def _width(self, node: ast.expr) -> int:
        """The least that the expression can have in C."""
        method = self.stack[-1].method
        match node:
            case ast.Name(name):  # a constant is 64 bits wide, or a Python integer
                return 64 if name in method.scope else self.program.width(f"{method.name}.{name}")
            case ast.Attribute() | ast.Subscript():
                return self.program.numbers[self._key(node)[0]]
            case ast.UnaryOp(_, operand):
                return self._width(operand)
            case ast.BinOp(left, _, right):
                return max(self._width(left), self._width(right))
            case ast.IfExp(_, left, right) | ast.Call(ast.Name("min"), [left, right]):
                return min(self._width(left), self._width(right))
        return 32
