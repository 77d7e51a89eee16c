"""Find the rows of other streams among the ECG's rows: heart rates, and other sensors' readings.

A table can mix streams in two ways. A column of labels may say what each row holds, or each
stream may fill columns of its own:

    time,source,value        time,ecg,hr
    0.000,ECG,0.12           0.000,0.12,
    0.001,HR,72              0.001,,72
"""

import re

import numpy as np
import pandas as pd

from ecgqlib._errors import ECGError
from ecgqlib._files.read.channels import is_named_as_ecg, is_something_else
from ecgqlib._files.read.raw import Channel
from ecgqlib._files.read.tables.cells import Kind
from ecgqlib._files.read.tables.layout import Layout
from ecgqlib._leads import STANDARD_LEADS, standard_name
from ecgqlib._types import Mask

_STREAM_HEADING = re.compile(r"(?i).*(?:source|stream|type|sensor|channel|signal|kind|name|lead)s?")
# A row with such a name is no stream: it stands where a sample of the ECG is truly missing.
_STATUS_NAME = re.compile(r"(?i)off|status|quality|event|mark")
_MOST_LABELS = 100  # only so many different labels of a column are looked at


def find_other_rows(frame: pd.DataFrame, layout: Layout) -> Mask:
    """Tell for each row whether it belongs to another stream than the ECG."""
    for column, kind in enumerate(layout.kinds):
        if kind is Kind.WORDS:
            is_other = _other_rows_by_label(frame, column, layout)
            if is_other is not None:
                return is_other
    return _other_rows_by_column(frame, layout)


def _other_rows_by_label(frame: pd.DataFrame, column: int, layout: Layout) -> Mask | None:
    """Find the rows whose label is not the ECG's. Give None if the words do not name streams."""
    labels = frame[column].dropna().astype(str).str.strip(" \t'.").str.upper()
    distinct = list(labels.unique()[:_MOST_LABELS])
    ecg_labels = [label for label in distinct if _is_ecg_label(label)]
    other_labels = [label for label in distinct if _is_other_stream(Channel(label, None))]
    heading = layout.heading(column).name or ""
    may_name_streams = not layout.header or bool(_STREAM_HEADING.fullmatch(heading))

    # Several leads, one under another, would be read as one lead.
    standard_leads = {standard_name(label) for label in distinct} & set(STANDARD_LEADS)
    if len(standard_leads) > 1 or (may_name_streams and len(ecg_labels) > 1):
        raise ECGError(
            f"Column {column + 1} names a lead in each row, so the leads lie one under "
            "another. Save the table with a column a lead and a row a sample."
        )

    if ecg_labels:
        names_streams = may_name_streams or bool(other_labels)
    elif not other_labels:
        names_streams = False
    elif layout.header:
        # Beside a column that is headed as an ECG, the labels only describe its samples.
        names_streams = may_name_streams and not _ecg_columns(layout)
    else:
        names_streams = other_labels == distinct
    if not names_streams:
        return None
    other_lines = labels.index[~labels.isin(ecg_labels)]
    return frame.index.isin(other_lines)


def _other_rows_by_column(frame: pd.DataFrame, layout: Layout) -> Mask:
    """Find the rows that fill a column of another signal, if no row of the ECG fills it too."""
    ecg_columns = _ecg_columns(layout)
    if not ecg_columns:
        return np.zeros(len(frame), dtype=bool)
    other_columns = [
        column for column, heading in enumerate(layout.header) if _is_other_stream(heading)
    ]
    has_ecg = frame[ecg_columns].notna().any(axis=1)
    is_filled = frame[other_columns].notna()
    shares_rows_with_ecg = is_filled[has_ecg].any()
    return np.asarray(is_filled.loc[:, ~shares_rows_with_ecg].any(axis=1))


def _ecg_columns(layout: Layout) -> list[int]:
    """List the columns whose heading names an ECG."""
    return [column for column, heading in enumerate(layout.header) if is_named_as_ecg(heading)]


def _is_ecg_label(label: str) -> bool:
    """Tell whether an upper-case label names the ECG. `V` does not: it may label a beat."""
    return is_named_as_ecg(Channel(label, None)) and ("ECG" in label or "EKG" in label)


def _is_other_stream(channel: Channel) -> bool:
    """Tell whether a label or a heading names another signal, and not a status."""
    return is_something_else(channel) and not _STATUS_NAME.search(channel.name or "")
