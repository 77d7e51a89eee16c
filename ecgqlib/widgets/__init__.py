"""Sliders for any function that you define. Edit the function, and they do something else.

Each control is named for an argument of the function, and starts at that argument's default. If
an argument's default is a dataclass of thresholds, controls may be named for its fields too.

>>> import ecgqlib as eq
>>> def small(record, limit_mv=5.0):
...     return abs(record.signal).max() < limit_mv
>>> controls = {"limit_mv": eq.widgets.Slider("Reject a lead beyond, mV", 0, 20, 0.5)}
>>> view = eq.widgets.browse(eq.datasets.simulate_cohort(8), small, controls)

End a cell with the view to show it. Without a running kernel, a still picture takes its place.
"""

from ecgqlib.widgets._browse import browse
from ecgqlib.widgets._controls import Choice, Slider
from ecgqlib.widgets._rescore import rescore
from ecgqlib.widgets._view import View, explore

__all__ = ["Choice", "Slider", "View", "browse", "explore", "rescore"]
