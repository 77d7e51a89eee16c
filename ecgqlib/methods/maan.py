"""Maan's reconstruction. A lead is suspect if it is unlike the same lead rebuilt from all eight.

Maan and colleagues, Computing in Cardiology 2011;38:289–292. Notebook 03 explains each step.

`assess` runs the whole method. `vectorcardiogram` reduces eight leads to three, and `reconstruct`
goes on from those three back to eight. `correlations` compares each lead with its rebuilt version,
and `margins` compares the correlations with their cut-offs. The three functions named `suspect_...`
test for swapped wires.
"""

from __future__ import annotations  # keeps the signatures short in help()

from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np

from ecgqlib._errors import ECGError
from ecgqlib._findings import with_caution
from ecgqlib._leads import EIGHT_LEADS
from ecgqlib._types import Floats, PerLead, Signal
from ecgqlib.assessment import Assessment, Finding
from ecgqlib.electrodes import swap_la_ll
from ecgqlib.methods._common import check_limits, leads_of, require
from ecgqlib.record import Record

__all__ = [
    "DIRECT",
    "KORS",
    "LEADS",
    "PRINTED",
    "Thresholds",
    "assess",
    "correlations",
    "margins",
    "optimised_inverse",
    "quasi_inverse",
    "reconstruct",
    "suspect_la_ll",
    "suspect_ra_la",
    "suspect_ra_rl",
    "vectorcardiogram",
]

LEADS = EIGHT_LEADS  # I, II and V1 to V6; the other four leads follow from I and II

# Table 1, the Kors matrix. It has a row for each of LEADS, and the columns X (to the left),
# Y (down) and Z (to the back).
KORS = np.array(
    [
        [0.38, -0.07, 0.11],
        [-0.07, 0.93, -0.23],
        [-0.13, 0.06, -0.43],
        [0.05, -0.02, -0.06],
        [-0.01, -0.05, -0.14],
        [0.14, 0.06, -0.20],
        [0.06, -0.17, -0.11],
        [0.54, 0.13, 0.31],
    ]
)
# Table 2, the direct reconstruction matrix. It has a row for each recorded lead, and a column for
# each rebuilt lead.
DIRECT = np.array(
    [
        [0.30, -0.02, -0.28, -0.06, 0.16, 0.37, 0.40, 0.29],
        [-0.25, 0.95, 0.09, -0.31, -0.08, 0.11, 0.08, 0.18],
        [-0.13, 0.06, 0.46, 0.74, 0.56, 0.23, -0.07, -0.14],
        [0.04, -0.01, 0.04, 0.14, 0.15, 0.12, 0.06, 0.03],
        [0.00, -0.04, 0.14, 0.30, 0.24, 0.12, 0.01, -0.04],
        [0.08, 0.09, 0.11, 0.36, 0.41, 0.35, 0.20, 0.10],
        [0.07, -0.16, 0.10, 0.36, 0.30, 0.18, 0.06, -0.02],
        [0.39, 0.20, -0.58, -0.56, -0.11, 0.38, 0.58, 0.50],
    ]
)
KORS.flags.writeable = False
DIRECT.flags.writeable = False

_WORST_MARGIN = -2.0  # that of a correlation of −1 against a cut-off of 1
_MIN_DURATION_S = 2  # a shorter record might not hold a whole beat


@dataclass(frozen=True, kw_only=True)
class Thresholds:
    """The cut-off of each lead, and the limits of the tests for swapped wires.

    Parameters
    ----------
    i, ii, v1, v2, v3, v4, v5, v6 : float, optional
        The correlation with its rebuilt version that each lead must exceed. The defaults are those
        printed in Table 4.
    swapped_arms : float, default -0.25
        If lead I's correlation is below this, the arm wires may be swapped (section 3.3).
    flat_mv : float, default 0.1
        In `suspect_ra_rl`, a lead is flat if its range is at most this many millivolts. The paper
        gives no number, so we use one small box of ECG paper.

    Raises
    ------
    ECGError
        If a value is not finite, or `flat_mv` is negative.

    Examples
    --------
    The printed cut-off of lead I lets swapped arm wires pass. A higher one rejects them:

    >>> from ecgqlib.datasets import simulate
    >>> from ecgqlib.electrodes import swap_ra_la
    >>> swapped = swap_ra_la(simulate(seed=3))
    >>> assess(swapped, Thresholds()).acceptable
    True
    >>> assess(swapped, Thresholds(i=-0.25)).acceptable
    False
    """

    i: float = -0.97
    ii: float = 0.61
    v1: float = -0.1
    v2: float = -0.5
    v3: float = 0.0
    v4: float = -0.95
    v5: float = -0.9
    v6: float = 0.37
    swapped_arms: float = -0.25
    flat_mv: float = 0.1

    def __post_init__(self) -> None:
        correlation_names = vars(self).keys() - {"flat_mv"}
        check_limits(self, signed=correlation_names)


PRINTED = Thresholds()


def assess(record: Record, limits: Thresholds = PRINTED) -> Assessment:
    """Judge an ECG by how well each lead agrees with its reconstruction.

    The heart's signal has about three dimensions, so eight good leads can be reduced to three and
    rebuilt with little loss. The record is acceptable if every lead's correlation with its rebuilt
    version is above that lead's cut-off.

    Parameters
    ----------
    record : Record
        It must have leads I, II and V1 to V6, for at least 2 s, sampled at 50 Hz or more, with no
        missing samples. Other leads are ignored.
    limits : Thresholds, optional
        By default, the paper's cut-offs.

    Returns
    -------
    Assessment
        The verdict, with a finding for each lead that fails and for each suspected swap of wires.
        The score is the smallest of the `margins`, and is above 0 for an acceptable record.

    Raises
    ------
    ECGError
        If the record lacks one of the eight leads, is too short, has too low a sampling rate, or
        has missing samples.

    Notes
    -----
    Where the paper leaves a choice, we read it as follows. Notebook 03 tries other readings.

    - A constant lead fails. It has no correlation, so it is not above its cut-off.
    - The signal is not filtered, because the paper mentions no filter.
    - The cut-offs have the signs printed in Table 4, although lead II's 0.61 rejects many
      acceptable records.
    - For the test of the right arm and right leg wires, a flat lead has a range of 0.1 mV or less.

    We depart from the paper in two ways:

    - The score and the findings are our additions. A suspected swap is reported, but does not
      change the verdict.
    - The paper's test of the left arm and left leg wires is wrong too often, so we do not use it
      here. It is available as `suspect_la_ll`.

    A fault in one lead spreads into the other rebuilt leads. So the lead that fails is not always
    the one with the fault.

    Examples
    --------
    >>> from ecgqlib.datasets import Fault, add_fault, simulate
    >>> record = add_fault(simulate(), Fault("flat", "V4", start=0, end=10))
    >>> print(assess(record))
    maan: unacceptable (score -2.00)
      V4 is flat throughout.
    """
    eight_leads = _eight_leads(record)
    r = correlations(eight_leads)
    least_margin = float(margins(r, limits).min())
    failures = _failure_findings(eight_leads, r, limits)
    swaps = _swap_findings(eight_leads, r, limits)
    return Assessment(
        method="maan",
        acceptable=least_margin > 0,
        score=least_margin,
        bad_leads=leads_of(record, failures),
        findings=with_caution(failures + swaps, eight_leads.leads),
    )


def vectorcardiogram(record: Record) -> Signal:
    """Reduce the eight leads to the three of a vectorcardiogram, with the Kors matrix (Table 1).

    Parameters
    ----------
    record : Record
        The ECG. It must meet the needs of `assess`.

    Returns
    -------
    array of float, shape (3, samples)
        The heart vector in millivolts: X (to the left), Y (down) and Z (to the back).

    Examples
    --------
    >>> from ecgqlib.datasets import simulate
    >>> x, y, z = vectorcardiogram(simulate())
    >>> print(x.max().round(1), y.max().round(1))  # the R wave points left and down
    0.8 1.0
    """
    return np.asarray(KORS.T @ _eight_leads(record).signal)


def quasi_inverse() -> Floats:
    """Compute the pseudo-inverse of the Kors matrix, which turns X, Y and Z back into eight leads.

    This is the first of the two inverses in section 2. It needs no ECGs to learn from.

    Returns
    -------
    array of float, shape (3, 8)
        A row for each of X, Y and Z, and a column for each of `LEADS`.

    Examples
    --------
    >>> from ecgqlib.datasets import simulate
    >>> correlations(simulate(), KORS @ quasi_inverse()).round(1)
    array([0.9, 1. , 0.7, 0.8, 1. , 1. , 0.5, 1. ])
    """
    return np.asarray(np.linalg.pinv(KORS), dtype=float)


def optimised_inverse(records: Iterable[Record]) -> Floats:
    """Fit the matrix that turns X, Y and Z back into eight leads with the least squared error.

    This is the second of the two inverses in section 2. The paper fitted it to 180 ECGs, and
    multiplied the Kors matrix by it to get `DIRECT` (Table 2).

    Parameters
    ----------
    records : iterable of Record
        The ECGs to fit it to: one or more. Each must meet the needs of `assess`.

    Returns
    -------
    array of float, shape (3, 8)
        A row for each of X, Y and Z, and a column for each of `LEADS`.

    Examples
    --------
    Fit it to three ECGs, and then rebuild a fourth:

    >>> from ecgqlib.datasets import simulate
    >>> inverse = optimised_inverse([simulate(seed=seed) for seed in (1, 2, 3)])
    >>> correlations(simulate(seed=4), KORS @ inverse).round(1)
    array([0.9, 1. , 1. , 0.9, 1. , 1. , 1. , 1. ])
    """
    signals = [_eight_leads(record).signal for record in records]
    if not signals:
        raise ECGError("There are no records to fit the inverse to. Give at least one.")
    ecg = np.hstack(signals).T  # a row for each sample, as in the paper
    vcg = ecg @ KORS
    inverse, *_ = np.linalg.lstsq(vcg, ecg)
    return np.asarray(inverse, dtype=float)


def reconstruct(record: Record, matrix: Floats = DIRECT) -> Record:
    """Rebuild the eight leads by way of the vectorcardiogram.

    Parameters
    ----------
    record : Record
        The ECG. It must meet the needs of `assess`.
    matrix : array of float, shape (8, 8), optional
        `KORS @ inverse`, which goes to the vectorcardiogram and back in one step. By default,
        the paper's `DIRECT` (Table 2).

    Returns
    -------
    Record
        The rebuilt leads, in the order of `LEADS`.

    Examples
    --------
    >>> from ecgqlib.datasets import simulate
    >>> record = simulate()
    >>> rebuilt = reconstruct(record)
    >>> print(record["II"].max().round(1), rebuilt["II"].max().round(1))
    1.2 1.1
    """
    eight_leads = _eight_leads(record)
    return eight_leads.with_signal(_rebuilt(eight_leads.signal, matrix))


def correlations(record: Record, matrix: Floats = DIRECT) -> PerLead:
    """Correlate each of the eight leads with its rebuilt version.

    Parameters
    ----------
    record : Record
        The ECG. It must meet the needs of `assess`.
    matrix : array of float, shape (8, 8), optional
        The reconstruction matrix, as for `reconstruct`.

    Returns
    -------
    array of float, shape (8,)
        Pearson's r for each of `LEADS`, from −1 to 1. It is NaN for a constant lead.

    Examples
    --------
    >>> from ecgqlib.datasets import simulate
    >>> correlations(simulate()).round(2)
    array([0.99, 1.  , 0.98, 0.97, 0.98, 0.98, 0.99, 0.99])
    """
    signal = _eight_leads(record).signal
    recorded = _centred(signal)
    rebuilt = _centred(_rebuilt(signal, matrix))
    products = np.vecdot(recorded, rebuilt)
    lengths = np.sqrt(np.vecdot(recorded, recorded) * np.vecdot(rebuilt, rebuilt))
    with np.errstate(invalid="ignore"):  # a constant lead gives 0 / 0
        return np.asarray(products / lengths)


def margins(r: PerLead, limits: Thresholds = PRINTED) -> PerLead:
    """Measure how far each lead's correlation is above its cut-off (Table 4).

    Parameters
    ----------
    r : array of float, shape (8,) or (records, 8)
        The result of `correlations`.
    limits : Thresholds, optional
        By default, the paper's cut-offs.

    Returns
    -------
    array of float, of the same shape
        The correlation minus the cut-off. A lead passes if this is above 0. A constant lead gets
        −2, the worst value.

    Examples
    --------
    A correlation of 0.5 is enough for every lead but II:

    >>> margins(np.full(8, 0.5))
    array([ 1.47, -0.11,  0.6 ,  1.  ,  0.5 ,  1.45,  1.4 ,  0.13])
    """
    return np.nan_to_num(r - _cut_offs(limits), nan=_WORST_MARGIN)


def suspect_ra_la(record: Record, limits: Thresholds = PRINTED) -> bool:
    """Tell whether the right arm and left arm wires seem to be swapped (section 3.3).

    That swap turns lead I upside down, so its correlation with the rebuilt lead becomes negative.

    Parameters
    ----------
    record : Record
        The ECG. It must meet the needs of `assess`.
    limits : Thresholds, optional
        It uses only `swapped_arms`.

    Returns
    -------
    bool
        True if lead I's correlation is below `limits.swapped_arms`.

    Examples
    --------
    >>> from ecgqlib.datasets import simulate
    >>> from ecgqlib.electrodes import swap_ra_la
    >>> record = simulate(seed=3)
    >>> suspect_ra_la(record), suspect_ra_la(swap_ra_la(record))
    (False, True)
    """
    return _lead_i_is_inverted(correlations(record), limits)


def suspect_la_ll(record: Record) -> bool:
    """Tell whether the left arm and left leg wires seem to be swapped (section 3.3).

    The test swaps the two wires in software, and looks at V2. It is weak: in the paper, it was
    right for only 72% of the Challenge's records.

    Parameters
    ----------
    record : Record
        The ECG. It must meet the needs of `assess`.

    Returns
    -------
    bool
        True if V2 agrees better with its rebuilt version after the swap.

    Examples
    --------
    >>> from ecgqlib.datasets import simulate
    >>> from ecgqlib.electrodes import swap_la_ll
    >>> record = reconstruct(simulate())  # an ECG that suits the matrix
    >>> suspect_la_ll(record), suspect_la_ll(swap_la_ll(record))
    (False, True)
    """
    v2_row = LEADS.index("V2")
    r_as_recorded = correlations(record)
    r_after_swap = correlations(swap_la_ll(_eight_leads(record)))
    return bool(r_after_swap[v2_row] > r_as_recorded[v2_row])


def suspect_ra_rl(record: Record, limits: Thresholds = PRINTED) -> bool:
    """Tell whether the right arm and right leg (neutral) wires seem to be swapped (section 4).

    After that swap, lead II measures from one leg to the other, so it is almost flat.

    Parameters
    ----------
    record : Record
        The ECG. It must meet the needs of `assess`.
    limits : Thresholds, optional
        It uses only `flat_mv`.

    Returns
    -------
    bool
        True if lead II is flat, and none of the other seven leads is.

    Examples
    --------
    >>> from ecgqlib.datasets import simulate
    >>> from ecgqlib.electrodes import swap_ra_rl
    >>> record = simulate()
    >>> suspect_ra_rl(record), suspect_ra_rl(swap_ra_rl(record))
    (False, True)
    """
    # Rounded, or floating-point error could put a range of exactly 0.1 over a limit of 0.1.
    range_mv = np.ptp(_eight_leads(record).signal, axis=1).round(9)
    is_flat = range_mv <= limits.flat_mv
    return bool(is_flat[LEADS.index("II")] and is_flat.sum() == 1)


def _eight_leads(record: Record) -> Record:
    """Pick `LEADS` in their order, and refuse a record that the method cannot judge."""
    has_all_eight = set(record.leads) >= set(LEADS)
    if has_all_eight and record.leads != LEADS:
        record = record.pick(LEADS)
    require(record, "maan", min_s=_MIN_DURATION_S, min_hz=50, leads=LEADS)
    return record


def _rebuilt(signal: Signal, matrix: Floats) -> Signal:
    """Multiply the samples of the eight leads by a reconstruction matrix."""
    if np.shape(matrix) != DIRECT.shape:
        raise ECGError(f"The matrix has shape {np.shape(matrix)}. Give 8 × 8, as KORS @ inverse.")
    return np.asarray(np.transpose(matrix) @ signal)


def _centred(signal: Signal) -> Signal:
    """Subtract each lead's mean."""
    # The mean has a rounding error. Starting from the first sample makes a constant lead exactly 0.
    shifted = signal - signal[:, :1]
    return np.asarray(shifted - shifted.mean(axis=1, keepdims=True))


def _cut_offs(limits: Thresholds) -> PerLead:
    """List the cut-offs in the order of `LEADS`."""
    return np.array([getattr(limits, lead.lower()) for lead in LEADS])


def _lead_i_is_inverted(r: PerLead, limits: Thresholds) -> bool:
    """Tell whether lead I's correlation is low enough to suggest swapped arm wires."""
    return bool(r[LEADS.index("I")] < limits.swapped_arms)


def _failure_findings(record: Record, r: PerLead, limits: Thresholds) -> list[Finding]:
    """Describe each lead that is not above its cut-off.

    A correlation is taken over the whole record, so each finding spans all of it.
    """
    cut_offs = _cut_offs(limits)
    findings = []
    for row in np.flatnonzero(margins(r, limits) <= 0):
        lead = LEADS[row]
        if np.isnan(r[row]):
            code = "flat"
            message = f"{lead} is flat throughout."
        else:
            code = "mismatch"
            message = (
                f"{lead} does not fit the other leads: r = {r[row]:.2f}, "
                f"and must exceed {cut_offs[row]:g}."
            )
        findings.append(Finding(code, lead, 0.0, record.duration_s, message))
    return findings


def _swap_findings(record: Record, r: PerLead, limits: Thresholds) -> list[Finding]:
    """Describe each suspected swap of wires."""
    findings = []
    if _lead_i_is_inverted(r, limits):
        message = "Lead I looks upside down: the arm wires may be swapped."
        findings.append(Finding("swap-ra-la", None, 0.0, record.duration_s, message))
    if suspect_ra_rl(record, limits):
        message = "Only lead II is flat: the right arm and right leg wires may be swapped."
        findings.append(Finding("swap-ra-rl", None, 0.0, record.duration_s, message))
    return findings
