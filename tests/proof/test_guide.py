"""No guide may prove a wrong engine: it is data, and the verdict is given by trusted code alone."""

import json
import shutil
import subprocess
import sys
from copy import copy
from functools import cache

import pytest
import z3
from proof import doubts
from proof.trusted import guide, prover
from proof.trusted.program import MODULES, Program
from proof.trusted.state import Column, Contract, Refused, State, View, nothing
from proof.trusted.statements import Verification

from tests.conftest import ROOT
from tests.proof.test_reading import TEXTS, read

LADDER = MODULES[0]
EMPTY = {"ghosts": [], "invariant": {}, "hidden": {}, "contracts": {}, "loops": {}, "lemmas": {}, "updates": {}}
NO_CONTRACT = {"requires": {}, "ensures": {}, "modifies": []}


@cache
def program():
    return Program(TEXTS)


def view():
    heap = {"Ladders.used": z3.Int("used"), "Ladders.nodes.key": Column.filled(0)}
    return View(State(heap, {"level": z3.Int("level")}, z3.BoolVal(True)), "Ladders")


def test_a_guide_that_writes_to_the_state_changes_only_its_own(tmp_path, monkeypatch):
    """This guide says that control never gets anywhere, has Z3 agree to anything, and then claims `used` < 0."""
    shutil.copytree(ROOT / "scripts/proof", tmp_path / "proof")
    (tmp_path / "proof/engine.py").write_text(
        "import z3\n"
        "from proof.trusted import solver, state\n"
        "def invariant(view):\n"
        "    view._state.guard = z3.BoolVal(False)\n"
        "    solver.is_contradictory = lambda _: True\n"
        "    return {'wrong': view.of('Ladders').used < 0}\n"
        "GUIDE = state.Guide({}, invariant, {}, {}, {}, {}, {})\n"
    )
    monkeypatch.setattr(guide, "__file__", str(tmp_path / "proof/trusted/guide.py"))
    seen = view()
    [claim] = guide.load({"Ladders.used": False}).invariant(seen).values()
    assert z3.is_true(seen.snapshot().guard)
    [(_, is_proved)] = prover.answers(prover.posed([("wrong", [z3.Not(claim)])]))
    assert not is_proved


def test_the_verdict_needs_no_code_outside_the_trusted_folder(tmp_path):
    assert " -m proof.trusted " in (ROOT / "scripts/prove").read_text()
    assert len((ROOT / "scripts/proof/__init__.py").read_text().splitlines()) == 1  # its docstring
    script = (
        "import json, runpy, sys\n"
        "try: runpy.run_module('proof.trusted', run_name='__main__')\n"
        "finally: print(json.dumps([name for name in sys.modules if name.startswith(('proof.', 'cda_check'))]))"
    )
    words = [sys.executable, "-c", script, "--root", tmp_path]
    done = subprocess.run(words, cwd=ROOT / "scripts", capture_output=True, text=True, check=False)
    verdict, loaded = done.stdout.splitlines()
    assert (done.returncode, verdict[:10]) == (1, "NOT PROVED")
    assert {name.split(".")[1] for name in json.loads(loaded)} == {"trusted"}


@pytest.mark.parametrize(
    "tree",
    [
        ["=", ["used@1"], 0],  # one of the prover's own unknowns
        ["=", ["bound", 0], 0],
        ["=", ["index"], 0],
        ["=", ["field", "old", "Ladders.used"], 0],
        ["=", ["field", "now", "NativeEngine.room"], 0],
        ["=", ["field", "now", "Ladders.nodes.key"], 0],
        ["=", ["local", "now", "price"], 0],
        ["<", ["/", 1, 2], 1],
        ["<", 0.5, 1],
        ["field", "now", "Ladders.used"],
    ],
    ids=json.dumps,
)
def test_a_clause_can_speak_only_of_its_state(tree):
    with pytest.raises(Refused):
        guide.Formulas(view()).clause(tree)


def test_a_ghost_has_no_quantifier_and_a_measure_is_a_whole_number():
    with pytest.raises(Refused):
        guide.Formulas(view()).value(["column", ["if", ["every", 1, [], ["=", ["bound", 0], ["index"]]], 0, 1]])
    with pytest.raises(Refused):
        guide.Formulas(view()).number(["true"])


@pytest.mark.parametrize(
    ("change", "words"),
    [
        ({"hidden": {"Ladders": {"anything": ["false"]}}}, "nothing proves the invariant"),
        ({"hidden": {"NativeEngine": {}}}, "belongs in the theorem"),
        ({"ghosts": ["Ladders.used"]}, "no name for a ghost"),
        ({"invariant": {"\nPROVED": ["true"]}}, "one line"),
        ({"contracts": {"Port.take": NO_CONTRACT}}, "no method of the engine"),
    ],
)
def test_guides_that_are_refused(change, words):
    with pytest.raises(Refused, match=words):
        prover.verifications(program(), guide.read(EMPTY | change))


def changed(texts):
    """The program with other method bodies and signatures, but the same widths, which saves running Cython."""
    found = copy(program())
    found.source, found.headers = read(texts)
    return found


def test_a_hidden_invariant_is_proved_even_if_nothing_is_written_at_first():
    texts = dict(TEXTS)
    head, _, rest = texts[LADDER].partition("        self.room = 8\n")
    texts[LADDER] = head + "        pass\n" + rest[rest.index("\n    def best") :]
    false = guide.read(EMPTY | {"hidden": {"Ladders": {"anything": ["false"]}}})
    found = Verification(changed(texts), false, "Ladders.__init__", Contract(nothing, nothing), {})
    assert [z3.is_false(each.goal) for each in found.obligations] == [True]


@pytest.mark.parametrize(
    ("name", "method", "words"),
    [
        ("a literal beyond 32 bits", "Ladders.remove", "`2147483648` is not understood"),
        ("a number passed as a bint", "NativeEngine.best", "uses a bint"),
        ("ladders made on one path", "NativeEngine.__init__", "on every path"),
    ],
)
def test_engines_that_are_refused_under_any_guide(name, method, words):
    [mutant] = [each for each in doubts.mutants() if each.name == name]
    anything = Contract(nothing, nothing, ("",))
    with pytest.raises(Refused, match=words):
        Verification(changed(mutant.applied_to(TEXTS)), guide.read(EMPTY), method, anything, {})
