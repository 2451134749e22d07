"""The report for programs. `report.schema.json` describes it."""

import json
from dataclasses import fields, is_dataclass
from decimal import Decimal
from typing import Any

from cda_check.model import Report, Trade
from cda_check.model.report import OwnerHarm
from cda_check.version import __version__

SCHEMA = 1


def render(report: Report) -> str:
    document = {"schema": SCHEMA, "version": __version__, **_plain(report)}
    del document["lists"], document["has_only_orders"]
    document["trades_not_judged"] = report.trades_not_judged
    document["findings_by_symbol"] = [
        {"symbol": symbol, "findings": count} for symbol, count in report.findings_by_symbol.items()
    ]
    document["new_findings"] = report.new_findings
    document["findings_cut"] = len(report.findings) < report.new_findings
    # The long parts come last.
    document["findings"] = document.pop("findings")
    document["finding_ids"] = list(document.pop("finding_ids"))
    return json.dumps(document, indent=2, default=_plain) + "\n"


def _plain(value: Any) -> Any:
    """Returns a decimal or a dataclass in a form that JSON can hold."""
    if isinstance(value, Decimal):
        return f"{value:f}"
    if not is_dataclass(value):
        raise TypeError(value)
    plain = {field.name: getattr(value, field.name) for field in fields(value)}
    if isinstance(value, Trade):
        del plain["line"]  # a finding has its trade lines
        return {key: each for key, each in plain.items() if each is not None or key == "price"}
    if isinstance(value, OwnerHarm):
        plain["loss_by_symbol"] = [{"symbol": symbol, "loss": loss} for symbol, loss in value.loss_by_symbol]
    return plain
