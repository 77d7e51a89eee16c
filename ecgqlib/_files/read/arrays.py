"""Find the ECG among named arrays, and describe it with the variables beside it.

A variable may be named after a person, so only names that signals commonly have are kept.
"""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from ecgqlib._errors import ECGError
from ecgqlib._files.read import array_facts as facts
from ecgqlib._files.read import headings, labchart, limits, npy, strips
from ecgqlib._files.read.array_facts import Array, Variables
from ecgqlib._files.read.channels import is_named_as_ecg, is_something_else
from ecgqlib._files.read.raw import Channel, Raw
from ecgqlib._files.read.strips import Strip

_Signals = dict[str, Array]  # by variable name, each of shape (channels, samples)

_FEWEST_SAMPLES = 32
_INVALID_COUNT = -32768  # in PhysioNet's exports
_MID_SCALE_COUNTS = (512, 1024, 2048)  # of converters with 10, 11 and 12 bits


def to_raw(variables: Variables) -> Raw:
    """Choose the arrays that hold the ECG, and make a channel of each of their rows."""
    signals = _possible_signals(variables)
    if labchart.is_export(variables) and "data" in signals:
        return labchart.to_raw(variables, signals["data"][0])
    stacks = [value for value in variables.values() if _is_stack(value)]
    main = _main_signal(signals, stacks)
    variables = facts.that_describe(main, variables, signals)

    vectors = _vectors_of_length(signals, signals[main].shape[1])
    clocks = [name for name in vectors if name != main and _is_clock(name, signals[name])]
    taken = [main]
    if main in vectors:  # then each vector is a channel
        taken = [name for name in vectors if name not in clocks]
    notes = []
    left_out = len(signals) + len(stacks) - len(taken) - len(clocks)
    if left_out:
        notes.append(
            f"Left out other arrays, whose shape or name is less like an ECG's: {left_out}."
        )

    fs = facts.stated_rate(variables) or None
    if fs is None and clocks:
        fs = facts.rate_from_times(clocks[0], signals[clocks[0]][0])

    if len(taken) > 1:
        found = _strips_of_vectors(taken, signals, variables)
    else:
        found, matrix_notes = _strips_of_matrix(main, signals[main], variables)
        notes += matrix_notes
    with_rate = [replace(strip, channel=replace(strip.channel, fs=fs)) for strip in found]
    return strips.to_raw(with_rate, notes)


def _possible_signals(variables: Variables) -> _Signals:
    """Keep the vectors and matrices of numbers that are long enough, as (channels, samples)."""
    signals = {}
    for name, value in variables.items():
        if not isinstance(value, np.ndarray) or not npy.holds_real_numbers(value):
            continue
        matrix = np.atleast_2d(value.squeeze())
        if matrix.ndim == 2 and matrix.size and max(matrix.shape) >= _FEWEST_SAMPLES:
            signals[name] = npy.with_channels_as_rows(matrix)
    return signals


def _is_stack(value: object) -> bool:
    """Tell whether a value has more than two dimensions, as an array of many ECGs has."""
    return isinstance(value, np.ndarray) and value.squeeze().ndim > 2


def _main_signal(signals: _Signals, stacks: list[Array]) -> str:
    """Name the array that is most likely the ECG."""
    lengths = [matrix.shape[1] for name, matrix in signals.items() if not _is_clock(name, matrix)]
    longest = max(lengths, default=0)
    main = max(signals, key=lambda name: _rank(name, signals[name], longest), default="")
    if main:
        # Beside a larger stack of ECGs, an array probably holds their labels.
        has_larger_stack = any(stack.size > signals[main].size for stack in stacks)
        if _channel_of_variable(main).is_ecg or not has_larger_stack:
            return main
    raise ECGError(
        "It holds no array of samples with one or two dimensions, or many ECGs in one array. "
        "Save one ECG, as a matrix of leads and samples."
    )


def _rank(name: str, matrix: Array, longest: int) -> tuple[bool, bool, bool, int]:
    """Give a sort key that is highest for the array most like an ECG. Earlier parts count first."""
    is_ecg = _channel_of_variable(name).is_ecg
    is_long = matrix.shape[1] > longest / 8  # a list of beats or a single beat is shorter
    is_recording = is_long and not _is_clock(name, matrix)
    is_named_ecg = is_ecg is True
    may_be_ecg = is_ecg is not False
    return is_recording, is_named_ecg, may_be_ecg, matrix.size


def _is_clock(name: str, matrix: Array) -> bool:
    """Tell whether an array is named as a time, or is a vector that always rises."""
    field = facts.field_of(name)
    if headings.names_time(headings.parse(field)) or field.lower() in ("tm", "ts"):
        return True
    return len(matrix) == 1 and bool(np.all(matrix[0, 1:] > matrix[0, :-1]))


def _vectors_of_length(signals: _Signals, length: int) -> list[str]:
    """Name the vectors of this length. One that is named as an ECG may differ by a tenth."""
    names = []
    for name, matrix in signals.items():
        tolerance = length / 10 if _channel_of_variable(name).is_ecg else 0
        if len(matrix) == 1 and abs(matrix.shape[1] - length) <= tolerance:
            names.append(name)
    return names


def _strips_of_vectors(names: list[str], signals: _Signals, variables: Variables) -> list[Strip]:
    """Make a strip of each named vector."""
    channels = [_channel_of_variable(name) for name in names]
    channels = _with_units(channels, facts.channel_units(variables, len(names)))
    return [Strip(channel, signals[name][0]) for channel, name in zip(channels, names, strict=True)]


def _strips_of_matrix(
    name: str, matrix: Array, variables: Variables
) -> tuple[list[Strip], list[str]]:
    """Make a strip of each row of one matrix, and give notes for the user."""
    count = len(matrix)
    limits.check_channels(count)
    row_names = facts.channel_names(variables, count)
    channels = _channels_of_matrix(name, count, row_names, variables)

    notes: list[str] = []
    calibration = facts.gains_and_baselines(variables, count)
    gains, baselines = calibration or (np.ones(count), np.zeros(count))
    is_physionet_export = name == "val" and matrix.dtype.kind in "iu"  # signed or unsigned integers
    if is_physionet_export and not calibration:
        matrix, notes = _centre_physionet_counts(matrix)

    rows = [
        Strip(channel, counts, step=1 / gain, zero=-baseline / gain)
        for channel, counts, gain, baseline in zip(channels, matrix, gains, baselines, strict=True)
    ]
    if not row_names and npy.starts_with_a_clock(matrix):
        return rows[1:], [*notes, npy.CLOCK_NOTE]
    return rows, notes


def _channels_of_matrix(
    name: str, count: int, row_names: list[str], variables: Variables
) -> list[Channel]:
    """Describe each row of a matrix, by its own name if it has one, or else by the matrix's."""
    whole = _channel_of_variable(name)
    if row_names:
        channels = [_anonymous_channel(row_name) for row_name in row_names]
    elif count == 1:
        channels = [whole]
    else:
        channels = [Channel(name=None, unit=None, is_ecg=whole.is_ecg)] * count
    listed_units = facts.channel_units(variables, count)
    if listed_units:
        return _with_units(channels, listed_units)
    return _with_units(channels, [whole.unit] * count)


def _with_units(channels: list[Channel], units: Sequence[str | None]) -> list[Channel]:
    """Give each channel that has no unit the one that is listed for it, if there is a list."""
    if not units:
        return channels
    return [
        replace(channel, unit=channel.unit or unit)
        for channel, unit in zip(channels, units, strict=True)
    ]


def _centre_physionet_counts(counts: Array) -> tuple[Array, list[str]]:
    """Mark the invalid counts of a PhysioNet export, and subtract the mid-scale count if clear.

    The count for 0 mV is in the export's WFDB header, and that header is missing here.
    """
    values = np.where(counts == _INVALID_COUNT, np.nan, counts)
    median = np.median(counts)
    for zero in _MID_SCALE_COUNTS:
        is_near_median = abs(median - zero) < zero / 5
        if is_near_median and counts.min() >= 0 and counts.max() < 2 * zero:
            note = f"It has no WFDB header; took the count {zero}, mid-scale, for 0 mV."
            return values - zero, [note]
    return values, []


def _channel_of_variable(name: str) -> Channel:
    """Describe a variable by the last part of its name that says what it holds.

    So `ECG.data` is an ECG, and `rec.resp` is not.
    """
    parts = [_anonymous_channel(part) for part in name.split(".")]
    for part in reversed(parts):
        if part.is_ecg is not None:
            return part
    return parts[-1]


def _anonymous_channel(name: str) -> Channel:
    """Keep what a name says about the signal, and the name itself only if it is safe to show."""
    heading = headings.parse(name)
    unit = heading.unit if headings.is_unit(heading.unit or "") else None
    is_ecg = is_named_as_ecg(heading)
    if not is_ecg and not is_something_else(heading):
        return Channel(None, unit)
    if headings.is_safe_to_show(name):
        return Channel(heading.name, unit, is_ecg=is_ecg)
    return Channel("ECG" if is_ecg else None, unit, is_ecg=is_ecg)
