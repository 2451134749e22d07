"""The one shrinker: makes a log that fails as small as it can, for cda-test and for --reproduce."""

from collections.abc import Callable, Hashable, Iterator, Sequence
from itertools import islice
from typing import TypeVar

L = TypeVar("L", bound=Hashable)


def shrink(
    log: L,
    still_fails: Callable[[L], bool],
    stages: Sequence[Callable[[L], Iterator[L]]],
    is_smaller: Callable[[L, L], bool],
) -> L:
    """Takes any smaller log that a stage offers and that still fails, until no stage has one.

    The last stage may be costly, so it waits until the others are stuck.
    """
    tried, before = {log}, None
    while log != before:
        before = log
        for stage in stages:
            if stage is stages[-1] and log != before:
                break
            at = 0  # after a success, a stage goes on from where it was: what it tried before would mostly pass again
            while True:
                for smaller in islice(stage(log), at, None):
                    if smaller not in tried and is_smaller(smaller, log):
                        tried.add(smaller)
                        if still_fails(smaller):
                            log = smaller
                            break
                    at += 1
                else:
                    break
    return log
