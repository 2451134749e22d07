"""Watches logs as they grow, and tells of each finding when it appears. It never gives the verdict.

`sources/following.py` copies the logs, and the verdict is an ordinary check of those copies once following stops.
Start with `follower.py`, which waits for growth and asks a lane for news. The lanes of `log_lane.py` and `feed_lane.py`
read only what is new; `tail.py` holds the rows since the books were last taken down. Where neither lane can serve,
`lane.py` has one that checks the copies again from the start.
"""
