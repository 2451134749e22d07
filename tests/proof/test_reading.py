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
    return headers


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
    ],
)
def test_refused_on_sight(name):
    with pytest.raises(Refused, match=r"^cda_check/[\w/]+\.p"):
        read(MUTANTS[name].applied_to(TEXTS))


@pytest.mark.parametrize(
    ("name", "is_same"), [("comments and formatting", True), ("short top_bit", False), ("8-bit Small", False)]
)
def test_only_code_changes_a_digest(name, is_same):
    texts = MUTANTS[name].applied_to(TEXTS)
    assert ({file: digest(file, texts[file]) for file in MODELLED} == MODELLED) == is_same
    assert read(texts) == read(TEXTS)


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
