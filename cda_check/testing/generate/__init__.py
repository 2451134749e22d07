"""Random trading days, correct or with known faults."""
