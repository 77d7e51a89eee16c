"""What the reader of each format gives: the channels as the file states them, with no guesses."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

from ecgqlib._types import Floats, Span


@dataclass(frozen=True)
class Channel:
    """One signal in a file. A field is None if the file does not state it."""

    name: str | None  # as the file spells it
    unit: str | None
    fs: float | None = None  # its own rate, in a file that has several
    is_ecg: bool | None = None  # set if the format tells; it then counts before the name
    spans_s: tuple[Span, ...] = ()  # when it was recorded, if that may not be all the time


@dataclass(frozen=True, kw_only=True)
class Raw:
    """An opened file: its channels, and a function that reads their samples.

    `read(rows, start, stop)` gives one row for each channel number in `rows`, in that channel's
    own unit. A missing sample is NaN. The channels of one call must have the same rate, and
    `start` and `stop` count samples at that rate.
    """

    channels: tuple[Channel, ...]
    fs: float | None
    samples: int  # the length, at the rate `fs`
    read: Callable[[Sequence[int], int, int], Floats]
    notes: tuple[str, ...] = ()  # whatever was left out or inferred, as whole sentences
    keeps_order: bool = True  # if False, the standard leads are put in their usual order
