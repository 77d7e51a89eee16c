"""For formats that store each channel apart, with a rate and a start of its own."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from itertools import pairwise
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ecgqlib._errors import ECGError
from ecgqlib._files.read import limits, units
from ecgqlib._files.read.channels import listed, names_of
from ecgqlib._files.read.raw import Channel, Raw
from ecgqlib._types import Floats

BEATS_NOTE = "Left out the averaged beats."
_LONGEST_CALIBRATION_S = 1.5
_LONGEST_PAUSE_S = 3600


@dataclass(frozen=True)
class Strip:
    """An unbroken stretch of one channel. A count is worth `step` of its unit, from `zero`."""

    channel: Channel
    counts: NDArray[Any]
    step: float = 1.0
    zero: float = 0.0
    start_s: float = 0.0
    group: int = 0  # strips of one name in different groups are the same lead

    @property
    def first(self) -> int:
        return round(self.start_s * (self.channel.fs or 0))

    @property
    def stop(self) -> int:
        return self.first + len(self.counts)


def to_raw(strips: Sequence[Strip], notes: Sequence[str] = ()) -> Raw:
    """Lay the strips out on one time line."""
    strips = [strip for strip in strips if len(strip.counts)]
    if not strips:
        raise ECGError("It holds no samples. Export the recording again.")
    limits.check_channels(len(strips))
    rates = [strip.channel.fs or 0 for strip in strips]
    if not np.isfinite([rates, [strip.start_s for strip in strips]]).all() or min(rates) < 0:
        raise ECGError("Its rates or times are damaged. Export the recording again.")
    origin_s = min(strip.start_s for strip in strips)
    strips = [replace(strip, start_s=strip.start_s - origin_s) for strip in strips]
    recorded_s = sum(len(strip.counts) / (strip.channel.fs or 1) for strip in strips)
    if (last_s := max(strip.start_s for strip in strips)) > recorded_s + _LONGEST_PAUSE_S:
        raise ECGError(
            f"Its strips start {last_s / 3600:.3g} hours apart, so their times are damaged or they "
            "are separate recordings. Export one recording a file."
        )
    strips, pulse_notes = _without_calibration(strips)
    leads, twice_notes = _by_lead(strips)

    def read(rows: Sequence[int], start: int, stop: int) -> Floats:
        signal = np.full((len(rows), stop - start), np.nan)
        for samples, row in zip(signal, rows, strict=True):
            for strip in reversed(leads[row]):  # so the longest is on top
                first, last = max(start, strip.first), min(stop, strip.stop)
                if first < last:
                    counts = strip.counts[first - strip.first : last - strip.first]
                    with np.errstate(all="ignore"):
                        values = counts.astype(float) * strip.step + strip.zero
                    samples[first - start : last - start] = values
        return signal

    fs = max(rates)
    return Raw(
        channels=tuple(map(_channel_of, leads)),
        fs=fs or None,
        samples=max(
            round(strip.stop * (fs / rate if rate else 1))
            for strip, rate in zip(strips, rates, strict=True)
        ),
        read=read,
        notes=(*notes, *pulse_notes, *twice_notes),
    )


def _by_lead(strips: list[Strip]) -> tuple[list[list[Strip]], list[str]]:
    """Each lead's strips, the longest first, in its rate and unit."""
    groups: dict[int, list[Strip]] = {}
    for strip in strips:
        groups.setdefault(strip.group, []).append(strip)
    named: dict[tuple[str, int | None], list[Strip]] = {}
    for number, group in groups.items():
        for name, strip in zip(names_of([each.channel for each in group]), group, strict=True):
            named.setdefault((name, None if strip.channel.name else number), []).append(strip)
    leads, twice = [], []
    for (name, _), own in named.items():
        longest, *others = sorted(own, key=lambda s: -len(s.counts) / (s.channel.fs or 1))
        kept = [longest, *filter(None, (_like(longest.channel, strip) for strip in others))]
        in_order = sorted(kept, key=lambda strip: strip.first)
        if len(kept) < len(own) or any(
            before.stop > after.first for before, after in pairwise(in_order)
        ):
            twice.append(name)
        leads.append(kept)
    note = f"Stored more than once, and taken from the longest strip: {listed(twice)}."
    return leads, [note] * bool(twice)


def _like(model: Channel, strip: Strip) -> Strip | None:
    """The strip in the model's unit, if it has the model's rate."""
    if strip.channel.fs != model.fs:
        return None
    if factor := units.factor(strip.channel.unit, model.unit):
        return replace(strip, step=strip.step * factor, zero=strip.zero * factor)
    return strip if strip.channel.unit == model.unit else None


def _channel_of(lead: list[Strip]) -> Channel:
    channel = lead[0].channel
    if not channel.fs:
        return channel
    spans = sorted((strip.first / channel.fs, strip.stop / channel.fs) for strip in lead)
    return replace(channel, spans_s=tuple(spans))


def _without_calibration(strips: list[Strip]) -> tuple[list[Strip], list[str]]:
    """Some carts end every lead with the same square pulse of 1 mV."""
    first, fs = strips[0], strips[0].channel.fs or 0
    shapes = {(strip.channel.fs, strip.first, strip.stop) for strip in strips}
    reach = round(_LONGEST_CALIBRATION_S * fs)
    if len(strips) < 2 or len(shapes) > 1 or not 0 < reach < len(first.counts):
        return strips, []
    tails = np.array([strip.counts[-reach:] for strip in strips], dtype=float)
    length = int(np.argmax((tails != tails[0]).any(axis=0)[::-1]))
    tail = tails[0, reach - length :]
    steps_mv = np.diff(tail) * first.step * (units.millivolts_in(first.channel.unit) or 0)
    edges_mv = steps_mv[steps_mv != 0]
    if len(edges_mv) != 2 or not np.allclose(edges_mv, [1, -1], rtol=0.05):
        return strips, []
    note = f"Left out the calibration pulse in the last {length / fs:g} s."
    return [replace(strip, counts=strip.counts[:-length]) for strip in strips], [note]
