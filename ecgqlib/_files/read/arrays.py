"""The ECG among named arrays, with the rate, names and units that lie beside it.

A variable may be named after a person, so only names that signals commonly have are kept.
"""

from dataclasses import replace

import numpy as np

from ecgqlib._errors import ECGError
from ecgqlib._files.read import array_facts as facts
from ecgqlib._files.read import headings, limits, npy, strips
from ecgqlib._files.read.array_facts import Array, Variables
from ecgqlib._files.read.channels import is_named_as_ecg, is_something_else
from ecgqlib._files.read.raw import Channel, Raw
from ecgqlib._files.read.strips import Strip

_FEWEST_SAMPLES = 32
_INVALID_COUNT = -32768  # in PhysioNet's exports
_MID_SCALE_COUNTS = (512, 1024, 2048)


def to_raw(variables: Variables) -> Raw:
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
    variables, length = facts.about(main, variables, signals), signals[main].shape[1]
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
    fs = facts.rate(variables) or next(
        (facts.rate_of(name, signals[name][0]) for name in clocks), None
    )
    if len(taken) > 1:
        units = facts.texts(variables, facts.UNITS, len(taken)) or [None] * len(taken)
        own = [
            Strip(replace(heading := _heading(name), unit=heading.unit or unit), signals[name][0])
            for name, unit in zip(taken, units, strict=True)
        ]
    else:
        own = _rows_of(main, signals[main], variables, notes)
    return strips.to_raw([replace(s, channel=replace(s.channel, fs=fs)) for s in own], notes)


def _rows_of(name: str, matrix: Array, variables: Variables, notes: list[str]) -> list[Strip]:
    count, heading = len(matrix), _heading(name)
    limits.check_channels(count)
    names = facts.texts(variables, facts.NAMES, count, shared=False)
    units = facts.texts(variables, facts.UNITS, count) or [heading.unit] * count
    gains, zeros = (
        facts.numbers(variables, "(?:adc_?)?gain"),
        facts.numbers(variables, "baseline|adc_?zero"),
    )
    if not len(gains) == len(zeros) == count or not gains.all():  # alone, it may be the amplifier's
        gains, zeros = np.ones(count), np.zeros(count)
        if name == "val" and matrix.dtype.kind in "iu":
            matrix = _from_physionet(matrix, notes)
    unnamed = heading if count == 1 else Channel(None, None, is_ecg=heading.is_ecg)
    named = [_anonymous(own) for own in names] or [unnamed] * count
    channels = [replace(own, unit=own.unit or unit) for own, unit in zip(named, units, strict=True)]
    rows = [
        Strip(channel, counts, 1 / gain, -zero / gain)
        for channel, counts, gain, zero in zip(channels, matrix, gains, zeros, strict=True)
    ]
    if not names and npy.starts_with_a_clock(matrix):
        notes.append(npy.CLOCK_NOTE)
        return rows[1:]
    return rows


def _from_physionet(counts: Array, notes: list[str]) -> Array:
    """Its exports hold counts in `val`, and leave the zero to a header that is missing here."""
    values = np.where(counts == _INVALID_COUNT, np.nan, counts)
    middle = np.median(counts)
    for zero in _MID_SCALE_COUNTS:
        if abs(middle - zero) < zero / 5 and counts.min() >= 0 and counts.max() < 2 * zero:
            notes.append(f"It has no WFDB header; took the count {zero}, mid-scale, for 0 mV.")
            return values - zero
    return values


def _from_labchart(variables: Variables, data: Array) -> Raw:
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


def _matrix(value: object) -> Array | None:
    """As (channels, samples), if it could be that."""
    if not isinstance(value, np.ndarray) or value.dtype.kind not in "iuf":
        return None
    matrix = np.atleast_2d(value.squeeze())
    if matrix.ndim > 2 or not matrix.size or max(matrix.shape) < _FEWEST_SAMPLES:
        return None
    return matrix.T if len(matrix) > matrix.shape[1] else matrix


def _merit(name: str, matrix: Array, longest: int) -> tuple[int, ...]:
    """No clock, list of beats or single beat; then named as an ECG, or not as another thing."""
    is_ecg = _heading(name).is_ecg
    is_whole = not _is_clock(name, matrix) and matrix.shape[1] > longest / 8
    return is_whole, is_ecg is True, is_ecg is not False, matrix.size


def _is_clock(name: str, matrix: Array) -> bool:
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
