"""A machine-checked proof of the native engine. docs/trust.md gives the theorem."""
