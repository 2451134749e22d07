"""Writes output files so that they appear whole or not at all, and never replace an input."""

import os
import re
import shutil
import stat
import sys
from collections.abc import Iterator, Mapping, Sequence
from contextlib import ExitStack, contextmanager, nullcontext, suppress
from pathlib import Path

from cda_check.model import CheckError
from cda_check.sources import folder, scratch

_modes: dict[Path, int] = {}  # the permissions of removed outputs, which pass to the files that take their places


@contextmanager
def replacing(path: str) -> Iterator[Path]:
    """Yields a scratch file that becomes `path` if all goes well. `-` is standard output."""
    try:
        pours = is_stream(path)
        target = Path(path).resolve()
        with ExitStack() as cleanup:
            with scratch.writing(f"a draft of {'the output' if path == '-' else path}") if pours else nullcontext():
                draft = Path(cleanup.enter_context(scratch.Folder(None if pours else target.parent)), "draft")
                yield draft
            if pours:
                _pour(draft, path)
            else:
                if target.exists():
                    shutil.copymode(target, draft)
                elif target in _modes:
                    draft.chmod(_modes.pop(target))
                draft.replace(target)
    except OSError as error:
        raise CheckError(f"{path}: cannot be written: {error.strerror or error}") from error


def remove(path: str) -> None:
    """Deletes an earlier output, or the file that it links to."""
    target = Path(os.path.realpath(path))
    _modes[target] = stat.S_IMODE(target.stat().st_mode)
    target.unlink()


def write_text(path: str, text: str) -> None:
    with replacing(path) as draft:
        draft.write_bytes(text.encode(errors="backslashreplace"))


def is_standard_output(path: str) -> bool:
    return path == "-" or _descriptor(path) == 1


def is_stream(path: str) -> bool:
    """Returns whether a path is written to rather than replaced: a pipe, a device, or a descriptor of ours.

    A descriptor counts even if it was redirected to a file.
    """
    return path == "-" or _descriptor(path) is not None or (os.path.exists(path) and not os.path.isfile(path))


def check_outputs(outputs: Mapping[str, str | None], inputs: Sequence[str], is_folder_made: bool = True) -> None:
    """Refuses, before any work, an output that cannot be written, or would destroy an input or another output."""
    seen: dict[str, str] = {}
    protected = _identities(inputs) if outputs else set()
    for option, path in outputs.items():
        if path is None or path == os.devnull:
            continue
        real = "-" if is_standard_output(path) else os.path.realpath(path)
        if real in seen:
            raise CheckError(f"{seen[real]} and {option} both write to {'standard output' if real == '-' else path}")
        seen[real] = option
        if real == "-":
            continue
        if any(_identity(str(each)) in protected for each in (Path(real), *Path(real).parents)):
            raise CheckError(f"{option} {path} is one of the inputs, or in a folder of them; give another path")
        if os.path.isdir(real) or (
            is_folder_made and not (os.path.exists(path) or os.path.isdir(os.path.dirname(real)))
        ):
            cause = "it is a folder" if os.path.isdir(real) else "its folder does not exist"
            raise CheckError(f"{option} {path} cannot be written: {cause}")


def _identities(inputs: Sequence[str]) -> set[tuple[int, int]]:
    """Returns the device and inode of each input, and of whatever the links in a folder of parts lead to."""
    paths = list(inputs)
    for path in filter(os.path.isdir, inputs):
        with suppress(CheckError):  # reading it will say why
            parts = folder.listing(path).parts
            paths += [*parts, *(os.path.dirname(part) for part in parts)]
    return set(filter(None, map(_identity, paths)))


def _identity(path: str) -> tuple[int, int] | None:
    try:
        found = os.fstat(0) if path == "-" else os.stat(path)
    except OSError:
        return None
    return None if stat.S_ISCHR(found.st_mode) else (found.st_dev, found.st_ino)


def _descriptor(path: str) -> int | None:
    """Returns the descriptor that a path such as /dev/stdout or /dev/fd/3 leads to, or None."""
    for _ in range(8):  # links
        if found := re.fullmatch(r"/(?:dev|proc/(?:self|\d+))/(?:fd/(\d+)|(stdout)|stderr)", os.path.abspath(path)):
            return int(found[1]) if found[1] else 1 if found[2] else 2
        if not os.path.islink(path):
            break
        path = os.path.join(os.path.dirname(path), os.readlink(path))
    return None


def _pour(draft: Path, path: str) -> None:
    """Copies a finished draft into a stream."""
    descriptor = _descriptor(path)
    with draft.open("rb") as source, suppress(BrokenPipeError):  # the reader has seen enough
        if path == "-":
            shutil.copyfileobj(source, sys.stdout.buffer)
            sys.stdout.buffer.flush()
        else:
            with open(path if descriptor is None else os.dup(descriptor), "wb") as stream:
                shutil.copyfileobj(source, stream)
