"""The venue's side of FIX 4.2 and 4.4 becomes one file of events: messages -> requests -> events."""
