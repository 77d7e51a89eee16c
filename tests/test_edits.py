"""In each paper's notebook, an edit to a step reaches its pictures, sliders, score and ledger."""

import re

import pytest
from lessons import AGREEMENT, code_cells, run, saved

from ecgqlib.plot._png import to_png

# The edits, the step's picture, the table of scores and its row, and an item of the ledger.
CASES = {
    "01_langley_rules": (
        {
            "return np.diff(signal) == 0": "return np.abs(np.diff(signal)) < 0.035",
            '"steep slope": measured': '"a rule of mine": measured',
        },
        "rule_1_flat_line",
        ("scores", "all six"),
        "all six rules, set A score (%)",
    ),
    "02_redmond_masks": (
        {"np.hamming(25)": "np.hamming(51)"},
        "figure_2",
        ("scores", "some of lead I is useful"),
        "table I, mean sensitivity (%)",
    ),
    "03_maan_reconstruction": (
        {"(eight.signal.T @ matrix).T": "(eight.signal.T @ matrix.T).T"},
        "rebuilt",
        ("printed_score", "Table 4"),
        "set A accuracy (%)",
    ),
    "04_martinez_correlation": (
        {"return rho.std(": "return 2 * rho.std("},
        "sigma",
        ("three_readings", "working"),
        "accuracy, working at its own threshold (%)",
    ),
    "05_kuzilek_svm": (
        {'"peak": x.max()': '"peak": 2 * x.max()'},
        "rules",
        ("scores", "on unseen records"),
        "table 2, testing",
    ),
}


def up_to(cells, tag):
    last = next(n for n, cell in enumerate(cells) if f"save:{tag}" in cell.metadata.get("tags", []))
    return cells[: last + 1]


@pytest.mark.real_data
@pytest.mark.parametrize("name", CASES)
def test_an_edited_step_changes_the_pictures_sliders_scores_and_ledger(name):
    edits, picture, (table, row), item = CASES[name]
    cells = code_cells(name)
    before = run(name, up_to(cells, picture))
    for old, new in edits.items():
        (cell,) = (cell for cell in cells if old in cell.source)
        cell.source = cell.source.replace(old, new)
    after = run(name, up_to(cells, "ledger"), skip=["plot_overfitting", "def reactions"])

    assert to_png(after.figures[picture]) != to_png(before.figures[picture])
    assert re.search(rf"^[1-9]\d* of 1000 {AGREEMENT}", after.printed, re.M)
    accuracy = after.values[table]["accuracy %"][row]
    assert accuracy != saved(name, table)["accuracy %"][row]
    view = after.values["try_set_a"]
    assert view.figure().axes[-1].get_title("left") == f"accuracy {accuracy}%"
    ours = after.values["ledger"].table.set_index("item")["ours"][item]
    assert float(ours) != float(saved(name, "ledger").set_index("item")["ours"][item])
    if "accuracy" in item or "score" in item:
        assert float(ours) == accuracy
    if name == "01_langley_rules":  # its rules are scored one by one, so an edit must stay local
        new, old = after.values[table]["accuracy %"], saved(name, table)["accuracy %"]
        assert new["flat line"] != old["flat line"] and new["saturation"] == old["saturation"]
        assert new["a rule of mine"] == old["steep slope"]
        in_ledger = after.values["ledger"].table.set_index("item")["ours"]
        assert float(in_ledger["flat line alone, set A score (%)"]) == new["flat line"]
