"""Answers what cda-explain asks: the story of one order, or the book at one time.

`question` holds what is asked, and puts a typed time on a log's own clock. `in_logs` answers from an exchange's own
logs and `in_feeds` from a public feed, both in the words of `phrases`. The answers' types are in `model/story.py`.
Start at `question.py`.

`in_logs` replays the book as logged with a `witness`, which picks out the instructions that `log_story` puts in words.
`log_breaches` words what a wrong matching did to the order, and `clock` expires orders between instructions.

`in_feeds` runs the ordinary audit with a watcher, `feed_story` or `feed_book`, which gives each judge its records in
`slices` and reads its books between them, through `feed_queue`. `feed_order` words what it sees, and `feed_breaches`
adds the audit's findings.
"""
