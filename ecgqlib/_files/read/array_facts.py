"""What the small variables beside an array say about it: its rate, and its names and units."""

import re
from collections.abc import Mapping
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ecgqlib._files.read import headings

Array = NDArray[Any]
Variables = Mapping[str, Any]  # a struct's field is called `header.freq`

_RATES = (  # the surest first
    r"(?:fs|sr)_?e[ck]g|e[ck]g_?(?:fs|sr)",
    r"fs|fs_?hz|sr|srate|sfreq|sampl(?:e|ing)_?(?:rate|freq\w*)(?:_?hz)?",
    r"freq(?:uency)?|rate",
)
NAMES = r"desc|titles|labels?|leads?|channels?|(?:lead|channel|ch|sig|signal)_?(?:names?|labels?)"
UNITS = r"units?"


def about(main: str, variables: Variables, signals: Variables) -> Variables:
    """What may describe the ECG: its own struct's fields first, and none of another signal's."""
    own = main.rpartition(".")[0]
    foreign = {name.rpartition(".")[0] for name in signals} - {own, ""}
    kept = [name for name in variables if name.rpartition(".")[0] not in foreign]
    return {n: variables[n] for n in sorted(kept, key=lambda n: n.rpartition(".")[0] != own)}


def rate(variables: Variables) -> float | None:
    for rates in (numbers(variables, keys) for keys in _RATES):
        if len(set(rates)) == 1:
            return float(rates[0])
    interval, unit = numbers(variables, "isi"), texts(variables, "isi_units", 1)  # AcqKnowledge
    interval_s = interval[0] * (headings.seconds_in(unit[0]) or 0) if len(interval) and unit else 0
    return float(1 / interval_s) if interval_s > 0 else None


def rate_of(name: str, times: Array) -> float | None:
    """From even times, in a stated unit or else in seconds if no other would give an ECG's rate."""
    steps = np.diff(times.astype(float))
    step = float(steps.mean())
    stated_s = headings.time_unit_s(headings.parse(name.rpartition(".")[2]))
    unit_s = stated_s or (1 if step < 0.05 else None)
    if unit_s and step > 0 and np.abs(steps - step).max() < step / 2:
        return float(f"{1 / (step * unit_s):.6g}")
    return None


def _under(variables: Variables, keys: str) -> list[Any]:
    return [
        value
        for name, value in variables.items()
        if re.fullmatch(keys, name.rpartition(".")[2].lower())
        and (not isinstance(value, list) or all(isinstance(each, str) for each in value))
    ]


def numbers(variables: Variables, keys: str) -> Array:
    for value in map(np.ravel, _under(variables, keys)):
        if value.dtype.kind in "iuf" and value.size and np.isfinite(value).all():
            return value.astype(float)
    return np.empty(0)


def texts(variables: Variables, keys: str, count: int, *, shared: bool = True) -> list[Any]:
    """One for each of `count` channels, or none. With `shared`, one text may serve them all."""
    for value in map(np.ravel, _under(variables, keys)):
        if len(value) in (count, 1 if shared else count) and all(
            isinstance(each, str | bytes) for each in value
        ):
            given = [each.decode("latin-1") if isinstance(each, bytes) else each for each in value]
            return [str(text).strip() for text in given] * (count // len(given))
    return []
