"""Turns every kind of instruction into Buy, Sell and Delete, in step with an engine."""
