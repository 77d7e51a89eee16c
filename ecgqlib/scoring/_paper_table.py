"""A short table of a comparison, for a paper."""

from __future__ import annotations  # keeps the signatures short in help()

import os
import re
import textwrap
from html import escape
from pathlib import Path

import pandas as pd

from ecgqlib._errors import ECGError

_ESTIMATES = ("auroc", "auroc_gain", "accuracy")  # the columns that are shown with an interval
_NEEDED_COLUMNS = (*_ESTIMATES, "sensitivity", "specificity", "mcnemar_p")
_NOT_COMPARED = "–"  # in the baseline's own row
_ENOUGH_GROUPS = 10
_NAME_CHARACTERS = 16  # a longer name is split over the two lines of its row in LaTeX
_LATEX_HEADINGS = [  # in two lines, and short enough for the width of a page
    ["Method", "AUROC", "AUROC gain", "Accuracy", "p", "Sens.", "Spec."],
    ["", "", "", "%", "", "%", "%"],
]
_GREEK_NAMES = (
    "alpha beta gamma delta epsilon zeta eta theta iota kappa lambda mu nu xi pi rho sigma tau "
    "upsilon phi chi psi omega Gamma Delta Theta Lambda Xi Pi Sigma Upsilon Phi Psi Omega"
)
_GREEK_LETTERS = zip("αβγδεζηθικλμνξπρστυφχψωΓΔΘΛΞΠΣΥΦΨΩ", _GREEK_NAMES.split(), strict=True)
_LATEX_OF_CHARACTER = {
    **{letter: f"$\\{name}$" for letter, name in _GREEK_LETTERS},
    **{character: f"\\{character}" for character in "&%$#_{}"},
    "\\": r"\textbackslash{}",
    "~": r"\textasciitilde{}",
    "^": r"\textasciicircum{}",
    "|": r"\textbar{}",
    "<": "$<$",
    ">": "$>$",
    "≤": r"$\leq$",
    "≥": r"$\geq$",
    "−": "$-$",
    "–": "--",
    "[": "{[}",  # at the start of a row, LaTeX would read it as an option of the line break
    "*": "{*}",  # likewise
}


class PaperTable:
    """A short table of a comparison, which `paper_table` makes.

    Attributes
    ----------
    frame : pandas.DataFrame
        The table's cells as text, with a row for each method.
    caption : str
        What the columns mean. You may replace it before you export the table.

    Examples
    --------
    >>> import ecgqlib as eq
    >>> table = paper_table(eq.compare({"six rules": "langley"}, eq.datasets.simulate_cohort(8)))
    >>> table.frame.loc["six rules", "Sensitivity %"]
    '100.0'
    """

    def __init__(self, _frame: pd.DataFrame, _caption: str) -> None:
        self.frame = _frame
        self.caption = _caption

    def to_markdown(self, path: str | os.PathLike[str] | None = None) -> str:
        """Write the table and its caption in Markdown.

        Parameters
        ----------
        path : str or path-like, optional
            A file to save the text in.

        Returns
        -------
        str
            The text.

        Examples
        --------
        >>> import ecgqlib as eq
        >>> result = eq.compare({"six rules": "langley"}, eq.datasets.simulate_cohort(8))
        >>> paper_table(result).to_markdown()[:18]
        '| Method | AUROC |'
        """
        headings, *rows = (_markdown_row(cells) for cells in self._rows())
        alignments = "|---|" + "--:|" * len(self.frame.columns)
        return _saved([headings, alignments, *rows, "", _markdown_text(self.caption)], path)

    def to_latex(self, path: str | os.PathLike[str] | None = None) -> str:
        """Write the table and its caption as a LaTeX `table`, which needs no extra package.

        Parameters
        ----------
        path : str or path-like, optional
            A file to save the text in.

        Returns
        -------
        str
            The text.

        Examples
        --------
        >>> import ecgqlib as eq
        >>> result = eq.compare({"six rules": "langley"}, eq.datasets.simulate_cohort(8))
        >>> "tabular" in paper_table(result).to_latex()
        True
        """
        _, *rows = self._rows()
        lines = [
            r"\begin{table}",
            r"\centering",
            rf"\caption{{{_latex_text(self.caption)}}}",
            r"\label{tab:quality}",
            r"\medskip",
            r"\scriptsize",
            r"\setlength{\tabcolsep}{3pt}",
            r"\renewcommand{\arraystretch}{1.25}",
            rf"\begin{{tabular}}{{l{'c' * len(self.frame.columns)}}}",
            r"\hline",
            *map(_latex_line, _LATEX_HEADINGS),
            r"\hline",
        ]
        for name, *cells in rows:
            lines += _latex_two_lines(name, cells)
        lines += [r"\hline", r"\end{tabular}", r"\end{table}"]
        return _saved(lines, path)

    def _rows(self) -> list[list[str]]:
        """List the headings, and then each method's name and cells."""
        rows = [[str(name), *cells] for name, cells in self.frame.iterrows()]
        return [["Method", *self.frame.columns], *rows]

    def __repr__(self) -> str:
        return f"{self.frame.to_string()}\n\n{self.caption}"

    def _repr_html_(self) -> str:
        return f"{self.frame.to_html(border=0)}<p>{escape(self.caption)}</p>"

    def _csv_(self) -> str:
        """Give the table as CSV, for `ecgq reproduce` to save."""
        return self.frame.to_csv(lineterminator="\n")


def paper_table(result: pd.DataFrame) -> PaperTable:
    """Turn the result of `compare` into a short table for a paper.

    Parameters
    ----------
    result : pandas.DataFrame
        What `compare` gave, or some of its rows.

    Returns
    -------
    PaperTable
        For each method: the AUROC, its gain over the baseline, and the accuracy, each with its 95%
        interval; McNemar's p-value; and the sensitivity and the specificity. Jupyter shows it, and
        `to_markdown` and `to_latex` export it.

    Raises
    ------
    ECGError
        If `result` does not have the columns that `compare` gives.

    Examples
    --------
    >>> import ecgqlib as eq
    >>> methods = {"six rules": "langley", "matrix": "maan"}
    >>> result = eq.compare(methods, eq.datasets.simulate_cohort(16), against="matrix")
    >>> list(paper_table(result).frame.columns)
    ['AUROC', 'AUROC gain', 'Accuracy %', 'p', 'Sensitivity %', 'Specificity %']
    """
    needed = {
        *_NEEDED_COLUMNS,
        *(f"{name}_{end}" for name in _ESTIMATES for end in ("low", "high")),
    }
    if not isinstance(result, pd.DataFrame) or not needed <= set(result.columns):
        raise ECGError(
            "paper_table needs the result of compare, with all its columns. "
            "Call it as paper_table(eq.compare(methods, cohort))."
        )
    columns = {
        "AUROC": _with_interval(result, "auroc", scale=1, style=".3f"),
        "AUROC gain": _with_interval(result, "auroc_gain", scale=1, style="+z.3f"),
        "Accuracy %": _with_interval(result, "accuracy", scale=100, style=".1f"),
        "p": ["< 0.001" if p < 0.001 else f"{p:.3f}" for p in result["mcnemar_p"]],
        "Sensitivity %": [f"{100 * share:.1f}" for share in result["sensitivity"]],
        "Specificity %": [f"{100 * share:.1f}" for share in result["specificity"]],
    }
    frame = pd.DataFrame(columns, index=list(result.index))
    is_baseline = frame.index.isin([result.attrs.get("against")])
    frame.loc[is_baseline, ["AUROC gain", "p"]] = _NOT_COMPARED
    return PaperTable(frame, _caption(result))


def _with_interval(result: pd.DataFrame, column: str, scale: float, style: str) -> list[str]:
    """Write each value of a column with its interval, as in "91.8 (90.1 to 93.5)"."""
    rows = scale * result[[column, f"{column}_low", f"{column}_high"]].to_numpy()
    texts = [f"{value:{style}} ({low:{style}} to {high:{style}})" for value, low, high in rows]
    return [text.replace("-", "−") for text in texts]


def _caption(result: pd.DataFrame) -> str:
    """Say what was scored and what the columns mean. A result read from a file tells less."""
    sentences = []
    if "scored" in result.attrs:
        sentences.append(f"Results on {result.attrs['scored']}.")
        against = result.attrs["against"]
        baseline = "the flat-line rule" if against is None else against
    else:
        baseline = "the baseline"
    sentences += [
        "Brackets hold 95% bootstrap intervals.",
        "Sensitivity is the share of unacceptable records rejected, and specificity is the share "
        "of acceptable records kept.",
        f"The AUROC gain and p (McNemar's test of accuracy) are against {baseline}.",
    ]
    group_count = result.attrs.get("group_count", 0)
    if group_count > 0:
        sentences.append("The intervals and the test treat each group as one unit.")
        if group_count < _ENOUGH_GROUPS:
            sentences.append("With so few groups, the intervals are too narrow.")
    held_out = [str(name) for name in result.attrs.get("held_out", ()) if name in result.index]
    if held_out:
        sentences.append(f"The threshold or model was cross-validated for: {'; '.join(held_out)}.")
    return " ".join(sentences)


def _markdown_row(cells: list[str]) -> str:
    return f"| {' | '.join(_markdown_text(cell) for cell in cells)} |"


def _markdown_text(text: str) -> str:
    """Put a backslash before each character that has a meaning in Markdown."""
    return re.sub(r"[\\|*_`$\[]|<(?! )", r"\\\g<0>", text)


def _latex_two_lines(name: str, cells: list[str]) -> list[str]:
    """Write one method's values, and their intervals below them, so that the table fits a page."""
    name_lines = textwrap.wrap(name, _NAME_CHARACTERS, break_long_words=False) or [""]
    values = [name_lines[0]]
    intervals = [" ".join(name_lines[1:])]
    for cell in cells:
        value, bracket, interval = cell.partition("(")
        values.append(value.strip())
        intervals.append(bracket + interval)
    return [_latex_line(values), _latex_line(intervals)]


def _latex_line(cells: list[str]) -> str:
    return " & ".join(map(_latex_text, cells)) + r" \\"


def _latex_text(text: str) -> str:
    """Replace each character that has a meaning in LaTeX, or that it cannot print."""
    return text.translate(str.maketrans(_LATEX_OF_CHARACTER))


def _saved(lines: list[str], path: str | os.PathLike[str] | None) -> str:
    """Join lines into a text, and save it if there is a path."""
    text = "\n".join(lines) + "\n"
    if path is not None:
        try:
            Path(path).write_text(text, encoding="utf-8")
        except OSError as error:
            raise ECGError(
                f"Cannot write {path} ({error.strerror}). Check its folder, or choose another."
            ) from error
    return text
