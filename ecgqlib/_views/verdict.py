"""A whole record with one method's findings, and its verdict beside the label."""

from matplotlib.figure import Figure

from ecgqlib._evaluation.metrics import label_of, word_for
from ecgqlib._views import ecg
from ecgqlib._views.explorer import PICTURE_WIDTH_IN
from ecgqlib.assessment import Assessment
from ecgqlib.datasets import Cohort
from ecgqlib.record import Record


def verdict_title(cohort: Cohort, name: str, result: Assessment) -> str:
    label = f"    label: {label_of(cohort, name)}" if name in cohort else ""
    return f"{name}    ours: {word_for(result.acceptable)}, score {result.score:.2f}{label}"


def verdict_figure(
    cohort: Cohort, record: Record, result: Assessment, *, beside_controls: bool = False
) -> Figure:
    title = verdict_title(cohort, record.name, result)
    size = {"width_in": PICTURE_WIDTH_IN, "height_in": 5.2} if beside_controls else {}
    return ecg.record_figure(record, result.findings, title, **size)
