"""Renders a `Report` as text, JSON, JUnit XML or HTML, and writes output files safely.

`text`, `json_report`, `junit` and `html` each render one format. All but JSON take their sentences and tables from
`wording`, so start there and at `text.py`. `prices` goes through the logs again for the HTML page's charts. `written/`
writes logs and starter profiles. Files go through `atomic`, so that each appears whole or not at all, and `stale`
removes an earlier report when a run gives no verdict.
"""
