"""LabChart's MATLAB export, which puts every channel of every block into one vector, `data`."""

import numpy as np

from ecgqlib._errors import ECGError
from ecgqlib._files.read import strips
from ecgqlib._files.read.array_facts import Array, Variables
from ecgqlib._files.read.raw import Channel, Raw
from ecgqlib._files.read.strips import Strip


def is_export(variables: Variables) -> bool:
    """Tell whether these are the variables that LabChart writes."""
    return {"data", "datastart", "dataend"} <= variables.keys()


def to_raw(variables: Variables, data: Array) -> Raw:
    """Take the channels of the longest block. A block is one run of the recorder."""
    titles = np.atleast_1d(variables.get("titles", ""))
    unit_texts = np.atleast_1d(variables.get("unittext", []))
    units = ["", *map(str, unit_texts)]  # MATLAB counts from 1, so 0 can stand for no unit
    try:
        starts = _by_channel_and_block(variables["datastart"], len(titles))
        ends = _by_channel_and_block(variables["dataend"], len(titles))
        rates = _by_channel_and_block(variables["samplerate"], len(titles))
        unit_numbers = _by_channel_and_block(variables["unittextmap"], len(titles))
        block = int(np.argmax((ends - starts).sum(axis=0)))
        found = []
        for title, start, end, fs, unit_number in zip(
            titles,
            starts[:, block],
            ends[:, block],
            rates[:, block],
            unit_numbers[:, block],
            strict=True,
        ):
            if start > 0:  # otherwise the channel has no samples in this block
                unit = units[max(int(unit_number), 0)].strip()
                channel = Channel(str(title), unit or None, fs)
                found.append(Strip(channel, data[int(start) - 1 : int(end)]))
    except (LookupError, ValueError, TypeError, OverflowError):
        raise ECGError("It is a damaged LabChart export. Export it again.") from None
    notes = []
    block_count = starts.shape[1]
    if block_count > 1:
        notes.append(f"Read block {block + 1}, the longest of {block_count}.")
    return strips.to_raw(found, notes)


def _by_channel_and_block(values: Array, channel_count: int) -> Array:
    """Shape a variable as (channels, blocks), even if there is only one of either."""
    return np.reshape(values, (channel_count, -1)).astype(float)
