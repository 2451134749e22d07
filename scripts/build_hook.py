"""Hatchling hook that puts the compiled modules in the wheel, where there is a C compiler."""

from __future__ import annotations

import runpy
from pathlib import Path
from typing import Any

from hatchling.builders.hooks.plugin.interface import BuildHookInterface


class CompileHook(BuildHookInterface):
    def initialize(self, version: str, build_data: dict[str, Any]) -> None:
        compiler = runpy.run_path(str(Path(self.root, "scripts", "compile.py")))
        binaries = compiler["build_if_possible"]()
        if binaries:
            build_data["artifacts"] += [f"/{path.as_posix()}" for path in binaries]
            build_data["pure_python"] = False
            build_data["infer_tag"] = True
