"""Temporary folders, and the error that names one as the cause of a failure."""

import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from cda_check.model import CheckError
from cda_check.native import signals


class Folder(tempfile.TemporaryDirectory[str]):
    """A temporary folder that no signal leaves half made or half removed."""

    def __init__(self, parent: Path | None = None) -> None:
        with signals.held():
            super().__init__(prefix=".cda-" if parent else "cda-", dir=parent)

    def cleanup(self) -> None:
        with signals.held():
            super().cleanup()


@contextmanager
def writing(what: str) -> Iterator[None]:
    """Blames the temporary folder for a failure of the block, which writes `what` there and nothing elsewhere."""
    try:
        yield
    except OSError as error:
        where = f" {tempfile.tempdir}" if tempfile.tempdir else ""
        cause = f"the temporary folder{where} cannot take {what}: {error.strerror or error}"
        raise CheckError(f"{cause}; make room there, or set TMPDIR to a larger disk") from error
