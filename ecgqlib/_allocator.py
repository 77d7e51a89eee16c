"""One speed trick that all methods share. It changes no result."""

import numpy as np

_LARGE_BLOCK_BYTES = 4 * 2**20


def keep_freed_memory() -> None:
    """Make Linux's allocator keep the memory of one record's arrays for the next record.

    At first it returns such memory to the system, and must ask for it again. Once it has freed one
    large block, it keeps anything smaller. This saves about a fifth of a method's time.
    """
    np.empty(_LARGE_BLOCK_BYTES, np.uint8)
