"""Checks of the arguments that `browse` and `rescore` share."""

from collections.abc import Sequence

from ecgqlib._errors import ECGError
from ecgqlib.datasets import Cohort
from ecgqlib.widgets._settings import Function, check_takes


def check_cohort(cohort: object) -> None:
    """Refuse anything that is not a Cohort."""
    if not isinstance(cohort, Cohort):
        raise ECGError('The first argument must be a Cohort, such as load_challenge("a").')


def check_draw(draw: Function | None) -> None:
    """Refuse a drawing function that does not take the zoom."""
    if draw is not None:
        check_takes(draw, ("leads", "start", "end"))


def checked_leads(cohort: Cohort, leads: Sequence[str]) -> Sequence[str]:
    """Give the leads' standard names, and refuse a lead that the first record does not have."""
    first_record = cohort[cohort.names[0]]
    return first_record.pick(leads).leads
