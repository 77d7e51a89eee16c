"""Units of voltage: how files spell them, and their sizes in millivolts."""

import math
import re

from ecgqlib._errors import ECGError

MILLIVOLTS = {"V": 1e3, "mV": 1.0, "µV": 1e-3, "nV": 1e-6}
ASK_FOR_UNIT = (
    "Give --unit V, mV or uV (unit= in Python); for converter counts give the size of one "
    "count, as in --unit 4.88uV."
)

_UNIT_BY_PREFIX = {
    "": "V",
    "m": "mV",
    "milli": "mV",
    "u": "µV",
    "µ": "µV",  # the micro sign
    "μ": "µV",  # the Greek letter
    "âµ": "µV",  # the micro sign in UTF-8, wrongly decoded as Latin-1
    "micro": "µV",
    "mikro": "µV",
    "n": "nV",
    "nano": "nV",
}
_LONGEST_UNIT = 100  # characters; on a very long text, the pattern below would take minutes
_VOLTAGE = re.compile(r"(?P<number>\d*\.?\d+(?:e[+-]?\d+)?)?\s*(?P<prefix>\D*?)[\s-]?v(?:olts?)?")


def millivolts_in(unit: str | None) -> float | None:
    """Give the size of a unit such as `uV`, `millivolts` or `4.88uV`, or None if not a voltage."""
    text = (unit or "").strip(" []()").lower()
    if len(text) > _LONGEST_UNIT:
        return None
    match = _VOLTAGE.fullmatch(text)
    if not match or match["prefix"] not in _UNIT_BY_PREFIX:
        return None
    plain_unit = _UNIT_BY_PREFIX[match["prefix"]]
    size_mv = float(match["number"] or 1) * MILLIVOLTS[plain_unit]
    return size_mv if 0 < size_mv < math.inf else None


def conversion_factor(from_unit: str | None, to_unit: str | None) -> float | None:
    """Give the factor that converts one unit to another, or None unless both are voltages."""
    from_mv = millivolts_in(from_unit)
    to_mv = millivolts_in(to_unit)
    if from_mv is None or to_mv is None:
        return None
    return from_mv / to_mv


def name_of(size_mv: float) -> str:
    """Name the unit of this size, for a message."""
    for unit, unit_mv in MILLIVOLTS.items():
        if unit_mv == size_mv:
            return unit
    return f"steps of {size_mv * 1000:g} µV"


def check_argument(unit: str | None) -> None:
    """Refuse a `unit` argument that is not a voltage."""
    if unit is None:
        return
    if not isinstance(unit, str) or millivolts_in(unit) is None:
        raise ECGError(f"{unit!r} is not a unit of voltage. {ASK_FOR_UNIT}")
