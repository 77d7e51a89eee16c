"""What notebooks 07 and 08 start with: their data, and a way to show and keep results."""

import inspect
import os
import textwrap
from collections.abc import Callable, Sequence
from pathlib import Path

import pandas as pd
from IPython.display import Image, display
from matplotlib.figure import Figure

from ecgqlib import notebook
from ecgqlib.datasets import Cohort
from ecgqlib.datasets._stand_in import simulated_like
from ecgqlib.plot import use_style
from ecgqlib.plot._png import to_png
from ecgqlib.plot._table import table_html
from ecgqlib.record import Record


class Page:
    """Shows a notebook's results, and keeps them when `ecgq reproduce` runs it."""

    def __init__(self, name: str) -> None:
        use_style()
        self.name = name
        self.simulated = False

    def source(self, *functions: Callable[..., object]) -> None:
        """Show the library's own code, so that there is no second copy to drift."""
        code = "\n\n".join(textwrap.dedent(inspect.getsource(each)) for each in functions)
        display({"text/markdown": f"```python\n{code}```"}, raw=True)

    def show(self, figure: Figure, name: str) -> None:
        """Show a figure, and keep it as figures/<notebook>/<name>.png."""
        png = to_png(figure)
        if path := self._path(f"{name}.png"):
            path.write_bytes(png)
        display(Image(png, alt=name.replace("_", " ")))

    def table(self, table: pd.DataFrame, name: str | None = None, *, index: bool = True) -> None:
        """Show a table in full and, if it has a name, keep it as <name>.csv. Round it first."""
        if name and (path := self._path(f"{name}.csv")):
            text = notebook._csv(table, self.simulated, index)
            path.write_text(text, encoding="utf-8", newline="")
        display({"text/html": table_html(table, index=index)}, raw=True)

    def _path(self, file_name: str) -> Path | None:
        figures = os.environ.get(notebook._FIGURES_VARIABLE)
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
        self.data = dict(zip(titles, notebook.start(*titles), strict=True))
        self.cohort: Cohort = self.data["set-a"]
        self.simulated = self.cohort.simulated

    def example(self, number: str, like: str = "clean") -> Record:
        """A real record by number. In its place, a simulated one: clean, paced or with a fault."""
        return self.cohort[simulated_like(self.cohort, like) if self.simulated else number]

    def example_lead(self, number: str, lead: str, like: str) -> tuple[Record, str]:
        """The same, with the lead that shows the fault."""
        record = self.example(number, like)
        faults = self.cohort.faults.get(record.name)
        return record, faults[0].lead if faults else lead
