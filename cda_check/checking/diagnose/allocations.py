"""Proposes the allocations that could explain fills which are out of turn."""

from collections.abc import Iterator

from cda_check.checking.diagnose.alternative import Alternative, with_rules
from cda_check.checking.diagnose.diagnosis import Diagnosis
from cda_check.checking.diagnose.scenes import Fault, traded
from cda_check.logs.pair import Logs
from cda_check.model import FIELDS, fold
from cda_check.model.allocation import CLASS_STEPS, FIFO, usual

# What a hint says of an allocation: the words of the first of these steps that it has.
CAUSES = {
    "market-makers": "One owner seems to get a fixed share first.",
    "pro-rata": "The fills look like pro-rata shares.",
    "same-broker": "Orders of the incoming order's broker seem to go first.",
    "customer": "Customers' orders seem to go first.",
    FIFO: "The fills seem to go by time alone.",
}
LOTS = (100, 10, 1000)
LOOKED_AT = 20  # faults


def of(logs: Logs, diagnosis: Diagnosis) -> Iterator[Alternative]:
    """Yields the likeliest first. Only a few are worth more than a test for a match, as each costs a diagnosis."""
    faults = [fault for fault in diagnosis.faults[:LOOKED_AT] if _favoured(fault)]
    for number, changes in enumerate(_changes(logs, faults) if faults else ()):
        cause = next(CAUSES[step] for step in CAUSES if step in changes["allocation"])
        for alternative in with_rules(logs.settings, changes, cause):
            if alternative.settings.rules != logs.settings.rules:
                yield alternative._replace(is_counted=number < 7, family="allocation")


def _changes(logs: Logs, faults: list[Fault]) -> Iterator[dict[str, str]]:
    names = {fold(name) for table in logs.order_log.plan.tables[:1] for name in table.names}
    classes = [step for field, step in CLASS_STEPS.items() if names & FIELDS["orders"][field].ranks.keys()]
    owners = {logs.context.owner_name(fault.parties[at].terms.owner) for fault in faults for at in _favoured(fault)}
    makers = [owner for owner in owners if owner and owner.isalnum() and len(owners) == 1]
    return usual(classes, () if logs.settings.rules.lot_size else LOTS, makers)


def _favoured(fault: Fault) -> list[int]:
    """Returns the orders that got more than their due, at a price at which another got less."""
    due, got = traded(fault.expected), traded(fault.actual)
    short = {(side, fault.parties[order].price) for order, side in due - got if order != fault.incoming}
    return [order for order, side in got - due if (side, fault.parties[order].price) in short]
