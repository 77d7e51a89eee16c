"""One record at a time, with a function's verdict on it."""

from __future__ import annotations  # keeps the signatures short in help()

from collections.abc import Callable, Mapping, Sequence
from functools import partial
from typing import Any

from matplotlib.figure import Figure

from ecgqlib._errors import ECGError
from ecgqlib._leads import STANDARD_LEADS
from ecgqlib.assessment import Assessment
from ecgqlib.datasets import Cohort
from ecgqlib.plot import _style as style
from ecgqlib.record import Record
from ecgqlib.scoring._verdicts import judge_record
from ecgqlib.widgets._controls import Control
from ecgqlib.widgets._picker import Picker
from ecgqlib.widgets._settings import Function, bind, check_takes, title_of
from ecgqlib.widgets._view import PICTURE_WIDTH_IN, View, figure_from


def browse(
    cohort: Cohort,
    judge: Function | None = None,
    controls: Mapping[str, Control] | None = None,
    *,
    first: Sequence[str] = (),
    groups: Mapping[str, Sequence[str]] | None = None,
    caption: Callable[[Record], str] | None = None,
    leads: Sequence[str] = STANDARD_LEADS,
    draw: Function | None = None,
) -> View:
    """Step through a cohort's records, zoom into them, and filter them by label and verdict.

    `judge` takes a Record and the controls' values. It gives True or False, or an Assessment,
    whose findings are shaded. The records named in `first` head the list. `groups` offers named
    lists of records in place of all of them, and `caption` adds words to a record's title.

    `leads` are the ones on offer. `draw` puts a picture of your own in place of the plain ECG. It
    takes the Record, the zoom as `leads`, `start` and `end`, and those controls that it names.

    >>> import ecgqlib as eq
    >>> flat = eq.widgets.Slider("Reject a flat stretch from, s", 0.1, 10, 0.1)
    >>> browse(eq.datasets.simulate_cohort(8), eq.methods.langley.assess, {"flat_s": flat})
    <Browser: Reject a flat stretch from, s = 1.0>
    """
    check_cohort(cohort)
    if controls and judge is None:
        raise ECGError("Controls need a function to act on. Give one as `judge`.")

    def names(given: Sequence[str]) -> list[str]:
        return [cohort[name].name for name in ([given] if isinstance(given, str) else given)]

    listed = {title: names(each) for title, each in groups.items()} if groups else None
    offered = check_picture(cohort, leads, draw)
    return _Browser(cohort, judge, controls or {}, names(first), listed, caption, offered, draw)


def check_cohort(cohort: object) -> None:
    if not isinstance(cohort, Cohort):
        raise ECGError('The first argument must be a Cohort, such as load_challenge("a").')


def check_picture(cohort: Cohort, leads: Sequence[str], draw: Function | None) -> Sequence[str]:
    """Gives the leads under their standard names."""
    if draw is not None:
        check_takes(draw, ("leads", "start", "end"))
    return cohort[cohort.names[0]].pick(leads).leads


def own_picture(draw: Function | None, values: Mapping[str, Any]) -> Callable[..., Figure] | None:
    """The reader's drawing function with the controls' values filled in, as a Picker wants it."""
    if draw is None:
        return None
    bound, title = bind(draw, values), title_of(draw)
    return lambda record, **zoom: figure_from(partial(bound, record, **zoom), title)


class _Browser(View):
    def __init__(
        self,
        cohort: Cohort,
        judge: Function | None,
        controls: Mapping[str, Control],
        first: Sequence[str],
        groups: Mapping[str, Sequence[str]] | None,
        caption: Callable[[Record], str] | None,
        leads: Sequence[str],
        draw: Function | None,
    ) -> None:
        super().__init__(judge or (lambda: None), controls)
        self._cohort, self._has_judge, self._caption = cohort, judge is not None, caption
        self._kept: dict[str, bool] = {}
        self._kept_for = self._panel.values()
        is_kept = self._is_kept if judge else None
        self._own_picture, groups = draw, groups or {"all": cohort.names}
        self._picker = Picker(cohort, is_kept, self._run, groups, first, leads)
        self._start([*self._picker.rows, self._picture])

    def figure(self) -> Figure:
        width_in = PICTURE_WIDTH_IN if self.controls else style.WIDTH_IN
        judge = self._judge if self._has_judge else None
        draw = own_picture(self._own_picture, self._panel.values())
        return self._picker.figure(judge, width_in, self._caption, draw)

    def _refresh(self, _change: object = None) -> None:
        super()._refresh()  # the picture comes first, because judging every record takes seconds
        if self._picker.verdict.index:
            self._run(partial(self._picker.list_records, stay=True))

    def _judge(self, record: Record) -> Assessment:
        return judge_record(title_of(self._function), self._bound(), record)

    def _is_kept(self, name: str) -> bool:
        """Judging every record takes seconds, so it waits until a filter asks."""
        if self._kept_for != self._panel.values():
            self._kept, self._kept_for = {}, self._panel.values()
        if name not in self._kept:
            self._kept[name] = self._judge(self._cohort[name]).acceptable
        return self._kept[name]
