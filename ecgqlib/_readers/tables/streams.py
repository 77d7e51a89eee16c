"""Rows among the samples that are not the ECG: heart rates, and the readings of other sensors."""

import re

import numpy as np
import pandas as pd

from ecgqlib._errors import ECGError
from ecgqlib._readers import headings
from ecgqlib._readers.channels import is_named_as_ecg, is_something_else
from ecgqlib._readers.raw import Channel
from ecgqlib._readers.tables import dialect
from ecgqlib._readers.tables.cells import Kind
from ecgqlib._readers.tables.layout import Layout
from ecgqlib._types import Mask

Stream = tuple[int, str]  # the column that says what each row holds, and its word for the ECG

_SAYS_WHAT = re.compile(r"(?i).*(?:source|stream|type|sensor|channel|signal|kind|name|lead)s?")
_RATE_LINE = r"(?i)\W*(?:bpm|hr|heart ?rate|ibi|rr)\b"
_MARK = re.compile(r"(?i)off|status|quality|event|mark")  # stands where a sample is truly missing


def find_ecg(layout: Layout) -> Stream | None:
    lines = [line for line in layout.text.head if line.number >= layout.start.number]
    for column in (c for c, kind in enumerate(layout.kinds) if kind is Kind.WORDS):
        cells = ([*dialect.split(line.text, layout.separator)[column:], ""][0] for line in lines)
        words = pd.Series(cells).value_counts(normalize=True)
        if words.get("", 0) > 0.1:  # only remarks
            continue
        leads = [str(word) for word in words.index if _is_lead(word)]
        others = [word for word in words.index if is_something_else(Channel(str(word), None))]
        if leads:
            return column, leads[0]
        if others and len(words) > 1 and _SAYS_WHAT.fullmatch(layout.heading(column).name or ""):
            raise ECGError(
                f"Column {column + 1} sorts its rows into several streams, and none is named as an "
                "ECG. Save the ECG's rows as a file of their own."
            )
    return None


def rows_of_others(frame: pd.DataFrame, layout: Layout, stream: Stream | None) -> Mask:
    if stream is None:
        return _rates_in_words(frame) | _in_other_columns(frame, layout)
    column, ecg = stream
    words = frame[column].fillna(ecg).astype(str).str.strip(" \t'")
    others = words.str.casefold() != ecg.casefold()
    if any(map(_is_lead, words[others].unique()[:100])):  # they would pass for a single lead
        raise ECGError(
            f"Column {column + 1} names a lead in each row, so the leads lie one under "
            "another. Save the table with a column a lead and a row a sample."
        )
    return others.to_numpy(bool)


def _rates_in_words(frame: pd.DataFrame) -> Mask:
    """Lines such as `BPM: 72`, which a serial log prints between its samples."""
    if frame[0].dtype.kind in "iuf":
        return np.zeros(len(frame), dtype=bool)
    return frame[0].astype(str).str.match(_RATE_LINE, na=False).to_numpy(bool)


def _in_other_columns(frame: pd.DataFrame, layout: Layout) -> Mask:
    """Where each stream has columns of its own, and leaves those of the others empty."""
    ecg = [c for c, own in enumerate(layout.header) if is_named_as_ecg(own)]
    others = [c for c, own in enumerate(layout.header) if is_something_else(own)]
    others = [c for c in others if ecg and not _MARK.search(layout.header[c].name or "")]
    filled = frame[others].notna().to_numpy()
    is_shared = filled[frame[ecg].notna().any(axis=1)].any(axis=0)
    return np.asarray(filled[:, ~is_shared].any(axis=1))


def _is_lead(word: object) -> bool:
    return len(str(word).split()) <= 2 and is_named_as_ecg(headings.parse(str(word)))
