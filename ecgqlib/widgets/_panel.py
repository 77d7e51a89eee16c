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
    """The widgets that set a function's arguments.

    It calls `on_change` once for each move, each reset, and each rule that is opened.
    """

    def __init__(
        self, function: Function, controls: Mapping[str, Control], on_change: Callable[[], None]
    ) -> None:
        _check_controls(controls)
        check_takes(function, controls)
        defaults = defaults_of(function)
        self.controls = dict(controls)
        self.widgets = {
            name: control._widget(defaults.get(name)) for name, control in controls.items()
        }
        # The name of the control that was moved last, or of the first in a newly opened rule.
        self.active = next(iter(controls), "")
        self._start_values = self.values()
        self._on_change = on_change
        self._is_resetting = False

        self._names_by_rule: dict[str, list[str]] = {}
        for name, control in controls.items():
            self._names_by_rule.setdefault(control.rule, []).append(name)
            self.widgets[name].observe(partial(self._on_move, name), "value")
        self.reset_button = ipywidgets.Button(
            description="Reset all", icon="undo", tooltip="The record and the zoom stay as they are"
        )
        self.reset_button.on_click(self._on_reset)
        self._accordion: Any = None  # there is one only if there are several rules
        self.box = self._lay_out()

    def values(self) -> dict[str, Any]:
        """Give the current value of each control, by name."""
        return {name: _rounded(widget.value) for name, widget in self.widgets.items()}

    def describe(self) -> str:
        """List each control's label and starting value in one line."""
        return "; ".join(
            f"{self.controls[name].label} = {value}" for name, value in self._start_values.items()
        )

    def _lay_out(self) -> Any:
        """Make the column: the controls of each rule, and then the reset button."""
        rules = list(self._names_by_rule)
        sections = [self._section(names) for names in self._names_by_rule.values()]
        if len(rules) > 1:
            # Only one rule is open at a time, so that the column fits on a laptop's screen.
            self._accordion = ipywidgets.Accordion(sections, selected_index=0)
            self._update_titles()
            self._accordion.observe(self._on_open, "selected_index")
            parts = [self._accordion]
        elif len(rules) == 1 and rules[0]:
            parts = [ipywidgets.HTML(f"<b>{escape(rules[0])}</b>"), *sections]
        else:
            parts = sections
        parts += [self.reset_button, ipywidgets.HTML(_STYLE)]
        layout = {"flex": "0 0 290px", "margin": "0 8px 0 0"}
        return ipywidgets.VBox(parts, layout=layout).add_class("ecgq-panel")

    def _section(self, names: list[str]) -> Any:
        """Make a box with the controls of one rule."""
        rows = [_with_label(self.widgets[name], self.controls[name]) for name in names]
        return ipywidgets.VBox(rows)

    def _update_titles(self) -> None:
        """Title each rule in the accordion. A title says if any of its controls has been moved."""
        values = self.values()
        titles = []
        for rule, names in self._names_by_rule.items():
            title = rule or "Other"
            if any(values[name] != self._start_values[name] for name in names):
                title += " (changed)"
            titles.append(title)
        set_titles(self._accordion, titles)

    def _on_move(self, name: str, _change: object) -> None:
        """Report that a control has a new value, unless that is part of a reset."""
        if self._accordion is not None:
            self._update_titles()
        if not self._is_resetting:
            self.active = name
            self._on_change()

    def _on_open(self, change: Any) -> None:
        """Make the first control of a newly opened rule the active one."""
        if change.new is None:  # a rule was closed
            return
        opened_rule = list(self._names_by_rule)[change.new]
        self.active = self._names_by_rule[opened_rule][0]
        self._on_change()

    def _on_reset(self, _button: object) -> None:
        """Put every control back to its starting value, and report that as one change."""
        self._is_resetting = True
        for name, widget in self.widgets.items():
            widget.value = self._start_values[name]
        self._is_resetting = False
        self._on_change()


def _check_controls(controls: object) -> None:
    """Refuse anything that is not a mapping of Sliders and Choices."""
    if not isinstance(controls, Mapping) or not all(
        isinstance(control, Control) for control in controls.values()
    ):
        raise ECGError('Give the controls as a dict, such as {"limit_mv": Slider(...)}.')


def _rounded(value: Any) -> Any:
    """Round a float to 12 digits, and leave any other value as it is.

    A browser reports 0.3 as 0.30000000000000004, which would move a threshold.
    """
    if isinstance(value, float):
        return float(f"{value:.12g}")
    return value


def _with_label(widget: Any, control: Control) -> Any:
    """Put a widget in a box, below its control's label and the paper's value."""
    label_html = escape(control.label)
    if control.paper is not None:
        paper = f"{control.paper:g}" if isinstance(control.paper, float) else str(control.paper)
        label_html += (
            f' <span style="opacity:0.7;white-space:nowrap">(paper: {escape(paper)})</span>'
        )
    label = ipywidgets.HTML(label_html, layout={"margin": "4px 0 0 0"})
    widget.layout = {"width": "98%", "margin": "0"}
    widget.tooltip = control.label
    return ipywidgets.VBox([label, widget]).add_class("ecgq-control")
