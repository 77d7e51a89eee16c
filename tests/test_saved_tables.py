"""No file in figures/ can go out of date unnoticed. conftest.py checks the tables as nbval runs."""

import shutil
import subprocess
import sys

import nbformat
import pandas as pd
import pytest
from lessons import NOTEBOOKS, ROOT, code_cells

FIGURES = ROOT / "figures"


def test_every_committed_figure_and_table_is_saved_by_a_cell():
    saved = {FIGURES / "ledger"}
    for path in NOTEBOOKS.glob("*.ipynb"):
        tags = [tag for cell in code_cells(path.stem) for tag in cell.metadata.get("tags", [])]
        names = [tag.removeprefix("save:") for tag in tags if tag.startswith("save:")]
        saved |= {(FIGURES / path.stem / name).resolve() for name in names}
    files = [*FIGURES.rglob("*.csv"), *FIGURES.rglob("*.png")]
    assert {path.with_suffix("").resolve() for path in files} == {path.resolve() for path in saved}


def test_the_whole_ledger_is_the_papers_ledgers_in_order():
    def read(path):
        return pd.read_csv(path, dtype=str, keep_default_na=False)

    parts = [read(path) for path in sorted(FIGURES.glob("*/ledger.csv"))]
    assert read(FIGURES / "ledger.csv").equals(pd.concat(parts, ignore_index=True))


@pytest.mark.real_data
def test_nbval_fails_on_a_table_that_is_stale_missing_or_left_over(tmp_path):
    table = "pd.DataFrame({'count': [5]})"
    cases = {
        "current": (table, "count\n5\n"),
        "stale": (table, "count\n6\n"),
        "missing": (table, None),
        "left_over": ("pass", "count\n5\n"),
    }
    (tmp_path / "notebooks").mkdir()
    (tmp_path / "figures/00_x").mkdir(parents=True)
    cells = [nbformat.v4.new_code_cell("import pandas as pd, ecgqlib as eq; eq.notebook.start();")]
    for name, (source, committed) in cases.items():
        tags = [f"save:{name}", "nbval-ignore-output"]
        cells.append(nbformat.v4.new_code_cell(source, metadata={"tags": tags}))
        if committed:
            (tmp_path / f"figures/00_x/{name}.csv").write_text(committed)
    nbformat.write(nbformat.v4.new_notebook(cells=cells), tmp_path / "notebooks/00_x.ipynb")
    shutil.copy(ROOT / "conftest.py", tmp_path)

    command = [sys.executable, "-m", "pytest", "--nbval", "--nbval-current-env", "notebooks"]
    said = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True).stdout
    assert "3 failed, 2 passed" in said
    for name in ("stale", "missing", "left_over"):
        assert f"{name}.csv is out of date" in said
