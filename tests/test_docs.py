"""The README's figures are the generated ones, and the docs agree with the notebooks."""

import re
from pathlib import Path

import nbformat
import pandas as pd
import pytest
import yaml

import ecgqlib as eq
from ecgqlib.methods import METHODS
from support.ledgers import MOVED

ROOT = Path(__file__).parent.parent


def readme_table(first_heading):
    text = (ROOT / "README.md").read_text(encoding="utf-8")
    lines = text[text.index(f"| {first_heading} |") :].partition("\n\n")[0].splitlines()
    return [[cell.strip() for cell in line.strip("|").split("|")] for line in lines[2:]]


def test_the_readme_gives_a_true_headline_for_each_paper():
    ledger = pd.read_csv(ROOT / "figures/ledger.csv", dtype=str, keep_default_na=False)
    rows = readme_table("Paper")
    assert rows == ledger.drop_duplicates("paper").drop(columns="note").to_numpy().tolist()
    counts = pd.crosstab(ledger["paper"], ledger["verdict"]).astype(str)
    verdicts = ["reproduced", "close", "differs", "stand-in", "uncheckable"]
    listed = [[paper, *counts.loc[paper, verdicts]] for paper, *_ in rows]
    assert readme_table("All its claims") == listed


def test_the_ledger_is_short_and_does_not_repeat_itself():
    ledger = pd.read_csv(ROOT / "figures/ledger.csv")
    assert len(ledger) <= 130
    assert not ledger.duplicated(["paper", "item"]).any()
    assert ledger["note"].dropna().is_unique
    assert MOVED not in set(ledger["note"]), "each gap needs a note of its own"


def comparison_in_notebook():
    """The cells of notebook 06's first table of scores, by method. nbval keeps them true."""
    cells = nbformat.read(ROOT / "notebooks/06_comparison.ipynb", 4).cells
    (cell,) = (cell for cell in cells if "readable(everything)" in cell.source)
    rows = cell.outputs[0].data["text/html"].split("<tr>")[1:]
    texts = (re.findall(r">([^<>]+)</t[hd]>", row) for row in rows)
    return {method: scores for method, *scores in texts}


def test_the_committed_comparison_is_what_the_notebook_shows():
    scores = pd.read_csv(ROOT / "figures/comparison.csv", index_col="method")
    shown = comparison_in_notebook()
    assert list(shown) == list(scores.index)
    scales = {"accuracy": 100, "sensitivity": 100, "specificity": 100, "auroc": 1}
    for method, cells in shown.items():
        for (key, scale), text in zip(scales.items(), cells, strict=True):
            numbers = [float(number) / scale for number in re.findall(r"[\d.]+", text)]
            written = scores.loc[method, [key, f"{key}_low", f"{key}_high"]].tolist()
            assert numbers == pytest.approx(written, abs=0.00055)


def test_the_readme_gives_the_true_comparison():
    scores = pd.read_csv(ROOT / "figures/comparison.csv", index_col="method")
    rows = readme_table("Method")
    assert {row[0] for row in rows} >= set(METHODS) & set(scores.index)
    shown = comparison_in_notebook()
    for method, accuracy, interval, auroc in rows:
        assert shown[method][0] == f"{accuracy} ({interval})"
        assert shown[method][3].startswith(f"{auroc} ")
    papers = scores.loc[["langley", "redmond", "maan", "martinez", "kuzilek"], "accuracy"]
    assert papers.max() < scores.accuracy["flat line only"] < scores.accuracy["combined"]


def python_blocks(page):
    return re.findall(r"```python\n(.*?)```", (ROOT / page).read_text(encoding="utf-8"), re.DOTALL)


@pytest.mark.real_data
def test_the_readmes_rule_scores_as_it_says(capsys):
    source = python_blocks("README.md")[0]
    exec(source, {})
    said = [line.removeprefix("# ") for line in source.splitlines() if line.startswith("# ")]
    assert said and capsys.readouterr().out.split() == " ".join(said).split()


def test_the_citation_is_of_this_version_and_of_what_the_notebooks_cite():
    citation = yaml.safe_load((ROOT / "CITATION.cff").read_text(encoding="utf-8"))
    assert citation["version"] == eq.__version__
    titles = {each["title"] for each in citation["references"]}
    for path in ROOT.glob("notebooks/0[1-5]_*.ipynb"):
        assert re.search(r"\[(.+)\]\(https:", nbformat.read(path, 4).cells[0].source)[1] in titles


def test_the_teachers_page_sets_every_exercise_once():
    page = (ROOT / "docs/teaching.md").read_text(encoding="utf-8").partition("## Exercises")[2]
    for path in ROOT.glob("notebooks/*.ipynb"):
        prose = "\n".join(cell.source for cell in nbformat.read(path, 4).cells)
        numbers = re.findall(r"^\*\*(\d)\.\*\*", prose.partition("## Exercises")[2], re.MULTILINE)
        row = "".join(re.findall(rf"^\| {path.name[:2]} \|(.*)", page, re.MULTILINE))
        assert sorted(re.findall(r"\*\*(\d)\*\*", row)) == numbers, path.name


def test_the_scoring_page_runs_on_a_folder_of_files(simulated_cohort, tmp_path, monkeypatch):
    (tmp_path / "recordings").mkdir()
    table = simulated_cohort.labels.iloc[:24].astype(int).to_frame("label")
    for name in table.index:
        record = simulated_cohort[name]
        columns = {f"{lead} (mV)": record[lead] for lead in ("I", "II", "V1")}
        samples = pd.DataFrame({"time (s)": record.time_s, **columns})
        samples.to_csv(tmp_path / f"recordings/{name}.csv", index=False)
    table.assign(person=[row // 4 for row in range(24)]).to_csv(tmp_path / "labels.csv")
    monkeypatch.chdir(tmp_path)
    names = {}
    for source in python_blocks("docs/scoring.md"):
        exec(source, names)
    assert "24 simulated records (6 unacceptable) in 6 groups" in Path("table.tex").read_text()
    assert f"mine & {names['result'].auroc['mine']:.3f} &" in Path("table.tex").read_text()
    assert b"/Subtype /Image" not in Path("roc.pdf").read_bytes()
