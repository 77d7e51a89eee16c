"""Sliders that score a whole cohort again: what each cuts, the errors, and who changed side."""

from __future__ import annotations  # keeps the signatures short in help()

from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace

import ipywidgets
import numpy as np
from matplotlib.figure import Figure
from numpy.typing import ArrayLike

from ecgqlib._leads import STANDARD_LEADS
from ecgqlib._types import Mask
from ecgqlib.assessment import Assessment
from ecgqlib.datasets import Cohort
from ecgqlib.record import Record
from ecgqlib.scoring._metrics import as_verdicts, confusion
from ecgqlib.scoring._verdicts import BARE, judge_record
from ecgqlib.widgets._browse import check_cohort, check_picture, own_picture
from ecgqlib.widgets._changes import Changes, changed_sides
from ecgqlib.widgets._controls import Control, Slider
from ecgqlib.widgets._picker import Picker
from ecgqlib.widgets._scoreboard import Cut, Scoreboard, scoreboard_figure
from ecgqlib.widgets._settings import Function, bind, check_needs_only, title_of
from ecgqlib.widgets._versions import set_titles
from ecgqlib.widgets._view import PICTURE_WIDTH_IN, View

_CHANGED = "changed side"


def rescore(
    cohort: Cohort,
    verdicts: Callable[..., ArrayLike],
    controls: Mapping[str, Control],
    *,
    judge: Function | None = None,
    leads: Sequence[str] = STANDARD_LEADS,
    draw: Function | None = None,
) -> View:
    """Score a whole cohort at each move of a control, and list the records that changed side.

    `verdicts` takes the controls' values, and gives True or False for every record. Measure the
    records beforehand, so that it is quick. A Slider with `cuts` also shows what it cuts. If
    `judge` is given, as for `browse`, its findings are shaded on a record that you open.
    `leads` and `draw` shape that record's picture as they do for `browse`.

    >>> import ecgqlib as eq
    >>> cohort = eq.datasets.simulate_cohort(8)
    >>> peaks_mv = [abs(record.signal).max() for record in cohort]
    >>> def verdicts(limit_mv=5.0):
    ...     return [peak < limit_mv for peak in peaks_mv]
    >>> limit = eq.widgets.Slider("Reject a peak from, mV", 0, 20, 0.5, cuts=peaks_mv)
    >>> view = rescore(cohort, verdicts, {"limit_mv": limit})
    """
    check_cohort(cohort)
    return _Rescorer(cohort, verdicts, controls, judge, check_picture(cohort, leads, draw), draw)


class _Rescorer(View):
    def __init__(
        self,
        cohort: Cohort,
        verdicts: Function,
        controls: Mapping[str, Control],
        judge: Function | None,
        leads: Sequence[str],
        draw: Function | None,
    ) -> None:
        super().__init__(verdicts, controls)
        check_needs_only(
            verdicts,
            controls,
            "rescore takes a function that gives the verdicts of all records at once; "
            "help(eq.widgets.rescore) shows one. For a function of one record, use browse.",
        )
        self._cohort, self._judge, self._own_picture = cohort, judge, draw
        self._board: Scoreboard | None = None
        self._scored_for = self._panel.values()
        self._at_start = self._kept = self._score()
        groups = {"all records": cohort.names, _CHANGED: ()}
        self._picker = Picker(cohort, self._is_kept, self._run, groups, leads=leads)
        self._changes = Changes(self._open)
        self._changes.show({})
        # Both pages share one image, so only the page on show is ever drawn.
        pages = [self._picture, self._changes.box], [*self._picker.rows, self._picture]
        boxes = [ipywidgets.VBox(page) for page in pages]
        self._tabs = ipywidgets.Tab(boxes, selected_index=0)
        set_titles(self._tabs, ["All records", "One record"])
        self._tabs.observe(self._refresh, "selected_index")
        self._start([self._tabs])

    def figure(self) -> Figure:
        if self._tabs.selected_index:
            draw = own_picture(self._own_picture, self._panel.values())
            return self._picker.figure(self._assess, PICTURE_WIDTH_IN, draw=draw)
        return scoreboard_figure(self._cohort, self._cut(), confusion(self._cohort, self._kept))

    def _png(self) -> bytes:
        if self._tabs.selected_index:
            return super()._png()
        cut, counts = self._cut(), confusion(self._cohort, self._kept)
        if not self._board or self._board.alone != (cut is None):
            self._board = Scoreboard(self._cohort, counts, alone=cut is None)
        return self._board.png(cut, counts)

    def _cut(self) -> Cut | None:
        """What the last control cuts or, if it cuts nothing, another under the same rule does."""
        controls, current, values = self._panel.controls, self._panel.current, self._panel.values()
        for name in sorted(controls, key=lambda name: name != current):
            slider, widget = controls[name], self.controls[name]
            same_rule = slider.rule == controls[current].rule
            if same_rule and isinstance(slider, Slider) and slider.cuts is not None:
                measured = bind(slider.cuts, values)() if callable(slider.cuts) else slider.cuts
                label = slider.measurement or slider.label
                span = widget.min, widget.max
                return Cut(slider.rule, label, span, np.asarray(measured, float), values[name])
        return None

    def _score(self) -> Mask:
        return as_verdicts(self._cohort, self._bound()())

    def _draw(self) -> None:
        if self._scored_for != self._panel.values():
            self._kept, self._scored_for = self._score(), self._panel.values()
            groups = changed_sides(self._cohort, self._kept, self._at_start)
            self._changes.show(groups)
            self._picker.groups[_CHANGED] = [name for names in groups.values() for name in names]
            self._picker.list_records(stay=True)
        super()._draw()

    def _is_kept(self, name: str) -> bool:
        return bool(self._kept[self._cohort._rows[name]])

    def _assess(self, record: Record) -> Assessment:
        """The verdict in the title is always the one that was counted."""
        result = Assessment(method=BARE, acceptable=True, score=0)
        if self._judge:
            judge = bind(self._judge, self._panel.values())
            result = judge_record(title_of(self._judge), judge, record)
        return replace(result, acceptable=self._is_kept(record.name))

    def _open(self, name: str) -> None:
        self._picker.open(name, _CHANGED)
        self._tabs.selected_index = 1
