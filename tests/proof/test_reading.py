"""What the prover reads, and what it refuses. `scripts/prove --doubts` tries whole engines."""

import pytest
from proof import doubts
from proof.trusted import widths
from proof.trusted.header import Headers
from proof.trusted.program import CONSTANTS, HEADERS, MODELLED, MODULES, digest, texts_under
from proof.trusted.source import Source
from proof.trusted.state import Refused

from tests.conftest import ROOT

TEXTS = texts_under(ROOT)
MUTANTS = {mutant.name: mutant for mutant in doubts.mutants()}


def read(texts):
    source, headers = Source(), Headers()
    for file in (CONSTANTS, *MODULES):
        source.read(file, texts[file])
    for file in HEADERS:
        headers.read(file, texts[file], source)
    return source, headers


def test_every_mutant_still_applies():
    assert all(mutant.applied_to(TEXTS) != TEXTS for mutant in MUTANTS.values())


@pytest.mark.parametrize(
    "name",
    [
        "parameters swapped",
        "import under another name",
        "constant bound again",
        "C constant never bound",
        "min is max",
        "method replaced",
        "32-bit local",
        "a directive",
        "a quotient that C truncates",
        "a product that C wraps",
        "a difference that loses its sign",
        "a constant that Python renames",
        "a later constant widens a local",
        "a method that Cython calls",
        "a class that lends its widths",
        "a struct that lends its widths",
        "machine in Python",
    ],
)
def test_refused_on_sight(name):
    with pytest.raises(Refused, match=r"^cda_check/[\w/]+\.p"):
        read(MUTANTS[name].applied_to(TEXTS))


def constant(text):
    source = Source()
    source.read("sample.py", f"BIG = 10**18\nTWO = 2\nVALUE = {text}\n")
    return source.scopes["sample"]["VALUE"]


@pytest.mark.parametrize(
    ("text", "value"), [("1 << 31", 2_147_483_648), ("-BIG * 9 + TWO", -8_999_999_999_999_999_998), ("'a'", "a")]
)
def test_constants_that_are_the_same_in_c(text, value):
    assert constant(text) == value


@pytest.mark.parametrize(
    "text",
    [
        *("-1 // TWO", "-1 % TWO", "BIG / TWO", "TWO << 64", "TWO**62", "2**-1", "1 << 63", "-1 >> TWO", "~TWO"),
        *("BIG * 16 - BIG * 15", "BIG * 9 + BIG - BIG", "True", "1e3", "'a' * 2", "OTHER", "9**9**9"),
        *("2 - 4294967296", "-(2**31 + 7)"),
    ],
)
def test_constants_that_may_differ_in_c_are_refused(text):
    with pytest.raises(Refused):
        constant(text)


@pytest.mark.parametrize(
    ("name", "is_same"), [("comments and formatting", True), ("short top_bit", False), ("8-bit Small", False)]
)
def test_only_code_changes_a_digest(name, is_same):
    texts = MUTANTS[name].applied_to(TEXTS)
    assert ({file: digest(file, texts[file]) for file in MODELLED} == MODELLED) == is_same
    assert read(texts)[1] == read(TEXTS)[1]


def test_widths_come_from_the_generated_c():
    module = "cda_check/exchange/engines/sample.py"
    source = [
        "class Sample:",
        "  def step(self, wide):",
        "    small = self.narrow",
        "    big = wide",
        "    return big + small",
    ]
    header = ["from cda_check.native.machine cimport i32, i64", "cdef class Sample:", "  cdef i32 narrow"]
    header += ["  cdef unsigned int odd", "  cdef i64 step(self, i64 wide) noexcept nogil"]
    texts = TEXTS | {module: "\n".join(source), module.replace(".py", ".pxd"): "\n".join(header)}
    found = widths.read(widths.generate(texts, [module]))
    assert found == {
        "Sample.narrow": 32,
        "Sample.step.wide": 64,
        "Sample.step.small": 32,
        "Sample.step.big": 64,
        "Sample.step.result": 64,
    }
