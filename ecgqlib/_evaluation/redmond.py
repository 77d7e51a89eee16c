"""Redmond's masks on a whole cohort: quality measures, other readings, and the ledger."""

from dataclasses import replace

import numpy as np
import pandas as pd
from scipy.signal import butter, sosfilt, sosfilt_zi, sosfiltfilt

from ecgqlib._types import Floats, Mask, Signal
from ecgqlib.datasets import Cohort
from ecgqlib.datasets._cohort import COUNTS_PER_MV, FS_HZ
from ecgqlib.methods import redmond
from ecgqlib.methods.redmond import PRINTED, Masks, Thresholds, _Measurements
from ecgqlib.record import Record
from ecgqlib.scoring import ledger
from ecgqlib.scoring._metrics import score_table

PUBLISHED_TABLE_1 = pd.DataFrame(
    {"mean %": [98, 97, 89, 98], "SD %": [10, 19, 20, 14], "N": [112, 141, 114, 143]},
    index=["positive predictivity", "negative predictivity", "sensitivity", "specificity"],
)
_PUBLISHED_RECORDS = 4751
_MASK_NAMES = {
    "rail_percent": "rail",
    "high_frequency_percent": "high frequency",
    "low_power_percent": "low power",
}


class Measured:
    """One lead of every record, filtered once, so that any thresholds can be tried at once."""

    def __init__(self, cohort: Cohort, lead: str = "I") -> None:
        self.cohort = cohort
        # The masks treat each row on its own, so a cohort can pose as one record of many leads.
        self._stacked = Record([record[lead] for record in cohort], FS_HZ)
        self._printed = redmond._measure(self._stacked, PRINTED)

    def masks(self, limits: Thresholds = PRINTED) -> Masks:
        """A row for every record. Another rail, margin or mains frequency means measuring again."""
        slow = ("rail_mv", "rail_margin", "mains_hz")
        if any(getattr(limits, name) != getattr(PRINTED, name) for name in slow):
            return redmond.masks(self._stacked, limits)
        return redmond._decide(self._printed, limits)

    def scores(self, limits: Thresholds = PRINTED) -> Floats:
        return np.asarray((~self.masks(limits).final).mean(axis=1))

    def accepted(self, limits: Thresholds = PRINTED) -> Mask:
        return np.asarray(~self.masks(limits).final.all(axis=1))

    def quality(self) -> pd.DataFrame:
        """The five measures, by record name."""
        return pd.DataFrame(vars(redmond.quality(self.masks())), index=list(self.cohort.names))


def quality_by_lead(record: Record) -> pd.DataFrame:
    return pd.DataFrame(vars(redmond.quality(redmond.masks(record))), index=list(record.leads))


def quality_by_label(measured: Measured) -> pd.DataFrame:
    """The mean of each measure."""
    quality, good = measured.quality(), measured.cohort.labels
    groups = {"all": quality.index, "acceptable": good[good].index}
    groups["unacceptable"] = good[~good].index
    return pd.DataFrame({name: quality.loc[rows].mean() for name, rows in groups.items()})


def verdicts_by_leads(lead_i: Measured) -> pd.DataFrame:
    """Set A scores when all twelve leads have a say."""
    cohort = lead_i.cohort
    lost = np.array([redmond.masks(record).final.all(axis=1).sum() for record in cohort])
    accepted = {"never": np.ones(len(cohort), dtype=bool), "lead I is lost": lead_i.accepted()}
    accepted |= {"any lead is lost": lost < 1, "6 leads are lost": lost < 6}
    accepted["all 12 are lost"] = lost < 12
    return score_table(cohort, accepted).rename_axis(columns="reject when")


def readings(measured: Measured) -> pd.DataFrame:
    """Lead I of the cohort under each reading: what is useful, and the score as a verdict."""
    ours_per_theirs = 1 / COUNTS_PER_MV / redmond._COUNT_MV
    other_limits = {
        "our default": PRINTED,
        "margin is 1% of the whole range": replace(PRINTED, rail_margin=0.02),
        "rails at the Challenge's ±80 mV": replace(PRINTED, rail_mv=80),
        "counts are the Challenge's 5 µV": replace(
            PRINTED,
            high_counts=PRINTED.high_counts * ours_per_theirs,
            low_counts=PRINTED.low_counts * ours_per_theirs,
        ),
        "notch at 60 Hz": replace(PRINTED, mains_hz=60),
        "lengths scaled by 10/25": replace(PRINTED, min_low_s=1.2, min_useful_s=2),
    }
    finals = {name: measured.masks(limits).final for name, limits in other_limits.items()}
    for name, other in _other_band_passes(measured).items():
        finals[name] = redmond._decide(other, PRINTED).final
    accepted = {name: np.asarray(~final.all(axis=1)) for name, final in finals.items()}
    table = score_table(measured.cohort, accepted)
    table.insert(0, "useful %", [round(100 * (~final).mean(), 1) for final in finals.values()])
    return table


def _other_band_passes(measured: Measured) -> dict[str, _Measurements]:
    clipped = measured._stacked.signal.clip(-PRINTED.rail_mv, PRINTED.rail_mv)
    ours, plain = redmond._band_pass(FS_HZ), butter(4, [0.7, 33], "band", fs=FS_HZ, output="sos")
    settled = sosfilt_zi(ours)[:, None] * clipped[:, :1]

    def with_band(band: Signal) -> _Measurements:
        return replace(measured._printed, band_counts=redmond._envelope_counts(band, FS_HZ))

    return {
        "band-pass forwards only": with_band(sosfilt(ours, clipped, zi=settled)[0]),
        "Butterworth band-pass": with_band(sosfiltfilt(plain, clipped)),
    }


def ledger_rows(table_1: pd.DataFrame, measured: Measured) -> list[ledger.Row]:
    return [*_validation_rows(table_1), *_histogram_rows(measured.quality())]


def _validation_rows(ours: pd.DataFrame) -> list[ledger.Row]:
    data = "150 simulated hearts with simulated faults and Noise Stress Test noise."
    why = {
        "positive predictivity": "Our truth leaves out the second that dilation adds.",
        "negative predictivity": "Missed faults count against it.",
        "sensitivity": "It depends on the noise level that we chose.",
        "specificity": "Pacing pulses count as noise, which can mask a record whole.",
    }
    rows = []
    for measure, published in PUBLISHED_TABLE_1.iterrows():
        mean, deviation, count = ours.loc[str(measure)]
        for what, printed, value, note in (
            ("mean (%)", published["mean %"], f"{mean:.1f}", f"{data} {why[str(measure)]}"),
            ("SD (%)", published["SD %"], f"{deviation:.1f}", data),
            ("N", published["N"], f"{count:.0f}", data),
        ):
            rows.append(ledger.stand_in(f"table I, {measure}, {what}", str(printed), value, note))
    lowest = str(ours["mean %"].idxmin())
    return [*rows, ledger.stand_in("table I, lowest mean", "sensitivity", lowest, data)]


def _histogram_rows(quality: pd.DataFrame) -> list[ledger.Row]:
    data = f"Lead I of set A: {len(quality)} records of 10 s, not {_PUBLISHED_RECORDS} of 25 s."
    useful = quality["useful_percent"]
    means = quality[list(_MASK_NAMES)].mean().rename(_MASK_NAMES)
    covered = ", ".join(f"{name} {percent:.1f}%" for name, percent in means.items())

    def row(item: str, published: str, ours: object, note: str) -> ledger.Row:
        return ledger.stand_in(item, published, str(ours), f"{data} {note}")

    def records(item: str, published: int, chosen: "pd.Series[bool]", note: str) -> ledger.Row:
        printed = f"{published} ({published / _PUBLISHED_RECORDS:.0%})"
        return row(item, printed, f"{chosen.sum()} ({chosen.mean():.0%})", note)

    between = useful[(useful > 0) & (useful < 100)]
    return [
        records("records with no artefact", 1344, useful == 100, "Less time, fewer faults."),
        records(
            "records with 10 s or more unbroken",
            3506,
            quality["longest_useful_s"] >= 10,
            "Here that is the same as having no artefact.",
        ),
        records("records wholly unusable", 875, useful == 0, "One mark mid-record loses it all."),
        row(
            "useful share of the other records (%)",
            "about even",
            f"{between.min():.0f} to {between.max():.1f}",
            "The 5 s rule forbids anything under 50.",
        ),
        row(
            "mean share under the rail mask (%)",
            "19",
            f"{means['rail']:.1f}",
            "We count anything beyond ±4.95 mV.",
        ),
        row("commonest artefact", "rail", means.idxmax(), f"Mean cover: {covered}."),
        row(
            "rarest artefact",
            "low power",
            means.idxmin(),
            "A lead that is constant, on the rail or at zero, has low power throughout.",
        ),
    ]
