"""Turn the channels of an opened file into ECG leads in millivolts."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from functools import partial
from pathlib import Path

import numpy as np

from ecgqlib._files.read import amplitude, choice, content, limbs, limits, scaling, turns
from ecgqlib._files.read.blocks import BlockReader, samples_per_block
from ecgqlib._files.read.files import record_name
from ecgqlib._files.read.rates import AtOneRate
from ecgqlib._files.read.raw import Raw
from ecgqlib._types import Floats, ReadSamples, Turns

_MOST_EXCERPT_STRETCHES = 12  # of 10 s each
_MOST_EXCERPT_BLOCKS = 4  # with many leads or a high rate, fewer stretches are read


@dataclass(frozen=True, kw_only=True)
class Recording:
    """An ECG whose samples may still be on disk.

    `read(start, stop)` gives the samples from `start` up to `stop` in millivolts, one row a lead.
    """

    name: str
    fs: float
    leads: tuple[str, ...]
    samples: int
    notes: tuple[str, ...]
    turns: Turns
    read: ReadSamples = field(repr=False)

    @property
    def duration_s(self) -> float:
        """The length in seconds."""
        return self.samples / self.fs


def interpret(
    raw: Raw, path: Path, fs: float | None, unit: str | None, leads: Sequence[str] | None
) -> Recording:
    """Choose the leads, decide their rate and units, and add the leads that follow from them.

    `fs`, `unit` and `leads` are the user's arguments to `read`.
    """
    limits.check_channels(len(raw.channels))
    chosen = choice.choose(raw.channels, leads, partial(_what_channel_holds, raw, fs))

    source = AtOneRate(raw, chosen.rows, fs)
    limits.check_rate_and_length(len(chosen.rows), source.samples, source.fs)
    notes = [*raw.notes, *chosen.notes, *source.notes(chosen.names)]

    excerpt = _read_excerpt(source)
    is_whole = excerpt.shape[1] == source.samples
    stated_units = [channel.unit for channel in source.channels]
    scales_mv, unit_notes = scaling.find_scales(
        excerpt, source.fs, stated_units, unit, is_whole=is_whole
    )

    spans = turns.stated_by_file(source.channels, raw.channels, source.samples / source.fs)
    if not spans and is_whole:
        spans = turns.from_missing_samples(excerpt, source.fs)
    if spans:
        notes.append("Not every lead was recorded all the time. Each is judged where it was.")

    mix = limbs.plan_mix(
        chosen.names, add_limb_leads=chosen.is_all and not spans, sort=not raw.keeps_order
    )

    block_samples = samples_per_block(len(chosen.rows), len(raw.channels))
    reader = BlockReader(source, scales_mv, block_samples, path)
    if is_whole:  # a short file is then decoded only once, which saves about a fifth of the time
        reader.keep_block(0, excerpt)
    return Recording(
        name=record_name(path),
        fs=source.fs,
        leads=tuple(mix.weights),
        samples=source.samples,
        notes=(*notes, *unit_notes, *mix.notes),
        turns=mix.turns_by_lead(spans),
        read=mix.apply_to(reader.read),
    )


def _what_channel_holds(raw: Raw, given_fs: float | None, row: int) -> content.Holds:
    """Read an excerpt of one channel, and tell what kind of signal it is."""
    source = AtOneRate(raw, [row], given_fs)
    if not limits.LOWEST_HZ <= source.fs <= limits.HIGHEST_HZ or source.samples < 1:
        return content.Holds.UNCLEAR
    return content.what_it_holds(_read_excerpt(source)[0], source.fs)


def _read_excerpt(source: AtOneRate) -> Floats:
    """Read the whole of a short recording, or join stretches from all along a long one.

    The unit and the unnamed channels are judged on this excerpt.
    """
    # A stretch is a whole number of amplitude windows, so that no window crosses a join.
    windows_per_stretch = round(content.WINDOW_S / amplitude.WINDOW_S)
    stretch_samples = windows_per_stretch * round(amplitude.WINDOW_S * source.fs)
    stretch_values = len(source.channels) * stretch_samples
    stretches_that_fit = _MOST_EXCERPT_BLOCKS * limits.BLOCK_VALUES // stretch_values
    stretches = min(max(stretches_that_fit, 1), _MOST_EXCERPT_STRETCHES)
    if source.samples <= stretches * stretch_samples:
        return source.read(0, source.samples)
    starts = np.linspace(0, source.samples - stretch_samples, stretches).astype(int).tolist()
    return np.hstack([source.read(start, start + stretch_samples) for start in starts])
