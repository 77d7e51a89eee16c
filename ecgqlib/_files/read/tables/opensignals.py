"""Read the export of BITalino's OpenSignals: converter counts, described by a line of JSON."""

import json
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from ecgqlib._errors import ECGError
from ecgqlib._files.read.raw import Channel, Raw
from ecgqlib._files.read.tables.assemble import assemble
from ecgqlib._files.read.tables.body import Table, read_table
from ecgqlib._files.read.tables.layout import find_layout
from ecgqlib._files.read.tables.text import Text
from ecgqlib._types import Floats

_SUPPLY_MV = 3300
_GAIN = 1100
_NOTE = "Counts became millivolts by BITalino's ECG formula: 3.3 V and a gain of 1100."

_SIGNATURE = "opensignals text file format"
_SIGNATURE_WITHIN_LINES = 5
_JSON_WITHIN_LINES = 10
_LONGEST_NAME = 32  # characters of a sensor's label or kind
_MOST_BITS = 32
_SHORTEST_COUNTER_PERIOD = 16  # the counter of the rows has at least four bits
_MOST_JUMPING_SHARE = 0.05  # of the rows; a counter that jumps more often is not used


@dataclass(frozen=True)
class _Sensor:
    """One column of samples, as the header describes it."""

    label: str  # such as "A2"
    kind: str  # such as "ECGBIT", "EDA" or "RAW"
    bits: int  # of its converter
    is_in_millivolts: bool  # or else it is in counts

    @property
    def family(self) -> str:
        """The first three letters of the kind, which are "ECG" for every ECG sensor."""
        return self.kind[:3].upper()


@dataclass(frozen=True)
class _Header:
    """What the line of JSON says about all the devices together."""

    fs: float
    column_count: int
    sensors: dict[int, _Sensor]  # by column


def is_export(text: Text) -> bool:
    """Tell whether one of the first lines names the format."""
    return any(_SIGNATURE in line.text.lower() for line in text.head[:_SIGNATURE_WITHIN_LINES])


def to_raw(text: Text) -> Raw:
    """Read the sensors of an export. All are converted as an ECG, since any of them may be one."""
    header = _read_header(text)
    table = read_table(find_layout(text))
    if not table.has_exactly_columns(header.column_count):
        raise ECGError(
            f"Its header describes {header.column_count} columns of numbers, and its rows do not "
            "match. Export it from OpenSignals again."
        )
    ecg_count = sum(sensor.family == "ECG" for sensor in header.sensors.values())
    channels = {}
    columns_mv = {}
    for column, sensor in header.sensors.items():
        channels[column] = _to_channel(sensor, ecg_count)
        columns_mv[column] = _to_millivolts(table, column, sensor)

    notes = []
    if not all(sensor.is_in_millivolts for sensor in header.sensors.values()):
        notes.append(_NOTE)
    dropped = _count_dropped(table.columns[0])
    return assemble(replace(table, columns=columns_mv), channels, header.fs, dropped, notes)


def _read_header(text: Text) -> _Header:
    """Read the line of JSON. It describes each device, and their columns stand side by side."""
    try:
        line = next(line.text for line in text.head[:_JSON_WITHIN_LINES] if "{" in line.text)
        devices = json.loads(line[line.index("{") : line.rindex("}") + 1]).values()
        column_count = 0
        sensors = {}
        for device in sorted(devices, key=lambda device: device.get("position", 0)):
            column_count += len(device["column"])
            sensors.update(_read_sensors(device, end_column=column_count))
        (fs,) = {float(device["sampling rate"]) for device in devices}  # all must have one rate
        if not sensors:
            raise ValueError("no sensor is listed")
    except Exception:  # JSON can be wrong in many ways
        raise ECGError(
            "Its OpenSignals header is damaged or incomplete. Export it from OpenSignals again."
        ) from None
    return _Header(fs, column_count, sensors)


def _read_sensors(device: dict[str, Any], end_column: int) -> dict[int, _Sensor]:
    """Read one device's sensors, by column. They are its last columns, just before `end_column`."""
    sensors = {}
    for from_end in range(-len(device["sensor"]), 0):
        column = end_column + from_end
        kind = str(device["sensor"][from_end])[:_LONGEST_NAME]
        label = str(device["label"][from_end])[:_LONGEST_NAME]
        bits = int(device["resolution"][from_end])
        if column < 0 or not 0 < bits <= _MOST_BITS:
            raise ValueError("the sensor has no column, or an impossible number of bits")
        is_in_millivolts = bool(device.get("convertedValues")) and kind != "RAW"
        sensors[column] = _Sensor(label, kind, bits, is_in_millivolts)
    return sensors


def _to_channel(sensor: _Sensor, ecg_count: int) -> Channel:
    """Name a sensor's channel, and say whether it is an ECG. One left at RAW may or may not be."""
    if sensor.family == "ECG":
        name = f"ECG {sensor.label}" if ecg_count > 1 else "ECG"
        return Channel(name, "mV", is_ecg=True)
    is_ecg = None if sensor.family == "RAW" else False
    return Channel(f"{sensor.label} ({sensor.kind})", "mV", is_ecg=is_ecg)


def _to_millivolts(table: Table, column: int, sensor: _Sensor) -> Floats:
    """Give a sensor's samples in millivolts. Refuse a count that its converter cannot give."""
    if sensor.is_in_millivolts:
        return table.columns[column]
    counts = table.columns[column]
    levels = 2**sensor.bits
    is_bad = (counts < 0) | (counts >= levels) | (counts % 1 > 0)
    if is_bad.any():
        raise ECGError(
            f"The cell at {table.place(is_bad.argmax(), column)} is "
            f"not a count of {sensor.bits} bits, as the header says. Export the raw values again."
        )
    return np.asarray((counts / levels - 0.5) * _SUPPLY_MV / _GAIN)


def _count_dropped(counter: Floats) -> Floats | None:
    """Count the samples that the radio lost before each row. Give None if the counter is unusable.

    The counter goes up by 1 for each sample, and wraps round to 0 at a power of two.
    """
    rows = np.flatnonzero(np.abs(counter) < 2**_MOST_BITS)  # this also leaves out NaN
    if len(rows) < 2:
        return None
    bits = int(counter[rows].max()).bit_length()
    period = max(2**bits, _SHORTEST_COUNTER_PERIOD)
    extra_counts = np.diff(counter[rows]) - np.diff(rows)
    dropped = np.zeros(len(counter))
    dropped[rows[1:]] = extra_counts.round() % period
    return dropped if np.mean(dropped > 0) < _MOST_JUMPING_SHARE else None
