"""What the small variables beside an array say about it: its rate, and its names and units."""

import re
from collections.abc import Mapping
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ecgqlib._files.read import headings, npy

Array = NDArray[Any]
Variables = Mapping[str, Any]  # by name; the field of a struct has a name such as `header.freq`

# Patterns for the names of the variables, in lower case.
_RATE_KEYS = (  # the most certain first
    r"(?:fs|sr)_?e[ck]g|e[ck]g_?(?:fs|sr)",
    r"fs|fs_?hz|sr|srate|sfreq|sampl(?:e|ing)_?(?:rate|freq\w*)(?:_?hz)?",
    r"freq(?:uency)?|rate",
)
_NAME_KEYS = (
    r"desc|titles|labels?|leads?|channels?|(?:lead|channel|ch|sig|signal)_?(?:names?|labels?)"
)
_UNIT_KEYS = r"units?"
_GAIN_KEYS = r"(?:adc_?)?gain"
_BASELINE_KEYS = r"baseline|adc_?zero"

_LONGEST_STEP_S = 0.05  # times with a shorter step give an ECG's rate only if they are seconds


def field_of(name: str) -> str:
    """Give the last part of a variable's name: `freq` for `header.freq`."""
    return name.rpartition(".")[2]


def that_describe(main: str, variables: Variables, signals: Variables) -> Variables:
    """Keep the variables that may describe the signal `main`, those of its own struct first.

    The fields of a struct that holds another signal are left out.
    """
    main_struct = _struct_of(main)
    other_structs = {_struct_of(name) for name in signals} - {main_struct, ""}
    inside = [name for name in variables if _struct_of(name) == main_struct]
    outside = [name for name in variables if _struct_of(name) not in {main_struct, *other_structs}]
    return {name: variables[name] for name in inside + outside}


def stated_rate(variables: Variables) -> float | None:
    """Find a variable that gives one sampling rate in hertz, or the time between samples."""
    for keys in _RATE_KEYS:
        rates = _numbers(variables, keys)
        if len(set(rates)) == 1:
            return float(rates[0])
    # AcqKnowledge gives the inter-sample interval.
    intervals = _numbers(variables, "isi")
    interval_units = _texts(variables, "isi_units", lengths={1})
    if not len(intervals) or not interval_units:
        return None
    unit_s = headings.seconds_in(interval_units[0])
    if unit_s is None:
        return None
    interval_s = intervals[0] * unit_s
    return float(1 / interval_s) if interval_s > 0 else None


def rate_from_times(name: str, times: Array) -> float | None:
    """Compute the sampling rate from evenly spaced times, if their unit is clear."""
    steps = np.diff(times.astype(float))
    mean_step = float(steps.mean())
    unit_s = headings.time_unit_s(headings.parse(field_of(name)))
    if unit_s is None and mean_step < _LONGEST_STEP_S:
        unit_s = 1
    if unit_s and mean_step > 0 and np.abs(steps - mean_step).max() < mean_step / 2:
        return float(f"{1 / (mean_step * unit_s):.6g}")
    return None


def channel_names(variables: Variables, count: int) -> list[str]:
    """Find a name for each of `count` channels. The list is empty if no variable has them."""
    return _texts(variables, _NAME_KEYS, lengths={count})


def channel_units(variables: Variables, count: int) -> list[str]:
    """Find a unit for each of `count` channels, or give an empty list. One may stand for all."""
    units = _texts(variables, _UNIT_KEYS, lengths={1, count})
    return units * count if len(units) == 1 else units


def gains_and_baselines(variables: Variables, count: int) -> tuple[Array, Array] | None:
    """Find each channel's counts per unit, and its count for zero.

    A gain without a baseline is not used, because it may be the gain of the amplifier.
    """
    gains = _numbers(variables, _GAIN_KEYS)
    baselines = _numbers(variables, _BASELINE_KEYS)
    if len(gains) == count and len(baselines) == count and gains.all():
        return gains, baselines
    return None


def _struct_of(name: str) -> str:
    """Give the struct that a variable is in: `header` for `header.freq`, and "" for `fs`."""
    return name.rpartition(".")[0]


def _values_named(variables: Variables, keys: str) -> list[Array]:
    """Give each variable whose name matches `keys` as a vector. A list must hold only texts."""
    values = []
    for name, value in variables.items():
        if not re.fullmatch(keys, field_of(name).lower()):
            continue
        if isinstance(value, list) and not all(isinstance(item, str) for item in value):
            continue
        values.append(np.ravel(value))
    return values


def _numbers(variables: Variables, keys: str) -> Array:
    """Give the first matching variable that holds finite numbers, or an empty array."""
    for value in _values_named(variables, keys):
        if npy.holds_real_numbers(value) and value.size and np.isfinite(value).all():
            return value.astype(float)
    return np.empty(0)


def _texts(variables: Variables, keys: str, lengths: set[int]) -> list[str]:
    """Give the first matching variable that is a list of texts with one of these lengths."""
    for value in _values_named(variables, keys):
        if len(value) in lengths and all(isinstance(item, str | bytes) for item in value):
            return [_as_text(item).strip() for item in value]
    return []


def _as_text(item: str | bytes) -> str:
    return item.decode("latin-1") if isinstance(item, bytes) else str(item)
