"""The three properties, and a check of a real run against them. Nothing here imports an engine."""
