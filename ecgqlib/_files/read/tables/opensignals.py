"""BITalino's OpenSignals export: converter counts, described by a line of JSON."""

import json
from dataclasses import replace

import numpy as np

from ecgqlib._errors import ECGError
from ecgqlib._files.read.raw import Channel, Raw
from ecgqlib._files.read.tables import gaps
from ecgqlib._files.read.tables.body import Table, read_table
from ecgqlib._files.read.tables.layout import find_layout
from ecgqlib._files.read.tables.text import Text
from ecgqlib._types import Floats

_SUPPLY_MV, _GAIN = 3300, 1100
_NOTE = "Counts became millivolts by BITalino's ECG formula: 3.3 V and a gain of 1100."

_Sensor = tuple[str, str, int]  # its label, its kind, and its bits: 0 if in millivolts already


def to_raw(text: Text) -> Raw | None:
    """None for any other table. A sensor left at RAW may be an ECG, and is converted as one."""
    if not any("opensignals text file format" in line.text.lower() for line in text.head[:5]):
        return None
    fs, width, sensors = _describe(text)
    table = read_table(find_layout(text))
    if not table.has_columns(width):
        raise ECGError(
            f"Its header describes {width} columns of numbers, and its rows do not match. "
            "Export it from OpenSignals again."
        )
    kinds = [kind[:3].upper() for _, kind, _ in sensors.values()]
    channels, millivolts = {}, {}
    for (column, (label, kind, bits)), family in zip(sensors.items(), kinds, strict=True):
        name = f"ECG {label}" if kinds.count("ECG") > 1 else "ECG"
        is_ecg = None if family == "RAW" else family == "ECG"
        channels[column] = Channel(name if is_ecg else f"{label} ({kind})", "mV", is_ecg=is_ecg)
        millivolts[column] = _millivolts(table, column, bits) if bits else table.columns[column]
    notes = [_NOTE] * any(bits for _, _, bits in sensors.values())
    dropped = _dropped(table.columns[0])
    return gaps.assemble(replace(table, columns=millivolts), channels, fs, dropped, notes)


def _describe(text: Text) -> tuple[float, int, dict[int, _Sensor]]:
    """The rate, the number of columns, and the sensors of all devices by column."""
    try:
        line = next(line.text for line in text.head[:10] if "{" in line.text)
        devices = json.loads(line[line.index("{") : line.rindex("}") + 1]).values()
        width, sensors = 0, {}
        for device in sorted(devices, key=lambda device: device.get("position", 0)):
            width += len(device["column"])
            for back in range(-len(device["sensor"]), 0):  # the sensors are the last columns
                kind, label = (str(device[key][back])[:32] for key in ("sensor", "label"))
                bits = int(device["resolution"][back])
                if not 0 < bits <= 32 or width + back < 0:
                    raise ValueError
                converted = bool(device.get("convertedValues")) and kind != "RAW"
                sensors[width + back] = label, kind, 0 if converted else bits
        (fs,) = {float(device["sampling rate"]) for device in devices}
    except Exception:  # JSON can be wrong in many ways
        raise ECGError(
            "Its OpenSignals header is damaged or incomplete. Export it from OpenSignals again."
        ) from None
    return fs, width, sensors


def _millivolts(table: Table, column: int, bits: int) -> Floats:
    counts = table.columns[column]
    if (wrong := (counts < 0) | (counts >= 2**bits) | (counts % 1 > 0)).any():
        raise ECGError(
            f"The cell at {table.layout.place(table.lines[wrong.argmax()], column)} is "
            f"not a count of {bits} bits, as the header says. Export the raw values again."
        )
    return np.asarray((counts / 2**bits - 0.5) * _SUPPLY_MV / _GAIN)


def _dropped(sequence: Floats) -> Floats | None:
    """Samples that the radio lost, from a counter that wraps round at a power of two."""
    rows = np.flatnonzero(np.abs(sequence) < 2**32)
    if len(rows) < 2:
        return None
    period = max(2 ** int(sequence[rows].max()).bit_length(), 16)
    dropped = np.zeros(len(sequence))
    dropped[rows[1:]] = (np.diff(sequence[rows]) - np.diff(rows)).round() % period
    return dropped if np.mean(dropped > 0) < 0.05 else None
