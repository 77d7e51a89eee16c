"""What a control is called and what it offers. It becomes a widget only when a view is made."""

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


class Control(ABC):
    label: str
    rule: str
    paper: Any

    @abstractmethod
    def _widget(self, default: Any) -> Any:
        """`default` is the function's own value for this setting, or None."""


@dataclass(frozen=True)
class Slider(Control):
    """A number from `low` to `high`. Put its unit in the `label`.

    `rule` is the heading that it sits under, and `paper` the published value shown beside it.
    It starts at `start`, or else at the function's own default.

    For `rescore`, `cuts` is the `measurement` that this threshold is held against: one value a
    record, or a function of the settings that gives those.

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
        numbers = all(isinstance(each, Real) for each in (self.low, self.high, self.step))
        if not (numbers and self.low < self.high and self.step > 0):
            raise ECGError(
                f"The slider {self.label!r} cannot move. Give a label, then a low end, "
                "a higher end and a step above 0."
            )

    def _widget(self, default: Any) -> Any:
        start = next(
            each for each in (self.start, default, self.paper, self.low) if each is not None
        )
        if not isinstance(start, Real):
            raise ECGError(f"The slider {self.label!r} would start at {start!r}. Give a number.")
        # The range widens to hold an edited default, which would otherwise be changed unseen.
        low, high = min(self.low, float(start)), max(self.high, float(start))
        common = {"min": low, "max": high, "step": self.step, "continuous_update": False}
        whole = all(isinstance(each, Integral) for each in (start, self.low, self.step))
        digits = (np.format_float_positional(float(each), 6) for each in (self.step, start))
        decimals = max(len(each.partition(".")[2].rstrip("0")) for each in digits)
        readout = f".{decimals}f" if high < 1e6 else ".1e"  # or the digits would not fit
        kind = ipywidgets.IntSlider if whole else ipywidgets.FloatSlider
        return kind(start, readout_format=readout, **common)


@dataclass(frozen=True)
class Choice(Control):
    """One of several `options`, in a list. `start`, `rule` and `paper` are as for a Slider.

    >>> choice = Choice("Mains frequency, Hz", [50, 60], paper=50)
    """

    label: str
    options: Sequence[Any]
    _: KW_ONLY
    start: Any = None
    rule: str = ""
    paper: Any = None

    def __post_init__(self) -> None:
        if isinstance(self.options, str) or not len(self.options):
            raise ECGError(f"The choice {self.label!r} needs a list of one option or more.")

    def _widget(self, default: Any) -> Any:
        starts = (self.start, default, self.paper, self.options[0])
        start = next((each for each in starts if each is not None), None)
        options = list(self.options) + [start] * (start not in self.options)
        return ipywidgets.Dropdown(options=[(str(each), each) for each in options], value=start)
