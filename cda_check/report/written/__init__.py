"""Writes logs: the expected trade log, the primitives, and the generator's files."""
