"""What every notebook starts with: its data, and a way to show and keep its results."""

import inspect
import os
import textwrap
from collections.abc import Callable, Iterable, Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Any

import pandas as pd
from IPython.display import Image, Markdown, display
from matplotlib.figure import Figure

from ecgqlib._errors import DataUnavailable
from ecgqlib._evaluation import ledger
from ecgqlib._views import style
from ecgqlib._views.explorer import Explorer
from ecgqlib.datasets import Cohort, _catalogue
from ecgqlib.record import Record

if TYPE_CHECKING:
    from ecgqlib._views.own_file import FilePicker

FIGURES_VARIABLE = "_ECGQ_FIGURES"  # set by `ecgq reproduce`; without it a notebook writes nothing

_SIMULATED_BANNER = (
    "> **This run uses simulated data.** The real recordings were not found. Every picture and "
    "number below is simulated, while the text describes the real ones, so the two will "
    "disagree. " + _catalogue.HOW_TO_GET
)


class Page:
    """Shows a notebook's results, and keeps them when `ecgq reproduce` runs it."""

    def __init__(self, name: str) -> None:
        style.use()
        self.name = name
        self.simulated = False

    def source(self, *functions: Callable[..., object]) -> None:
        """Show the library's own code, so that there is no second copy to drift."""
        code = "\n\n".join(textwrap.dedent(inspect.getsource(each)) for each in functions)
        display({"text/markdown": f"```python\n{code}```"}, raw=True)

    def show(self, figure: Figure, name: str) -> None:
        """Show a figure, and keep it as figures/<notebook>/<name>.png."""
        png = style.to_png(figure, simulated=self.simulated)
        if path := self._path(f"{name}.png"):
            path.write_bytes(png)
        display(Image(png, alt=name.replace("_", " ")))

    def table(self, table: pd.DataFrame, name: str | None = None, *, index: bool = True) -> None:
        """Show a table in full and, if it has a name, keep it as <name>.csv. Round it first."""
        if name:
            self.keep(table, name, index=index)
        display({"text/html": style.table_html(table, index=index)}, raw=True)

    def keep(self, table: pd.DataFrame, name: str, *, index: bool = True) -> None:
        """Keep a table as <name>.csv without showing it. "../name" puts it in figures/ itself."""
        if path := self._path(f"{name}.csv"):
            marked = table.assign(data="simulated") if self.simulated else table
            marked.to_csv(path, index=index, lineterminator="\n")

    def explore(self, explorer: "Explorer | FilePicker") -> None:
        """Show live controls. They need a running kernel, so a still picture goes before them."""
        display(explorer.widget(simulated=self.simulated))

    def ledger(self, paper: str, rows: Iterable[ledger.Row]) -> None:
        """Show this paper's rows, and keep them for figures/ledger.csv."""
        table = ledger.table(paper, rows, simulated=self.simulated)
        if path := self._path("ledger.csv"):
            table.to_csv(path, index=False, lineterminator="\n")
        self.table(table.drop(columns="paper"), index=False)

    def _path(self, file_name: str) -> Path | None:
        figures = os.environ.get(FIGURES_VARIABLE)
        if not figures:
            return None
        folder = Path(figures, self.name)
        folder.mkdir(parents=True, exist_ok=True)
        return folder / file_name


class Lesson(Page):
    """A page with data. That is all real or, when any of it is missing, all simulated."""

    def __init__(self, name: str, also: Sequence[str] = ()) -> None:
        """Load set A, and the data sets named in `also`."""
        super().__init__(name)
        titles = ["set-a", *also]
        try:
            self.data: dict[str, Any] = {title: _catalogue.REAL[title]() for title in titles}
        except DataUnavailable:
            self.data = {title: _catalogue.SIMULATED[title]() for title in titles}
            display(Markdown(_SIMULATED_BANNER))
        self.cohort: Cohort = self.data["set-a"]
        self.simulated = self.cohort.simulated

    def example(self, number: str, like: str = "clean") -> Record:
        """A real record by number. In its place, a simulated one: clean, paced or with a fault."""
        return self.cohort[self._simulated_like(like) if self.simulated else number]

    def example_lead(self, number: str, lead: str, like: str) -> tuple[Record, str]:
        """The same, with the lead that shows the fault."""
        record = self.example(number, like)
        faults = self.cohort.faults.get(record.name)
        return record, faults[0].lead if faults else lead

    def _simulated_like(self, like: str) -> str:
        for name, faults in self.cohort.faults.items():
            if like in ("clean", "paced"):
                has_pulses = abs(pd.Series(self.cohort[name]["V2"]).diff()).max() > 0.7
                if not faults and has_pulses == (like == "paced"):
                    return name
            elif not self.cohort.labels[name] and faults[0].code == like:
                return name
        raise KeyError(like)
