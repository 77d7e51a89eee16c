"""One score, ζ: each lead should repeat itself, and resemble lead I.

Martínez-Tabares and colleagues, IEEE EMBC 2012. Notebook 04 explains each step.
"""

import sys
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike
from scipy.fft import irfft, next_fast_len, rfft

from ecgqlib._leads import STANDARD_LEADS
from ecgqlib._types import Floats, Mask, PerLead, Signal
from ecgqlib.assessment import Assessment, Finding
from ecgqlib.methods import langley
from ecgqlib.methods._common import check_limits, leads_of, require, with_caution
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
    """The working reading. Its `min_zeta` is ours: the most accurate on set A, in steps of 0.01."""

    min_zeta: float = 0.33
    rotate: bool = True  #: turn the pattern to its best fit, or compare it at zero lag
    absolute: bool = True  #: drop the sign of each correlation with lead I
    sigma_across_leads: bool = True  #: or across seconds
    conditions_reject: bool = False  #: or they are only reported
    autocorrelate: bool = False  #: compare each second with itself, and with no pattern
    any_lag: bool = False  #: take each correlation with lead I at the lag where it is strongest

    def __post_init__(self) -> None:
        check_limits(self)


WORKING = Thresholds()
PRINTED = Thresholds(min_zeta=0.8, rotate=False, absolute=False)
# The printed threshold works under this reading. It was picked from many, because it does.
AUTOCORRELATION = Thresholds(min_zeta=0.8, autocorrelate=True, any_lag=True)

# The paper's conditions are Langley's first four rules, less the clause on several small leads.
_LANGLEY_LIMITS = langley.Thresholds(low_mv=0, high_mv=sys.float_info.max)


def pearson(first: Floats, second: Floats) -> Floats:
    """Equation 2, along the last axis. A constant signal correlates with nothing: it gives 0."""
    return np.asarray(np.vecdot(_standardised(first), _standardised(second)))


def _standardised(samples: Floats) -> Floats:
    """Mean 0 and length 1, so that a dot product is a correlation."""
    mean = samples.mean(axis=-1, keepdims=True)
    centred = samples - mean
    length = np.sqrt(np.vecdot(centred, centred))[..., None]
    varies = length > 1e-9 * np.abs(mean)  # by more than the mean's rounding error
    centred *= 1 / np.where(varies, length, np.inf)
    return np.asarray(centred)


def _seconds(record: Record) -> Floats:
    """The samples as (lead, second, sample). A last part of a second is left out."""
    width = round(record.fs)
    count = record.signal.shape[1] // width
    return record.signal[:, : count * width].reshape(len(record.leads), count, width)


def pattern_correlations(record: Record, *, rotate: bool = True) -> Floats:
    """The terms of equation 4, as (lead, second)."""
    seconds = _standardised(_seconds(record))
    if not rotate:
        return np.asarray(np.vecdot(seconds, seconds[:, :1]))
    spectra = rfft(seconds)  # gives the correlation with every rotation of the first second at once
    spectra *= spectra[:, :1].conj()
    return np.asarray(irfft(spectra, seconds.shape[-1]).max(axis=-1))


def lead_correlations(record: Record, *, any_lag: bool = False) -> PerLead:
    """The terms of equation 5: each lead against lead I, over the whole record."""
    if not any_lag:
        return pearson(record["I"], record.signal)
    padded = next_fast_len(2 * record.signal.shape[1], real=True)  # so that no lag wraps round
    spectra = rfft(_standardised(record.signal), padded)
    by_lag = irfft(spectra * spectra[record._row("I")].conj(), padded)
    return np.asarray(by_lag[np.arange(len(by_lag)), np.abs(by_lag).argmax(axis=1)])


def _terms(record: Record, limits: Thresholds) -> tuple[Floats, Floats, Floats]:
    """φ, χ and σ."""
    if limits.autocorrelate:
        seconds = _standardised(_seconds(record))
        pattern = np.vecdot(seconds, seconds).round()  # 1, or 0 for a flat second
    else:
        pattern = pattern_correlations(record, rotate=limits.rotate)
    with_i = lead_correlations(record, any_lag=limits.any_lag)
    phi = pattern.mean(axis=(-2, -1))
    chi = (np.abs(with_i) if limits.absolute else with_i).mean(axis=-1)
    sigma = pattern.std(axis=-2 if limits.sigma_across_leads else -1).mean(axis=-1)
    return phi, chi, sigma


def zeta(phi: ArrayLike, chi: ArrayLike, sigma: ArrayLike) -> Floats:
    """Equation 3, held within the range that the paper gives it."""
    return np.asarray(np.clip(np.add(phi, chi) / 2 - np.asarray(sigma), 0, 1))


def _conditions(record: Record, baseline: Signal) -> dict[str, Mask]:
    """For each of Langley's rules, the leads that break it. The last two are switched off."""
    measured = langley.Measurements(
        flat_s=langley.longest_flat_s(record),
        saturated_s=langley.longest_saturated_s(record, _LANGLEY_LIMITS.saturation_mv),
        drift_mv=langley.drift_mv(baseline, record.fs, _LANGLEY_LIMITS.settle_s),
        amplitude_mv=langley.amplitude_mv(record, baseline),
        slope_mv=np.zeros(len(record.leads)),
    )
    return langley.broken_rules(measured, _LANGLEY_LIMITS)


def assess(record: Record, limits: Thresholds = WORKING) -> Assessment:
    """The score is ζ. `PRINTED` and `AUTOCORRELATION` are two readings at the paper's 0.8."""
    record = _twelve_leads(record)
    phi, chi, sigma = _terms(record, limits)
    score = float(zeta(phi, chi, sigma))
    findings = _condition_findings(record)
    acceptable = score >= limits.min_zeta and not (limits.conditions_reject and findings)
    if score < limits.min_zeta:
        message = (
            f"The leads repeat or agree too little: ζ is {score:.3f}, under {limits.min_zeta:g} "
            f"(φ {phi:.2f}, χ {chi:.2f}, σ {sigma:.2f})."
        )
        findings = (Finding("low-correlation", None, 0.0, record.duration_s, message), *findings)
    return Assessment(
        method="martinez",
        acceptable=acceptable,
        score=score,
        bad_leads=leads_of(record, findings),
        findings=with_caution(findings, record.leads),
        fitted_to="set A" if limits.min_zeta == WORKING.min_zeta else None,
    )


def _refit() -> Refit:
    """Give the method in the form that cross-validation fits again."""
    from ecgqlib.methods._martinez_fit import REFIT  # here, because it imports this module

    return REFIT


def _twelve_leads(record: Record) -> Record:
    """The standard leads alone: any other channel, and any gap in it, is ignored."""
    if set(record.leads) > set(STANDARD_LEADS):
        record = record.pick(STANDARD_LEADS)
    min_s = _LANGLEY_LIMITS.settle_s + 1
    require(record, "martinez", min_s=min_s, min_hz=100, leads=STANDARD_LEADS)
    return record


def _condition_findings(record: Record) -> tuple[Finding, ...]:
    baseline = langley.baseline_mv(record)
    broken = _conditions(record, baseline)
    return langley._findings(record, _LANGLEY_LIMITS, broken, baseline, slope=np.empty(0))
