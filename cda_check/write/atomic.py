"""Output files appear whole or not at all."""

from __future__ import annotations

import os
import shutil
import sys
import tempfile
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager, suppress
from pathlib import Path

from cda_check.model.errors import CheckError


@contextmanager
def replacing(path: str) -> Iterator[Path]:
    """A scratch file that becomes `path` if all goes well. `-` is standard output."""
    try:
        is_stream = path == "-" or (os.path.exists(path) and not os.path.isfile(path))
        target = Path(path).resolve()
        with tempfile.TemporaryDirectory(prefix=".cda-", dir=None if is_stream else target.parent) as folder:
            draft = Path(folder, "draft")
            yield draft
            if is_stream:
                _pour(draft, path)
            else:
                if target.exists():
                    shutil.copymode(target, draft)
                draft.replace(target)
    except OSError as error:
        raise CheckError(f"{path}: cannot be written: {error.strerror or error}") from error


def write_text(path: str, text: str) -> None:
    with replacing(path) as draft:
        draft.write_bytes(text.encode(errors="backslashreplace"))


def check_outputs(outputs: Mapping[str, str | None], inputs: Sequence[str]) -> None:
    """Refuse, before any work, an output that would destroy an input or another output."""
    seen: dict[str, str] = {}
    for option, path in outputs.items():
        if path is None or path == os.devnull:
            continue
        real = path if path == "-" else os.path.realpath(path)
        if real in seen:
            raise CheckError(f"{seen[real]} and {option} both write to {'standard output' if path == '-' else path}")
        seen[real] = option
        if path == "-":
            continue
        if any(is_within(path, source) for source in inputs):
            raise CheckError(f"{option} {path} is one of the inputs; it would be overwritten")
        if os.path.isdir(real) or not (os.path.exists(path) or os.path.isdir(os.path.dirname(real))):
            cause = "it is a folder" if os.path.isdir(real) else "its folder does not exist"
            raise CheckError(f"{option} {path} cannot be written: {cause}")


def is_within(path: str, source: str) -> bool:
    """Whether the path is that input, or lies in its folder of parts."""
    try:
        found = os.fstat(0) if source == "-" else os.stat(source)
    except OSError:
        return False
    real = Path(path).resolve()
    return any(place.exists() and os.path.samestat(place.stat(), found) for place in (real, *real.parents))


def _pour(draft: Path, path: str) -> None:
    with draft.open("rb") as source, suppress(BrokenPipeError):  # the reader has seen enough
        if path == "-":
            shutil.copyfileobj(source, sys.stdout.buffer)
            sys.stdout.buffer.flush()
        else:
            with open(path, "wb") as stream:
                shutil.copyfileobj(source, stream)
