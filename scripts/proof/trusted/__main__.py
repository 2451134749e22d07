"""Proves the engine, and says whether it has. Until then, no code of the guide or the doubts runs in this process."""

from __future__ import annotations

import argparse
import sys
from itertools import islice
from pathlib import Path

from proof.trusted import guide, prover
from proof.trusted.program import Program, texts_under
from proof.trusted.state import Refused

MAX_FAILURES = 3  # each can take Z3 ten seconds, and the later ones mostly follow from the first


def main() -> int:
    parser = argparse.ArgumentParser("scripts/prove", description="Proves the native engine; see docs/trust.md.")
    parser.add_argument("--doubts", metavar="N", help="then show that the proof can fail, in N ways or in `all`")
    parser.add_argument("--seed", type=int, default=1, help="which N")
    parser.add_argument("--root", type=Path, default=Path(__file__).parents[3], help="the checkout to prove")
    arguments = parser.parse_args()
    if arguments.doubts not in (None, "all") and not arguments.doubts.isdecimal():
        parser.error("--doubts takes a number, or all")
    try:
        texts = texts_under(arguments.root)
        program = Program(texts)
        found = prover.verifications(program, guide.load(program.fields()))
    except (Refused, SyntaxError, OSError) as cause:
        print(f"NOT PROVED  {cause}")
        return 1
    asked = prover.questions(found)
    failures = 0
    for question in islice((each for each, is_proved in prover.answers(asked) if not is_proved), MAX_FAILURES):
        print(f"NOT PROVED  {question.name}", flush=True)
        failures += 1
    if failures:
        print("Either the engine is wrong, or its proof needs mending: see docs/trust.md.")
        return 1
    print(f"PROVED  all {len(asked):,} obligations of the native engine", flush=True)
    if arguments.doubts is None:
        return 0
    from proof import doubts  # which comes too late to change the verdict

    count = None if arguments.doubts == "all" else int(arguments.doubts)
    return 0 if doubts.are_met(texts, found, {each.text for each in asked}, count, arguments.seed) else 1


sys.exit(main())
