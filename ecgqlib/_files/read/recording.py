"""From a file's own account of itself to ECG leads in millivolts, read a stretch at a time."""

import math
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field
from functools import partial
from pathlib import Path

import numpy as np

from ecgqlib._errors import ECGError
from ecgqlib._files.read import choice, content, limbs, limits, turns, units
from ecgqlib._files.read.channels import listed
from ecgqlib._files.read.raw import Raw
from ecgqlib._types import Floats, Signal, Turns
from ecgqlib.record import _checked_rate

_Read = Callable[[int, int], Floats]
_PROBES = 12  # units and unnamed channels are judged on so many stretches, spread over the file


@dataclass(frozen=True, kw_only=True)
class Recording:
    """An ECG that may still be on disk. `read(start, stop)` gives (leads, samples) in mV."""

    name: str
    fs: float
    leads: tuple[str, ...]
    samples: int
    notes: tuple[str, ...]
    turns: Turns
    read: Callable[[int, int], Signal] = field(repr=False)

    @property
    def duration_s(self) -> float:
        return self.samples / self.fs


@contextmanager
def naming(path: Path) -> Iterator[None]:
    """Put the file's name in front of whatever goes wrong with it."""
    name = path.name or str(path)
    try:
        yield
    except ECGError as error:
        raise ECGError(f"{name}: {error}") from None
    except OSError as error:
        cause = error.strerror or "input error"
        raise ECGError(
            f"{name}: It cannot be read ({cause}). Check its path and permissions."
        ) from None
    except MemoryError:
        raise ECGError(f"{name}: It does not fit in memory. Split it into shorter files.") from None


def interpret(
    raw: Raw, path: Path, fs: float | None, unit: str | None, leads: Sequence[str] | None
) -> Recording:
    """Choose the leads, settle their rate and their units, and add those that follow from them."""
    limits.check_channels(len(raw.channels))
    chosen = choice.choose(raw.channels, leads, partial(_look_into, raw, fs))
    channels = [raw.channels[row] for row in chosen.rows]
    rates, samples = _extent(raw, fs, chosen.rows)
    rate = max(rates)
    limits.check_extent(len(channels), samples, rate)

    notes = [*raw.notes, *chosen.notes]
    if fs is not None and not math.isclose(_checked_rate(fs), rate, rel_tol=1e-6):
        notes.append(f"The file gives its rate as {rate:g} Hz, so --fs was not used.")
    if slower := [name for name, own in zip(chosen.names, rates, strict=True) if own < rate]:
        notes.append(f"Interpolated to {rate:g} Hz from a lower rate: {listed(slower)}.")

    read = partial(_read_at_fastest_rate, raw, chosen.rows, rates, samples)
    probe = _probe(read, len(channels), samples, rate)
    scales, unit_notes = _scales(probe, samples, rate, [each.unit for each in channels], unit)
    spans = turns.stated(channels, raw.channels, samples / rate)
    if not spans and probe.shape[1] == samples:
        spans = turns.shown_by(probe, rate)
    if spans:
        notes.append("Not every lead was recorded all the time. Each is judged where it was.")
    mix = limbs.plan(chosen.names, complete=chosen.is_all and not spans, sort=not raw.keeps_order)
    # A file that interleaves its channels is decoded in all of them, chosen or not.
    block = limits.BLOCK_VALUES // max(len(channels), len(raw.channels) // 4)
    buffer = _Buffer(read, scales, samples, block, path)
    if probe.shape[1] == samples:  # a short file is then decoded only once
        buffer.hold(0, probe)
    return Recording(
        name=Path(path.name.removesuffix(".gz")).stem,
        fs=rate,
        leads=tuple(mix.weights),
        samples=samples,
        notes=(*notes, *unit_notes, *mix.notes),
        turns={lead: spans[min(own)] for lead, own in mix.weights.items() if spans},
        read=mix.applied(buffer),
    )


def _look_into(raw: Raw, fs: float | None, row: int) -> content.Holds:
    (rate,), samples = _extent(raw, fs, [row])
    if not limits.LOWEST_HZ <= rate <= limits.HIGHEST_HZ or samples < 1:
        return content.Holds.UNCLEAR
    probe = _probe(partial(raw.read, [row]), 1, samples, rate)
    return content.what_it_holds(probe[0], rate)


def _extent(raw: Raw, fs: float | None, rows: list[int]) -> tuple[list[float], int]:
    """The rate of each of these channels, and how many samples they span at the fastest."""
    file_fs = _file_rate(raw, fs)
    channels = [raw.channels[row] for row in rows]
    rates = [channel.fs or file_fs for channel in channels]
    if all(channel.spans_s for channel in channels):
        end_s = max(end for channel in channels for _, end in channel.spans_s)
        return rates, round(end_s * max(rates))
    return rates, round(raw.samples * (max(rates) / file_fs))


def _file_rate(raw: Raw, fs: float | None) -> float:
    rate = fs if raw.fs is None else raw.fs
    if rate is None:
        raise ECGError("It gives no sampling rate. Give it in hertz with --fs (fs= in Python).")
    return _checked_rate(rate)


def _read_at_fastest_rate(
    raw: Raw, rows: list[int], rates: list[float], samples: int, start: int, stop: int
) -> Floats:
    signal = np.empty((len(rows), stop - start))
    for rate in set(rates):
        places = [place for place, own in enumerate(rates) if own == rate]
        group = [rows[place] for place in places]
        ratio = rate / max(rates)
        if ratio == 1:
            signal[places] = raw.read(group, start, stop)
            continue
        own_samples = max(round(samples * ratio), 1)
        first = min(int(start * ratio), own_samples - 1)
        last = min(int(stop * ratio) + 2, own_samples)
        wanted, known = np.arange(start, stop) * ratio, np.arange(first, last)
        signal[places] = [np.interp(wanted, known, row) for row in raw.read(group, first, last)]
    return signal


def _probe(read: _Read, leads: int, samples: int, fs: float) -> Floats:
    """The whole of a short recording, or stretches from all along a long one."""
    length = round(units.WINDOW_S * fs) * round(content.WINDOW_S / units.WINDOW_S)
    probes = min(max(4 * limits.BLOCK_VALUES // (leads * length), 1), _PROBES)
    if samples <= probes * length:
        return read(0, samples)
    starts = np.linspace(0, samples - length, probes).astype(int).tolist()
    return np.hstack([read(start, start + length) for start in starts])


def _scales(
    probe: Floats, samples: int, fs: float, stated: list[str | None], given: str | None
) -> tuple[Floats, list[str]]:
    """Millivolts per number for each lead. Leads that state the same unit are judged together."""
    scales, notes = np.ones(len(stated)), []
    if probe.shape[1] == samples and not any(stated) and not np.any(np.abs(probe) > 0):
        return scales, ["Every sample is zero or missing, so the unit does not matter."]
    width = min(round(units.WINDOW_S * fs), samples)
    whole_windows = probe[:, : probe.shape[1] // width * width]
    for unit in dict.fromkeys(stated):
        places = [place for place, own in enumerate(stated) if own == unit]
        size = units.Size(whole_windows[places].reshape(-1, width), fs)
        scales[places], note = units.settle(unit, given, size)
        if note and note not in notes:
            notes.append(note)
    return scales, notes


class _Buffer:
    """Keeps the block last read, so that successive short reads seldom touch the disk."""

    def __init__(self, read: _Read, scales: Floats, samples: int, length: int, path: Path) -> None:
        self._read, self._scales, self._samples, self._path = read, scales, samples, path
        self._length = length
        self._held = (0, np.empty((len(scales), 0)))

    def __call__(self, start: int, stop: int) -> Signal:
        start, stop, _ = slice(start, stop).indices(self._samples)
        with naming(self._path):
            signal = np.empty((len(self._scales), max(stop - start, 0)))
            at = start
            while at < stop:
                piece = self._block_from(at)[:, : stop - at]
                signal[:, at - start : at - start + piece.shape[1]] = piece
                at += piece.shape[1]
        return signal

    def hold(self, first: int, block: Floats) -> None:
        """Keep these samples, which are in the file's units, as millivolts."""
        with np.errstate(over="ignore", invalid="ignore"):
            block *= self._scales[:, None]
        block[np.isinf(block)] = np.nan
        self._held = (first, block)

    def _block_from(self, sample: int) -> Signal:
        if not 0 <= sample - self._held[0] < self._held[1].shape[1]:
            self.hold(sample, self._read(sample, min(sample + self._length, self._samples)))
        first, block = self._held
        return block[:, sample - first :]
