"""The records that changed side, each one click from its picture."""

from collections.abc import Callable, Sequence
from typing import Any

import ipywidgets
import numpy as np

from ecgqlib._types import Mask
from ecgqlib.datasets import Cohort
from ecgqlib.scoring._metrics import label_of

_BUTTONS = 4
_MOST_ROWS = 6  # three labels, and two ways to change


def changed_sides(cohort: Cohort, now: Mask, before: Mask) -> dict[str, list[str]]:
    """The records whose verdict changed, grouped by new verdict and label."""
    groups: dict[str, list[str]] = {}
    for row in np.flatnonzero(now != before):
        name = cohort.names[row]
        heading = f"{label_of(cohort, name)}, now {'kept' if now[row] else 'rejected'}"
        groups.setdefault(heading, []).append(name)
    return dict(sorted(groups.items()))


class Changes:
    """Its widgets are made once and refilled, because the browser never forgets a widget."""

    def __init__(self, open_record: Callable[[str], None]) -> None:
        self.rows = [_Row(open_record) for _ in range(_MOST_ROWS)]
        self._heading = ipywidgets.HTML()
        parts = [self._heading, *(row.box for row in self.rows)]
        self.box = ipywidgets.VBox(parts, layout={"height": "190px"}).add_class("ecgq-changes")

    def show(self, groups: dict[str, list[str]]) -> None:
        hint = "Click one to see it." if groups else "None with these settings."
        self._heading.value = f"<b>Records that have changed side since the start.</b> {hint}"
        filled = [*groups.items(), *[("", [])] * (_MOST_ROWS - len(groups))]
        for row, (heading, names) in zip(self.rows, filled, strict=True):
            row.show(heading, names)


class _Row:
    def __init__(self, open_record: Callable[[str], None]) -> None:
        self._open = open_record
        self._heading = ipywidgets.Label(layout={"flex": "0 0 220px"})
        self.buttons = [
            ipywidgets.Button(layout={"width": "66px", "padding": "0"}) for _ in range(_BUTTONS)
        ]
        self.more = ipywidgets.Dropdown(layout={"width": "90px"})
        for button in self.buttons:
            button.style.font_size = "12px"
            button.on_click(lambda clicked: open_record(clicked.tooltip))
        self.more.observe(self._chosen, "value")
        parts = [self._heading, *self.buttons, self.more]
        self.box = ipywidgets.HBox(parts, layout={"flex": "none"})

    def show(self, heading: str, names: Sequence[str]) -> None:
        _reveal(self.box, bool(names))
        self._heading.value = f"{len(names)} {heading}"
        for place, button in enumerate(self.buttons):
            _reveal(button, place < len(names))
            if place < len(names):
                button.description = names[place].removeprefix("simulated-")
                button.tooltip = names[place]
        rest = names[_BUTTONS:]
        _reveal(self.more, bool(rest))
        self.more.options = [(f"{len(rest)} more", ""), *((name, name) for name in rest)]
        self.more.index = 0

    def _chosen(self, change: Any) -> None:
        if change.new:
            self._open(change.new)
            self.more.index = 0


def _reveal(widget: Any, shown: bool) -> None:
    widget.layout.display = None if shown else "none"
