"""Storage for the text of ids, which is reused as ids leave."""

from cda_check.native import records

MAX_ID_SIZE = 1024
GRAIN = 16


class Texts:
    """Allocates blocks in multiples of GRAIN bytes, with a free list for each size."""

    def __init__(self) -> None:
        self.free = records.zeros(8 * (MAX_ID_SIZE // GRAIN + 1)).cast("q")
        self.used = GRAIN
        self.room = 4 * MAX_ID_SIZE
        self.data = records.zeros(self.room)
        self.links = memoryview(self.data).cast("q")  # a free block begins with the next free block

    def claim(self, size: int) -> int:
        """Returns the offset in `data` of a block with room for `size` bytes."""
        grains = (size + GRAIN - 1) // GRAIN
        block = self.free[grains]
        if block:
            self.free[grains] = self.links[block // 8]
            return block
        block = self.used
        self.used += grains * GRAIN
        if self.used > self.room:
            self._grow()
        return block

    def release(self, block: int, size: int) -> None:
        """Frees a block that was claimed with this size."""
        grains = (size + GRAIN - 1) // GRAIN
        self.links[block // 8] = self.free[grains]
        self.free[grains] = block

    def read(self, block: int, size: int) -> str:
        return bytes(self.data[block : block + size]).decode()

    def _grow(self) -> None:
        self.room *= 2
        self.data = records.zeros(self.room, self.data)
        self.links = memoryview(self.data).cast("q")
