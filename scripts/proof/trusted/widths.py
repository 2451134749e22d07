"""How many bits each number has, read from the C that Cython generates. It infers the types of locals by itself."""

from __future__ import annotations

import re
import subprocess
import sys
import tempfile
from collections.abc import Mapping, Sequence
from pathlib import Path

from compile import DIRECTIVES, SHARED

from proof.trusted.state import Refused

# `long` has only 32 bits on some machines, and what fits those fits any.
_BITS = {"int64_t": 64, "int32_t": 32, "int": 32, "long": 32}
_OURS = r"9cda_check_8exchange_7engines_\d+[a-z]+_"
_STRUCT = re.compile(rf"^struct __pyx_(?:obj|t)_{_OURS}(\w+) \{{\n(.*?)^\}};", re.MULTILINE | re.DOTALL)
_FUNCTION = re.compile(
    rf"^(?:static )?(?:CYTHON_INLINE )?(\w+) __pyx_p?f_{_OURS}\d+([A-Z][A-Za-z]+)_\d*(\w+)\((.*)\) \{{\n((?:  .*;\n)*)",
    re.MULTILINE,
)


def generate(texts: Mapping[str, str], modules: Sequence[str]) -> str:
    """With the directives of the real build."""
    with tempfile.TemporaryDirectory() as folder:
        for file, text in texts.items():
            path = Path(folder, file)
            path.parent.mkdir(parents=True, exist_ok=True)
            path.write_text(text, encoding="utf-8")
            for package in path.parents[: file.count("/")]:
                (package / "__init__.py").touch()
        directives = ",".join(f"{name}={value}" for name, value in (DIRECTIVES | {"boundscheck": False}).items())
        words = [sys.executable, "-m", "cython", "-X", directives, "--shared", SHARED, *modules]
        done = subprocess.run(words, cwd=folder, capture_output=True, text=True, check=False)
        if done.returncode:
            raise Refused("Cython cannot compile it:\n" + done.stderr)
        return "".join(Path(folder, module).with_suffix(".c").read_text(encoding="utf-8") for module in modules)


def read(c: str) -> dict[str, int]:
    """By names such as "NodeRecord.key", "Ladders.used", "Ladders.rung.price" and "Ladders.rung.result".

    Whatever is not a signed integer is left out, so that any use of it is refused.
    """
    aliases = re.findall(r"^typedef (\w+) (__pyx_t_9cda_check\w+);", c, re.MULTILINE)
    bits = _BITS | {alias: _BITS[kind] for kind, alias in aliases if kind in _BITS}
    kinds: dict[str, str] = {}
    for owner, fields in _STRUCT.findall(c):
        kinds |= {f"{owner}.{name}": kind for kind, name in re.findall(r"^  (\w+) (\w+);$", fields, re.MULTILINE)}
    for result, owner, method, parameters, body in _FUNCTION.findall(c):
        kinds[f"{owner}.{method}.result"] = result
        for declaration in [*parameters.split(","), *body.split(";")]:
            if found := re.fullmatch(r"\s*(?:CYTHON_UNUSED )?(\w+) __pyx_v_(\w+)", declaration):
                kinds[f"{owner}.{method}.{found[2]}"] = found[1]
    return {name: bits[kind] for name, kind in kinds.items() if kind in bits}
