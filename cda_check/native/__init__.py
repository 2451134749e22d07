"""Flat-memory containers for the compiled path. Slot 0 of each is unused, so 0 means "none"."""
