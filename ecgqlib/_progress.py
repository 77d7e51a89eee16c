"""A progress bar for a terminal or a notebook.

In a notebook it is a line of text, and not a widget. A saved widget cannot be drawn without its
kernel, and would leave an error message in the saved notebook.
"""

import os
import sys
from typing import Any

from tqdm import tqdm

_NOTEBOOK_COLUMNS = 100


def progress_bar(*, disable: bool = False, **options: Any) -> "tqdm[Any]":
    """Make a bar with tqdm's `options`. Setting TQDM_DISABLE hides it."""
    if disable or os.environ.get("TQDM_DISABLE"):
        return tqdm(disable=True)
    if _in_notebook():
        return _NotebookBar(ncols=_NOTEBOOK_COLUMNS, ascii=False, **options)
    return tqdm(**options)


def _in_notebook() -> bool:
    """Tell whether this code runs in a Jupyter kernel."""
    ipython = sys.modules.get("IPython")  # we do not import it, as that would slow every command
    return ipython is not None and hasattr(ipython.get_ipython(), "kernel")


class _NotebookBar(tqdm):  # type: ignore[type-arg]
    """A bar in one notebook output, which is rewritten in place and emptied at the end."""

    _output: Any = None

    def display(self, msg: str | None = None, pos: int | None = None) -> None:
        """Show the bar's current text. tqdm calls this at each redraw."""
        from IPython.display import display

        line = {"text/plain": str(self)}
        if self._output is None:
            self._output = display(line, raw=True, display_id=True)
        else:
            self._output.update(line, raw=True)

    def close(self) -> None:
        """Remove the bar from the notebook."""
        self.disable = True  # otherwise tqdm prints its last line to stderr
        if self._output is not None:
            self._output.update({}, raw=True)
            self._output = None
