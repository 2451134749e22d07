"""Renders a report as text, JSON, JUnit XML or HTML, and its findings as small logs."""
