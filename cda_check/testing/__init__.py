"""Tools that make logs."""
