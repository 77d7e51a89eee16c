"""Make a Record from a pandas DataFrame, or from a record of the wfdb package.

Their channels are chosen as those of a file are. The unit is never guessed.
"""

from collections.abc import Sequence
from typing import Any

import numpy as np
import pandas as pd

from ecgqlib._errors import ECGError, warn
from ecgqlib._files.read import choice, content, headings
from ecgqlib._files.read.channels import is_named_as_ecg, is_something_else, listed, names_of
from ecgqlib._files.read.raw import Channel
from ecgqlib._files.read.units import millivolts_in
from ecgqlib._types import Floats
from ecgqlib.record import Record, _checked_rate


def record_from_frame(frame: pd.DataFrame, fs: float | None, leads: Sequence[str] | None) -> Record:
    """Make a record from a table with a column for each lead, or a row for each.

    The numbers are millivolts, unless a heading such as "II (uV)" gives another unit.
    """
    if fs is None:
        raise ECGError("assess needs the sampling rate of a DataFrame: assess(table, fs=500).")
    fs = _checked_rate(fs)
    if len(frame) < len(frame.columns):  # a row for each lead, as in an array
        if leads is not None or not any(is_named_as_ecg(_channel_of(row)) for row in frame.index):
            return Record(frame.to_numpy(), fs, leads)
        frame = frame.T.infer_objects()
    numbers = frame.select_dtypes(include="number", exclude="timedelta")
    _warn_if_times_disagree(numbers, fs)
    _refuse_leads_of_text(frame.drop(columns=numbers.columns))
    if numbers.empty:
        raise ECGError(
            "This DataFrame holds no numbers. Give a column of millivolts for each lead."
        )
    channels = [_channel_of(heading) for heading in numbers.columns]
    samples = numbers.to_numpy(dtype=float, na_value=np.nan).T
    return _chosen_leads(samples, channels, fs, leads, name="")


def record_from_wfdb(stored: Any, fs: float | None, leads: Sequence[str] | None) -> Record:
    """Make a record from the result of `wfdb.rdrecord`."""
    if fs not in (None, stored.fs):
        raise ECGError(f"This wfdb record has its own rate, {stored.fs:g} Hz, so leave out fs.")
    samples = getattr(stored, "p_signal", None)
    if samples is None and getattr(stored, "d_signal", None) is not None:
        samples = stored.dac()
    if samples is None:
        raise ECGError(
            "This wfdb record has no single array of samples. Read it with wfdb.rdrecord at its "
            "default settings, or with ecgqlib.read."
        )
    not_stated = [None] * samples.shape[1]
    names_and_units = zip(stored.sig_name or not_stated, stored.units or not_stated, strict=True)
    channels = [Channel(name, unit or "mV") for name, unit in names_and_units]  # WFDB's default
    return _chosen_leads(samples.T, channels, _checked_rate(stored.fs), leads, stored.record_name)


def _warn_if_times_disagree(numbers: pd.DataFrame, fs: float) -> None:
    """Warn if a table has a column of times that does not go with the given rate."""
    for heading, column in numbers.items():
        channel = headings.parse(str(heading))
        if not headings.names_time(channel):
            continue
        step = column.diff().median()
        stated_s = headings.time_unit_s(channel)
        # Times with no unit may be in s, ms, µs or ns, or count the samples.
        units_s = [stated_s] if stated_s else [1, 1e-3, 1e-6, 1e-9, 1 / fs]
        if step > 0 and not np.isclose(step * np.array(units_s), 1 / fs, rtol=0.1, atol=0).any():
            warn(
                f"The column {heading!r} rises by {step:g} a row, which is not {fs:g} Hz. Check fs."
            )


def _channel_of(heading: object) -> Channel:
    """Read a column's name and unit from its heading. A number is not a name."""
    channel = headings.parse(heading) if isinstance(heading, str) else Channel(None, None)
    return Channel(channel.name, channel.unit or "mV")


def _refuse_leads_of_text(other_columns: pd.DataFrame) -> None:
    """Refuse a column that is named as a lead but does not hold numbers."""
    for heading, column in other_columns.items():
        is_text = not pd.api.types.is_bool_dtype(column)
        if is_text and headings.names_signal(headings.parse(str(heading))):
            raise ECGError(
                f"The column {heading!r} does not hold numbers. Convert it with pd.to_numeric, "
                "or leave it out."
            )


def _chosen_leads(
    samples: Floats,
    channels: Sequence[Channel],
    fs: float,
    leads: Sequence[str] | None,
    name: str | None,
) -> Record:
    """Choose the ECG channels among the rows of `samples`, and convert them to millivolts."""
    chosen = choice.choose(channels, leads, lambda row: content.what_it_holds(samples[row], fs))
    if leads is None:
        _warn_of_doubtful_channels(channels, chosen.rows)
    signal = []
    for row, lead in zip(chosen.rows, chosen.names, strict=True):
        unit_mv = millivolts_in(channels[row].unit)
        if unit_mv is None:
            raise ECGError(
                f"{lead} is in {channels[row].unit}, which is not a voltage. Convert it to "
                "millivolts, or choose other channels with leads=."
            )
        signal.append(samples[row] * unit_mv)
    return Record(signal, fs, chosen.names, name or "", notes=chosen.notes)


def _warn_of_doubtful_channels(channels: Sequence[Channel], chosen_rows: Sequence[int]) -> None:
    """Name the channels that were left out although they could be leads."""
    doubtful = []
    for row, (channel, name) in enumerate(zip(channels, names_of(channels), strict=True)):
        is_voltage = millivolts_in(channel.unit) is not None
        is_other = is_something_else(channel) or headings.names_time(channel)
        if row not in chosen_rows and is_voltage and not is_other:
            doubtful.append(name)
    if doubtful:
        warn(f"Left out as not ECG: {listed(doubtful)}. To choose the leads yourself, give leads=.")
