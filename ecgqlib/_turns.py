"""When each lead was recorded, for ECGs whose leads were recorded one group after another.

A printed ECG has four columns of 2.5 s, and some files store just that. A lead has no samples
while it waits for its turn. That is not a gap in the recording, so the detector must be told.
"""

from collections.abc import Mapping, Sequence

from ecgqlib._errors import ECGError
from ecgqlib._leads import standard_name
from ecgqlib._types import Span, Turns

_EXAMPLE = 'as in turns={"I": [(0, 2.5)], "V1": [(5, 7.5)]}'
_ROUNDING_S = 0.05  # a turn may end a few samples after the record does


def checked_turns(
    turns: Mapping[str, Sequence[Span]] | None, leads: Sequence[str], duration_s: float
) -> Turns:
    """Check a user's turns, and add the leads that they leave out as recorded throughout."""
    if turns is None:
        return {}
    if not isinstance(turns, Mapping):
        raise ECGError(f"turns is a {type(turns).__name__}. Give a dict by lead, {_EXAMPLE}.")
    if not turns:
        return {}
    checked: Turns = dict.fromkeys(leads, ((0.0, duration_s),))
    for lead, spans in turns.items():
        name = standard_name(str(lead))
        if name not in leads:
            raise ECGError(
                f"turns names the lead {lead}, which this ECG does not have. "
                f"Choose from {', '.join(leads)}."
            )
        checked[name] = _checked_spans(spans, name, duration_s)
    return checked


def turns_between(turns: Turns, start_s: float, end_s: float) -> Turns:
    """Keep the parts of the turns that lie between two times, and count time from `start_s`."""
    kept: Turns = {}
    for lead, spans in turns.items():
        clipped = [(max(first_s, start_s), min(last_s, end_s)) for first_s, last_s in spans]
        kept[lead] = tuple(
            (first_s - start_s, last_s - start_s) for first_s, last_s in clipped if first_s < last_s
        )
    return kept


def _checked_spans(spans: Sequence[Span], lead: str, duration_s: float) -> tuple[Span, ...]:
    """Check that each of one lead's turns is a start and an end within the record."""
    try:
        pairs = tuple((float(start_s), float(end_s)) for start_s, end_s in spans)
    except (TypeError, ValueError):
        raise ECGError(
            f"The turns of lead {lead} are {spans!r}. Give a list of (start, end), {_EXAMPLE}."
        ) from None
    for start_s, end_s in pairs:
        if not 0 <= start_s < end_s <= duration_s + _ROUNDING_S:
            raise ECGError(
                f"Lead {lead} has a turn from {start_s:g} to {end_s:g} s. "
                f"Give a start before the end, both in seconds from 0 to {duration_s:g}."
            )
    return pairs
