"""Controls that choose a record by label and verdict, and the leads and seconds to show."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from functools import partial
from typing import Any

import ipywidgets
from matplotlib.figure import Figure

from ecgqlib.assessment import Assessment, Finding
from ecgqlib.datasets import Cohort
from ecgqlib.plot import _style as style
from ecgqlib.plot._ecg import record_figure
from ecgqlib.plot._scores import verdict_title
from ecgqlib.record import Record
from ecgqlib.scoring._calls import BARE
from ecgqlib.scoring._metrics import label_of
from ecgqlib.widgets._view import dropdown, wrapping_row
from ecgqlib.widgets._zoom import Zoom

_ANY_LABEL = "any label"
_ANY_VERDICT = "any verdict"
_HEIGHT_IN = 4.9


class Picker:
    """Two rows of widgets that choose a record and zoom into it, and the picture of that choice.

    Parameters
    ----------
    cohort : Cohort
        The records.
    is_kept : callable or None
        Gives the verdict for a record's name. With None, there is no filter by verdict.
    run_and_redraw : callable
        Is called with a function after each change. It must call that function, and then redraw.
    groups : mapping of str to sequence of str
        The lists of record names to choose from, by title.
    first : sequence of str, optional
        The names of records to put at the top of each list.
    leads : sequence of str, optional
        The leads that can be shown; by default, all that a record has.
    """

    def __init__(
        self,
        cohort: Cohort,
        is_kept: Callable[[str], bool] | None,
        run_and_redraw: Callable[[Callable[[], object]], None],
        groups: Mapping[str, Sequence[str]],
        first: Sequence[str] = (),
        leads: Sequence[str] | None = None,
    ) -> None:
        self.groups = dict(groups)
        self._cohort = cohort
        self._is_kept = is_kept
        self._run_and_redraw = run_and_redraw
        self._ordered_names = list(dict.fromkeys([*first, *cohort.names]))  # without repeats
        self._labels = {name: label_of(cohort, name) for name in cohort.names}
        self._matching_names: list[str] = []  # of the records that pass the filters
        self._ignore_changes = False  # True while this class sets the widgets' values itself

        filters = self._make_filters()
        record_widgets = self._make_record_widgets()
        self.zoom = Zoom(leads)
        zoom_widgets = [self.zoom.leads, self.zoom.seconds]
        self.rows = [wrapping_row(*filters, *record_widgets), wrapping_row(*zoom_widgets)]
        self.apply_filters()
        for widget in filters:
            widget.observe(partial(self._on_change, self.apply_filters), "value")
        for widget in (self.record, *zoom_widgets):
            widget.observe(partial(self._on_change, self._update_count), "value")

    @property
    def filters_by_verdict(self) -> bool:
        """Whether the list holds only the kept records, or only the rejected ones."""
        return bool(self.verdict.value != _ANY_VERDICT)

    def apply_filters(self, *, keep_current: bool = False) -> None:
        """List the records that pass the filters.

        If the current record does not pass, go to the first that does. With `keep_current`, stay
        on the current record even then.
        """
        matching_names = self._find_matches()
        current = self.record.value
        if current in matching_names or (keep_current and current):
            chosen = current
        elif matching_names:
            chosen = matching_names[0]
        else:
            chosen = None
        self._list_records(matching_names, chosen)

    def open(self, name: str, group: str) -> None:
        """Go to one record of a group, and clear the other filters and the zoom."""
        with self._ignoring_changes():
            self.group.value = group
            self.label.value = _ANY_LABEL
            self.verdict.value = _ANY_VERDICT
        self.zoom.reset()
        self._list_records(self._find_matches(), name)

    def figure(
        self,
        judge: Callable[[Record], Assessment] | None,
        width_in: float,
        caption: Callable[[Record], str] | None = None,
        draw: Callable[..., Figure] | None = None,
    ) -> Figure:
        """Draw the chosen record, as a plain ECG or with `draw`."""
        if self.record.value is None:
            figure = style.new_figure(_HEIGHT_IN, width_in)
            figure.text(0.5, 0.5, "No record matches these filters.", ha="center")
            return figure
        record = self._cohort[self.record.value]
        with self._ignoring_changes():
            self.zoom.fit_to(record)
        result = judge(record) if judge else None
        title = self._title(record, result)
        if caption:
            title += "    " + caption(record)
        zoom = self.zoom.keywords()
        if draw is None:
            findings = _findings_to_shade(result)
            return record_figure(
                record, findings, title, width_in=width_in, height_in=_HEIGHT_IN, **zoom
            )
        figure = draw(record, **zoom)
        figure.set_size_inches(width_in, _HEIGHT_IN)
        figure.suptitle(title)
        return figure

    def _make_filters(self) -> list[Any]:
        """Make the dropdowns for the group, label and verdict, and return those that are useful."""
        group_width_px = 130 if len(self.groups) < 3 else 200
        labels = sorted(set(self._labels.values()))
        self.group = dropdown(list(self.groups), group_width_px, "Which records")
        self.label = dropdown([_ANY_LABEL, *labels], 115, "The graders' label")
        self.verdict = dropdown([_ANY_VERDICT, "kept", "rejected"], 105, "The function's verdict")
        filters = []
        if len(self.groups) > 1:
            filters.append(self.group)
        filters.append(self.label)
        if self._is_kept is not None:
            filters.append(self.verdict)
        return filters

    def _make_record_widgets(self) -> list[Any]:
        """Make the list of records, the buttons that step through it, and the count beside them."""
        longest_name = max(len(name) for name in self._cohort.names)
        width_px = min(max(90, 35 + 7 * longest_name), 260)  # 35 px for the arrow, 7 for a letter
        self.previous = self._step_button(-1, "◀", "Previous record")
        self.record = dropdown([], width_px, "The record")
        self.next = self._step_button(1, "▶", "Next record")
        self.count = ipywidgets.Label()
        return [self.previous, self.record, self.next, self.count]

    def _step_button(self, step: int, arrow: str, tooltip: str) -> Any:
        button = ipywidgets.Button(description=arrow, tooltip=tooltip, layout={"width": "36px"})
        button.on_click(lambda _: self._run_and_redraw(partial(self._step, step)))
        return button

    def _title(self, record: Record, result: Assessment | None) -> str:
        """Write a record's name and label, and its verdict if it has one."""
        if result is None:
            return f"{record.name}    label: {self._labels[record.name]}"
        return verdict_title(self._cohort, record, result)

    def _find_matches(self) -> list[str]:
        """Name the records that pass the filters."""
        group = set(self.groups[self.group.value])
        names = [name for name in self._ordered_names if name in group]
        if self.label.value != _ANY_LABEL:
            names = [name for name in names if self._labels[name] == self.label.value]
        if self._is_kept is not None and self.filters_by_verdict:
            self.count.value = "judging…"
            wants_kept = self.verdict.value == "kept"
            names = [name for name in names if self._is_kept(name) == wants_kept]
        return names

    def _list_records(self, matching_names: list[str], chosen: str | None) -> None:
        """Fill the list with the matching records and the chosen one, and select the chosen one."""
        listed = {*matching_names, chosen}
        with self._ignoring_changes():
            self.record.options = [name for name in self._ordered_names if name in listed]
            self.record.value = chosen
        self._matching_names = matching_names
        self._update_count()

    def _update_count(self) -> None:
        """Show where the current record is among those that pass the filters, as in "3 of 20"."""
        current = self.record.value
        total = len(self._matching_names)
        if current in self._matching_names:
            self.count.value = f"{self._matching_names.index(current) + 1} of {total}"
        elif current:  # a slider has changed its verdict, so it no longer passes the filters
            self.count.value = f"{total} others"
        else:
            self.count.value = "none"

    def _step(self, step: int) -> None:
        """Go to the next record (1) or the previous one (-1). The first follows the last."""
        if not self._matching_names:
            return
        listed = self.record.options
        index = (listed.index(self.record.value) + step) % len(listed)
        self._list_records(self._matching_names, listed[index])

    @contextmanager
    def _ignoring_changes(self) -> Iterator[None]:
        """Set the widgets' values in this block without a redraw for each."""
        self._ignore_changes = True
        try:
            yield
        finally:
            self._ignore_changes = False

    def _on_change(self, update: Callable[[], object], _change: object) -> None:
        """Update and redraw after the user has changed a widget."""
        if not self._ignore_changes:
            self._run_and_redraw(update)


def _findings_to_shade(result: Assessment | None) -> Sequence[Finding] | None:
    """Give a result's findings, or None if the picture needs no margin for their names.

    A function that gives only True or False can never have findings.
    """
    if result is None:
        return None
    if result.method == BARE and not result.findings:
        return None
    return result.findings or ()
