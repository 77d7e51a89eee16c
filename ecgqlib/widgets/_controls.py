"""Descriptions of controls. Each becomes a widget only when a view is made."""

from __future__ import annotations  # keeps the signatures short in help()

from abc import ABC, abstractmethod
from collections.abc import Callable, Sequence
from dataclasses import KW_ONLY, dataclass
from numbers import Integral, Real
from typing import Any

import ipywidgets
import numpy as np
from numpy.typing import ArrayLike

from ecgqlib._errors import ECGError

_MAX_DECIMALS = 6
_TOO_LONG_FOR_READOUT = 1e6  # from here on, the digits do not fit beside a slider


class Control(ABC):
    """What a Slider and a Choice have in common."""

    label: str
    rule: str
    paper: Any

    @abstractmethod
    def _widget(self, default: Any) -> Any:
        """Make the widget. `default` is the function's own value for this setting, or None."""


@dataclass(frozen=True)
class Slider(Control):
    """A control that chooses a number from a range.

    Parameters
    ----------
    label : str
        The words above the slider. Put the unit in them.
    low, high : float
        The ends of the range. The range grows if the starting value lies outside it.
    step : float
        The smallest move. If `low`, `step` and the starting value are all of type int, so is the
        value that your function gets.
    start : float, optional
        The starting value. Without it, the slider starts at the function's own default, or else
        at `paper`, or else at `low`.
    rule : str, optional
        A heading. Controls with the same rule are shown together under it.
    paper : float, optional
        The published value, which is shown beside the label.
    cuts : array of float, shape (records,), or callable, optional
        For `rescore`: the measurement that this threshold is compared with, which is then drawn
        as a histogram. Give one value for each record, in the cohort's order or as a Series by
        record name. Or give a function of the settings that gives those values.
    measurement : str, optional
        For `rescore`: the name and unit of that measurement. By default, the label.

    Examples
    --------
    >>> slider = Slider("Reject a flat stretch from, s", 0, 10, 0.1, rule="Flat line", paper=1)
    """

    label: str
    low: float
    high: float
    step: float
    _: KW_ONLY
    start: float | None = None
    rule: str = ""
    paper: float | None = None
    cuts: ArrayLike | Callable[..., ArrayLike] | None = None
    measurement: str = ""

    def __post_init__(self) -> None:
        are_numbers = all(isinstance(value, Real) for value in (self.low, self.high, self.step))
        if not (are_numbers and self.low < self.high and self.step > 0):
            raise ECGError(
                f"The slider {self.label!r} cannot move. Give a label, then a low end, "
                "a higher end and a step above 0."
            )

    def _widget(self, default: Any) -> Any:
        start = _first_given(self.start, default, self.paper, self.low)
        if not isinstance(start, Real):
            raise ECGError(f"The slider {self.label!r} would start at {start!r}. Give a number.")
        # A student may edit the default to lie outside the range. The widget would then change
        # that value without saying so. To prevent this, the range grows to hold it.
        low = min(self.low, float(start))
        high = max(self.high, float(start))
        if high < _TOO_LONG_FOR_READOUT:
            decimals = max(_count_decimals(float(self.step)), _count_decimals(float(start)))
            readout_format = f".{decimals}f"
        else:
            readout_format = ".1e"
        are_integers = all(isinstance(value, Integral) for value in (start, self.low, self.step))
        slider_class = ipywidgets.IntSlider if are_integers else ipywidgets.FloatSlider
        return slider_class(
            start,
            min=low,
            max=high,
            step=self.step,
            readout_format=readout_format,
            continuous_update=False,
        )


@dataclass(frozen=True)
class Choice(Control):
    """A control that chooses one of several options from a list.

    Parameters
    ----------
    label : str
        The words above the list. Put any unit in them.
    options : sequence
        The values that your function can get. The starting value is added if it is missing.
    start : object, optional
        The starting value. Without it, the list starts at the function's own default, or else
        at `paper`, or else at the first option.
    rule : str, optional
        A heading. Controls with the same rule are shown together under it.
    paper : object, optional
        The published value, which is shown beside the label.

    Examples
    --------
    >>> choice = Choice("Mains frequency, Hz", [50, 60], paper=50)
    """

    label: str
    options: Sequence[Any]
    _: KW_ONLY
    start: Any = None
    rule: str = ""
    paper: Any = None

    def __post_init__(self) -> None:
        if isinstance(self.options, str) or len(self.options) == 0:
            raise ECGError(f"The choice {self.label!r} needs a list of one option or more.")

    def _widget(self, default: Any) -> Any:
        start = _first_given(self.start, default, self.paper, self.options[0])
        options = list(self.options)
        if start not in self.options:
            options.append(start)
        labelled_options = [(str(option), option) for option in options]
        return ipywidgets.Dropdown(options=labelled_options, value=start)


def _first_given(*values: Any) -> Any:
    """Give the first value that is not None, or None if there is no such value."""
    for value in values:
        if value is not None:
            return value
    return None


def _count_decimals(number: float) -> int:
    """Count the digits after the decimal point that are needed to show a number."""
    _, _, fraction = np.format_float_positional(number, _MAX_DECIMALS).partition(".")
    return len(fraction.rstrip("0"))
