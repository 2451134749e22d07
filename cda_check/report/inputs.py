"""Adds the size and digest of each file that was checked to a report."""

import os
from collections.abc import Iterable, Mapping
from dataclasses import replace
from typing import TypeAlias

from cda_check.model import InputError, Report
from cda_check.model.report import InputFile
from cda_check.sources.files import LogFiles
from cda_check.sources.snapshot import Snapshot

Stored: TypeAlias = Mapping[str, Snapshot | None]  # files by name. A pipe has no snapshot


def of_logs(logs: Iterable[LogFiles]) -> Stored:
    """Returns the files of these logs as the run sees them, each once. A folder stands for its parts."""
    return {source.name: source.stored for log in logs for source, _ in log.sources}


def of_paths(paths: Iterable[str]) -> Stored:
    """Returns files that are no logs, such as profiles, as they are now."""
    found = {path: Snapshot(path, path) if os.path.isfile(path) else None for path in paths}
    for snapshot in filter(None, found.values()):
        snapshot.require_unchanged()  # which takes its checksum
    return found


def with_inputs(report: Report, files: Stored) -> Report:
    """Returns the report with these files as its `inputs`.

    Each is read once more, as it is stored, so that the digest is the one that `sha256sum` gives for `size` bytes.
    """
    return replace(report, inputs=tuple(_described(name, snapshot) for name, snapshot in files.items()))


def _described(name: str, snapshot: Snapshot | None) -> InputFile:
    if snapshot is None:
        return InputFile(name, None, None)
    import hashlib  # slow to import

    digest = hashlib.sha256()
    try:
        with snapshot.open() as file:
            while chunk := file.read(1 << 18):
                digest.update(chunk)
    except OSError as error:
        cause = f"cannot be read again for its SHA-256: {error.strerror or error}"
        raise InputError(name, f"{cause}; leave it in place until the check ends") from error
    return InputFile(name, snapshot.size, digest.hexdigest())
