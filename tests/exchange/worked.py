"""Small days whose trades are worked out from the rules. Trades and flags are given as words."""

from cda_check.exchange import engines


def assert_right(shell, engine, orders, trades, flags=""):
    """These are the only right trades, and a log of them passes."""
    flags = ["--engine", engine, *flags.split()]
    assert shell.expected(orders, *flags) == trades.split()
    if engine == engines.DEFAULT:
        assert shell.findings(orders, trades.split(), "--certify", *flags) == []


def finding(shell, orders, trades, flags=""):
    """The rule, line and message of a wrong log's only finding."""
    [found] = shell.report(orders, trades.split(), *flags.split())["findings"]
    return found["rule"], found["order_line"], found["message"]


def caveats(shell, orders, trades, flags=""):
    """The messages of a match, by kind."""
    report = shell.report(orders, trades, *flags.split())
    assert report["findings"] == []
    return {caveat["kind"]: caveat["message"] for caveat in report["caveats"]}
