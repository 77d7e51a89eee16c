"""A view that scores a whole cohort again whenever a control moves."""

from __future__ import annotations  # keeps the signatures short in help()

from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from typing import Any

import ipywidgets
from matplotlib.figure import Figure
from numpy.typing import ArrayLike

from ecgqlib._types import Mask
from ecgqlib.assessment import Assessment
from ecgqlib.datasets import Cohort
from ecgqlib.record import Record
from ecgqlib.scoring._by_name import in_order
from ecgqlib.scoring._calls import BARE, judge_record
from ecgqlib.scoring._metrics import as_verdicts, confusion
from ecgqlib.widgets._arguments import check_cohort, check_draw, checked_leads
from ecgqlib.widgets._changes import Changes, changed_records
from ecgqlib.widgets._controls import Control, Slider
from ecgqlib.widgets._drawing import bind_draw
from ecgqlib.widgets._picker import Picker
from ecgqlib.widgets._scoreboard import Cut, FastScoreboard, scoreboard_figure
from ecgqlib.widgets._settings import Function, bind, check_needs_only, name_of
from ecgqlib.widgets._versions import set_titles
from ecgqlib.widgets._view import PICTURE_WIDTH_IN, View

_CHANGED_GROUP = "changed side"
_ALL_RECORDS_TAB = 0
_ONE_RECORD_TAB = 1


def rescore(
    cohort: Cohort,
    verdicts: Callable[..., ArrayLike],
    controls: Mapping[str, Control],
    *,
    judge: Function | None = None,
    leads: Sequence[str] | None = None,
    draw: Function | None = None,
) -> View:
    """Score a whole cohort whenever a control moves, and list the records whose verdict changed.

    The view shows the confusion matrix. For a Slider with `cuts`, it also shows a histogram of
    that measurement with the threshold on it. A second tab shows one record at a time.

    Parameters
    ----------
    cohort : Cohort
        The records and their labels.
    verdicts : callable
        A function that takes the controls' values, and gives True (keep) or False (reject) for
        every record, in the cohort's order or as a Series by record name. It is called at each
        move. To keep it fast, measure the records beforehand, and only compare with the thresholds
        here.
    controls : mapping of str to Slider or Choice
        The controls, each under the name of the argument of `verdicts` that it sets.
    judge : callable, optional
        A function of one record, as for `browse`. Its findings are shaded on a record that you
        open. The verdict in the title still comes from `verdicts`.
    leads : sequence of str, optional
        The leads of an opened record that can be shown; by default, all that it has.
    draw : callable, optional
        A function that draws your own picture of an opened record, as for `browse`.

    Returns
    -------
    View
        End a cell with it to show it.

    Examples
    --------
    >>> import ecgqlib as eq
    >>> cohort = eq.datasets.simulate_cohort(8)
    >>> peaks_mv = [abs(record.signal).max() for record in cohort]
    >>> def verdicts(limit_mv=5.0):
    ...     return [peak_mv < limit_mv for peak_mv in peaks_mv]
    >>> limit = eq.widgets.Slider("Reject a peak from, mV", 0, 20, 0.5, cuts=peaks_mv)
    >>> rescore(cohort, verdicts, {"limit_mv": limit})
    <Rescorer: Reject a peak from, mV = 5.0>
    """
    check_cohort(cohort)
    check_draw(draw)
    return _Rescorer(cohort, verdicts, controls, judge, checked_leads(cohort, leads), draw)


class _Rescorer(View):
    """The view that `rescore` gives."""

    def __init__(
        self,
        cohort: Cohort,
        verdicts: Function,
        controls: Mapping[str, Control],
        judge: Function | None,
        leads: Sequence[str] | None,
        draw: Function | None,
    ) -> None:
        super().__init__(verdicts, controls)
        check_needs_only(
            verdicts,
            controls,
            "rescore takes a function that gives the verdicts of all records at once; "
            "help(eq.widgets.rescore) shows one. For a function of one record, use browse.",
        )
        self._cohort = cohort
        self._judge = judge
        self._custom_draw = draw
        self._scoreboard: FastScoreboard | None = None
        self._verdicts = self._judge_all()
        self._judged_settings = self._panel.values()  # the settings that gave those verdicts
        self._start_verdicts = self._verdicts

        groups = {"all records": cohort.names, _CHANGED_GROUP: ()}
        self._picker = Picker(cohort, self._is_kept, self._run_and_redraw, groups, leads=leads)
        self._changes = Changes(self._open_record)
        self._changes.show({})
        self._tabs = self._make_tabs()
        self._lay_out_and_draw([self._tabs])

    def figure(self) -> Figure:
        """Draw the picture of the open tab."""
        if self._tabs.selected_index == _ONE_RECORD_TAB:
            draw = bind_draw(self._custom_draw, self._panel.values())
            return self._picker.figure(self._assess, PICTURE_WIDTH_IN, draw=draw)
        cut = self._active_cut()
        return scoreboard_figure(self._cohort, cut, confusion(self._cohort, self._verdicts))

    def _make_tabs(self) -> Any:
        """Make the two tabs. They share one image, so only the open tab's picture is ever drawn."""
        all_records = ipywidgets.VBox([self._picture, self._changes.box])
        one_record = ipywidgets.VBox([*self._picker.rows, self._picture])
        tabs = ipywidgets.Tab([all_records, one_record], selected_index=_ALL_RECORDS_TAB)
        set_titles(tabs, ["All records", "One record"])
        tabs.observe(self._refresh, "selected_index")
        return tabs

    def _redraw(self) -> None:
        """Judge all the records again if the settings have changed, and then redraw."""
        settings = self._panel.values()
        if settings != self._judged_settings:
            self._verdicts = self._judge_all()
            self._judged_settings = settings
            self._list_changes()
        super()._redraw()

    def _png(self) -> bytes:
        """Give the open tab's picture. That of all the records is drawn in a faster way."""
        if self._tabs.selected_index == _ONE_RECORD_TAB:
            return super()._png()
        cut = self._active_cut()
        counts = confusion(self._cohort, self._verdicts)
        has_histogram = cut is not None
        if self._scoreboard is None or self._scoreboard.has_histogram != has_histogram:
            self._scoreboard = FastScoreboard(self._cohort, counts, has_histogram=has_histogram)
        return self._scoreboard.png(cut, counts)

    def _judge_all(self) -> Mask:
        """Give every record's verdict with the current settings."""
        verdicts = self._bound_function()
        return as_verdicts(self._cohort, verdicts())

    def _list_changes(self) -> None:
        """Show in both tabs which records have another verdict than at the start."""
        groups = changed_records(self._cohort, self._verdicts, self._start_verdicts)
        self._changes.show(groups)
        self._picker.groups[_CHANGED_GROUP] = [name for names in groups.values() for name in names]
        self._picker.apply_filters(keep_current=True)

    def _active_cut(self) -> Cut | None:
        """Find the measurement to draw as a histogram, if there is one.

        It is the one that the active control cuts. If that control cuts nothing, the first other
        slider of the same rule that cuts something is used.
        """
        controls = self._panel.controls
        if not controls:
            return None
        active = self._panel.active
        same_rule = [name for name in controls if controls[name].rule == controls[active].rule]
        for name in [active, *same_rule]:
            control = controls[name]
            if isinstance(control, Slider) and control.cuts is not None:
                return self._cut_of(name, control)
        return None

    def _cut_of(self, name: str, slider: Slider) -> Cut:
        """Describe what one slider cuts with the current settings."""
        settings = self._panel.values()
        if callable(slider.cuts):
            measure = bind(slider.cuts, settings)
            values = measure()
        else:
            values = slider.cuts
        widget = self.controls[name]
        return Cut(
            title=slider.rule,
            label=slider.measurement or slider.label,
            span=(widget.min, widget.max),
            values=in_order(values, self._cohort.names, f"the cuts of {name}").astype(float),
            threshold=settings[name],
        )

    def _is_kept(self, name: str) -> bool:
        return bool(self._verdicts[self._cohort._rows[name]])

    def _assess(self, record: Record) -> Assessment:
        """Give a record's findings from any `judge`, but always the verdict that was counted."""
        if self._judge:
            judge = bind(self._judge, self._panel.values())
            result = judge_record(name_of(self._judge), judge, record)
        else:
            result = Assessment(method=BARE, acceptable=True, score=0)
        return replace(result, acceptable=self._is_kept(record.name))

    def _open_record(self, name: str) -> None:
        """Show one of the changed records in the second tab."""
        self._picker.open(name, _CHANGED_GROUP)
        self._tabs.selected_index = _ONE_RECORD_TAB
