"""Venue profiles."""
