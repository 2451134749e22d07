"""`python -m proof` is short for `python -m proof.trusted`, which is what scripts/prove runs."""

import runpy

runpy.run_module("proof.trusted", run_name="__main__")
