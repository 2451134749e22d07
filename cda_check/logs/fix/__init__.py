"""Turns a venue's FIX 4.2 and 4.4 session logs into one table of events, which is decoded like any other.

It takes two passes, since the answer to a request can come at any time. In the first, `messages` finds what each
message is, and `requests` gives it a fate: an instruction, a fill, or a reason to be left out. For that, `names` tracks
the ClOrdIDs and OrderIDs of each order. In the second, `events` serves the messages that count as rows, with the
columns and the profile that `terms` defines. `log` puts that table in the plan, and `codes` has the enums.

Start at `FixEvents` in `events.py`.
"""
