"""Writes logs: the expected trade book, the primitives, and the generator's files."""
