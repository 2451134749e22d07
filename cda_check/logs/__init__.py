"""The two logs of an exchange, as streams of instructions and trades."""
