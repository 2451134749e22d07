"""cda-batch: checks many pairs of logs, in local processes or on a Dask cluster.

`manifest` reads the list of pairs, and `cli/batch.py` makes a `Job` of each. `local.run` or `cluster.run` carries them
out, and yields the results as they finish. A pair that fails comes back as a result with no verdict, so that the
others still get theirs. `carry.run` gives them one job at a time, with the book of the one before, and `page` shows
all the results. Start at `job.py`.
"""
