"""One check of two logs."""
