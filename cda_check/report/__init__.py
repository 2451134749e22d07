"""Renders a `Report` as text, JSON, JUnit XML or HTML, and writes output files safely.

`text`, `json_report`, `junit` and `html/` each render one format. All but JSON take the summary's sentences from
`wording`, a finding's from `detail` and their times from `clock`, so start there and at `text.py`. `inputs` adds the
digests of the files that were checked. `written/` writes logs and starter profiles. Files go through `atomic`, so that
each appears whole or not at all, and `stale` removes an earlier report when a run gives no verdict.
"""
