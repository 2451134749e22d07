"""Adds the size and digest of each file that was checked to a report."""

import hashlib
import os
import stat
from collections.abc import Iterable
from dataclasses import replace

from cda_check.model import InputError, Report
from cda_check.model.report import InputFile
from cda_check.sources import folder
from cda_check.sources.files import STANDARD_INPUT


def with_inputs(report: Report, paths: Iterable[str | os.PathLike[str]]) -> Report:
    """Returns the report with these files as its `inputs`, each once. A folder stands for its parts.

    Each file is read once more, as it is stored, so that the digest is the one that `sha256sum` gives.
    """
    files = dict.fromkeys(part for path in paths for part in _parts(os.fspath(path)))
    return replace(report, inputs=tuple(map(_described, files)))


def _parts(path: str) -> list[str]:
    return folder.listing(path).parts if path != "-" and os.path.isdir(path) else [path]


def _described(path: str) -> InputFile:
    if path == "-":
        return InputFile(STANDARD_INPUT, None, None)
    try:
        if not stat.S_ISREG(os.stat(path).st_mode):  # a pipe has been drained, and to open it again would hang
            return InputFile(path, None, None)
        with open(path, "rb") as file:
            digest = hashlib.file_digest(file, "sha256")
            return InputFile(path, file.tell(), digest.hexdigest())
    except OSError as error:
        cause = f"cannot be read again for its SHA-256: {error.strerror or error}"
        raise InputError(path, f"{cause}; leave it in place until the check ends") from error
