"""A loop that lets other threads run beside it. Compiled, loop.pyx takes this file's place."""

COMPILED = False


class Loop:
    def run(self) -> None:
        self.loop()

    def loop(self) -> None:
        raise NotImplementedError
