"""A whole record with one method's findings, and its verdict beside the label."""

from matplotlib.figure import Figure

from ecgqlib.assessment import Assessment
from ecgqlib.datasets import Cohort
from ecgqlib.plot._ecg import record_figure
from ecgqlib.record import Record
from ecgqlib.scoring._metrics import label_of, word_for
from ecgqlib.widgets._view import PICTURE_WIDTH_IN


def verdict_title(cohort: Cohort, name: str, result: Assessment) -> str:
    label = f"    label: {label_of(cohort, name)}" if name in cohort else ""
    return f"{name}    ours: {word_for(result.acceptable)}, score {result.score:.2f}{label}"


def verdict_figure(
    cohort: Cohort, record: Record, result: Assessment, *, beside_controls: bool = False
) -> Figure:
    title = verdict_title(cohort, record.name, result)
    if beside_controls:
        return record_figure(
            record, result.findings, title, width_in=PICTURE_WIDTH_IN, height_in=5.2
        )
    return record_figure(record, result.findings, title)
