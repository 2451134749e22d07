"""The rules of each venue."""
