import numpy as np
import pytest
from scipy.signal import find_peaks

import ecgqlib as eq
from ecgqlib.datasets import Fault, Heart, add_fault, simulate, simulate_cohort
from ecgqlib.datasets._faults import USUAL_SIZE
from ecgqlib.datasets._stand_in import name_stand_ins, stand_in_for


def r_peaks(record):
    return find_peaks(record["II"], height=0.6 * record["II"].max(), distance=100)[0]


def test_limb_leads_obey_einthoven_and_goldberger(clean):
    np.testing.assert_allclose(clean["I"] + clean["III"], clean["II"], atol=1e-12)
    np.testing.assert_allclose(clean["aVR"], -(clean["I"] + clean["II"]) / 2, atol=1e-12)
    np.testing.assert_allclose(clean["aVL"], (clean["I"] - clean["III"]) / 2, atol=1e-12)
    np.testing.assert_allclose(clean["aVF"], (clean["II"] + clean["III"]) / 2, atol=1e-12)


def test_twelve_leads_come_from_three_dimensions(clean):
    power = np.linalg.svd(clean.signal, compute_uv=False) ** 2
    assert power[:3].sum() / power.sum() > 0.98
    assert power[2] > 2 * power[4]


def test_the_seed_decides_everything():
    assert np.array_equal(simulate(seed=3).signal, simulate(seed=3).signal)
    assert not np.array_equal(simulate(seed=3).signal, simulate(seed=4).signal)
    assert np.array_equal(simulate_cohort(8)._counts, simulate_cohort(8)._counts)


@pytest.mark.parametrize("rate_bpm", [30, 70, 220])
def test_the_rate_is_as_asked(rate_bpm):
    intervals = np.diff(r_peaks(simulate(Heart(rate_bpm=rate_bpm), duration_s=30)))
    assert 60 * 500 / intervals.mean() == pytest.approx(rate_bpm, rel=0.02)


def test_axis_pacing_and_fibrillation_show(clean):
    leftward = simulate(Heart(axis_deg=-60))
    assert leftward["aVF"].min() < -0.6 < clean["aVF"].min()
    assert (np.diff(simulate(Heart(paced=True))["V2"]) < -0.7).sum() in (11, 12)
    irregular = np.diff(r_peaks(simulate(Heart(fibrillating=True))))
    assert irregular.std() > 4 * np.diff(r_peaks(clean)).std()


@pytest.mark.parametrize("code", USUAL_SIZE)
def test_a_fault_stays_in_its_lead_and_time(clean, code):
    changed = add_fault(clean, Fault(code, "V3", 4, 6)).signal != clean.signal
    assert changed[8, 2000:3000].any()
    assert changed.sum() == changed[8, 2000:3000].sum()


def test_a_fault_keeps_the_notes(clean):
    noted = eq.Record(clean.signal, clean.fs, clean.leads, notes=["PLETH was left out."])
    assert add_fault(noted, Fault("flat", "I", 1, 2)).notes == ("PLETH was left out.",)


@pytest.mark.parametrize("which", ["a", "b"])
def test_a_stand_in_has_a_severe_fault_with_or_without_labels(which):
    cohort = stand_in_for(which)
    name_stand_ins(cohort, {"1234567": "drift"})
    fault = cohort.faults[cohort["1234567"].name][0]
    assert fault.code == "drift"
    assert np.ptp(cohort["1234567"][fault.lead]) > 0.5 * USUAL_SIZE["drift"]


def test_a_fault_keeps_the_turns(clean):
    in_turns = eq.Record(clean.signal, clean.fs, clean.leads, turns={"I": [(0, 2.5)]})
    fault = Fault("flat", "V3", 4, 6)
    assert add_fault(in_turns, fault).turns == in_turns.turns
    assert add_fault(in_turns, fault).turns["I"] == ((0, 2.5),)
    assert add_fault(clean, fault).turns == {}


@pytest.mark.parametrize(
    "fault", [Fault("rust", "I", 0, 1), Fault("flat", "V9", 0, 1), Fault("flat", "I", 9, 11)]
)
def test_an_impossible_fault_is_refused(clean, fault):
    with pytest.raises(eq.ECGError):
        add_fault(clean, fault)


def test_the_cohort_says_that_it_is_simulated(simulated_cohort):
    assert simulated_cohort.simulated
    assert all(record.name.startswith("simulated-") for record in simulated_cohort)
    bad = simulated_cohort.labels.index[~simulated_cohort.labels]
    assert {simulated_cohort.faults[name][0].code for name in bad} == set(USUAL_SIZE) - {"gap"}
