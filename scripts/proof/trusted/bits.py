"""All that the proof knows of `&`, `^` and `top_bit`: six lemmas, proved on 64-bit vectors and used on integers.

A block is an aligned range of ranks, `lo` to `hi`, which bit `k` splits at `mid`. With `k` = 0 it is one rank.
"""

from __future__ import annotations

import operator
from collections.abc import Callable
from typing import NamedTuple

import z3
from z3 import And, If, Implies, Or

from proof.trusted.state import Term, Z

AND, XOR = z3.Function("bit_and", Z, Z, Z), z3.Function("bit_xor", Z, Z, Z)
TOP_BIT = z3.Function("top_bit", Z, Z)
BLOCK = z3.Function("block", Z, Z, Z, Z, z3.BoolSort())
_AROUND = [z3.Function(f"around_{part}", Z, Z, Z) for part in ("lo", "mid", "hi")]
FUNCTIONS = (AND, XOR, TOP_BIT, BLOCK, *_AROUND)


class Operations(NamedTuple):
    bit_and: Callable[..., Term]
    bit_xor: Callable[..., Term]
    top_bit: Callable[..., Term]
    is_block: Callable[..., Term]
    around: Callable[..., list[Term]]


class Lemma(NamedTuple):
    variables: list[Term]
    trigger: Term
    body: Term


def around(a: Term, b: Term) -> list[Term]:
    """The least block that holds both ranks."""
    return [part(a, b) for part in _AROUND]


def is_rank(*values: Term) -> Term:
    return And(*(And(value >= 0, value < 2**62) for value in values))


def is_in_half(lo: Term, mid: Term, hi: Term, low: Term, high: Term) -> Term:
    return Or(And(lo <= low, high < mid), And(mid <= low, high <= hi))


def axioms() -> list[Term]:
    lemmas = _lemmas(Operations(AND, XOR, TOP_BIT, BLOCK, around), *z3.Ints("a b lo mid hi k")).values()
    return [z3.ForAll(each.variables, each.body, patterns=[z3.MultiPattern(*each.trigger)]) for each in lemmas]


def on_vectors() -> dict[str, Term]:
    operations = Operations(operator.and_, operator.xor, _top_bit, _is_block, _around)
    return {name: each.body for name, each in _lemmas(operations, *z3.BitVecs("a b lo mid hi k", 64)).items()}


def _lemmas(bit: Operations, a: Term, b: Term, lo: Term, mid: Term, hi: Term, k: Term) -> dict[str, Lemma]:
    block, masked, differing = bit.is_block(lo, mid, hi, k), bit.bit_and(a, k), bit.bit_xor(a, b)
    top, (low, middle, high) = bit.top_bit(differing), bit.around(a, b)
    is_fork, are_two, is_single = And(block, k != 0), And(is_rank(a, b), a != b), And(lo == mid, mid == hi)

    shape = And(
        Implies(block, And(is_rank(lo, hi, k), If(k == 0, is_single, And(lo < mid, mid <= hi)))),
        Implies(And(is_rank(lo), k == 0, is_single), block),
    )
    branch = Implies(And(is_fork, lo <= a, a <= hi), (masked != 0) == (a >= mid))
    is_in_same_half = If(b < mid, And(lo <= a, a < mid), And(mid <= a, a <= hi))
    compare = Implies(And(is_fork, is_rank(a), lo <= b, b <= hi), (k > differing) == is_in_same_half)
    parts = And(low <= a, low <= b, a <= high, b <= high, (a < middle) != (b < middle))
    least = Implies(are_two, And(bit.is_block(low, middle, high, top), top != 0, parts))
    nested = Or(
        hi < low,
        high < lo,
        is_in_half(low, middle, high, lo, hi),
        is_in_half(lo, mid, hi, low, high),
        And(lo == low, mid == middle, hi == high),
    )
    return {
        "shape": Lemma([lo, mid, hi, k], [block], shape),
        "branch": Lemma([a, lo, mid, hi, k], [block, masked], branch),
        "compare": Lemma([a, b, lo, mid, hi, k], [block, differing], compare),
        "least": Lemma([a, b], [top], least),
        "nested": Lemma([a, b, lo, mid, hi, k], [block, top], Implies(And(are_two, block), nested)),
        "mask": Lemma([a, k], [masked], Implies(k >= 0, And(masked >= 0, masked <= k))),
    }


def _top_bit(value: Term) -> Term:
    """As in machine.pxd."""
    for shift in (1, 2, 4, 8, 16, 32):
        value |= value >> shift
    return value - (value >> 1)


def _is_block(lo: Term, mid: Term, hi: Term, k: Term) -> Term:
    is_fork = And(k & (k - 1) == 0, lo & (k | (k - 1)) == 0, mid == lo | k, hi == lo | k | (k - 1))
    return And(is_rank(lo, k), If(k == 0, And(lo == mid, mid == hi), is_fork))


def _around(a: Term, b: Term) -> list[Term]:
    k = _top_bit(a ^ b)
    lo = a & ~(k | (k - 1))
    return [lo, lo | k, lo | k | (k - 1)]
