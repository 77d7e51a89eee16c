"""Lay out the sums of the detector's models as a table, for `combined.explain`."""

from typing import TYPE_CHECKING

from ecgqlib._detector.measure import measure_window
from ecgqlib._detector.measure.features import FEATURE_GROUPS
from ecgqlib._detector.models import chance_of_no_beat, shipped_detector
from ecgqlib.record import Record

if TYPE_CHECKING:
    import pandas as pd


def log_odds_table(record: Record) -> "pd.DataFrame":
    """List what each feature of each lead adds to each model, for one window without gaps."""
    import pandas as pd  # here, because `ecgq check` should not wait for it

    detector = shipped_detector()
    window = measure_window(record.signal, record.fs, record.leads)
    no_beat = chance_of_no_beat(detector.no_beat_model, window.features)
    features = window.features | {"no heartbeat": no_beat}

    group_of_feature = {"constant": ""}
    for group, measure_group in FEATURE_GROUPS.items():
        group_of_feature |= dict.fromkeys(measure_group(window.parts[0].signals), group)
    group_of_feature["no heartbeat"] = "another model"
    names = list(group_of_feature)

    # Each column is first a table of its own, with a row for each lead and a column for each name.
    columns = {"value": pd.DataFrame(features, record.leads)}
    is_single_lead = len(record.leads) == 1
    models = {
        "spoils": detector.single_lead_model if is_single_lead else detector.lead_risk_model,
        "no heartbeat": detector.no_beat_model,
        "rhythm": detector.rhythm_model,
    }
    for title, model in models.items():
        terms = pd.DataFrame(model.terms(features), record.leads, model.names)
        columns[title] = terms.assign(constant=model.bias)

    index = pd.MultiIndex.from_product([record.leads, names], names=["lead", "feature"])
    table = pd.DataFrame({"idea": list(group_of_feature.values()) * len(record.leads)}, index)
    for title, by_lead in columns.items():
        table[title] = by_lead.reindex(columns=names).to_numpy(dtype=float).ravel()
    return table
