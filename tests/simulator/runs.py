"""What every law shares: a run that is held to what all runs must do, and the exception for a broken law."""


class Broken(Exception):
    """`kind` says what went wrong in words that stay the same as the case is shrunk."""

    def __init__(self, kind, result):
        super().__init__(kind)
        self.kind, self.result = kind, result


def sound(result):
    """Returns the result of any command, unless it is an internal error."""
    if result.code not in (0, 1, 2) or "internal error" in result.text or "bug in cda-check" in result.text:
        raise Broken("an internal error", result)
    return result


def checked(outfit, *more, damage=None):
    """Runs the check, and holds it to what every run must do."""
    result = sound(outfit.check(*more, damage=damage))
    verdict = result.report and result.report["verdict"]
    if verdict not in [["match"], ["mismatch"], [None, "undecided"]][result.code]:
        raise Broken("the JSON report disagrees with the exit code", result)
    return result
