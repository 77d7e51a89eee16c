"""Rows among the samples that are not the ECG: heart rates, and the readings of other sensors."""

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

_SAYS_WHAT = re.compile(r"(?i).*(?:source|stream|type|sensor|channel|signal|kind|name|lead)s?")
_MARK = re.compile(r"(?i)off|status|quality|event|mark")  # stands where a sample is truly missing


def rows_of_others(frame: pd.DataFrame, layout: Layout) -> Mask:
    """A column may say what each row holds, or each stream may have columns of its own."""
    ecg = [c for c, own in enumerate(layout.header) if is_named_as_ecg(own)]
    for column in (c for c, kind in enumerate(layout.kinds) if kind is Kind.WORDS):
        words = frame[column].dropna().astype(str).str.strip(" \t'.").str.upper()
        kinds = {word: Channel(word, None) for word in words.unique()[:100]}
        leads = [w for w, kind in kinds.items() if is_named_as_ecg(kind) and re.search("E[CK]G", w)]
        is_other = [is_something_else(kind) and not _MARK.search(w) for w, kind in kinds.items()]
        says_what = not layout.header or _SAYS_WHAT.fullmatch(layout.heading(column).name or "")
        standard = set(map(standard_name, kinds)) & set(STANDARD_LEADS)
        if len(standard) > 1 or (says_what and len(leads) > 1):  # they would pass for one lead
            raise ECGError(
                f"Column {column + 1} names a lead in each row, so the leads lie one under "
                "another. Save the table with a column a lead and a row a sample."
            )
        lacks_ecg = says_what and not ecg and any(is_other) and (layout.header or all(is_other))
        if (leads and (says_what or any(is_other))) or lacks_ecg:
            return frame.index.isin(words.index[~words.isin(leads)])
    others = [c for c, own in enumerate(layout.header) if ecg and is_something_else(own)]
    filled = frame[[c for c in others if not _MARK.search(layout.header[c].name or "")]].notna()
    is_shared = filled[frame[ecg].notna().any(axis=1)].any()
    return np.asarray(filled.loc[:, ~is_shared].any(axis=1))
