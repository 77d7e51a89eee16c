"""Read a text file of the PhysioNet/CinC Challenge 2011. It states no rate, unit or leads."""

import re

import numpy as np

from ecgqlib._errors import ECGError
from ecgqlib._files.read.raw import Channel, Raw
from ecgqlib._files.read.tables.assemble import assemble
from ecgqlib._files.read.tables.body import Table
from ecgqlib._leads import FILE_COLUMNS, LIMB_FROM_I_II, LIMB_LEADS, STANDARD_LEADS
from ecgqlib._types import Floats

_ROWS = 5000
_COLUMNS = 13  # the row number, and then the twelve leads
_RATE_HZ = 500.0
_UNIT = "5uV"
_RECORD_NAME = re.compile(r"\d{7}")
_LARGEST_COUNT = 2**15  # the samples are 16-bit integers
_ROUNDING_COUNTS = 2  # the limb leads may disagree by this, because each is rounded on its own
_AGREEING_SHARE = 0.99  # they must agree in more than this share of the rows
_NOTE = (
    "Recognised as a Challenge 2011 record: 500 Hz, 5 µV a unit, and the columns "
    "I, II, III, aVR, aVF, aVL, V1 to V6."
)


def is_record(table: Table, file_stem: str) -> bool:
    """Tell whether a table is a Challenge record. Refuse one that is truncated.

    A table with too few rows counts as truncated only if its file is named as a record is.
    """
    titles = table.layout.titles
    if table.layout.header or titles.fs or titles.unit or titles.names:
        return False
    if not table.has_exactly_columns(_COLUMNS) or not _has_challenge_content(table):
        return False
    row_count = len(table.line_numbers)
    if row_count < _ROWS and _RECORD_NAME.fullmatch(file_stem):
        raise ECGError(
            f"It is truncated: a Challenge record has {_ROWS} rows, and this has "
            f"{row_count}. Download or copy it again."
        )
    return row_count == _ROWS


def to_raw(table: Table) -> Raw:
    """Read the twelve leads of a record, in their standard order."""
    channels = {FILE_COLUMNS.index(lead) + 1: Channel(lead, _UNIT) for lead in STANDARD_LEADS}
    return assemble(table, channels, _RATE_HZ, notes=[_NOTE])


def _has_challenge_content(table: Table) -> bool:
    """Tell whether the rows count from 0, and hold 16-bit integers whose limb leads agree."""
    columns = np.array([table.columns[column][:_ROWS] for column in range(_COLUMNS)])
    complete_rows = np.flatnonzero(~np.isnan(columns).any(axis=0))
    if complete_rows.size == 0:
        return False
    columns = columns[:, complete_rows]
    if np.any(columns[0] != complete_rows):
        return False
    if np.any(columns % 1 != 0) or np.abs(columns).max() > _LARGEST_COUNT:
        return False
    return _limb_leads_agree(columns[1:7])


def _limb_leads_agree(limb_leads: Floats) -> bool:
    """Tell whether the six limb leads follow from I and II, with aVF before aVL as in the files."""
    in_file_order = [LIMB_LEADS.index(lead) for lead in FILE_COLUMNS[:6]]
    expected = LIMB_FROM_I_II[in_file_order] @ limb_leads[:2]
    errors = np.abs(limb_leads - expected).max(axis=0)
    return bool(np.mean(errors <= _ROUNDING_COUNTS) > _AGREEING_SHARE)
