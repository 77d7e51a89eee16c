"""Find out whether the leads were recorded in turn, as in the four columns of a printed ECG.

Both functions give the times of each lead, or an empty list if the leads did not take turns.
"""

from collections.abc import Sequence

import numpy as np

from ecgqlib._detector import SHORTEST_TURN_S
from ecgqlib._files.read.channels import is_named_as_ecg
from ecgqlib._files.read.raw import Channel
from ecgqlib._types import Floats, Span

_TOLERANCE_S = 0.05  # channels of different rates end a sample or two apart

Spans = tuple[Span, ...]  # the times when one lead was recorded


def stated_by_file(
    chosen: Sequence[Channel], all_channels: Sequence[Channel], duration_s: float
) -> list[Spans]:
    """Take the turns of the chosen channels from the times that the file states.

    If all the leads have the same times, there are no turns. If a lead is too short to be judged,
    its missing time counts as a gap.
    """
    distinct_times = {channel.spans_s for channel in all_channels if is_named_as_ecg(channel)}
    if len(distinct_times) < 2:
        return []
    throughout = ((0.0, duration_s),)
    spans_by_lead: list[Spans] = []
    for channel in chosen:
        recorded_s = duration_s - _unrecorded_s(channel.spans_s, duration_s)
        if recorded_s >= SHORTEST_TURN_S:
            spans_by_lead.append(channel.spans_s)
        else:
            spans_by_lead.append(throughout)
    if any(_is_partial(spans, duration_s) for spans in spans_by_lead):
        return spans_by_lead
    return []


def from_missing_samples(signal: Floats, fs: float) -> list[Spans]:
    """Infer the turns from the first and last known sample of each lead."""
    known = ~np.isnan(signal)
    if known.all():
        return []
    duration_s = signal.shape[1] / fs
    missing_at_start = known.argmax(axis=1)
    missing_at_end = known[:, ::-1].argmax(axis=1)
    starts_s = (missing_at_start / fs).tolist()
    ends_s = (duration_s - missing_at_end / fs).tolist()
    spans = list(zip(starts_s, ends_s, strict=True))
    partial_spans = [span for span in spans if _is_partial((span,), duration_s)]
    if partial_spans and _are_equal_columns(partial_spans, duration_s):
        return [(span,) for span in spans]
    return []


def _are_equal_columns(spans: list[Span], duration_s: float) -> bool:
    """Tell whether the time divides into equal columns, so that each span fills exactly one.

    Every column must have a span.
    """
    start_s, end_s = spans[0]
    columns = round(duration_s / (end_s - start_s))
    if not 2 <= columns <= min(len(spans), duration_s / SHORTEST_TURN_S):
        return False
    edges = np.array(spans) * columns / duration_s  # each start and end, counted in columns
    largest_error_s = np.abs(edges - edges.round()).max() * duration_s / columns
    filled = {(start, end) for start, end in edges.round().tolist()}
    every_column = {(column, column + 1) for column in range(columns)}
    return bool(largest_error_s <= _TOLERANCE_S) and filled == every_column


def _is_partial(spans: Spans, duration_s: float) -> bool:
    """Tell whether a lead was recorded for only a part of the time."""
    return _unrecorded_s(spans, duration_s) > _TOLERANCE_S


def _unrecorded_s(spans: Spans, duration_s: float) -> float:
    """Add up the time that no span covers. The spans are sorted, and may overlap."""
    covered_s = 0.0
    reached_s = 0.0
    for start_s, end_s in spans:
        covered_s += max(min(end_s, duration_s) - max(start_s, reached_s), 0)
        reached_s = max(reached_s, end_s)
    return duration_s - covered_s
