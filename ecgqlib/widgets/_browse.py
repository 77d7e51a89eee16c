"""A view of one record at a time, with a function's verdict on it."""

from __future__ import annotations  # keeps the signatures short in help()

from collections.abc import Callable, Mapping, Sequence
from functools import partial

from matplotlib.figure import Figure

from ecgqlib._errors import ECGError
from ecgqlib.assessment import Assessment
from ecgqlib.datasets import Cohort
from ecgqlib.plot import _style as style
from ecgqlib.record import Record
from ecgqlib.scoring._calls import judge_record
from ecgqlib.widgets._arguments import check_cohort, check_draw, checked_leads
from ecgqlib.widgets._controls import Control
from ecgqlib.widgets._drawing import bind_draw
from ecgqlib.widgets._picker import Picker
from ecgqlib.widgets._settings import Function, name_of
from ecgqlib.widgets._view import PICTURE_WIDTH_IN, View


def browse(
    cohort: Cohort,
    judge: Function | None = None,
    controls: Mapping[str, Control] | None = None,
    *,
    first: Sequence[str] = (),
    groups: Mapping[str, Sequence[str]] | None = None,
    caption: Callable[[Record], str] | None = None,
    leads: Sequence[str] | None = None,
    draw: Function | None = None,
) -> View:
    """Step through a cohort's records, zoom into them, and filter them by label and verdict.

    Parameters
    ----------
    cohort : Cohort
        The records to show.
    judge : callable, optional
        A function that takes a Record and the controls' values. It gives True to keep the record,
        False to reject it, or an Assessment, whose findings are then shaded.
    controls : mapping of str to Slider or Choice, optional
        The controls, each under the name of the argument of `judge` that it sets.
    first : sequence of str, optional
        The names of records to put at the top of the list.
    groups : mapping of str to sequence of str, optional
        Lists of record names, each under a title. They are offered in place of all the records.
    caption : callable, optional
        A function that takes a Record, and gives words to add to its title.
    leads : sequence of str, optional
        The leads that can be shown; by default, all that a record has.
    draw : callable, optional
        A function that draws your own picture in place of the plain ECG. It takes the Record,
        then the zoom as `leads`, `start` and `end` (in seconds), and any controls that it names.

    Returns
    -------
    View
        End a cell with it to show it.

    Examples
    --------
    >>> import ecgqlib as eq
    >>> flat = eq.widgets.Slider("Reject a flat stretch from, s", 0.1, 10, 0.1)
    >>> browse(eq.datasets.simulate_cohort(8), eq.methods.langley.assess, {"flat_s": flat})
    <Browser: Reject a flat stretch from, s = 1.0>
    """
    check_cohort(cohort)
    if controls and judge is None:
        raise ECGError("Controls need a function to act on. Give one as `judge`.")
    if groups:
        groups = {title: _record_names(cohort, names) for title, names in groups.items()}
    else:
        groups = {"all": cohort.names}
    check_draw(draw)
    leads = checked_leads(cohort, leads)
    first = _record_names(cohort, first)
    return _Browser(cohort, judge, controls or {}, first, groups, caption, leads, draw)


def _record_names(cohort: Cohort, names: Sequence[str]) -> list[str]:
    """Look up one name or several, and give the records' own names. An unknown name is an error."""
    listed = [names] if isinstance(names, str) else names
    return [cohort[name].name for name in listed]


class _Browser(View):
    """The view that `browse` gives."""

    def __init__(
        self,
        cohort: Cohort,
        judge: Function | None,
        controls: Mapping[str, Control],
        first: Sequence[str],
        groups: Mapping[str, Sequence[str]],
        caption: Callable[[Record], str] | None,
        leads: Sequence[str] | None,
        draw: Function | None,
    ) -> None:
        # A View needs a function. Without a judge, it gets one that has no settings.
        super().__init__(judge or (lambda: None), controls)
        self._cohort = cohort
        self._has_judge = judge is not None
        self._caption = caption
        self._custom_draw = draw
        self._verdicts: dict[str, bool] = {}  # of the records judged so far, by name
        self._judged_settings = self._panel.values()  # the settings that gave those verdicts
        is_kept = self._is_kept if self._has_judge else None
        self._picker = Picker(cohort, is_kept, self._run_and_redraw, groups, first, leads)
        self._lay_out_and_draw([*self._picker.rows, self._picture])

    def figure(self) -> Figure:
        """Draw the chosen record."""
        width_in = PICTURE_WIDTH_IN if self.controls else style.WIDTH_IN
        judge = self._assess if self._has_judge else None
        draw = bind_draw(self._custom_draw, self._panel.values())
        return self._picker.figure(judge, width_in, self._caption, draw)

    def _refresh(self, _change: object = None) -> None:
        """Redraw the record, and then apply any filter by verdict again.

        The picture comes first, because the filter judges every record, which takes seconds.
        """
        super()._refresh()
        if self._picker.filters_by_verdict:
            self._run_and_redraw(partial(self._picker.apply_filters, keep_current=True))

    def _assess(self, record: Record) -> Assessment:
        """Judge one record with the current settings."""
        return judge_record(name_of(self._function), self._bound_function(), record)

    def _is_kept(self, name: str) -> bool:
        """Tell whether the current settings keep a record.

        Judging every record takes seconds. So a record is judged only when a filter needs its
        verdict, and the verdict is remembered until the settings change.
        """
        settings = self._panel.values()
        if settings != self._judged_settings:
            self._verdicts = {}
            self._judged_settings = settings
        if name not in self._verdicts:
            self._verdicts[name] = self._assess(self._cohort[name]).acceptable
        return self._verdicts[name]
