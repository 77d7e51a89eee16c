"""The text files of the PhysioNet/CinC Challenge 2011, which state no rate, unit or leads."""

import re

import numpy as np

from ecgqlib._errors import ECGError
from ecgqlib._files.read.raw import Channel, Raw
from ecgqlib._files.read.tables import gaps
from ecgqlib._files.read.tables.body import Table
from ecgqlib._leads import FILE_COLUMNS, LIMB_FROM_I_II, LIMB_LEADS, STANDARD_LEADS

_ROWS, _FS, _UNIT = 5000, 500.0, "5uV"
_NOTE = (
    "Recognised as a Challenge 2011 record: 500 Hz, 5 µV a unit, and the columns "
    "I, II, III, aVR, aVF, aVL, V1 to V6."
)


def to_raw(table: Table, name: str) -> Raw | None:
    """None for any other table."""
    stated = table.layout.stated
    if table.layout.header or stated.fs or stated.unit or stated.names:
        return None
    if not table.has_columns(13) or not _has_its_content(table):
        return None
    if len(table.lines) < _ROWS and re.fullmatch(r"\d{7}", name):
        raise ECGError(
            f"It is truncated: a Challenge record has {_ROWS} rows, and this has "
            f"{len(table.lines)}. Download or copy it again."
        )
    if len(table.lines) != _ROWS:
        return None
    channels = {FILE_COLUMNS.index(lead) + 1: Channel(lead, _UNIT) for lead in STANDARD_LEADS}
    return gaps.assemble(table, channels, _FS, notes=[_NOTE])


def _has_its_content(table: Table) -> bool:
    """Numbered rows of 16-bit integers, whose limb leads add up with aVF before aVL."""
    cells = np.array([table.columns[column][:_ROWS] for column in range(13)])
    rows = np.flatnonzero(~np.isnan(cells).any(axis=0))
    cells = cells[:, rows]
    if not rows.size or np.any(cells[0] != rows) or np.any(cells % 1) or abs(cells).max() > 2**15:
        return False
    mixes = LIMB_FROM_I_II[[LIMB_LEADS.index(lead) for lead in FILE_COLUMNS[:6]]]
    errors = np.abs(cells[1:7] - mixes @ cells[1:3]).max(axis=0)
    return bool(np.mean(errors <= 2) > 0.99)  # each lead is rounded on its own
