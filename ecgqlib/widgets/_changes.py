"""A list of the records whose verdict has changed. A click on one opens its picture."""

from collections.abc import Callable, Sequence
from typing import Any

import ipywidgets
import numpy as np

from ecgqlib._types import Mask
from ecgqlib.datasets import Cohort
from ecgqlib.scoring._metrics import label_of

_BUTTONS_PER_ROW = 4
_MAX_ROWS = 6  # three labels (one is "unlabelled"), and two ways to change


def changed_records(cohort: Cohort, kept_now: Mask, kept_before: Mask) -> dict[str, list[str]]:
    """Name the records whose verdict has changed, grouped by label and new verdict."""
    groups: dict[str, list[str]] = {}
    for row in np.flatnonzero(kept_now != kept_before):
        name = cohort.names[row]
        verdict = "kept" if kept_now[row] else "rejected"
        heading = f"{label_of(cohort, name)}, now {verdict}"
        groups.setdefault(heading, []).append(name)
    return dict(sorted(groups.items()))


class Changes:
    """The widgets that list the changed records, with a row for each group.

    They are made once and then refilled, because the browser keeps every widget that was made.
    """

    def __init__(self, open_record: Callable[[str], None]) -> None:
        self.rows = [_Row(open_record) for _ in range(_MAX_ROWS)]
        self._heading = ipywidgets.HTML()
        parts = [self._heading, *(row.box for row in self.rows)]
        self.box = ipywidgets.VBox(parts, layout={"height": "190px"}).add_class("ecgq-changes")

    def show(self, groups: dict[str, list[str]]) -> None:
        """Fill a row with each group, and hide the other rows."""
        hint = "Click one to see it." if groups else "None with these settings."
        self._heading.value = f"<b>Records that have changed side since the start.</b> {hint}"
        for row, (heading, names) in zip(self.rows, groups.items(), strict=False):
            row.show(heading, names)
        for unused_row in self.rows[len(groups) :]:
            unused_row.show("", [])


class _Row:
    """One group of records: a button for each of the first few, and a dropdown for the rest."""

    def __init__(self, open_record: Callable[[str], None]) -> None:
        self._open_record = open_record
        self._heading = ipywidgets.Label(layout={"flex": "0 0 220px"})
        self.buttons = [self._make_button() for _ in range(_BUTTONS_PER_ROW)]
        self.more = ipywidgets.Dropdown(layout={"width": "90px"})
        self.more.observe(self._on_choice, "value")
        parts = [self._heading, *self.buttons, self.more]
        self.box = ipywidgets.HBox(parts, layout={"flex": "none"})

    def show(self, heading: str, names: Sequence[str]) -> None:
        """Fill the row with the names of records, or hide it if there are none."""
        _set_visible(self.box, bool(names))
        self._heading.value = f"{len(names)} {heading}"
        for index, button in enumerate(self.buttons):
            is_used = index < len(names)
            _set_visible(button, is_used)
            if is_used:
                button.description = names[index].removeprefix("simulated-")
                button.tooltip = names[index]
        rest = names[_BUTTONS_PER_ROW:]
        _set_visible(self.more, bool(rest))
        title_option = (f"{len(rest)} more", "")  # its empty value opens nothing
        self.more.options = [title_option, *((name, name) for name in rest)]
        self.more.index = 0

    def _make_button(self) -> Any:
        button = ipywidgets.Button(layout={"width": "66px", "padding": "0"})
        button.style.font_size = "12px"
        button.on_click(self._on_click)
        return button

    def _on_click(self, button: Any) -> None:
        """Open a button's record. The tooltip holds its full name."""
        self._open_record(button.tooltip)

    def _on_choice(self, change: Any) -> None:
        """Open the record that was chosen in the dropdown, and show the dropdown's title again."""
        if change.new:
            self._open_record(change.new)
            self.more.index = 0


def _set_visible(widget: Any, is_visible: bool) -> None:
    widget.layout.display = None if is_visible else "none"
