"""Each step against a hand calculation, another library, or a number from the paper."""

from dataclasses import replace

import numpy as np
import pytest

import ecgqlib as eq
from ecgqlib import electrodes
from ecgqlib._evaluation import maan as study
from ecgqlib._evaluation import maan_ledger
from ecgqlib._evaluation import maan_tables as tables
from ecgqlib._views import maan as draw
from ecgqlib.datasets import simulate
from ecgqlib.methods import maan
from ecgqlib.methods.maan import DIRECT, KORS, LEADS, PRINTED
from ecgqlib.scoring._folds import folds
from ecgqlib.scoring._metrics import confusion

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


def test_the_refit_finds_two_planted_cut_offs():
    r, good = np.full((6, 8), 0.9), np.array([True, True, False, False, False, False])
    r[2, 1], r[3, 1], r[4, 7], r[5, 0] = 0.295, -0.4, -0.205, np.nan
    assert maan._cut_offs(study.fit_cut_offs(r, good)).tolist() == [-1, 0.3, *[-1] * 5, -0.2]


@pytest.fixture(scope="module")
def measured(simulated_cohort):
    return study.Measured(simulated_cohort)


@pytest.mark.parametrize("limits", [PRINTED, replace(PRINTED, v2=0.9)])
def test_rescoring_agrees_with_assess(measured, limits):
    results = [maan.assess(record, limits) for record in measured.cohort]
    assert measured.accepted(limits).tolist() == [result.acceptable for result in results]
    assert measured.scores(limits).tolist() == [result.score for result in results]


def test_a_refit_never_sees_the_held_out_records(simulated_cohort, measured):
    train, test = folds(simulated_cohort, 0)[0]
    spoilt = study.Measured(simulated_cohort)
    spoilt.direct[test] = -0.9
    assert spoilt.refit(train) == measured.refit(train)
    assert np.array_equal(measured.held_out(0)[test], measured.accepted(spoilt.refit(train))[test])


def test_every_control_moves(measured, move_every_control):
    move_every_control(draw.cohort_explorer(measured))
    view = draw.swap_explorer(measured.cohort, [])
    view.controls["swap"].value = "right arm, neutral"  # or no lead is near flat
    move_every_control(view)


@pytest.fixture(scope="module")
def real(set_a):
    return study.Measured(set_a)


@pytest.mark.real_data
def test_every_record_of_set_a_is_judged(set_a, real):
    assert [maan.assess(record).score for record in set_a] == real.scores().tolist()
    assert confusion(set_a, real.accepted()).errors == 100


@pytest.mark.real_data
def test_tables_3_and_5_match_the_paper(real):
    ours = tables.table_3(real)
    for matrix, published in maan_ledger.PUBLISHED_TABLE_3.items():
        assert ours[matrix].tolist() == pytest.approx(published, abs=0.003)
    percents = tables.table_5(real)["percent"].tolist()
    assert percents == pytest.approx(maan_ledger.PUBLISHED_TABLE_5, abs=0.7)


@pytest.mark.real_data
def test_what_the_pictures_and_suggestions_claim(set_a, real):
    names = ("1102445", "1030943", "1690426", "1595195")
    assert [maan.assess(set_a[name]).bad_leads for name in names] == [(), (), ("II",), ("V3",)]
    assert not maan.assess(set_a["1607439"]).acceptable
    assert maan.suspect_ra_rl(set_a["1700830"])
    assert not tables.lead_i_is_upright(set_a["1068169"])
    assert maan.correlations(electrodes.swap_ra_la(set_a["1068169"]))[0] > 0.9
    assert maan.correlations(electrodes.swap_la_ll(set_a["1102445"])).min() > 0.9
    assert maan.correlations(maan.reconstruct(set_a["1102445"])).min() > 0.999
    assert confusion(set_a, real.accepted(replace(PRINTED, ii=-1))).errors < 100
