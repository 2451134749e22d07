"""cda-test: hunts for bugs in a matching engine that is run as a command."""
