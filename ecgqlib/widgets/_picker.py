"""Choosing a record by label and verdict, and the leads and seconds of it to look at."""

from collections.abc import Callable, Mapping, Sequence
from functools import partial
from typing import Any

import ipywidgets
from matplotlib.figure import Figure

from ecgqlib._leads import CHEST_LEADS, LIMB_LEADS, STANDARD_LEADS
from ecgqlib.assessment import Assessment
from ecgqlib.datasets import Cohort
from ecgqlib.plot import _style as style
from ecgqlib.plot._ecg import record_figure
from ecgqlib.plot._scores import verdict_title
from ecgqlib.record import Record
from ecgqlib.scoring._metrics import label_of
from ecgqlib.scoring._verdicts import BARE

_LEADS = {"all leads": STANDARD_LEADS, "limb leads": LIMB_LEADS, "chest leads": CHEST_LEADS}
_VERDICTS = {"any verdict": None, "kept": True, "rejected": False}
_LEAST_S = 0.1
_HEIGHT_IN = 4.9


def _dropdown(options: Sequence[Any], width_px: int, tooltip: str) -> Any:
    dropdown = ipywidgets.Dropdown(options=options, layout={"width": f"{width_px}px"})
    dropdown.tooltip = tooltip  # ipywidgets 7 ignores this, but warns of it as an argument
    return dropdown


class Picker:
    """`run(work)` must do the work, and then draw. `is_kept` is None where nothing judges."""

    def __init__(
        self,
        cohort: Cohort,
        is_kept: Callable[[str], bool] | None,
        run: Callable[[Callable[[], object]], None],
        groups: Mapping[str, Sequence[str]],
        first: Sequence[str] = (),
        leads: Sequence[str] = STANDARD_LEADS,
    ) -> None:
        self.groups = dict(groups)
        self._cohort, self._is_kept, self._run = cohort, is_kept, run
        self._order = list(dict.fromkeys([*first, *cohort.names]))
        self._labels = {name: label_of(cohort, name) for name in cohort.names}
        self._quiet = False
        self._matching: list[str] = []
        self.group = _dropdown(list(groups), 130 if len(groups) < 3 else 200, "Which records")
        labels = ["any label", *sorted(set(self._labels.values()))]
        self.label = _dropdown(labels, 115, "The graders' label")
        self.verdict = _dropdown(list(_VERDICTS), 105, "The function's verdict")
        self.record = _dropdown([], 135 if cohort.simulated else 90, "The record")
        self.count = ipywidgets.Label()
        self.previous, self.next = (self._step_button(by) for by in (-1, 1))
        sets = {title: [lead for lead in leads if lead in each] for title, each in _LEADS.items()}
        self._lead_sets = {title: each for title, each in sets.items() if len(each) > 1}
        self.leads = _dropdown([*self._lead_sets, *leads], 115, "Zoom to these leads")
        duration_s = cohort[cohort.names[0]].duration_s
        self.seconds = ipywidgets.FloatRangeSlider(
            value=(0, duration_s), min=0, max=duration_s, step=_LEAST_S, readout_format=".1f",
            description="Zoom, s", continuous_update=False, layout={"flex": "1 1 300px"},
            style={"description_width": "60px"},
        ).add_class("ecgq-zoom")  # fmt: skip
        filters = [self.group] * (len(groups) > 1) + [self.label]
        filters += [self.verdict] * (is_kept is not None)
        rows = [*filters, self.previous, self.record, self.next], [self.leads, self.seconds]
        rows[0].append(self.count)
        self.rows = [ipywidgets.HBox(row, layout={"flex_flow": "row wrap"}) for row in rows]
        self.list_records()
        for each in filters:
            each.observe(partial(self._on_change, self.list_records), "value")
        for each in (self.record, self.leads, self.seconds):
            each.observe(partial(self._on_change, self._say_place), "value")

    def list_records(self, *, stay: bool = False) -> None:
        """Apply the filters. With `stay`, the record on show remains, even if it fails them."""
        matches, name = self._matches(), self.record.value
        if name not in matches and not (stay and name):
            name = next(iter(matches), None)
        self._show(matches, name)

    def open(self, name: str, group: str) -> None:
        """Go to one record of a group, with no other filter, and whole."""
        self._quiet = True
        self.group.value, self.label.index, self.verdict.index = group, 0, 0
        self.leads.index, self.seconds.value = 0, (0, self.seconds.max)
        self._show(self._matches(), name)

    def figure(
        self,
        judge: Callable[[Record], Assessment] | None,
        width_in: float,
        caption: Callable[[Record], str] | None = None,
        draw: Callable[..., Figure] | None = None,
    ) -> Figure:
        if self.record.value is None:
            figure = style.new_figure(_HEIGHT_IN, width_in)
            figure.text(0.5, 0.5, "No record matches these filters.", ha="center")
            return figure
        record = self._cohort[self.record.value]
        title, findings = [record.name, f"label: {self._labels[record.name]}"], None
        if judge:
            result = judge(record)
            title = [verdict_title(self._cohort, record, result)]
            findings = result.findings or (None if result.method == BARE else ())
        if caption:
            title.append(caption(record))
        start, end = self.seconds.value
        start = min(start, record.duration_s - _LEAST_S)  # the two handles can meet
        leads = self._lead_sets.get(self.leads.value, self.leads.value)
        end = max(end, start + _LEAST_S)
        zoom: dict[str, Any] = {"leads": leads, "start": start, "end": end}
        if draw is None:
            words = "    ".join(title)
            return record_figure(
                record, findings, words, width_in=width_in, height_in=_HEIGHT_IN, **zoom
            )
        figure = draw(record, **zoom)
        figure.set_size_inches(width_in, _HEIGHT_IN)
        figure.suptitle("    ".join(title))
        return figure

    def _matches(self) -> list[str]:
        group = set(self.groups[self.group.value])
        names = [name for name in self._order if name in group]
        if self.label.index:
            names = [name for name in names if self._labels[name] == self.label.value]
        if self._is_kept and self.verdict.index:
            self.count.value = "judging…"
            names = [name for name in names if self._is_kept(name) == _VERDICTS[self.verdict.value]]
        return names

    def _show(self, matches: list[str], name: str | None) -> None:
        listed = {*matches, name}
        self._quiet = True
        self.record.options = [each for each in self._order if each in listed]
        self.record.value = name
        self._quiet = False
        self._matching = matches
        self._say_place()

    def _say_place(self) -> None:
        name, total = self.record.value, len(self._matching)
        if name in self._matching:
            self.count.value = f"{self._matching.index(name) + 1} of {total}"
        else:  # a slider has moved it out of the filters, or nothing matches
            self.count.value = f"{total} others" if name else "none"

    def _step_button(self, by: int) -> Any:
        words, sign = ("Next record", "▶") if by > 0 else ("Previous record", "◀")
        button = ipywidgets.Button(description=sign, tooltip=words, layout={"width": "36px"})
        button.on_click(lambda _: self._run(partial(self._step, by)))
        return button

    def _step(self, by: int) -> None:
        if self._matching:
            listed = self.record.options
            self._show(self._matching, listed[(listed.index(self.record.value) + by) % len(listed)])

    def _on_change(self, work: Callable[[], object], _change: object) -> None:
        if not self._quiet:
            self._run(work)
