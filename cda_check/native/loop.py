"""A loop that lets other threads run beside it. Compiled, loop.pyx takes this file's place."""

COMPILED = False


def heed_signals() -> None:
    """Lets Ctrl-C interrupt compiled code. Plain Python does so by itself."""


class Loop:
    """The base of a class whose `loop` runs without the GIL when compiled. Override `loop`, and call `run`."""

    def run(self) -> None:
        self.loop()

    def loop(self) -> None:
        raise NotImplementedError
