"""A venue's habits: its events become plain instructions and trades. `arrange.py` says in what order."""
