"""Read samples from disk a block at a time, and convert them to millivolts."""

from pathlib import Path

import numpy as np

from ecgqlib._files.read import limits
from ecgqlib._files.read.errors import file_name_in_errors
from ecgqlib._files.read.rates import AtOneRate
from ecgqlib._types import Floats, PerLead, Signal


def samples_per_block(chosen_channels: int, file_channels: int) -> int:
    """Choose the length of a block, so that reading it takes little memory.

    A file that interleaves its channels is decoded in all of them, chosen or not. So a block is
    shorter if fewer than a quarter of the channels are chosen.
    """
    return limits.BLOCK_VALUES // max(chosen_channels, file_channels // 4)


class BlockReader:
    """A reader that gives any stretch in millivolts, and keeps the last block that it read.

    The next short read then seldom needs the disk, which makes `ecgq check` about a fifth faster.
    `scales_mv` has the millivolts that the number 1 stands for in each channel of `source`.
    """

    def __init__(
        self, source: AtOneRate, scales_mv: PerLead, block_samples: int, path: Path
    ) -> None:
        self._source = source
        self._scales_mv = scales_mv
        self._block_samples = block_samples
        self._path = path
        self._kept = (0, np.empty((len(scales_mv), 0)))  # where the block starts, and the block

    def read(self, start: int, stop: int) -> Signal:
        """Read a stretch in millivolts. As in a slice, it is cut at the recording's end."""
        start, stop, _ = slice(start, stop).indices(self._source.samples)
        length = max(stop - start, 0)
        with file_name_in_errors(self._path):
            signal = np.empty((len(self._scales_mv), length))
            filled = 0
            while filled < length:
                piece = self._rest_of_block(start + filled)[:, : length - filled]
                signal[:, filled : filled + piece.shape[1]] = piece
                filled += piece.shape[1]
        return signal

    def keep_block(self, start: int, block: Floats) -> None:
        """Convert a block from the file's units to millivolts, in place, and keep it."""
        with np.errstate(over="ignore", invalid="ignore"):
            block *= self._scales_mv[:, None]
        block[np.isinf(block)] = np.nan
        self._kept = (start, block)

    def _rest_of_block(self, sample: int) -> Signal:
        """Give the kept block from this sample on. Read a new block if the sample is not in it."""
        start, block = self._kept
        if not start <= sample < start + block.shape[1]:
            stop = min(sample + self._block_samples, self._source.samples)
            self.keep_block(sample, self._source.read(sample, stop))
            start, block = self._kept
        return block[:, sample - start :]
