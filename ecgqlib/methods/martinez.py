"""Martínez-Tabares's score ζ (zeta). Each lead should repeat itself, and be similar to lead I.

Martínez-Tabares and colleagues, IEEE EMBC 2012. Notebook 04 explains each step.

`assess` runs the whole method. It computes three terms, and `zeta` joins them (equation 3):

- φ (phi) is the mean of `pattern_correlations` (equation 4): how well each lead repeats itself.
- χ (chi) is the mean of `lead_correlations` (equation 5): how similar the leads are to lead I.
- σ (sigma) is the standard deviation of `pattern_correlations`: how much they vary.

The paper can be read in several ways. `WORKING`, `PRINTED` and `AUTOCORRELATION` are three of them.
"""

from __future__ import annotations  # keeps the signatures short in help()

import sys
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike
from scipy.fft import irfft, next_fast_len, rfft

from ecgqlib._findings import with_caution
from ecgqlib._latest import remember_latest
from ecgqlib._leads import STANDARD_LEADS
from ecgqlib._types import Floats, PerLead
from ecgqlib.assessment import Assessment, Finding
from ecgqlib.methods import langley
from ecgqlib.methods._common import check_limits, leads_of, require
from ecgqlib.methods._refit import Refit
from ecgqlib.record import Record

__all__ = [
    "AUTOCORRELATION",
    "PRINTED",
    "WORKING",
    "Thresholds",
    "assess",
    "lead_correlations",
    "pattern_correlations",
    "pearson",
    "zeta",
]


@dataclass(frozen=True, kw_only=True)
class Thresholds:
    """A reading of the paper, and its threshold on ζ. The defaults are our working reading.

    Parameters
    ----------
    min_zeta : float, default 0.33
        The lowest ζ of an acceptable record. The paper prints 0.8. Our 0.33 is the most accurate
        value for the working reading on set A, in steps of 0.01.
    rotate : bool, default True
        For φ: rotate the pattern, which is the lead's first second, until it fits best.
        If False, compare it at zero lag.
    absolute : bool, default True
        For χ: ignore the sign of each correlation with lead I.
    sigma_across_leads : bool, default True
        For σ: take the standard deviation across the leads, for each second.
        If False, take it across the seconds, for each lead.
    conditions_reject : bool, default False
        Reject a record for a flat line, saturation, drift or low amplitude (section III.B).
        If False, these conditions are only reported.
    autocorrelate : bool, default False
        For φ: compare each second with itself, and not with a pattern. This overrides `rotate`.
    any_lag : bool, default False
        For χ: take each correlation with lead I at the lag where it is strongest.
        If False, take it at zero lag.

    Raises
    ------
    ECGError
        If a value is negative or not finite.

    Examples
    --------
    Read literally, the method rejects even a clean ECG:

    >>> from ecgqlib.datasets import simulate
    >>> literal = Thresholds(min_zeta=0.8, rotate=False, absolute=False)
    >>> literal == PRINTED
    True
    >>> assess(simulate(), literal).acceptable
    False
    """

    min_zeta: float = 0.33
    rotate: bool = True
    absolute: bool = True
    sigma_across_leads: bool = True
    conditions_reject: bool = False
    autocorrelate: bool = False
    any_lag: bool = False

    def __post_init__(self) -> None:
        check_limits(self)


WORKING = Thresholds()
PRINTED = Thresholds(min_zeta=0.8, rotate=False, absolute=False)
# The printed threshold works with this reading. We picked it from many readings for that reason.
AUTOCORRELATION = Thresholds(min_zeta=0.8, autocorrelate=True, any_lag=True)

# The conditions of section III.B are Langley's rules I to IV. These limits switch off rule V, and
# the part of rule IV about several low leads.
_LANGLEY_LIMITS = langley.Thresholds(low_mv=0, high_mv=sys.float_info.max)


def assess(record: Record, limits: Thresholds = WORKING) -> Assessment:
    """Judge an ECG by how well its leads repeat themselves and agree with lead I.

    The score is ζ = (φ + χ) / 2 − σ. Here φ is the mean correlation of each second of a lead with
    its first second, and σ is the standard deviation of those correlations. χ is the mean
    correlation of the leads with lead I. The record is acceptable if ζ reaches a threshold.

    Parameters
    ----------
    record : Record
        It must have the twelve standard leads, for at least 3 s, sampled at 100 Hz or more, with no
        missing samples. Other channels are ignored.
    limits : Thresholds, optional
        The reading of the paper, and its threshold. By default, `WORKING`. `PRINTED` and
        `AUTOCORRELATION` are two readings that use the paper's threshold of 0.8.

    Returns
    -------
    Assessment
        The verdict, with ζ from 0 to 1 as the score. The findings report a low ζ, and any flat
        line, saturation, drift or low amplitude.

    Raises
    ------
    ECGError
        If the record lacks a standard lead, is too short, has too low a sampling rate, or has
        missing samples.

    Notes
    -----
    Read literally, the method rejects every record of set A. So the default departs from the paper
    in three ways, which `PRINTED` undoes:

    - For φ, the first second is rotated until it fits best. Equation 4 says zero lag, but then the
      beats of two seconds rarely line up.
    - For χ, the sign of each correlation is ignored, because some good leads, such as aVR, point
      the other way from lead I.
    - The threshold is 0.33, and not 0.8. We fitted it to set A, so a loop over that set gives too
      high an accuracy. `ecgqlib.compare` gives a held-out one.

    Where the paper leaves a choice, we read it as follows. Notebook 04 tries other readings.

    - Every correlation is Pearson's (equation 2), because equation 1 has no upper bound.
      A constant signal gives 0.
    - The pattern of a lead is its first second.
    - σ is taken across the leads for each second, and then averaged over the seconds.
    - A negative ζ is raised to 0.
    - The conditions of section III.B are Langley's rules I to IV. They are reported, but reject a
      record only with `conditions_reject=True`.

    Examples
    --------
    >>> from ecgqlib.datasets import Fault, add_fault, simulate
    >>> print(assess(simulate()))
    martinez: acceptable (score 0.74)

    One flat lead lowers the score, but not enough to reject the record:

    >>> print(assess(add_fault(simulate(), Fault("flat", "V3", start=0, end=10))))
    martinez: acceptable (score 0.48)
      V3 is flat from 0.0 to 10.0 s.
      V3 is too small from 0.0 to 10.0 s.
    """
    record = _twelve_leads(record)
    phi, chi, sigma = _phi_chi_sigma(record, limits)
    score = float(zeta(phi, chi, sigma))
    conditions = _condition_findings(record)

    acceptable = score >= limits.min_zeta
    if limits.conditions_reject and conditions:
        acceptable = False

    findings = list(conditions)
    if score < limits.min_zeta:
        message = (
            f"The leads repeat or agree too little: ζ is {score:.3f}, under {limits.min_zeta:g} "
            f"(φ {phi:.2f}, χ {chi:.2f}, σ {sigma:.2f})."
        )
        findings.insert(0, Finding("low-correlation", None, 0.0, record.duration_s, message))

    uses_fitted_threshold = limits.min_zeta == WORKING.min_zeta
    return Assessment(
        method="martinez",
        acceptable=bool(acceptable),
        score=score,
        bad_leads=leads_of(record, findings),
        findings=with_caution(findings, record.leads),
        fitted_to="set A" if uses_fitted_threshold else None,
    )


def pearson(first: Floats, second: Floats) -> Floats:
    """Compute Pearson's correlation along the last axis (equation 2).

    Parameters
    ----------
    first, second : array of float, shape (..., samples)
        The two signals. Their other axes are broadcast, so one lead can be compared with many.

    Returns
    -------
    array of float, shape (...)
        The correlation, from −1 to 1. It is 0 if either signal is constant.

    Examples
    --------
    >>> rising = np.array([1.0, 2.0, 3.0])
    >>> others = np.array([[2.0, 4.0, 6.0], [3.0, 2.0, 1.0], [5.0, 5.0, 5.0]])
    >>> pearson(rising, others).round(2)
    array([ 1., -1.,  0.])
    """
    return np.asarray(np.vecdot(_standardised(first), _standardised(second)))


def pattern_correlations(record: Record, *, rotate: bool = True) -> Floats:
    """Correlate each second of each lead with that lead's first second (equation 4).

    The first second is called the pattern. φ is the mean of the result.

    Parameters
    ----------
    record : Record
        Any leads, for at least 1 s. An incomplete last second is left out.
    rotate : bool, default True
        Try every rotation of the pattern, and keep the highest correlation. A rotation moves
        samples from the end to the start, as `numpy.roll` does. If False, compare at zero lag.

    Returns
    -------
    array of float, shape (leads, seconds)
        The correlations, from −1 to 1.

    Examples
    --------
    The beats fall at another place in each second, so they match only after a rotation:

    >>> from ecgqlib.datasets import simulate
    >>> record = simulate(duration_s=4).pick(["II"])
    >>> pattern_correlations(record, rotate=False).round(2)
    array([[ 1.  , -0.03,  0.06, -0.03]])
    >>> pattern_correlations(record).round(2)
    array([[1.  , 1.  , 0.98, 0.81]])
    """
    seconds = _standardised(_split_into_seconds(record))
    if not rotate:
        patterns = seconds[:, :1]
        return np.asarray(np.vecdot(seconds, patterns))
    # A product of spectra gives the correlation at every rotation at once, with no loop over them.
    spectra = rfft(seconds)
    pattern_spectra = spectra[:, :1]
    by_rotation = irfft(spectra * pattern_spectra.conj(), n=seconds.shape[-1])
    return np.asarray(by_rotation.max(axis=-1))


def lead_correlations(record: Record, *, any_lag: bool = False) -> PerLead:
    """Correlate each lead with lead I, over the whole record (equation 5).

    χ is the mean of the result, with or without its signs.

    Parameters
    ----------
    record : Record
        Any leads, of which one is lead I.
    any_lag : bool, default False
        Slide each lead along lead I, and keep the correlation that is furthest from zero.
        If False, compare at zero lag.

    Returns
    -------
    array of float, shape (leads,)
        The correlations, from −1 to 1.

    Examples
    --------
    >>> from ecgqlib.datasets import simulate
    >>> lead_correlations(simulate().pick(["I", "II", "aVR"])).round(1)
    array([ 1. ,  0.9, -0.9])
    """
    if not any_lag:
        return pearson(record["I"], record.signal)
    # A product of spectra gives the correlation at every lag at once. The leads are padded with
    # zeros to twice their length, so that a lead's end does not wrap round to its start.
    padded_samples = next_fast_len(2 * record.signal.shape[1], real=True)
    spectra = rfft(_standardised(record.signal), n=padded_samples)
    lead_i_spectrum = spectra[record._row("I")]
    by_lag = irfft(spectra * lead_i_spectrum.conj(), n=padded_samples)
    strongest_lags = np.abs(by_lag).argmax(axis=1)
    rows = np.arange(len(record.leads))
    return np.asarray(by_lag[rows, strongest_lags])


def zeta(phi: ArrayLike, chi: ArrayLike, sigma: ArrayLike) -> Floats:
    """Join the three terms into the score ζ = (φ + χ) / 2 − σ (equation 3).

    Parameters
    ----------
    phi : float or array of float
        φ, the mean of `pattern_correlations`.
    chi : float or array of float
        χ, the mean of `lead_correlations`.
    sigma : float or array of float
        σ, the standard deviation of `pattern_correlations`.

    Returns
    -------
    array of float
        ζ, clipped to the range from 0 to 1 that the paper gives it.

    Examples
    --------
    The worked example of section II.C:

    >>> print(zeta(phi=0.95, chi=0.5, sigma=0.4).round(3))
    0.325
    """
    unclipped = np.add(phi, chi) / 2 - np.asarray(sigma)
    return np.asarray(np.clip(unclipped, 0, 1))


def _twelve_leads(record: Record) -> Record:
    """Leave out any channel that is not a standard lead, and refuse an unsuitable record."""
    if set(record.leads) > set(STANDARD_LEADS):  # then a gap in another channel does not matter
        record = record.pick(STANDARD_LEADS)
    min_s = _LANGLEY_LIMITS.settle_s + 1
    require(record, "martinez", min_s=min_s, min_hz=100, leads=STANDARD_LEADS)
    return record


def _phi_chi_sigma(record: Record, limits: Thresholds) -> tuple[Floats, Floats, Floats]:
    """Compute the three terms of equation 3, in the reading that `limits` chooses."""
    if limits.autocorrelate:
        seconds = _standardised(_split_into_seconds(record))
        by_lead_and_second = np.vecdot(seconds, seconds).round()  # 1, or 0 for a flat second
    else:
        by_lead_and_second = pattern_correlations(record, rotate=limits.rotate)
    phi = by_lead_and_second.mean()  # equation 4

    with_lead_i = lead_correlations(record, any_lag=limits.any_lag)
    if limits.absolute:
        with_lead_i = np.abs(with_lead_i)
    chi = with_lead_i.mean(axis=-1)  # equation 5

    sigma_axis = 0 if limits.sigma_across_leads else 1
    sigma = by_lead_and_second.std(axis=sigma_axis).mean()
    return phi, chi, sigma


def _split_into_seconds(record: Record) -> Floats:
    """Reshape the samples to (leads, seconds, samples), without an incomplete last second."""
    samples_a_second = round(record.fs)
    second_count = record.signal.shape[1] // samples_a_second
    whole_seconds = record.signal[:, : second_count * samples_a_second]
    return whole_seconds.reshape(len(record.leads), second_count, samples_a_second)


def _standardised(samples: Floats) -> Floats:
    """Give each signal mean 0 and length 1, so that a dot product is a correlation.

    A constant signal becomes all zeros.
    """
    mean = samples.mean(axis=-1, keepdims=True)
    centred = samples - mean
    length = np.sqrt(np.vecdot(centred, centred))[..., None]
    varies = length > 1e-9 * np.abs(mean)  # by more than the mean's rounding error
    scale = np.divide(1, length, out=np.zeros_like(length), where=varies)
    return np.asarray(centred * scale)


@remember_latest  # they take over half the time of `assess`, and are the same in every reading
def _condition_findings(record: Record) -> tuple[Finding, ...]:
    """Find where the record breaks the conditions of section III.B (Langley's rules I to IV)."""
    baseline = langley._shared_baseline_mv(record)
    measured = langley.Measurements(
        flat_s=langley.longest_flat_s(record),
        saturated_s=langley.longest_saturated_s(record, _LANGLEY_LIMITS.saturation_mv),
        drift_mv=langley.drift_mv(baseline, record.fs, _LANGLEY_LIMITS.settle_s),
        amplitude_mv=langley.amplitude_mv(record, baseline),
        slope_mv=np.zeros(len(record.leads)),  # switches off rule VI, so no slope is needed below
    )
    broken = langley.broken_rules(measured, _LANGLEY_LIMITS)
    return langley._findings(record, _LANGLEY_LIMITS, broken, baseline, slope=np.empty(0))


def _refit() -> Refit:
    """Give the method in the form that cross-validation fits again."""
    from ecgqlib.methods._martinez_fit import REFIT  # here, because it imports this module

    return REFIT
