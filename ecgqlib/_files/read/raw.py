"""What each format's reader gives: the file's own account of itself, with nothing guessed."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

from ecgqlib._types import Floats, Span


@dataclass(frozen=True)
class Channel:
    name: str | None  # as the file spells it
    unit: str | None
    fs: float | None = None  # its own rate, in a file that has several
    is_ecg: bool | None = None  # where the format tells, whatever the name
    spans_s: tuple[Span, ...] = ()  # when it was recorded, if that may not be throughout


@dataclass(frozen=True, kw_only=True)
class Raw:
    """`read(channels, start, stop)` gives a row a channel, in its own unit; NaN if missing.

    The channels of one call share a rate, and `start` and `stop` count their own samples.
    """

    channels: tuple[Channel, ...]
    fs: float | None
    samples: int
    read: Callable[[Sequence[int], int, int], Floats]
    notes: tuple[str, ...] = ()  # whatever was left out or inferred, as whole sentences
    keeps_order: bool = True  # or else the standard leads are put in their usual order
