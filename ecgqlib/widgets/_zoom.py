"""Controls that choose the leads and seconds to show. They follow the record that is shown."""

import math
from collections.abc import Sequence
from typing import Any

import ipywidgets

from ecgqlib._errors import ECGError
from ecgqlib._leads import CHEST_LEADS, LIMB_LEADS, in_standard_order
from ecgqlib.record import Record
from ecgqlib.widgets._view import dropdown

_SHORTEST_S = 0.1


class Zoom:
    """A dropdown for the leads and a slider for the seconds.

    Parameters
    ----------
    allowed_leads : sequence of str or None
        The leads that can be shown. With None, all that a record has.
    """

    def __init__(self, allowed_leads: Sequence[str] | None) -> None:
        self._allowed_leads = allowed_leads
        self._lead_sets: dict[str, list[str]] = {}
        self.leads = dropdown([], 115, "Zoom to these leads")
        self.seconds = ipywidgets.FloatRangeSlider(
            value=(0, 10),
            min=0,
            max=10,
            step=_SHORTEST_S,
            readout_format=".1f",
            description="Zoom, s",
            continuous_update=False,
            layout={"flex": "1 1 300px"},
            style={"description_width": "60px"},
        )
        self.seconds.add_class("ecgq-zoom")
        # What the reader chose. It is kept while a record that cannot show it is open.
        self._wanted_leads: str | None = None
        self._wanted_s: tuple[float, float] = (0, math.inf)
        self._is_fitting = False
        self.leads.observe(self._note_leads, "value")
        self.seconds.observe(self._note_seconds, "value")

    def fit_to(self, record: Record) -> None:
        """Offer a record's own leads and seconds, and choose what the reader chose if it can."""
        leads = self._leads_of(record)
        self._lead_sets = _lead_sets_within(leads)
        options = (*self._lead_sets, *leads)
        start_s, end_s = self._wanted_s
        if start_s > record.duration_s:
            start_s = 0

        self._is_fitting = True
        if options != self.leads.options:
            self.leads.options = options
        self.leads.value = self._wanted_leads if self._wanted_leads in options else options[0]
        self.seconds.max = record.duration_s
        self.seconds.value = (start_s, min(end_s, record.duration_s))
        self._is_fitting = False

    def reset(self) -> None:
        """Show all the leads and seconds of the next record that is drawn."""
        self._wanted_leads = None
        self._wanted_s = (0, math.inf)

    def keywords(self) -> dict[str, Any]:
        """Give the chosen leads and seconds, as the keywords `leads`, `start` and `end`."""
        choice = self.leads.value  # the title of a set of leads, or the name of one lead
        leads = self._lead_sets.get(choice, choice)
        # The slider's two handles can be at the same place, but a picture needs some length.
        duration_s = self.seconds.max
        start_s, end_s = self.seconds.value
        start_s = max(min(start_s, duration_s - _SHORTEST_S), 0)
        end_s = min(max(end_s, start_s + _SHORTEST_S), duration_s)
        return {"leads": leads, "start": start_s, "end": end_s}

    def _note_leads(self, change: Any) -> None:
        if not self._is_fitting:
            self._wanted_leads = change.new

    def _note_seconds(self, change: Any) -> None:
        """Remember the reader's seconds. A handle at the far right means "to the end"."""
        if not self._is_fitting:
            start_s, end_s = change.new
            is_at_end = end_s > self.seconds.max - _SHORTEST_S
            self._wanted_s = (start_s, math.inf if is_at_end else end_s)

    def _leads_of(self, record: Record) -> list[str]:
        """List those leads of a record that can be shown."""
        if self._allowed_leads is None:
            return in_standard_order(record.leads)
        leads = [lead for lead in self._allowed_leads if lead in record.leads]
        if not leads:
            raise ECGError(
                f"Record {record.name} has no lead {', '.join(self._allowed_leads)}. "
                "Choose another record, or leave out leads=."
            )
        return leads


def _lead_sets_within(leads: Sequence[str]) -> dict[str, list[str]]:
    """Find the sets of these leads that are worth a title: those with more than one lead."""
    lead_sets = {
        "all leads": list(leads),
        "limb leads": [lead for lead in leads if lead in LIMB_LEADS],
        "chest leads": [lead for lead in leads if lead in CHEST_LEADS],
    }
    return {title: members for title, members in lead_sets.items() if len(members) > 1}
