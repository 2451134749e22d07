"""Compile the hot path in place: every module that has a .pxd or a .pyx beside it.

    python scripts/compile.py [--bounds-checks]

All modules are compiled or none is, because they share C structures.
"""

from __future__ import annotations

import compileall
import hashlib
import os
import shutil
import sys
import sysconfig
import tempfile
from concurrent.futures import ProcessPoolExecutor, as_completed
from pathlib import Path
from typing import Any

ROOT = Path(__file__).resolve().parent.parent
sys.path[:0] = [str(ROOT / "scripts"), str(ROOT)]  # for headers.py, and the enums that it reads
PACKAGE = Path("cda_check")
SUFFIX = sysconfig.get_config_var("EXT_SUFFIX")
# Cython's support code for typed views, compiled once rather than into every module.
SHARED = "cda_check._cython_support"
NO_COMPILER = (
    "cda-check: there is no working C compiler, or Python's headers are missing ({cause}), so this is the slow"
    " version, in plain Python. Install them and then cda-check again, to check a hundred times as fast."
)
HEADERS_ONLY = {"machine", "endian"}
DIRECTIVES = {
    "language_level": 3,
    "annotation_typing": False,
    "infer_types": True,
    "wraparound": False,
    "initializedcheck": False,
    "cdivision": True,
    "auto_pickle": False,
    "show_performance_hints": False,
}


def sources() -> list[Path]:
    twins = set(PACKAGE.rglob("*.pyx"))
    typed = {path.with_suffix(".py") for path in PACKAGE.rglob("*.pxd") if path.stem not in HEADERS_ONLY}
    return sorted(twins | {path for path in typed if path.with_suffix(".pyx") not in twins})


def binaries() -> list[Path]:
    return sorted(path.relative_to(ROOT) for path in (ROOT / PACKAGE).rglob("*" + SUFFIX))


def fingerprint(generated: dict[str, str], bounds_checks: bool) -> str:
    inputs = [Path(__file__), *sources(), *sorted(PACKAGE.rglob("*.pxd")), *sorted(PACKAGE.rglob("*.h"))]
    digest = hashlib.sha256(b"".join(path.read_bytes() for path in inputs) + repr(generated).encode())
    return f"{digest.hexdigest()} {bounds_checks} {[str(path) for path in binaries()]}"


def compile_module(name: str, source: Path, work: Path, bounds_checks: bool) -> Path:
    """From source to C to a binary under `work`, whose place in the package is returned."""
    from Cython.Build import cythonize
    from setuptools import Distribution, Extension

    flags = [] if os.name == "nt" else ["-O0" if bounds_checks else "-O3", "-g0", "-w", "-fvisibility=hidden"]
    extensions = cythonize(
        [Extension(name, [str(source)], [str(source.parent)], extra_compile_args=flags)],
        build_dir=str(work),
        include_path=[".", str(work)],
        quiet=True,
        shared_utility_qualified_name=SHARED,
        compiler_directives=DIRECTIVES | {"boundscheck": bounds_checks},
    )
    link(Distribution({"ext_modules": extensions}), work)
    return Path(*name.split(".")).with_suffix(SUFFIX)


def link(distribution: Any, work: Path) -> None:
    command = distribution.get_command_obj("build_ext")
    command.build_lib = str(work / "lib")
    command.build_temp = str(work / "objects")
    command.ensure_finalized()
    command.run()


def run_compilers(work: Path, bounds_checks: bool) -> None:
    import Cython.Build  # noqa: F401  # once, for all the processes

    modules = {SHARED: work / "_cython_support.c"} | {".".join(path.with_suffix("").parts): path for path in sources()}
    compiled = []
    with ProcessPoolExecutor(min(os.cpu_count() or 1, 16)) as pool:
        jobs = [pool.submit(compile_module, name, source, work, bounds_checks) for name, source in modules.items()]
        for job in as_completed(jobs):
            compiled.append(job.result())
            show_progress(len(compiled), len(jobs))
    for binary in compiled:
        shutil.copy(work / "lib" / binary, binary)


def show_progress(done: int, total: int) -> None:
    line = f"Compiling: {done} of {total} modules"
    if sys.stderr.isatty():
        print("\r" + line, end="\n" * (done == total), file=sys.stderr, flush=True)
    elif done % 10 == 0 or done == total:
        print(line, file=sys.stderr, flush=True)


def build(bounds_checks: bool = False) -> None:
    """Brings the binaries up to date. With no compiler it says so and makes none; any other failure raises."""
    import headers

    os.chdir(ROOT)
    compileall.compile_dir(PACKAGE, quiet=2)  # or PYTHONDONTWRITEBYTECODE would slow every start
    work = Path(".build") / (sys.implementation.cache_tag + ("-checked" if bounds_checks else ""))
    stamp, generated = work / "fingerprint", headers.of(PACKAGE)
    if not stamp.exists() or stamp.read_text() != fingerprint(generated, bounds_checks):
        # A stale binary would hide the edited source beside it.
        for binary in binaries():
            binary.unlink()
        with ProcessPoolExecutor(1) as pool:  # apart, or Cython would keep the probe's include path
            cause = pool.submit(why_no_compiler).result()
        if cause:
            if bounds_checks or os.environ.get("CDA_CHECK_NEEDS_COMPILER"):
                sys.exit(f"cda-check: there is no working C compiler ({cause})")
            print(NO_COMPILER.format(cause=cause), file=sys.stderr)
            return
        if headers.write(generated, work / "generated"):  # Cython does not see who depends on them
            shutil.rmtree(work / PACKAGE, ignore_errors=True)
        run_compilers(work, bounds_checks)
        stamp.write_text(fingerprint(generated, bounds_checks))


def why_no_compiler() -> str | None:
    """Says what this machine lacks, if it cannot compile even an empty extension."""
    from setuptools import Distribution, Extension
    from setuptools.errors import CCompilerError, ExecError, PlatformError

    with tempfile.TemporaryDirectory() as folder:
        Path(folder, "probe.c").write_text("#include <Python.h>\nPyMODINIT_FUNC PyInit_probe(void) { return NULL; }\n")
        try:
            link(Distribution({"ext_modules": [Extension("probe", [str(Path(folder, "probe.c"))])]}), Path(folder))
        except (CCompilerError, ExecError, PlatformError) as error:
            return str(error)
    return None


if __name__ == "__main__":
    build("--bounds-checks" in sys.argv)
