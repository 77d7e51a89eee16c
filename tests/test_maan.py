"""Each step against a hand calculation, another library, or a number from the paper."""

from dataclasses import replace

import numpy as np
import pytest

import ecgqlib as eq
from ecgqlib import electrodes
from ecgqlib.datasets import simulate
from ecgqlib.methods import maan
from ecgqlib.methods.maan import DIRECT, KORS, LEADS, PRINTED

NOISE = eq.Record(np.random.default_rng(0).normal(size=(8, 5000)), 500, LEADS)


def with_lead(record, lead, samples):
    signal = record.signal.copy()
    signal[record.leads.index(lead)] = samples
    return record.with_signal(signal)


def test_one_sample_there_and_back_by_hand():
    record = with_lead(with_lead(NOISE.with_signal(np.zeros((8, 5000))), "I", 1), "V6", 2)
    assert maan.vectorcardiogram(record)[:, 0] == pytest.approx([1.46, 0.19, 0.73])
    assert maan.reconstruct(record)["V1"][0] == pytest.approx(-0.28 - 2 * 0.58)


def test_table_2_is_a_projection_through_table_1_so_neither_is_mistyped():
    assert np.abs(KORS @ maan.quasi_inverse() @ DIRECT - DIRECT).max() < 0.007
    assert np.abs(DIRECT @ KORS - KORS).max() < 0.007


def test_the_quasi_inverse_solves_the_normal_equations():
    assert maan.quasi_inverse() == pytest.approx(np.linalg.solve(KORS.T @ KORS, KORS.T))


def test_regression_rebuilds_an_unseen_three_dimensional_signal_exactly():
    lead_vectors = np.random.default_rng(1).normal(size=(8, 3))
    seen, unseen = (NOISE.with_signal(lead_vectors @ NOISE.signal[n : n + 3]) for n in (0, 3))
    matrix = KORS @ maan.optimised_inverse([seen])
    assert np.allclose(maan.reconstruct(unseen, matrix).signal, unseen.signal)


def test_correlations_are_pearsons_whatever_the_order_size_and_offset(clean):
    rebuilt = maan.reconstruct(clean)
    expected = [np.corrcoef(clean[lead], rebuilt[lead])[0, 1] for lead in LEADS]
    changed = clean.with_signal(1000 * clean.signal + 7).pick(LEADS[::-1])
    assert maan.correlations(changed) == pytest.approx(expected)


def test_pure_noise_passes_as_the_exercise_says():
    expected = np.diag(DIRECT) / np.linalg.norm(DIRECT, axis=0)
    assert maan.correlations(NOISE) == pytest.approx(expected, abs=0.04)
    assert expected[[1, 7]].round(2).tolist() == [0.96, 0.79]
    assert maan.assess(NOISE).acceptable


@pytest.mark.parametrize("lead", LEADS)
def test_a_lead_must_be_above_its_own_cut_off(clean, lead):
    r = maan.correlations(clean)[LEADS.index(lead)]
    at, under = (maan.assess(clean, replace(PRINTED, **{lead.lower(): c})) for c in (r, r - 0.01))
    assert (at.acceptable, at.bad_leads, at.findings[0].code) == (False, (lead,), "mismatch")
    assert (under.acceptable, under.score) == (True, pytest.approx(0.01))


def test_constant_leads_fail_without_a_warning(clean):
    one = eq.assess(with_lead(clean, "V4", 0.1), "maan")
    assert (one.acceptable, one.score, one.bad_leads) == (False, -2, ("V4",))
    every = eq.assess(NOISE.with_signal(np.full((8, 5000), 81.915)), "maan")
    assert [finding.code for finding in every.findings] == ["flat"] * 8


@pytest.mark.parametrize("fs", [100, 500, 1000])
def test_clean_records_pass_at_any_rate(fs):
    result = eq.assess(simulate(fs=fs), "maan")
    assert (result.acceptable, result.findings) == (True, ())


def test_a_gap_in_an_unused_lead_does_not_matter(clean):
    assert maan.assess(with_lead(clean, "aVR", np.nan)) == maan.assess(clean)


@pytest.mark.parametrize(
    ("call", "says"),
    [
        (lambda: maan.assess(NOISE.pick(LEADS[:-1])), "lacks V6"),
        (lambda: maan.assess(NOISE.with_signal(NOISE.signal[:, :999])), "at least 2 s"),
        (lambda: maan.assess(eq.Record(NOISE.signal, 40, LEADS)), "at least 50 Hz"),
        (lambda: maan.assess(with_lead(NOISE, "V1", np.nan)), "NaN"),
        (lambda: maan.optimised_inverse([]), "no records"),
        (lambda: maan.correlations(NOISE, maan.quasi_inverse()), "8 × 8"),
    ],
)
def test_what_it_refuses(call, says):
    with pytest.raises(eq.ECGError, match=says):
        call()


def test_swaps_are_reported(clean):
    arms = maan.assess(electrodes.swap_ra_la(simulate(seed=3)))
    assert (arms.acceptable, [f.code for f in arms.findings]) == (True, ["swap-ra-la"])
    neutral = maan.assess(electrodes.swap_ra_rl(clean))
    assert not neutral.acceptable
    assert {"flat", "swap-ra-rl"} <= {finding.code for finding in neutral.findings}


@pytest.mark.parametrize(("range_mv", "fires"), [(0.1, True), (0.105, False)])
def test_the_limit_of_a_flat_lead_ii(clean, range_mv, fires):
    record = with_lead(clean, "II", 0.3 + range_mv * (np.arange(5000) % 2))
    assert maan.suspect_ra_rl(record) == fires


def test_the_v2_test_prefers_the_wiring_that_fits(clean):
    fitting = maan.reconstruct(clean)
    assert not maan.suspect_la_ll(fitting)
    assert maan.suspect_la_ll(electrodes.swap_la_ll(fitting))
