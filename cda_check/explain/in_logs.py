"""Answers a question from an exchange's own logs."""

from cda_check.checking.run import Run
from cda_check.explain.question import Question
from cda_check.model.story import BookAtTime, OrderStory


def story(run: Run, question: Question) -> OrderStory:
    """Returns all that happened to the order that is asked about."""
    raise NotImplementedError


def book(run: Run, question: Question) -> BookAtTime:
    """Returns the book as logged at the time that is asked about."""
    raise NotImplementedError
