"""The command behind scripts/simulate."""

import os
import secrets
import shutil
import tempfile
import time
from collections import Counter
from contextlib import chdir
from itertools import count
from pathlib import Path

import click

from tests.simulator.runs import Broken
from tests.simulator.trials import Tally, describe, shrunk, trials


@click.command()
@click.option("--seconds", type=float, help="Stop after this long.")
@click.option("--seeds", type=int, help="Stop after this many seeds. [default: 100, with no --seconds]")
@click.option("--seed", "first", type=int, help="The first seed. [default: a fresh one]")
@click.option("--most", default=3, show_default=True, help="How many failures of each kind to shrink and print.")
@click.option("--out", type=Path, help="Keep each printed failure's files in a folder under this one.")
@click.option("--exact", is_flag=True, help="Fail a day whose wrong matchings differ at all from the audit's.")
def main(seconds, seeds, first, most, out, exact):
    """Hold cda-check to its laws on generated days. Exit 1 if one is broken."""
    first = secrets.randbits(40) if first is None else first
    seeds = seeds or (None if seconds else 100)
    deadline, out = time.monotonic() + (seconds or float("inf")), out and out.absolute()
    failures, tally = Counter(), Tally()
    with tempfile.TemporaryDirectory() as folder, chdir(folder):
        for done in count():
            if done == seeds or time.monotonic() > deadline:
                break
            for trial in trials(first + done, exact):
                try:
                    tally.add(trial.seed, trial.run())
                except Broken as broken:
                    failures[broken.kind] += 1
                    if failures[broken.kind] <= most:
                        print(describe(shrunk(trial, broken.kind)), end="\n\n", flush=True)
                        if out:
                            shutil.copytree(os.curdir, out / f"{trial.seed}-{trial.law.__name__}", dirs_exist_ok=True)
    print(f"{done:,} seeds from {first}: {failures.total():,} failures")
    for kind, number in failures.most_common():
        print(f"{number:6,}  {kind}")
    print(tally)
    raise SystemExit(bool(failures) or tally.falls_short())


main(prog_name="scripts/simulate")
