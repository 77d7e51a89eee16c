"""The views, driven from code. tests/test_browser.py drives them with a mouse."""

import io

import matplotlib.pyplot as plt
import numpy as np
import pytest

import ecgqlib as eq
from ecgqlib.methods import langley
from ecgqlib.plot._png import to_png
from ecgqlib.widgets import Choice, Slider, browse, explore, rescore

LIMIT = {"limit_mv": Slider("Limit, mV", 0, 100, 0.5, rule="Size", paper=5)}


def small(record, limit_mv=5.0):
    return np.abs(record.signal).max() < limit_mv


def title(view):
    return view.figure().axes[0].get_title("left")


@pytest.fixture
def whole_set(simulated_cohort):
    peaks_mv = np.array([np.abs(record.signal).max() for record in simulated_cohort])
    slider = Slider("Limit, mV", 0, 100, 0.5, cuts=peaks_mv, measurement="peak, mV")
    return rescore(simulated_cohort, lambda limit_mv=5.0: peaks_mv < limit_mv, {"limit_mv": slider})


def test_the_quick_picture_of_a_set_is_the_full_drawing(simulated_cohort):
    peaks_mv = np.array([np.abs(record.signal).max() for record in simulated_cohort])
    controls = {
        "limit": Slider("Limit", 0, 10, 0.5, cuts=lambda gain: gain * peaks_mv),
        "gain": Slider("Gain", 0.5, 2, 0.5),
        "all_pass": Choice("Keep all", [False, True], rule="Cuts nothing"),
        "other": Slider("Other", -900, 0, 100, rule="Another scale", cuts=-10 * peaks_mv),
    }

    def verdicts(limit=5.0, gain=1.0, all_pass=False, other=-100):
        return (gain * peaks_mv < limit) | all_pass

    assert peaks_mv.max() > 10, "or there is no note"
    view = rescore(simulated_cohort, verdicts, controls)
    moves = [("limit", 1.5), ("gain", 2), ("all_pass", True), ("limit", 3.5), ("other", -300)]
    for name, value in [*moves, ("limit", 7), ("limit", 9)]:  # these cross the note and the legend
        view.controls[name].value = value
        pngs = bytes(view._picture.value), to_png(view.figure())
        quick, full = (plt.imread(io.BytesIO(png)) for png in pngs)
        assert np.abs(quick - full).max() < 0.2, name


def test_controls_start_at_the_functions_defaults_and_reset_in_one_drawing():
    calls = []

    def draw(gain=250, kind="b", edge=0.25):
        calls.append((gain, kind, edge))
        plt.plot([0, gain])

    controls = {
        "gain": Slider("Gain", 0, 10, 1, rule="One"),
        "kind": Choice("Kind", ["a", "b"], rule="Two"),
        "edge": Slider("Edge", 0, 1, 0.1, rule="Two"),
    }
    view = explore(draw, controls)
    assert view.controls["edge"].readout_format == ".2f"
    view.controls["kind"].value, view.controls["edge"].value = "a", 0.1 + 0.2
    rules = view._panel._accordion
    assert [rules.get_title(0), rules.get_title(1)] == ["One", "Two (changed)"]
    view._panel.reset_button.click()
    assert calls == [(250, "b", 0.25), (250, "a", 0.25), (250, "a", 0.3), (250, "b", 0.25)]
    assert [rules.get_title(0), rules.get_title(1)] == ["One", "Two"]
    assert not plt.get_fignums()


def test_controls_reach_the_fields_of_a_dataclass(simulated_cohort):
    controls = {"high_mv": Slider("High, mV", 0, 9, 0.25)}
    view = browse(simulated_cohort, langley.assess, controls, first=["simulated-0-001"])
    assert view.controls["high_mv"].value == 3.75 and title(view).endswith("kept")
    view.controls["high_mv"].value = 0.5
    assert title(view).endswith("rejected") and view.figure().axes[0].patches


def test_one_output_holds_the_live_view_and_its_still(simulated_cohort):
    bundle = browse(simulated_cohort, small, LIMIT)._repr_mimebundle_()
    assert set(bundle) == {"application/vnd.jupyter.widget-view+json", "image/png", "text/plain"}
    assert "Limit, mV = 5.0" in bundle["text/plain"]


def test_an_error_after_a_move_is_shown_and_then_cleared(simulated_cohort):
    view = browse(simulated_cohort, lambda record, limit_mv=5: 1 / limit_mv > 0, LIMIT)
    view.controls["limit_mv"].value = 0
    assert "simulated-0-000 with ZeroDivisionError" in view._problem.value
    view._panel.reset_button.click()
    assert view._problem.value == ""


@pytest.mark.parametrize(
    ("make", "says"),
    [
        (lambda cohort: browse(cohort, small, {"limit": LIMIT["limit_mv"]}), "no setting 'limit'"),
        (lambda cohort: browse(cohort, small, list(LIMIT.values())), "as a dict"),
        (lambda cohort: browse(cohort, True), "without calling it"),
        (lambda cohort: browse(cohort, controls=LIMIT), "need a function"),
        (lambda cohort: browse(cohort, lambda record: None), "`return` missing"),
        (lambda cohort: browse(cohort, first=["1086219"]), "no record 1086219"),
        (lambda cohort: browse(small, cohort), "must be a Cohort"),
        (lambda cohort: rescore(cohort, lambda limit_mv: [True], LIMIT), "64 records"),
        (lambda cohort: explore(lambda limit_mv: 3, LIMIT), "drew nothing"),
        (lambda cohort: rescore(cohort, small, LIMIT), "small needs 'record'.*use browse"),
        (lambda cohort: explore(small, LIMIT), "small needs 'record'.*a default"),
        (lambda cohort: Slider("Backwards", 5, 1, 1), "cannot move"),
        (lambda cohort: Choice("Empty", []), "one option"),
    ],
)
def test_a_mistake_stops_the_cell_with_its_cause(simulated_cohort, make, says):
    with pytest.raises(eq.ECGError, match=says):
        make(simulated_cohort)


def test_records_are_filtered_by_label_and_by_the_present_verdict(simulated_cohort):
    view = browse(simulated_cohort, small, LIMIT)
    picker, bad = view._picker, simulated_cohort.labels.index[~simulated_cohort.labels]
    picker.label.value, picker.verdict.value = "unacceptable", "kept"
    missed = tuple(name for name in bad if small(simulated_cohort[name]))
    assert picker.record.options == missed and 0 < len(missed) < len(bad)
    picker.previous.click()
    assert title(view) == f"{missed[-1]}    label: unacceptable    verdict: kept"
    assert picker.count.value == f"{len(missed)} of {len(missed)}"
    view.controls["limit_mv"].value = 0
    assert (picker.record.options, picker.count.value) == ((missed[-1],), "0 others")
    view.controls["limit_mv"].value = 100
    assert picker.record.options == tuple(bad)
    picker.record.value = bad[1]
    assert picker.count.value == f"2 of {len(bad)}"
    picker.verdict.value = "rejected"
    assert view.figure().texts[0].get_text() == "No record matches these filters."
    picker.next.click()
    picker.verdict.index = 0
    assert title(view).startswith(bad[0]) and not view._problem.value


@pytest.mark.parametrize(("seconds", "shown"), [((2, 4), (2, 4)), ((10, 10), (9.9, 10))])
def test_zooming(simulated_cohort, seconds, shown):
    view = browse(simulated_cohort)
    before = bytes(view._picture.value)
    view._picker.zoom.seconds.value, view._picker.zoom.leads.value = seconds, "V2"
    (ax,) = view.figure().axes
    assert (ax.get_xlim(), ax.get_ylabel()) == (shown, "V2, mV")
    assert bytes(view._picture.value) != before and not view._problem.value


def test_a_slider_shows_what_it_cuts_beside_the_errors(whole_set):
    whole_set.controls["limit_mv"].value = 90
    cut, errors = whole_set.figure().axes
    assert (cut.get_xlabel(), cut.lines[0].get_xdata()[0]) == ("peak, mV", 90)
    assert [text.get_text() for text in errors.texts] == ["48", "0", "16", "0"]


def test_a_record_that_changed_side_is_one_click_from_its_picture(whole_set, simulated_cohort):
    whole_set.controls["limit_mv"].value = 0
    good, bad = whole_set._changes.rows[:2]
    assert good._heading.value == "48 acceptable, now rejected"
    bad.buttons[0].click()
    name = bad.buttons[0].tooltip
    assert small(simulated_cohort[name])
    assert title(whole_set) == f"{name}    label: unacceptable    verdict: rejected"
    good.more.index = 44
    assert title(whole_set).startswith("simulated-0-062")
    whole_set._panel.reset_button.click()
    assert title(whole_set) == "simulated-0-062    label: acceptable    verdict: kept"
    assert all(row.box.layout.display == "none" for row in whole_set._changes.rows)


def test_a_picture_of_ones_own_gets_the_zoom_and_the_controls(simulated_cohort):
    calls = []

    def draw(record, leads, start, end, limit_mv):
        calls.append((record.name, leads, start, end, limit_mv))
        return record.plot(leads, start, end)

    controls = {"limit_mv": eq.widgets.Slider("Limit, mV", 0, 9, 1)}
    view = eq.widgets.browse(
        simulated_cohort, lambda _, limit_mv=2: limit_mv > 3, controls, leads=["i", "V1"], draw=draw
    )
    assert view._picker.zoom.leads.options == ("all leads", "I", "V1")
    view._picker.zoom.leads.value, view._picker.zoom.seconds.value = "V1", (2, 4)
    view.controls["limit_mv"].value = 5
    name = simulated_cohort.names[0]
    assert (calls[0], calls[-1]) == ((name, ["I", "V1"], 0, 10, 2), (name, "V1", 2, 4, 5))
    assert view.figure().get_suptitle() == f"{name}    label: acceptable    verdict: kept"


@pytest.mark.parametrize(
    ("options", "says"),
    [
        ({"leads": ["V9"]}, "no lead V9"),
        ({"draw": lambda record: None}, "no setting 'leads'"),
        ({"draw": lambda record, leads, start, end: None}, "drew nothing"),
    ],
)
def test_a_bad_picture_or_lead_is_explained(simulated_cohort, options, says):
    with pytest.raises(eq.ECGError, match=says):
        eq.widgets.browse(simulated_cohort, **options)


def test_a_control_that_cuts_nothing_keeps_its_rules_distribution(simulated_cohort):
    values = np.arange(64.0)
    controls = {
        "limit": Slider("Limit", 0, 99, 1, rule="Size", cuts=lambda gain: gain * values),
        "gain": Choice("Gain", [1, 2], rule="Size"),
        "other": Slider("Other", 0, 1, 1, rule="Else"),
    }
    view = rescore(
        simulated_cohort, lambda limit=9, gain=1, other=0: gain * values < limit, controls
    )
    view.controls["gain"].value = 2
    assert "14 over 99" in view.figure().axes[0].texts[0].get_text()
    view.controls["other"].value = 1
    assert len(view.figure().axes) == 1


def test_an_opened_record_gets_the_picture_of_ones_own(simulated_cohort):
    def draw(record, leads, start, end, limit):
        record.plot(leads, start, end).set_title(f"{leads} at {limit}")

    controls = {"limit": Slider("Limit", 0, 64, 1)}
    view = rescore(
        simulated_cohort, lambda limit=9: np.arange(64) < limit, controls, leads=["II"], draw=draw
    )
    view.controls["limit"].value = 8
    view._changes.rows[0].buttons[0].click()
    figure = view.figure()
    assert figure.axes[0].get_title("left") == "II at 8"
    assert figure.get_suptitle().startswith(simulated_cohort.names[8])


@pytest.mark.parametrize(("step", "kind"), [(1000, int), (1000.0, float)])
def test_a_huge_slider_has_a_short_readout_and_keeps_its_kind_of_number(step, kind):
    slider = Slider("Energy", 0, 2_000_000, step)._widget(5000)
    assert (slider.readout_format, type(slider.value)) == (".1e", kind)
