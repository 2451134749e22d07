"""Paths, pipes, archives and parts become columns of cells. Each format is a `Table`, in a file of its own."""
