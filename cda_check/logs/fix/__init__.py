"""Turns a venue's FIX session logs into one table of events, which is decoded like any other.

It takes two passes, since the answer to a request can come at any time.

In `first_pass`, `messages` finds what each message is, and `fates` makes it an instruction, a fill, or a reason to be
left out. For that, `sessions` follows the sequence numbers, `requests` and `reports` tie answers to requests, `names`
remembers the orders, and `mass_cancels` knows each scope. `instruments` decides which orders share a book, and `census`
lists the tags.

In the second, `events` serves the messages that count as rows. `reading` chooses the columns from those in `terms`, and
accounts for each tag by `dictionary` and `unmodelled`. `log` puts that table in the plan, and gives the caveats.

Start at `FixEvents` in `events.py`.
"""
