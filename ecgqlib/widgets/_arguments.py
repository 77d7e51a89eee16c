"""Checks of the arguments that `browse` and `rescore` share."""

from collections.abc import Sequence

from ecgqlib._errors import ECGError
from ecgqlib._leads import standard_name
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


def checked_leads(cohort: Cohort, leads: Sequence[str] | None) -> Sequence[str] | None:
    """Give the leads' standard names, and refuse a lead that no record has."""
    if leads is None:
        return None
    given = [leads] if isinstance(leads, str) else leads
    names = list(dict.fromkeys(standard_name(str(lead)) for lead in given))  # without repeats
    if not names:
        raise ECGError("leads is empty. Name at least one lead, or leave it out.")
    for lead in names:
        if not any(lead in cohort._summary(name).leads for name in cohort.names):
            first_leads = cohort._summary(cohort.names[0]).leads
            raise ECGError(f"This cohort has no lead {lead}. Choose from {', '.join(first_leads)}.")
    return names
