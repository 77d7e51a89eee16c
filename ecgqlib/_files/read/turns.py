"""Leads that were recorded in turn, as in the four columns of a printed ECG."""

from collections.abc import Sequence

import numpy as np

from ecgqlib._detector import SHORTEST_TURN_S
from ecgqlib._files.read.channels import is_named_as_ecg
from ecgqlib._files.read.raw import Channel
from ecgqlib._types import Floats, Span

_SLACK_S = 0.05  # channels of different rates end a sample or two apart

Spans = tuple[Span, ...]


def stated(chosen: Sequence[Channel], of_file: Sequence[Channel], duration_s: float) -> list[Spans]:
    """When each lead was recorded. A pause in all of them is a gap, and so is a lead cut off."""
    whole = ((0.0, duration_s),)
    if len({channel.spans_s for channel in of_file if is_named_as_ecg(channel)}) < 2:
        return []
    spans = [
        own if duration_s - _lacks_s(own, duration_s) >= SHORTEST_TURN_S else whole
        for own in (channel.spans_s for channel in chosen)
    ]
    return spans if any(_lacks_s(own, duration_s) > _SLACK_S for own in spans) else []


def shown_by(signal: Floats, fs: float) -> list[Spans]:
    """For a file that does not say: sets of leads that fill equal stretches, one after another."""
    known = ~np.isnan(signal)
    if known.all():
        return []
    duration_s = signal.shape[1] / fs
    starts_s = (known.argmax(axis=1) / fs).tolist()
    ends_s = (duration_s - known[:, ::-1].argmax(axis=1) / fs).tolist()
    spans: list[Spans] = [(span,) for span in zip(starts_s, ends_s, strict=True)]
    turns = [own[0] for own in spans if _lacks_s(own, duration_s) > _SLACK_S]
    count = round(duration_s / (turns[0][1] - turns[0][0])) if turns else 0
    if not 2 <= count <= min(len(turns), duration_s / SHORTEST_TURN_S):
        return []
    edges = np.array(turns) * count / duration_s
    on_time = np.abs(edges - edges.round()).max() * duration_s / count <= _SLACK_S
    slots = {tuple(slot) for slot in edges.round().tolist()}
    return spans if on_time and slots == {(slot, slot + 1) for slot in range(count)} else []


def _lacks_s(spans: Spans, duration_s: float) -> float:
    covered_s = reached_s = 0.0
    for start_s, end_s in spans:
        covered_s += max(min(end_s, duration_s) - max(start_s, reached_s), 0)
        reached_s = max(reached_s, end_s)
    return duration_s - covered_s
