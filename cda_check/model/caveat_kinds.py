"""Every kind of caveat, as the JSON report and --allow name them."""

_OF_LOGS = """
    auction-not-uncrossed auction-price closing-text columns-ignored deletes-without-symbol files-not-read
    killed-on-arrival no-broker no-command no-customer no-owner orders-rebuilt other-symbols pending
    prices-not-compared prices-not-found rows-skipped
    skip-met-no-row traded-after-gone trades-busted trades-corrected trades-unrelated trades-unseen unmodelled-column
"""
_OF_FIX = """
    expiries instrument-changed instruments-guessed restated sums-not-checked unanswered unanswered-cancel
    unanswered-change unasked-cancel unrequested unsupported
"""
_OF_FEEDS = """
    crossed-books feed nothing-judged stray-updates trades-aggressor trades-away trades-disputed trades-gap
    trades-hidden trades-uncertain trades-undisplayed trades-unfinished unmarked-prices
"""
CAVEAT_KINDS = sorted((_OF_LOGS + _OF_FIX + _OF_FEEDS).split())
