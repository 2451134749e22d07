"""Compares each expected matching with the trade log. The verdict comes from here alone."""
