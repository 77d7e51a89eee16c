"""Runs a notebook's cells in this process, so that a test can look inside them."""

import ast
import io
import re
import sys
from contextlib import redirect_stdout
from pathlib import Path
from types import ModuleType

import matplotlib.pyplot as plt
import nbformat
import pandas as pd

ROOT = Path(__file__).parent.parent
NOTEBOOKS = ROOT / "notebooks"
AGREEMENT = "verdicts differ from the library's"


def code_cells(name):
    cells = nbformat.read(NOTEBOOKS / f"{name}.ipynb", 4).cells
    return [cell for cell in cells if cell.cell_type == "code"]


def solution_of(name, cell):
    function = re.match(r"def (\w+)", cell.source)[1]
    return NOTEBOOKS / "solutions" / f"{name[:2]}_{function}.py"


def run(name, cells=None, *, skip=()):
    """With the worked answers, and without the cells that hold any text of `skip`.

    `figures` and `values` keep what each cell drew and gave, by its `save:` tag.
    """
    lesson = sys.modules[name] = ModuleType(name)
    figures, values, printed = {}, {}, io.StringIO()
    for cell in cells or code_cells(name):
        if any(text in cell.source for text in skip):
            continue
        tags = cell.metadata.get("tags", [])
        source = solution_of(name, cell).read_text("utf-8") if "exercise" in tags else cell.source
        tree = ast.parse(source)
        if isinstance(tree.body[-1], ast.Expr):
            tree.body[-1] = ast.parse(f"_ = {ast.unparse(tree.body[-1])}").body[0]
        with redirect_stdout(printed):
            exec(compile(tree, name, "exec"), vars(lesson))
        for saved in (tag.removeprefix("save:") for tag in tags):
            figures[saved] = plt.gcf() if plt.get_fignums() else None
            values[saved] = vars(lesson).get("_")
        plt.close("all")
    lesson.figures, lesson.values, lesson.printed = figures, values, printed.getvalue()
    return lesson


def check_of_a_wrong_answer(lesson, function, right, wrong):
    """What the exercise's check says of the worked answer with one text replaced."""
    (path,) = NOTEBOOKS.glob(f"solutions/*_{function}.py")
    source, names, printed = path.read_text("utf-8"), dict(vars(lesson)), io.StringIO()
    assert right in source
    exec(source.replace(right, wrong), names)
    with redirect_stdout(printed):
        getattr(lesson.support, f"check_{function}")(names[function])
    assert printed.getvalue().startswith(f"{function}: not quite")
    return printed.getvalue()


def saved(name, table):
    """A committed table. nbval holds the notebook to it."""
    return pd.read_csv(ROOT / "figures" / name / f"{table}.csv", index_col=0)
