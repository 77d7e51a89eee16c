"""The ECG among named arrays, with the rate, names and units that lie beside it.

A variable may be named after a person, so only names that signals commonly have are kept.
"""

import re
from collections.abc import Mapping
from dataclasses import replace
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ecgqlib._errors import ECGError
from ecgqlib._readers import headings, limits, npy, strips
from ecgqlib._readers.channels import is_named_as_ecg, is_something_else
from ecgqlib._readers.raw import Channel, Raw
from ecgqlib._readers.strips import Strip

_Array = NDArray[Any]
_Variables = Mapping[str, Any]

_FEWEST_SAMPLES = 32
_RATES = (  # the surest first
    r"(?:fs|sr)_?e[ck]g|e[ck]g_?(?:fs|sr)",
    r"fs|fs_?hz|sr|srate|sfreq|sampl(?:e|ing)_?(?:rate|freq\w*)(?:_?hz)?",
    r"freq(?:uency)?|rate",
)
_NAMES = r"desc|titles|labels?|leads?|channels?|(?:lead|channel|ch|sig|signal)_?(?:names?|labels?)"
_UNITS = r"units?"
_INVALID_COUNT = -32768  # in PhysioNet's exports
_MID_SCALE_COUNTS = (512, 1024, 2048)


def to_raw(variables: _Variables) -> Raw:
    signals = {
        name: matrix for name, value in variables.items() if (matrix := _matrix(value)) is not None
    }
    if {"data", "datastart", "dataend"} <= variables.keys() and "data" in signals:
        return _from_labchart(variables, signals["data"][0])
    longest = max((m.shape[1] for n, m in signals.items() if not _is_clock(n, m)), default=0)
    main = max(signals, key=lambda name: _merit(name, signals[name], longest), default="")
    stacks = [
        v.size for v in variables.values() if isinstance(v, np.ndarray) and v.squeeze().ndim > 2
    ]
    if not main or (max(stacks, default=0) > signals[main].size and not _heading(main).is_ecg):
        raise ECGError(
            "It holds no array of samples with one or two dimensions, or many ECGs in one array. "
            "Save one ECG, as a matrix of leads and samples."
        )
    variables, length = _about(main, variables, signals), signals[main].shape[1]
    vectors = [
        name
        for name, (vector, *more) in signals.items()
        if not more and abs(len(vector) - length) <= (length / 10 if _heading(name).is_ecg else 0)
    ]
    clocks = [name for name in vectors if name != main and _is_clock(name, signals[name])]
    taken = [name for name in vectors if name not in clocks] if main in vectors else [main]
    notes = []
    if others := len(signals) + len(stacks) - len(taken) - len(clocks):
        notes.append(f"Left out other arrays, whose shape or name is less like an ECG's: {others}.")
    fs = _rate(variables) or next((_rate_of(name, signals[name][0]) for name in clocks), None)
    if len(taken) > 1:
        units = _texts(variables, _UNITS, len(taken)) or [None] * len(taken)
        own = [
            Strip(replace(heading := _heading(name), unit=heading.unit or unit), signals[name][0])
            for name, unit in zip(taken, units, strict=True)
        ]
    else:
        own = _rows_of(main, signals[main], variables, notes)
    return strips.to_raw([replace(s, channel=replace(s.channel, fs=fs)) for s in own], notes)


def _rows_of(name: str, matrix: _Array, variables: _Variables, notes: list[str]) -> list[Strip]:
    count, heading = len(matrix), _heading(name)
    limits.check_channels(count)
    names = _texts(variables, _NAMES, count, shared=False)
    units = _texts(variables, _UNITS, count) or [heading.unit] * count
    gains, zeros = _numbers(variables, "(?:adc_?)?gain"), _numbers(variables, "baseline|adc_?zero")
    if not len(gains) == len(zeros) == count or not gains.all():  # alone, it may be the amplifier's
        gains, zeros = np.ones(count), np.zeros(count)
        if name == "val" and matrix.dtype.kind in "iu":
            matrix = _from_physionet(matrix, notes)
    named = [_anonymous(own) for own in names] or [
        heading if count == 1 else _anonymous("")
    ] * count
    channels = [replace(own, unit=own.unit or unit) for own, unit in zip(named, units, strict=True)]
    rows = [
        Strip(channel, counts, 1 / gain, -zero / gain)
        for channel, counts, gain, zero in zip(channels, matrix, gains, zeros, strict=True)
    ]
    if not names and npy.starts_with_a_clock(matrix):
        notes.append(npy.CLOCK_NOTE)
        return rows[1:]
    return rows


def _from_physionet(counts: _Array, notes: list[str]) -> _Array:
    """Its exports hold counts in `val`, and leave the zero to a header that is missing here."""
    values = np.where(counts == _INVALID_COUNT, np.nan, counts)
    middle = np.median(counts)
    for zero in _MID_SCALE_COUNTS:
        if abs(middle - zero) < zero / 5 and counts.min() >= 0 and counts.max() < 2 * zero:
            notes.append(f"It has no WFDB header; took the count {zero}, mid-scale, for 0 mV.")
            return values - zero
    return values


def _from_labchart(variables: _Variables, data: _Array) -> Raw:
    """LabChart puts every channel of every block into one vector."""
    titles = np.atleast_1d(variables.get("titles", ""))
    units = ["", *map(str, np.atleast_1d(variables.get("unittext", [])))]
    try:
        starts, ends, rates, unit_numbers = (
            np.reshape(variables[key], (len(titles), -1)).astype(float)
            for key in ("datastart", "dataend", "samplerate", "unittextmap")
        )
        block = int(np.argmax((ends - starts).sum(axis=0)))
        own = [
            Strip(
                Channel(str(title), units[max(int(unit), 0)].strip() or None, rate),
                data[int(start) - 1 : int(end)],
            )
            for title, start, end, rate, unit in zip(
                titles,
                *(each[:, block] for each in (starts, ends, rates, unit_numbers)),
                strict=True,
            )
            if start > 0
        ]
    except (LookupError, ValueError, TypeError, OverflowError):
        raise ECGError("It is a damaged LabChart export. Export it again.") from None
    note = f"Read block {block + 1}, the longest of {starts.shape[1]}."
    return strips.to_raw(own, [note] * (starts.shape[1] > 1))


def _matrix(value: object) -> _Array | None:
    """As (channels, samples), if it could be that."""
    if not isinstance(value, np.ndarray) or value.dtype.kind not in "iuf":
        return None
    matrix = np.atleast_2d(value.squeeze())
    if matrix.ndim > 2 or not matrix.size or max(matrix.shape) < _FEWEST_SAMPLES:
        return None
    return matrix.T if len(matrix) > matrix.shape[1] else matrix


def _about(main: str, variables: _Variables, signals: _Variables) -> _Variables:
    """What may describe the ECG: its own struct's fields first, and none of another signal's."""
    own = main.rpartition(".")[0]
    foreign = {name.rpartition(".")[0] for name in signals} - {own, ""}
    kept = [name for name in variables if name.rpartition(".")[0] not in foreign]
    return {n: variables[n] for n in sorted(kept, key=lambda n: n.rpartition(".")[0] != own)}


def _merit(name: str, matrix: _Array, longest: int) -> tuple[int, ...]:
    """No clock, list of beats or single beat; then named as an ECG, or not as another thing."""
    is_ecg = _heading(name).is_ecg
    is_whole = not _is_clock(name, matrix) and matrix.shape[1] > longest / 8
    return is_whole, is_ecg is True, is_ecg is not False, matrix.size


def _is_clock(name: str, matrix: _Array) -> bool:
    field = name.rpartition(".")[2]
    is_time = headings.names_time(headings.parse(field)) or field.lower() in ("tm", "ts")
    return is_time or (len(matrix) == 1 and bool(np.all(matrix[0, 1:] > matrix[0, :-1])))


def _heading(name: str) -> Channel:
    """`ECG.data` is an ECG, and `rec.resp` is not."""
    parts = [_anonymous(part) for part in reversed(name.split("."))]
    return next((part for part in parts if part.is_ecg is not None), parts[0])


def _anonymous(name: str) -> Channel:
    """What the name says of the signal, and the name itself only if that is safe to show."""
    heading = headings.parse(name)
    unit = heading.unit if headings.is_unit(heading.unit or "") else None
    if not is_named_as_ecg(heading) and not is_something_else(heading):
        return Channel(None, unit)
    is_ecg = is_named_as_ecg(heading)
    shown = heading.name if headings.is_safe_to_show(name) else "ECG" * is_ecg
    return Channel(shown or None, unit, is_ecg=is_ecg)


def _rate(variables: _Variables) -> float | None:
    for rates in (_numbers(variables, keys) for keys in _RATES):
        if len(set(rates)) == 1:
            return float(rates[0])
    interval, unit = _numbers(variables, "isi"), _texts(variables, "isi_units", 1)  # AcqKnowledge
    interval_s = interval[0] * (headings.seconds_in(unit[0]) or 0) if len(interval) and unit else 0
    return float(1 / interval_s) if interval_s > 0 else None


def _rate_of(name: str, times: _Array) -> float | None:
    """From even times, in a stated unit or else in seconds if no other would give an ECG's rate."""
    steps = np.diff(times.astype(float))
    step = float(steps.mean())
    unit_s = headings.time_unit_s(headings.parse(name.rpartition(".")[2])) or (
        1 if step < 0.05 else None
    )
    if unit_s and step > 0 and np.abs(steps - step).max() < step / 2:
        return float(f"{1 / (step * unit_s):.6g}")
    return None


def _under(variables: _Variables, keys: str) -> list[Any]:
    return [
        value
        for name, value in variables.items()
        if re.fullmatch(keys, name.rpartition(".")[2].lower())
        and (not isinstance(value, list) or all(isinstance(each, str) for each in value))
    ]


def _numbers(variables: _Variables, keys: str) -> _Array:
    for value in map(np.ravel, _under(variables, keys)):
        if value.dtype.kind in "iuf" and value.size and np.isfinite(value).all():
            return value.astype(float)
    return np.empty(0)


def _texts(variables: _Variables, keys: str, count: int, *, shared: bool = True) -> list[Any]:
    """One for each of `count` channels, or none. With `shared`, one text may serve them all."""
    for value in map(np.ravel, _under(variables, keys)):
        if len(value) in (count, shared) and all(isinstance(each, str | bytes) for each in value):
            texts = [each.decode("latin-1") if isinstance(each, bytes) else each for each in value]
            return [str(text).strip() for text in texts] * (count // max(len(texts), 1))
    return []
