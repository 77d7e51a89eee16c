"""The column of controls: each under its rule's name, and one button that resets them all."""

from collections.abc import Callable, Mapping
from functools import partial
from html import escape
from typing import Any

import ipywidgets

from ecgqlib._errors import ECGError
from ecgqlib.widgets._controls import Control
from ecgqlib.widgets._settings import Function, check_takes, defaults_of
from ecgqlib.widgets._versions import set_titles

_STYLE = """<style>
.ecgq-panel .widget-readout { min-width: 52px !important }
.ecgq-panel .widget-html-content { line-height: 1.3 !important }
.ecgq-panel .jupyter-widget-Collapse-contents { padding: 4px 8px !important }
.ecgq-panel .jupyter-widget-Accordion-child + .jupyter-widget-Accordion-child { margin-top: 2px }
.ecgq-panel .jupyter-widget-Collapse-header {
    color: var(--jp-ui-font-color1) !important; background: var(--jp-layout-color2) !important;
}
</style>"""


class Panel:
    """Calls `changed` once for each move, reset or newly opened rule."""

    def __init__(
        self, function: Function, controls: Mapping[str, Control], changed: Callable[[], None]
    ) -> None:
        kinds = controls.values() if isinstance(controls, Mapping) else [controls]
        if not isinstance(controls, Mapping) or not all(isinstance(k, Control) for k in kinds):
            raise ECGError('Give the controls as a dict, such as {"limit_mv": Slider(...)}.')
        check_takes(function, controls)
        defaults = defaults_of(function)
        self.controls = dict(controls)
        self.widgets = {name: each._widget(defaults.get(name)) for name, each in controls.items()}
        self.starts = self.values()
        self.current = next(iter(controls), "")  # last moved, or the first of the open rule
        self._changed = changed
        self._resetting = False
        self._rules: dict[str, list[str]] = {}
        for name, widget in self.widgets.items():
            self._rules.setdefault(controls[name].rule, []).append(name)
            widget.observe(partial(self._moved, name), "value")
        self.reset_button = ipywidgets.Button(
            description="Reset all", icon="undo", tooltip="The record and the zoom stay as they are"
        )
        self.reset_button.on_click(self._reset)
        self._folds: Any = None
        self.box = self._lay_out()

    def values(self) -> dict[str, Any]:
        values = {name: widget.value for name, widget in self.widgets.items()}
        # A browser reports 0.3 as 0.30000000000000004, which would move a threshold.
        return {k: float(f"{v:.12g}") if isinstance(v, float) else v for k, v in values.items()}

    def describe(self) -> str:
        starts = (f"{self.controls[name].label} = {value}" for name, value in self.starts.items())
        return "; ".join(starts)

    def _lay_out(self) -> Any:
        groups = [ipywidgets.VBox([*map(self._row, names)]) for names in self._rules.values()]
        if len(groups) > 1:  # one rule is open at a time, so that a laptop has room for all
            self._folds = ipywidgets.Accordion(groups, selected_index=0)
            set_titles(self._folds, self._titles())
            self._folds.observe(self._opened, "selected_index")
            groups = [self._folds]
        elif rule := next(iter(self._rules), ""):
            groups.insert(0, ipywidgets.HTML(f"<b>{escape(rule)}</b>"))
        parts = [*groups, self.reset_button, ipywidgets.HTML(_STYLE)]
        layout = {"flex": "0 0 290px", "margin": "0 8px 0 0"}
        return ipywidgets.VBox(parts, layout=layout).add_class("ecgq-panel")

    def _row(self, name: str) -> Any:
        control, widget = self.controls[name], self.widgets[name]
        label = escape(control.label)
        if control.paper is not None:
            paper = f"{control.paper:g}" if isinstance(control.paper, float) else control.paper
            label += f' <span style="opacity:0.7;white-space:nowrap">(paper: {escape(str(paper))})'
            label += "</span>"
        widget.layout, widget.tooltip = {"width": "98%", "margin": "0"}, control.label
        heading = ipywidgets.HTML(label, layout={"margin": "4px 0 0 0"})
        return ipywidgets.VBox([heading, widget]).add_class("ecgq-control")

    def _titles(self) -> list[str]:
        """A closed rule still shows that it has been changed."""
        values = self.values()
        return [
            (rule or "Other") + " (changed)" * any(values[n] != self.starts[n] for n in names)
            for rule, names in self._rules.items()
        ]

    def _moved(self, name: str, _change: object) -> None:
        if self._folds:
            set_titles(self._folds, self._titles())
        if not self._resetting:
            self.current = name
            self._changed()

    def _opened(self, change: Any) -> None:
        if change.new is not None:
            self.current = list(self._rules.values())[change.new][0]
            self._changed()

    def _reset(self, _button: object) -> None:
        self._resetting = True
        for name, widget in self.widgets.items():
            widget.value = self.starts[name]
        self._resetting = False
        self._changed()
