"""A loop that lets other threads run beside it. Compiled, loop.pyx takes this file's place."""

COMPILED = False


def heed_signals() -> None:
    """Lets Ctrl-C in. Plain Python does so by itself."""


class Loop:
    def run(self) -> None:
        self.loop()

    def loop(self) -> None:
        raise NotImplementedError
