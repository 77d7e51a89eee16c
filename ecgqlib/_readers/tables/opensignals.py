"""BITalino's OpenSignals export: converter counts, described by a line of JSON."""

import json
from dataclasses import dataclass, replace

import numpy as np

from ecgqlib._errors import ECGError
from ecgqlib._readers.raw import Channel, Raw
from ecgqlib._readers.tables import plain
from ecgqlib._readers.tables.body import Table, read_table
from ecgqlib._readers.tables.layout import find_layout
from ecgqlib._readers.tables.text import Text
from ecgqlib._types import Floats

_SUPPLY_MV, _GAIN = 3300, 1100


@dataclass(frozen=True)
class _Sensor:
    column: int
    kind: str
    label: str
    bits: int
    is_converted: bool  # to millivolts already


def recognises(text: Text) -> bool:
    return any("opensignals text file format" in line.text.lower() for line in text.head[:5])


def to_raw(text: Text) -> Raw:
    fs, width, sensors = _describe(text)
    ecg = [sensor for sensor in sensors if sensor.kind.upper().startswith("ECG")]
    others = ", ".join(f"{s.label} ({s.kind})" for s in sensors if s not in ecg)
    if not ecg:
        raise ECGError(
            f"It has no ECG channel. Its channels are: {others or 'none'}. "
            "In OpenSignals, set the channel's sensor to ECG and record again."
        )
    table = read_table(find_layout(text), [])
    if not table.has_columns(width):
        raise ECGError(
            f"Its header describes {width} columns of numbers, and its rows do not match. "
            "Export it from OpenSignals again."
        )
    millivolts = {sensor.column: _millivolts(table, sensor) for sensor in ecg}
    channels = {s.column: Channel(f"ECG {s.label}" if ecg[1:] else "ECG", "mV") for s in ecg}
    notes = [f"Left out as not ECG: {others}."] if others else []
    if not all(sensor.is_converted for sensor in ecg):
        notes.append("Counts became millivolts by BITalino's formula: 3.3 V and a gain of 1100.")
    dropped = _dropped(table.columns[0])
    return plain.assemble(replace(table, columns=millivolts), channels, fs, dropped, notes)


def _describe(text: Text) -> tuple[float, int, list[_Sensor]]:
    """The rate, the number of columns, and the sensors of all devices."""
    try:
        line = next(line.text for line in text.head[:10] if "{" in line.text)
        devices = json.loads(line[line.index("{") : line.rindex("}") + 1]).values()
        width, sensors = 0, []
        for device in sorted(devices, key=lambda device: device.get("position", 0)):
            width += len(device["column"])
            for back in range(-len(device["sensor"]), 0):  # the sensors are the last columns
                kind, label = (_shown(device[key][back]) for key in ("sensor", "label"))
                bits = int(device["resolution"][back])
                if not 0 < bits <= 32 or width + back < 0:
                    raise ValueError
                converted = bool(device.get("convertedValues"))
                sensors.append(_Sensor(width + back, kind, label, bits, converted))
        (fs,) = {float(device["sampling rate"]) for device in devices}
    except (
        StopIteration,
        ValueError,
        LookupError,
        TypeError,
        AttributeError,
        OverflowError,
        RecursionError,
    ):
        raise ECGError(
            "Its OpenSignals header is damaged or incomplete. Export it from OpenSignals again."
        ) from None
    return fs, width, sensors


def _shown(name: object) -> str:
    return "".join(filter(str.isprintable, str(name)[:32]))


def _millivolts(table: Table, sensor: _Sensor) -> Floats:
    counts = table.columns[sensor.column]
    if sensor.is_converted:
        return counts
    if (wrong := (counts < 0) | (counts >= 2**sensor.bits) | (counts % 1 > 0)).any():
        raise ECGError(
            f"The cell at {table.layout.place(table.lines[wrong.argmax()], sensor.column)} is "
            f"not a count of {sensor.bits} bits, as the header says. Export the raw values again."
        )
    millivolts: Floats = (counts / 2**sensor.bits - 0.5) * _SUPPLY_MV / _GAIN
    return millivolts


def _dropped(sequence: Floats) -> Floats | None:
    """Samples that the radio lost, from a counter that wraps round at a power of two."""
    rows = np.flatnonzero(np.abs(sequence) < 2**32)
    if len(rows) < 2:
        return None
    period = max(2 ** int(sequence[rows].max()).bit_length(), 16)
    dropped = np.zeros(len(sequence))
    dropped[rows[1:]] = (np.diff(sequence[rows]) - np.diff(rows)).round() % period
    return dropped if np.mean(dropped > 0) < 0.05 else None
