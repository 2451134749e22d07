"""--keep-alive, on the example adapters and on engines that remember too much."""

import shutil
import subprocess
import sys
from pathlib import Path

import pytest

from tests.conftest import EXAMPLES, posix

pytestmark = posix
ADAPTERS = EXAMPLES / "adapters"
# For each language: the program that it needs, how to build the adapter, and how to run it.
LANGUAGES = {
    "python": (sys.executable, [], [sys.executable, ADAPTERS / "engine.py"]),
    "javascript": ("node", [], ["node", ADAPTERS / "engine.js"]),
    "c++": ("c++", ["c++", "-std=c++17", "-o", "engine", ADAPTERS / "engine.cpp"], ["./engine"]),
    "java": ("javac", ["javac", "-d", ".", ADAPTERS / "Adapter.java"], ["java", "Adapter"]),
}


def hunt(shell, logs, *words):
    return shell.run("cda-test", "--keep-alive", "--logs", logs, "--seconds", 600, "--out", "out", *words)


def changed(old, new):
    """Returns the command of the Python adapter, with one change."""
    source = (ADAPTERS / "engine.py").read_text()
    assert old in source
    Path("engine.py").write_text(source.replace(old, new))
    return sys.executable, "-S", "engine.py"


@pytest.mark.parametrize("language", LANGUAGES)
def test_each_adapter_passes_kept_alive_and_afresh(shell, language):
    program, build, command = LANGUAGES[language]
    if not shutil.which(program):
        pytest.skip(f"there is no {program}")
    if build:
        subprocess.run(build, check=True)
    assert hunt(shell, 40, "--wide", "--strict", "--timeout", 60, "--", *command).code == 0
    found = shell.run("cda-test", "--logs", 2, "--strict", "--timeout", 60, "--", *command)
    assert (found.code, "that is thin" in found.out) == (0, True)


def test_a_failure_is_shrunk_and_confirmed_alone(shell):
    found = hunt(shell, 10, *changed("<= sign * order.price", "< sign * order.price"))
    assert (found.code, "earlier log" in found.out) == (1, False)
    assert len(Path("out/positive-spread/orders.csv").read_text().split()) == 3


def test_a_failure_that_needs_an_earlier_log_is_reported_as_such(shell):
    command = changed("cells, Engine()", "cells, globals().setdefault('kept', Engine())")
    found = hunt(shell, 5, *command)
    assert (found.code, "only after 1 earlier log" in found.out) == (1, True)
    [logs] = Path("out").glob("*-after-other-logs/logs.txt")
    assert len(logs.read_text().split()) == 4
    assert hunt(shell, 1, "--replay", logs, *command).code == 1
    assert hunt(shell, 1, "--replay", logs.with_name("orders.csv"), *command).code == 0
    assert hunt(shell, 5, "--accept", "out", *command).code == 0


@pytest.mark.parametrize(
    ("new", "code", "said"),
    [
        ("pass", 1, "may not flush its output"),
        ("sys.exit(0)", 2, "exited with code 0 before it had answered"),
        ("print(flush=True); sys.exit(0)", 1, "only after 1 earlier log"),
        ("while True: print('x' * 999)", 1, "more than 8 MiB"),
    ],
)
def test_an_engine_that_breaks_the_protocol(shell, new, code, said):
    found = hunt(shell, 3, "--timeout", 2, *changed("print(flush=True)", new))
    assert (found.code, said in " ".join((found.out + found.err).split())) == (code, True)


def test_a_hang_that_does_not_recur_is_a_failure(shell):
    once = "os.path.exists('seen') or open('seen', 'w').close() or time.sleep(99)"
    found = hunt(
        shell,
        5,
        "--timeout",
        1,
        *changed('engine.cancel(row["id"])', f'import os, time; {once}; engine.cancel(row["id"])'),
    )
    assert (found.code, "did not repeat this" in found.out) == (1, True)


def test_paths_are_refused(shell):
    assert "leave out {orders}" in hunt(shell, 1, "cat", "{orders}").err
