"""The formats of public feeds."""
