"""Squeeze eight leads into three and rebuild them; a lead unlike its rebuilt self is suspect.

Maan and colleagues, Computing in Cardiology 2011;38:289–292. Notebook 03 explains each step.
"""

from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np

from ecgqlib._errors import ECGError
from ecgqlib._leads import EIGHT_LEADS
from ecgqlib._types import Floats, PerLead, Signal
from ecgqlib.assessment import Assessment, Finding
from ecgqlib.electrodes import swap_la_ll
from ecgqlib.methods._common import check_limits, leads_of, require, with_caution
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

LEADS = EIGHT_LEADS

# Table 1: a row for each lead, and columns X (to the left), Y (down) and Z (to the back).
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
# Table 2: a row for each recorded lead, and a column for each rebuilt one.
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
KORS.flags.writeable = DIRECT.flags.writeable = False


@dataclass(frozen=True, kw_only=True)
class Thresholds:
    """Table 4, the correlation that each lead must exceed; then the limits of the swap tests."""

    i: float = -0.97
    ii: float = 0.61
    v1: float = -0.1
    v2: float = -0.5
    v3: float = 0.0
    v4: float = -0.95
    v5: float = -0.9
    v6: float = 0.37
    swapped_arms: float = -0.25
    flat_mv: float = 0.1  #: ours: one small box of ECG paper, since the paper gives no number

    def __post_init__(self) -> None:
        check_limits(self, signed=vars(self).keys() - {"flat_mv"})


PRINTED = Thresholds()


def vectorcardiogram(record: Record) -> Signal:
    """The heart vector's X, Y and Z at every sample."""
    return np.asarray(KORS.T @ _eight_leads(record).signal)


def quasi_inverse() -> Floats:
    """The 3 × 8 way back that knows only the Kors matrix."""
    return np.asarray(np.linalg.pinv(KORS), dtype=float)


def optimised_inverse(records: Iterable[Record]) -> Floats:
    """The 3 × 8 way back that rebuilds these records with the least squared error."""
    signals = [_eight_leads(record).signal for record in records]
    if not signals:
        raise ECGError("There are no records to fit the inverse to. Give at least one.")
    ecg = np.hstack(signals).T
    return np.asarray(np.linalg.lstsq(ecg @ KORS, ecg)[0], dtype=float)


def reconstruct(record: Record, matrix: Floats = DIRECT) -> Record:
    """The eight leads, rebuilt. `matrix` is `KORS @ inverse`: there and back in one step."""
    eight = _eight_leads(record)
    return eight.with_signal(_rebuilt(eight.signal, matrix))


def correlations(record: Record, matrix: Floats = DIRECT) -> PerLead:
    """Pearson's r between each of `LEADS` and its rebuilt self; NaN for a constant lead."""
    eight = _eight_leads(record).signal
    x, y = _centred(eight), _centred(_rebuilt(eight, matrix))
    with np.errstate(invalid="ignore"):
        return np.asarray(np.vecdot(x, y) / np.sqrt(np.vecdot(x, x) * np.vecdot(y, y)))


def margins(r: PerLead, limits: Thresholds = PRINTED) -> PerLead:
    """How far each correlation is above its cut-off. A constant lead gets −2, the worst."""
    return np.nan_to_num(r - _cut_offs(limits), nan=-2.0)


def suspect_ra_la(record: Record, limits: Thresholds = PRINTED) -> bool:
    """The arms are swapped if lead I runs against its rebuilt self."""
    return _runs_against_i(correlations(record), limits)


def suspect_la_ll(record: Record) -> bool:
    """The left arm and leg are swapped if swapping them back makes V2 fit better."""
    v2 = LEADS.index("V2")
    return bool(correlations(swap_la_ll(_eight_leads(record)))[v2] > correlations(record)[v2])


def suspect_ra_rl(record: Record, limits: Thresholds = PRINTED) -> bool:
    """The right arm and the neutral wire are swapped if lead II, and no other, is flat."""
    flat = np.ptp(_eight_leads(record).signal, axis=1).round(9) <= limits.flat_mv
    return bool(flat[LEADS.index("II")] and flat.sum() == 1)


def assess(record: Record, limits: Thresholds = PRINTED) -> Assessment:
    """Every lead must pass its cut-off. The score, which is our addition, is the least margin.

    A suspected swap is reported, but rejects nothing. `suspect_la_ll` errs too often to be used.
    """
    eight = _eight_leads(record)
    r = correlations(eight)
    least_margin = float(margins(r, limits).min())
    failures = _failures(eight, r, limits)
    return Assessment(
        method="maan",
        acceptable=least_margin > 0,
        score=least_margin,
        bad_leads=leads_of(record, failures),
        findings=with_caution((*failures, *_swaps(eight, r, limits)), eight.leads),
    )


def _eight_leads(record: Record) -> Record:
    """The leads that are measured. Under 2 s, a record might not hold a whole beat."""
    has_more = set(record.leads) >= set(LEADS) and record.leads != LEADS
    eight = record.pick(LEADS) if has_more else record
    require(eight, "maan", min_s=2, min_hz=50, leads=LEADS)
    return eight


def _rebuilt(eight: Signal, matrix: Floats) -> Signal:
    if np.shape(matrix) != DIRECT.shape:
        raise ECGError(f"The matrix has shape {np.shape(matrix)}. Give 8 × 8, as KORS @ inverse.")
    return np.asarray(np.transpose(matrix) @ eight)


def _centred(signal: Signal) -> Signal:
    shifted = signal - signal[:, :1]  # first, so that a constant lead becomes exactly zero
    shifted -= shifted.mean(axis=1, keepdims=True)
    return shifted


def _cut_offs(limits: Thresholds) -> PerLead:
    return np.array([getattr(limits, lead.lower()) for lead in LEADS])


def _runs_against_i(r: PerLead, limits: Thresholds) -> bool:
    return bool(r[LEADS.index("I")] < limits.swapped_arms)


def _failures(record: Record, r: PerLead, limits: Thresholds) -> list[Finding]:
    """A correlation belongs to the whole record, so each finding spans all of it."""
    found = []
    for row in np.flatnonzero(margins(r, limits) <= 0):
        lead, cut_off = LEADS[row], _cut_offs(limits)[row]
        code, what = "flat", "is flat throughout"
        if not np.isnan(r[row]):
            code = "mismatch"
            what = f"does not fit the other leads: r = {r[row]:.2f}, and must exceed {cut_off:g}"
        found.append(Finding(code, lead, 0.0, record.duration_s, f"{lead} {what}."))
    return found


def _swaps(record: Record, r: PerLead, limits: Thresholds) -> list[Finding]:
    found, end_s = [], record.duration_s
    if _runs_against_i(r, limits):
        message = "Lead I looks upside down: the arm wires may be swapped."
        found.append(Finding("swap-ra-la", None, 0.0, end_s, message))
    if suspect_ra_rl(record, limits):
        message = "Only lead II is flat: the right arm and right leg wires may be swapped."
        found.append(Finding("swap-ra-rl", None, 0.0, end_s, message))
    return found
