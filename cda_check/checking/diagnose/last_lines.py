"""Points out a finding on a last line that has no line end, where a number may have lost its last digits."""

from cda_check.checking.diagnose.diagnosis import Diagnosis
from cda_check.logs.pair import Logs
from cda_check.model import line_of
from cda_check.sources.source import UNENDED


def hints(logs: Logs, diagnosis: Diagnosis) -> list[str]:
    """Returns a hint for each file whose unended last line is in a finding that is shown."""
    if diagnosis.is_unrelated:
        return []
    places = {fault.place for fault in diagnosis.faults}
    places |= {trade.place for fault in diagnosis.faults for trade in fault.actual}
    lines = {(logs.context.files.at(place).name, line_of(place)) for place in places if place}
    lasts = ((source.name, source.unended_line) for files in logs.files.values() for source, _ in files.sources)
    return [
        f"A finding is on line {line} of {name}. That last line {UNENDED}. If so, check a whole copy."
        for name, line in dict.fromkeys(lasts)
        if (name, line) in lines
    ]
