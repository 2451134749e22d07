"""The five commands, and the guard that turns whatever happens in one into its exit code.

Click and Python both exit 1 on a failure, which here would accuse the exchange. So each entry point goes through
`run`, which imports the command's module, invokes it, and turns any error into exit 2; start there. `check`,
`explain`, `generate`, `batch` and `test` each hold one click command. `options` makes their shared options from the
declarations in `model/`, `progress` draws the bar, and `aborts` gives exit 2 when a library aborts the process.
"""

import gc
import importlib
import os
import sys
from collections.abc import Sequence
from contextlib import suppress
from typing import NoReturn

from cda_check.model import describe, visible
from cda_check.model.errors import OUT_OF_MEMORY
from cda_check.native import signals

MATCH, MISMATCH, NO_VERDICT, INTERRUPTED = 0, 1, 2, 130
_MODULES = {
    "cda-check": "check",
    "cda-explain": "explain",
    "cda-gen": "generate",
    "cda-batch": "batch",
    "cda-test": "test",
}


def cda_check() -> NoReturn:
    _main("cda-check")


def cda_explain() -> NoReturn:
    _main("cda-explain")


def cda_gen() -> NoReturn:
    _main("cda-gen")


def cda_batch() -> NoReturn:
    _main("cda-batch")


def cda_test() -> NoReturn:
    _main("cda-test")


def run(program: str, arguments: Sequence[str]) -> int:
    """Runs a command, and returns its exit code. Even the imports are inside the guard."""
    try:
        return _invoke(program, arguments)
    except KeyboardInterrupt:
        say(f"{program}: interrupted")
        return INTERRUPTED
    except Exception as error:
        say(f"{program}: error: {describe(error)}")
        if os.environ.get("CDA_CHECK_TRACEBACK"):
            sys.excepthook(type(error), error, error.__traceback__)
        return NO_VERDICT


def say(text: str) -> None:
    """Prints a line on standard error, unless that is closed."""
    with suppress(OSError, ValueError):
        if sys.stderr:
            print(visible(text), file=sys.stderr, flush=True)


def _invoke(program: str, arguments: Sequence[str]) -> int:
    exit_on_abort(program)
    import click

    module = importlib.import_module(f"{__name__}.{_MODULES[program]}")
    variable = f"_{program.upper().replace('-', '_')}_COMPLETE"
    if request := os.environ.get(variable):
        from click.shell_completion import shell_complete

        return NO_VERDICT if shell_complete(module.command, {}, program, variable, request) else 0
    try:
        with module.command.make_context(program, list(arguments)) as context:
            return int(module.command.invoke(context))
    except click.exceptions.Exit as done:
        return done.exit_code
    except click.ClickException as error:
        error.show()
        if hasattr(module, "after_bad_usage"):
            lenient = {"resilient_parsing": True, "ignore_unknown_options": True}
            module.after_bad_usage(module.command.make_context(program, list(arguments), **lenient).params)
        return NO_VERDICT


def exit_on_abort(program: str, reports: Sequence[str] = ()) -> None:
    """Makes an abort print an error, remove these reports and exit with no verdict, in a compiled build."""
    from cda_check.cli import aborts

    words = f"{program}: error: a library gave up; most likely it is {OUT_OF_MEMORY}\n"
    aborts.exit_on_abort(words.encode(), NO_VERDICT, [os.fsencode(os.path.realpath(path)) for path in reports])


def _main(program: str) -> NoReturn:
    signals.unwind_on_signals()
    if sys.stdout is None:
        sys.stdout = open(os.devnull, "w")  # noqa: SIM115
    sys.stdout.reconfigure(errors="backslashreplace")  # type: ignore[union-attr]
    if sys.platform == "linux":  # Arrow's own allocator clears more fresh pages than a short run needs
        os.environ.setdefault("ARROW_DEFAULT_MEMORY_POOL", "system")
    gc.set_threshold(100_000)  # collecting during the imports, and at the end, is a tenth of a short run
    code = run(program, sys.argv[1:])
    gc.freeze()
    for stream in filter(None, (sys.stdout, sys.stderr)):
        try:
            stream.flush()
        except OSError:  # or Python would try again on its way out, and change the exit code
            os.dup2(os.open(os.devnull, os.O_WRONLY), stream.fileno())
    sys.exit(code)
