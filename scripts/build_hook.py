"""Hatchling hook that puts the compiled modules in the wheel, where there is a C compiler."""

from __future__ import annotations

import os
import runpy
import subprocess
import sys
from pathlib import Path
from typing import Any

from hatchling.builders.hooks.plugin.interface import BuildHookInterface


class CompileHook(BuildHookInterface):
    def initialize(self, version: str, build_data: dict[str, Any]) -> None:
        if version == "editable" and os.environ.get("CDA_CHECK_COMPILES_LATER"):
            return  # pip would hide the progress
        script = Path(self.root, "scripts", "compile.py")
        subprocess.run([sys.executable, script], check=True)  # as a program, since it starts processes of its own
        binaries = runpy.run_path(str(script))["binaries"]()
        if binaries:
            build_data["artifacts"] += [f"/{path.as_posix()}" for path in binaries]
            build_data["pure_python"] = False
            build_data["infer_tag"] = True
