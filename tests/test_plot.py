"""What a lead holds is drawn in its own lane, or marked as off the scale."""

import subprocess
import sys
from itertools import pairwise

import matplotlib.pyplot as plt
import numpy as np
import pytest

import ecgqlib as eq
from ecgqlib._files.check.judge import Judge
from ecgqlib._files.check.pictures import figures_of
from ecgqlib.datasets import Fault, Heart, add_fault, simulate


def trace_of(ax, lead):
    (line,) = (line for line in ax.lines if line.get_gid() == lead)
    return line.get_xydata().T


def notes_on(ax):
    return [text.get_text().strip() for text in ax.texts]


def marked_as_off_scale(ax, lead):
    time_s, _ = trace_of(ax, lead)
    marked = np.zeros(len(time_s), dtype=bool)
    for bars in ax.collections:
        if bars.get_gid() == f"{lead} off the scale":
            for (start, _), (end, _) in bars.get_segments():
                marked |= (time_s >= start) & (time_s <= end)
    return marked


def assert_nothing_is_hidden(ax, record):
    """Each sample is marked, or is on the page at its true height above the lead's other ones."""
    extents = []
    for lead in record.leads:
        samples, (time_s, height) = record[lead], trace_of(ax, lead)
        assert np.array_equal(time_s, record.time_s)
        drawn = ~np.isnan(samples) & ~marked_as_off_scale(ax, lead)
        assert np.isnan(height[np.isnan(samples)]).all()
        if drawn.any():
            assert np.ptp((height - samples)[drawn]) < 1e-6, lead
            extents.append((np.nanmin(height), np.nanmax(height)))
    assert all(low[1] < high[0] for low, high in pairwise(sorted(extents))), "two lanes overlap"
    bottom, top = ax.get_ylim()
    assert all(bottom < low and high < top for low, high in extents)


def test_every_kind_of_fault(simulated_cohort):
    for name in simulated_cohort.names[3:32:4]:
        assert_nothing_is_hidden(simulated_cohort[name].plot(), simulated_cohort[name])


@pytest.mark.parametrize("scale", [0, 0.001, 1000])
def test_any_size_is_drawn_whole(clean, scale):
    record = clean.with_signal(clean.signal * scale)
    ax = record.plot()
    assert_nothing_is_hidden(ax, record)
    assert "off the scale" not in ax.get_xlabel()
    assert f"by {500 if scale > 1 else 0.5} mV" in ax.get_xlabel()


@pytest.mark.parametrize("heart", [Heart(size=3), Heart(size=2, qrs_s=0.16, paced=True)])
def test_tall_beats_are_not_off_the_scale(heart):
    assert "off the scale" not in simulate(heart).plot().get_xlabel()


def test_gaps_stay_blank_and_a_lone_sample_gets_a_dot(clean):
    signal = add_fault(clean, Fault("gap", "V1", 0, 10)).signal.copy()
    signal[0, 1000:2000] = np.nan
    signal[0, 1500] = 0.1
    record = clean.with_signal(signal)
    ax = record.plot()
    assert_nothing_is_hidden(ax, record)
    assert np.flatnonzero(ax.lines[0].get_markevery()).tolist() == [1500]


@pytest.mark.parametrize("leads", [["V1"], ["I", "V1", "V2"]])
def test_the_trace_returns_after_a_long_time_on_the_rail(clean, leads):
    record = add_fault(clean, Fault("saturated", "V1", 0, 8, size=-80)).pick(leads)
    ax = record.plot()
    assert np.array_equal(marked_as_off_scale(ax, "V1"), record.time_s < 8)
    assert notes_on(ax) == ["▼ to −80 mV"]


@pytest.mark.parametrize(
    ("at_s", "mv", "note"), [(0, 12, "▲ to +12 mV"), (9.9, -30, "▼ to −30 mV")]
)
def test_the_furthest_brief_jump_says_how_far_it_went(clean, at_s, mv, note):
    record = add_fault(clean, Fault("saturated", "V1", 5, 5.1, size=9))
    record = add_fault(record, Fault("saturated", "V1", at_s, at_s + 0.1, size=mv))
    assert notes_on(record.plot()) == [note]


def test_the_report_hides_nothing(clean, tmp_path):
    record = add_fault(clean, Fault("saturated", "V1", 0, 7, size=-80))
    table = np.column_stack([record.time_s, record.signal.T])
    heading = ",".join(["time (s)", *(f"{lead} (mV)" for lead in record.leads)])
    np.savetxt(tmp_path / "a.csv", table, "%.4f", ",", header=heading, comments="")
    read = eq.read(tmp_path / "a.csv")
    ((_, figure),) = figures_of(Judge().open(str(tmp_path / "a.csv")), eq.assess(read))
    assert_nothing_is_hidden(figure.axes[0], read)
    assert not marked_as_off_scale(figure.axes[0], "V1")[3500:].any()


@pytest.mark.real_data
def test_real_records_hide_nothing(set_a):
    for name in ["1086219", *set_a.labels.index[~set_a.labels][::5]]:
        assert_nothing_is_hidden(set_a[name].plot(), set_a[name])
        plt.close()
    ax = set_a["1086219"].plot()
    marked = marked_as_off_scale(ax, "V1")
    assert marked[:2600].all() and not marked[3600:].any()
    assert {"▼ to −84 mV", "drawn around −80 mV"} <= set(notes_on(ax))


def test_leads_come_in_standard_order_or_as_asked(clean):
    def names(ax):
        return tuple(label.get_text() for label in ax.get_yticklabels())

    assert names(clean.pick(clean.leads[::-1]).plot()) == clean.leads
    assert names(clean.plot(["v2", "I"])) == ("V2", "I")


def test_one_named_lead_is_drawn_whole_at_its_true_voltage(clean):
    record = add_fault(clean, Fault("saturated", "V6", 3, 4))
    _, given = plt.subplots()
    assert record.plot("V6", 2, 5, ax=given) is given
    time_s, mv = trace_of(given, "V6")
    assert (time_s[0], given.get_xlim()) == (2, (2, 5))
    assert np.array_equal(mv, record["V6"][1000:2500]) and given.get_ylim()[1] > 80


def test_findings_are_shaded_in_their_own_lane(clean):
    findings = [eq.Finding("flat", "II", 2, 4, ""), eq.Finding("noise", "I", 8, 9, "")]
    ax = clean.plot(end=5, findings=findings)
    (patch,) = ax.patches
    box = patch.get_window_extent().transformed(ax.transData.inverted())
    assert (box.x0, box.x1) == pytest.approx((2, 4), abs=0.02)
    assert [box.y0 < tick < box.y1 for tick in ax.get_yticks()[:3]] == [False, True, False]
    assert [text.get_text() for text in ax.texts] == ["flat"]


@pytest.mark.parametrize(
    ("arguments", "says"),
    [({"leads": "V9"}, "no lead"), ({"leads": []}, "a list"), ({"findings": ["x"]}, "Findings")],
)
def test_bad_arguments_name_their_cause(clean, arguments, says):
    with pytest.raises(eq.ECGError, match=says):
        clean.plot(**arguments)
    assert not plt.get_fignums()


def test_a_distribution_counts_every_labelled_record_once(simulated_cohort):
    values = np.arange(64.0)
    values[[0, 1]] = np.nan, np.inf
    ax = eq.plot.distribution(simulated_cohort, values, 30, span=(10, 50))
    assert [patch.get_data().values.sum() for patch in ax.patches] == [47, -16]
    good, bad = (patch.get_data() for patch in ax.patches)
    assert (good.values - bad.values)[[0, -1]].tolist() == [8, 14]
    assert good.edges[[1, -2]].tolist() == [10, 50], "those two bars lie outside the span"
    assert ax.lines[0].get_xdata()[0] == 30
    assert ax.texts[0].get_text().splitlines() == [
        "8 under 10, in the first bar", "14 over 50, in the last bar", "1 without a value",
    ]  # fmt: skip


@pytest.mark.parametrize("span", [(3, 1), (0, np.inf), (np.nan, 1)])
def test_a_distribution_refuses_a_span_that_it_cannot_draw(simulated_cohort, span):
    with pytest.raises(eq.ECGError, match="two finite numbers, the lower one first"):
        eq.plot.distribution(simulated_cohort, np.arange(64.0), span=span)
    assert not plt.get_fignums()


def test_drawing_needs_neither_scikit_learn_nor_the_widgets():
    code = (
        "import sys, ecgqlib as eq; eq.Record([0, 1, 0], 1)._repr_png_();"
        "sys.exit(bool({'sklearn', 'ipywidgets'} & set(sys.modules)))"
    )
    assert subprocess.run([sys.executable, "-c", code]).returncode == 0


def test_a_derived_lead_is_drawn_at_its_leads_level_or_marked_off_the_scale(clean):
    signal = clean.signal + 30
    signal[1, 2000:2500] += 50
    ax = eq.plot.ecg(clean, ["I", "II"], derived=clean.with_signal(signal))
    own = {line.get_gid(): line for line in ax.lines}
    first, second = (line for line in ax.lines if line.get_gid() == "derived")
    assert first.get_ydata() == pytest.approx(own["I"].get_ydata())
    assert np.isnan(second.get_ydata()[2001:2499]).all()
    bars = [each.get_segments() for each in ax.collections if "derived" in str(each.get_gid())]
    assert [[tuple(bar[:, 0]) for bar in lead] for lead in bars] == [[], [(4, 4.998)]]


def test_a_derived_lead_on_its_own_keeps_its_voltage(clean):
    ax = eq.plot.ecg(clean, "II", 1, 2, derived=clean.with_signal(clean.signal + 3))
    assert ax.lines[-1].get_ydata() == pytest.approx(clean["II"][500:1000] + 3)


def test_a_derived_record_must_match(clean):
    for other, says in ((clean.cut(0, 5), "same rate and length"), (clean.pick("I"), "no lead II")):
        with pytest.raises(eq.ECGError, match=says):
            eq.plot.ecg(clean, derived=other)


def test_a_timeline_shows_when_each_finding_is():
    findings = (eq.Finding("rhythm", None, 10, 20, ""), eq.Finding("flat", "II", 30, 40, ""))
    result = eq.Assessment(
        method="", acceptable=True, score=1, findings=findings, usable=((0, 30),), usable_share=0.5
    )
    ax = eq.plot.timeline(result, "II", 60)
    rows = [label.get_text() for label in ax.get_yticklabels()]
    boxes = [path.get_extents() for bars in ax.collections for path in bars.get_paths()]
    drawn = {(rows[round(box.y0 + 0.4)], box.x0, box.x1) for box in boxes}
    assert drawn == {("verdict", 0, 30), ("verdict", 30, 60), ("all leads", 10, 20), ("II", 30, 40)}
    with pytest.raises(eq.ECGError, match="length in seconds"):
        eq.plot.timeline(result, "II", 0)
