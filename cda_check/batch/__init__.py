"""Many pairs of logs, in local processes or on a Dask cluster."""
