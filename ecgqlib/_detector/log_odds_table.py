"""The detector's sums, laid out as a table."""

from typing import TYPE_CHECKING

import numpy as np

from ecgqlib._detector.features import IDEAS, measure
from ecgqlib._detector.gaps import split_at_gaps
from ecgqlib._detector.look import look_at
from ecgqlib._detector.model import shipped
from ecgqlib._errors import ECGError
from ecgqlib.methods._common import require
from ecgqlib.record import Record

if TYPE_CHECKING:
    import pandas as pd

_LONGEST_S = 15  # from here on, `assess` makes two windows


def log_odds_table(record: Record) -> "pd.DataFrame":
    """What each feature of each lead adds to three log-odds, for one window of 5 to 15 s.

    The index is (lead, feature). The columns are the feature's `idea` and `value`, and what it
    adds to the log-odds that the lead `spoils` the record, has `no heartbeat`, or shows a
    `rhythm`; NaN where a model does not use it. A lead's rows add up to those log-odds, from the
    row "constant" on. The features belong to the model, and may change with it.

    >>> import ecgqlib as eq
    >>> bool(explain(eq.datasets.simulate()).loc["II", "spoils"].sum() < -5)
    True
    """
    import pandas as pd  # here, because `ecgq check` should not wait for it

    if not isinstance(record, Record):
        raise ECGError("explain needs a Record. Make one with Record(samples, fs).")
    if np.isnan(record.signal).any() or record.duration_s >= _LONGEST_S:
        raise ECGError(
            f"explain takes one window, under {_LONGEST_S} s and with no missing samples. "
            "Choose one with record.cut."
        )
    require(record, "combined", min_s=5, min_hz=100)
    (whole,), _ = split_at_gaps(record.signal, record.fs)  # which clips absurd values
    look, detector = look_at(whole.signal, record.fs), shipped()
    features = detector.with_kinds(measure(look))
    ideas = {"constant": ""} | {name: idea.__name__ for idea in IDEAS for name in idea(look)}
    ideas["no heartbeat"] = "another model"
    index = pd.MultiIndex.from_product([record.leads, list(ideas)], names=["lead", "feature"])
    table = pd.DataFrame({"idea": list(ideas.values()) * len(record.leads)}, index)
    columns = {"value": pd.DataFrame(features, record.leads)}
    spoils = detector.handheld if len(record.leads) == 1 else detector.spoils
    models = {"spoils": spoils, "no heartbeat": detector.no_beat, "rhythm": detector.rhythm}
    for title, model in models.items():
        terms = pd.DataFrame(model.terms(features), record.leads, model.names)
        columns[title] = terms.assign(constant=model.bias)
    for title, by_lead in columns.items():
        table[title] = by_lead.reindex(columns=list(ideas)).to_numpy(dtype=float).ravel()
    return table
