"""Where memory runs out inside a library, it aborts the process. Compiled, aborts.pyx takes this file's place."""


def exit_on_abort(message: bytes, code: int, doomed: list[bytes]) -> None:
    """From now on an abort prints the message, removes these files and exits so. Plain Python cannot do that."""
