"""Reads the earlier reports whose findings the user has accepted."""

import json
from collections.abc import Sequence
from typing import Any

from cda_check.model import InputError

NOT_A_REPORT = "this is not a JSON report of cda-check; give --accept a file that --json wrote"
# A report from before findings had ids knows each by these.
_OLD_KEY = ("symbol", "rule", "order_line", "order_id")


class Accepted:
    """The findings of some earlier reports."""

    def __init__(self, paths: Sequence[str]) -> None:
        self.ids: set[str] = set()
        self.counts: dict[str, int] = {}  # the wrong matchings of each finding that a report details
        self.old_keys: set[tuple[Any, ...]] = set()
        self.notes: list[str] = []
        for path in paths:
            try:
                self._add(path, _read(path))
            except (KeyError, TypeError):
                raise InputError(path, NOT_A_REPORT) from None

    def covers(self, id: str, symbol: str | None, rule: str, order_line: int | None, order_id: str | None) -> bool:
        """Returns whether this finding is among them."""
        return id in self.ids or (symbol, rule, order_line, order_id) in self.old_keys

    def _add(self, path: str, report: Any) -> None:
        if not (isinstance(report["schema"], int) and isinstance(report.get("finding_ids", []), list)):
            raise InputError(path, NOT_A_REPORT)
        if "finding_ids" in report:
            self.ids.update(report["finding_ids"])
            for finding in report.get("findings", ()):
                self.counts[finding["id"]] = max(finding["wrong_matchings"], self.counts.get(finding["id"], 0))
            return
        self.old_keys.update(tuple(finding[name] for name in _OLD_KEY) for finding in report["findings"])
        if len(report["findings"]) < report["finding_count"]:
            self.notes.append(f"{path} is of an earlier release, so only the findings that it details are accepted")


def _read(path: str) -> Any:
    try:
        with open(path, "rb") as file:
            start = file.read(1024)
            if start.lstrip(b"\xef\xbb\xbf\xff\xfe \t\r\n")[:1] != b"{":  # a log may be huge
                raise InputError(path, NOT_A_REPORT)
            return json.loads(start + file.read())
    except OSError as error:
        raise InputError(path, f"--accept cannot read it: {error.strerror}") from None
    except (ValueError, RecursionError):
        raise InputError(path, NOT_A_REPORT) from None
