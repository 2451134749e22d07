"""Answers what cda-explain asks: the story of one order, or the book at one time.

`question` holds what is asked, and puts a typed time on a log's own clock. `in_logs` answers from an exchange's own
logs and `in_feeds` from a public feed, both in the words of `phrases`. The answers' types are in `model/story.py`.
Start at `question.py`.
"""
