"""Handles the abort of a library that has run out of memory. Compiled, aborts.pyx takes this file's place."""


def exit_on_abort(message: bytes, code: int, doomed: list[bytes]) -> None:
    """Makes a later abort print the message, remove these files and exit with this code.

    Only the twin does so: plain Python cannot, so this does nothing.
    """
