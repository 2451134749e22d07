"""Compares each expected matching with the trade book. The verdict comes from here alone."""
