"""Build a `Raw` for the formats that store each channel apart, with its own rate and start."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import partial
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
_CALIBRATION_EDGES_MV = (1, -1)  # the pulse rises by 1 mV, and then falls by 1 mV
_LONGEST_PAUSE_S = 3600


@dataclass(frozen=True)
class Strip:
    """An unbroken stretch of one channel. Its values are `counts * step + zero`, in its unit."""

    channel: Channel
    counts: NDArray[Any]
    step: float = 1.0
    zero: float = 0.0
    start_s: float = 0.0
    group: int = 0  # strips of one name in different groups are the same lead

    @property
    def start(self) -> int:
        """The number of its first sample in the recording, or 0 if its rate is not known."""
        return round(self.start_s * (self.channel.fs or 0))

    @property
    def stop(self) -> int:
        """The number of the sample after its last."""
        return self.start + len(self.counts)

    @property
    def duration_s(self) -> float:
        """Its length in seconds. An unknown rate counts as 1 Hz."""
        return len(self.counts) / (self.channel.fs or 1)


def to_raw(strips: Sequence[Strip], notes: Sequence[str] = ()) -> Raw:
    """Place the strips on one time axis, and join those of one lead into one channel."""
    strips = [strip for strip in strips if len(strip.counts)]
    if not strips:
        raise ECGError("It holds no samples. Export the recording again.")
    limits.check_channels(len(strips))
    _check_rates_and_starts(strips)
    origin_s = min(strip.start_s for strip in strips)
    strips = [replace(strip, start_s=strip.start_s - origin_s) for strip in strips]
    _check_is_one_recording(strips)

    strips, calibration_notes = _without_calibration(strips)
    leads, repeat_notes = _join_into_leads(strips)
    fs = max(strip.channel.fs or 0 for strip in strips)
    return Raw(
        channels=tuple(_channel_of(lead) for lead in leads),
        fs=fs or None,
        samples=max(_stop_at_rate(strip, fs) for strip in strips),
        read=partial(_read, leads),
        notes=(*notes, *calibration_notes, *repeat_notes),
    )


def _check_rates_and_starts(strips: list[Strip]) -> None:
    """Refuse a negative rate, and a rate or a start that is not a finite number."""
    rates = [strip.channel.fs or 0 for strip in strips]
    starts_s = [strip.start_s for strip in strips]
    if not np.isfinite([rates, starts_s]).all() or min(rates) < 0:
        raise ECGError("Its rates or times are damaged. Export the recording again.")


def _check_is_one_recording(strips: list[Strip]) -> None:
    """Refuse strips with a long pause between them. The first must start at 0."""
    recorded_s = sum(strip.duration_s for strip in strips)
    last_start_s = max(strip.start_s for strip in strips)
    if last_start_s > recorded_s + _LONGEST_PAUSE_S:
        raise ECGError(
            f"Its strips start {last_start_s / 3600:.3g} hours apart, so their times are damaged "
            "or they are separate recordings. Export one recording a file."
        )


def _without_calibration(strips: list[Strip]) -> tuple[list[Strip], list[str]]:
    """Cut off the square pulse of 1 mV with which some ECG machines end every lead."""
    first = strips[0]
    fs = first.channel.fs or 0
    timings = {(strip.channel.fs, strip.start, strip.stop) for strip in strips}
    most_samples = round(_LONGEST_CALIBRATION_S * fs)
    if len(strips) < 2 or len(timings) > 1 or not 0 < most_samples < len(first.counts):
        return strips, []
    unit_mv = units.millivolts_in(first.channel.unit)
    if unit_mv is None:
        return strips, []
    ending = _shared_ending(strips, most_samples)
    steps_mv = np.diff(ending) * first.step * unit_mv
    edges_mv = steps_mv[steps_mv != 0]
    if len(edges_mv) != 2 or not np.allclose(edges_mv, _CALIBRATION_EDGES_MV, rtol=0.05):
        return strips, []
    note = f"Left out the calibration pulse in the last {len(ending) / fs:g} s."
    return [replace(strip, counts=strip.counts[: -len(ending)]) for strip in strips], [note]


def _shared_ending(strips: list[Strip], most_samples: int) -> Floats:
    """Give the last counts, as far back as they are the same in every strip.

    The result is empty if the strips do not differ anywhere in their last `most_samples`.
    """
    endings = np.array([strip.counts[-most_samples:] for strip in strips], dtype=float)
    differs = (endings != endings[0]).any(axis=0)
    shared_samples = int(np.argmax(differs[::-1]))
    return endings[0, most_samples - shared_samples :]


def _join_into_leads(strips: list[Strip]) -> tuple[list[list[Strip]], list[str]]:
    """List the strips of each lead, with a note if some lead is stored more than once."""
    leads = []
    repeated_names = []
    for (name, _), lead_strips in _strips_by_name(strips).items():
        kept = _matched_to_longest(lead_strips)
        if len(kept) < len(lead_strips) or _any_overlap(kept):
            repeated_names.append(name)
        leads.append(kept)
    if not repeated_names:
        return leads, []
    note = f"Stored more than once, and taken from the longest strip: {listed(repeated_names)}."
    return leads, [note]


def _strips_by_name(strips: list[Strip]) -> dict[tuple[str, int | None], list[Strip]]:
    """Collect the strips that have the same name in different groups.

    The key of an unnamed strip also has its group, because `ch1` may be another lead in each.
    """
    groups: dict[int, list[Strip]] = {}
    for strip in strips:
        groups.setdefault(strip.group, []).append(strip)
    by_name: dict[tuple[str, int | None], list[Strip]] = {}
    for group, members in groups.items():
        names = names_of([strip.channel for strip in members])
        for name, strip in zip(names, members, strict=True):
            key = (name, None if strip.channel.name else group)
            by_name.setdefault(key, []).append(strip)
    return by_name


def _matched_to_longest(strips: list[Strip]) -> list[Strip]:
    """Sort one lead's strips, the longest first, and convert them to the unit of the longest.

    A strip is dropped if it has another rate, or a unit that cannot be converted.
    """
    longest, *others = sorted(strips, key=lambda strip: strip.duration_s, reverse=True)
    kept = [longest]
    for strip in others:
        if strip.channel.fs != longest.channel.fs:
            continue
        factor = units.conversion_factor(strip.channel.unit, longest.channel.unit)
        if factor:
            kept.append(replace(strip, step=strip.step * factor, zero=strip.zero * factor))
        elif strip.channel.unit == longest.channel.unit:
            kept.append(strip)
    return kept


def _any_overlap(strips: list[Strip]) -> bool:
    in_order = sorted(strips, key=lambda strip: strip.start)
    return any(earlier.stop > later.start for earlier, later in pairwise(in_order))


def _channel_of(lead: list[Strip]) -> Channel:
    """Describe a lead as its longest strip does, and add the times of all its strips."""
    channel = lead[0].channel
    if not channel.fs:
        return channel
    spans_s = sorted((strip.start / channel.fs, strip.stop / channel.fs) for strip in lead)
    return replace(channel, spans_s=tuple(spans_s))


def _stop_at_rate(strip: Strip, fs: float) -> int:
    """Give the end of a strip, counted in samples at the rate `fs`."""
    if not strip.channel.fs:
        return strip.stop
    return round(strip.stop * (fs / strip.channel.fs))


def _read(leads: list[list[Strip]], rows: Sequence[int], start: int, stop: int) -> Floats:
    """Read a stretch of some leads, with NaN where no strip covers it."""
    signal = np.full((len(rows), stop - start), np.nan)
    for samples, row in zip(signal, rows, strict=True):
        for strip in reversed(leads[row]):  # the longest comes last, and overwrites the others
            shared_start = max(start, strip.start)
            shared_stop = min(stop, strip.stop)
            if shared_start < shared_stop:
                counts = strip.counts[shared_start - strip.start : shared_stop - strip.start]
                with np.errstate(all="ignore"):
                    values = counts.astype(float) * strip.step + strip.zero
                samples[shared_start - start : shared_stop - start] = values
    return signal
