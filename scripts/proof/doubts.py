"""Shows that the proof can fail: changed engines, which exist only in memory, and hypotheses that are possible."""

from __future__ import annotations

import tomllib
from collections.abc import Container, Mapping, Sequence
from pathlib import Path
from random import Random
from typing import NamedTuple

from proof.trusted import guide, prover
from proof.trusted.program import Program
from proof.trusted.state import Refused
from proof.trusted.statements import Verification


class Mutant(NamedTuple):
    kind: str
    name: str
    edits: list[list[str]]  # a file, a text that it has once, and what replaces that

    def applied_to(self, texts: Mapping[str, str]) -> dict[str, str]:
        changed = dict(texts)
        for name, old, new in self.edits:
            [file] = [file for file in changed if file.endswith("/" + name)]
            if changed[file].count(old) != 1:
                raise ValueError(f"mutants.toml is out of date: {file} does not have `{old}` once")
            changed[file] = changed[file].replace(old, new)
        return changed


def mutants() -> list[Mutant]:
    kinds = tomllib.loads(Path(__file__).with_name("mutants.toml").read_text())
    return [Mutant(kind, name, edits) for kind, table in kinds.items() for name, edits in table.items()]


def first_failure(texts: Mapping[str, str], proved: Container[str]) -> str | None:
    try:
        program = Program(texts)
        asked = prover.questions(prover.verifications(program, guide.load(program.fields())))
    except Refused as cause:
        return f"refused: {str(cause).splitlines()[0]}"
    return next((question.name for question, is_proved in prover.answers(asked, proved) if not is_proved), None)


def are_met(
    texts: Mapping[str, str], found: Sequence[Verification], proved: Container[str], count: int | None, seed: int
) -> bool:
    """With a count, that many broken engines and that many paths."""
    engines = mutants()
    paths = [path for each in found for path in prover.posed(list(each.reached.items()))]
    if count is not None:
        broken = [mutant for mutant in engines if mutant.kind == "broken"]
        engines = Random(seed).sample(broken, min(count, len(broken)))
        paths = Random(seed).sample(paths, min(count, len(paths)))
    surprises = 0
    for mutant in engines:
        failure = first_failure(mutant.applied_to(texts), proved)
        kind = "harmless" if failure is None else "sly" if failure.startswith("refused") else "broken"
        surprises += _say(
            kind == mutant.kind or (kind, mutant.kind) == ("broken", "sly"), f"{mutant.name}: {failure or 'proved'}"
        )
    for path, is_contradictory in prover.answers(paths):
        surprises += _say(not is_contradictory, f"{path.name}: {'a' if is_contradictory else 'no'} contradiction")
    return not surprises


def _say(is_right: bool, text: str) -> bool:
    print(f"{'as expected' if is_right else 'SURPRISE   '}  {text}", flush=True)
    return not is_right
