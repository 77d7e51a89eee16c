"""The combined detector on Holter and intensive-care windows, in folds grouped by recording."""

from collections.abc import Callable, Iterable, Iterator
from dataclasses import replace

import numpy as np
from scipy.signal import butter, sosfiltfilt

from ecgqlib import Assessment, Record
from ecgqlib._detector import assess_record
from ecgqlib._detector.models import Detector, shipped_detector
from ecgqlib.datasets import Noise
from ecgqlib.datasets._noise import load_noise
from fitting import combined
from fitting.examples import NOISE_FITTED_FROM_S, all_examples
from fitting.windows import WAVES, Window, all_windows

FOLDS = 6

Row = tuple[str, float, int]  # what is measured, its share or area, and of how many


def held_out_detectors() -> dict[str, Detector]:
    """Fit a detector for each recording, without its fold or any varied copy of that fold."""
    names = list(dict.fromkeys(window.record.name for window in all_windows()))
    detectors: dict[str, Detector] = {}
    for fold in (names[first::FOLDS] for first in range(FOLDS)):
        seen = all_examples().without(fold)
        no_beat_model = combined.fit_no_beat_model(seen)
        refit = replace(
            shipped_detector(),
            no_beat_model=no_beat_model,
            rhythm_model=combined.fit_rhythm_model(seen),
            single_lead_model=combined.fit_single_lead_model(seen, no_beat_model),
        )
        detectors |= dict.fromkeys(fold, refit)
    return detectors


def rows(detectors: dict[str, Detector]) -> Iterator[Row]:
    """Give the rows of the model card's second table."""

    def results(windows: Iterable[Window], lead: int | None = None) -> list[Assessment]:
        records = [each.record for each in windows]
        if lead is not None:
            records = [each.pick([each.leads[lead]]) for each in records]
        return [assess_record(record, detectors[record.name]) for record in records]

    def row(title: str, judged: list[Assessment], test: Callable[[Assessment], bool]) -> Row:
        return title, float(np.mean(list(map(test, judged)))), len(judged)

    def kept(result: Assessment) -> bool:
        return result.acceptable

    def rejected(result: Assessment) -> bool:
        return not result.acceptable

    def found(code: str) -> Callable[[Assessment], bool]:
        return lambda result: any(finding.code == code for finding in result.findings)

    def of_kind(kind: str) -> list[Window]:
        return [window for window in all_windows() if window.kind == kind]

    both = results(ventricular := of_kind("ventricular"))
    yield row("Ventricular, kept", both, kept)
    yield row("Ventricular, called `rhythm`", both, found("rhythm"))
    yield row("Ventricular, kept on one lead", results(ventricular, 0), kept)
    yield row("Ventricular for 5 to 10 s, kept", results(of_kind("mostly ventricular")), kept)

    both = results(usual := [each for each in of_kind("clean") if not each.premature_beats])
    yield row("Clean, called `rhythm`", both, found("rhythm"))
    first = results(usual, 0)
    yield row("Clean, called `rhythm` on one lead", first, found("rhythm"))
    yield row("Clean, rejected", both, rejected)
    premature = [each for each in of_kind("clean") if each.premature_beats]
    yield row("Clean with a premature beat, called `noise`", results(premature), found("noise"))
    many = [each for each in premature if each.premature_beats >= 3]
    yield row("Clean with three or more, rejected on one lead", results(many, 0), rejected)
    yield row("Noisy, with a finding", results(of_kind("noisy")), lambda each: bool(each.findings))
    for wave in WAVES.values():
        yield row(f"A {wave} wave, kept", results(of_kind(wave)), kept)

    noise, rng = load_noise(), np.random.default_rng(0)
    yield row("One clean lead, called `noise`", first, found("noise"))
    tense = [replace(each, record=with_muscle_noise(each.record, noise, rng)) for each in usual]
    yield row("The same with muscle noise added", results(tense, 0), found("noise"))


def with_muscle_noise(record: Record, noise: Noise, rng: np.random.Generator) -> Record:
    """Add recorded muscle noise throughout: its part above 5 Hz, at 0.1 mV rms."""
    start_s = rng.uniform(0, NOISE_FITTED_FROM_S - record.duration_s)
    muscle = noise.stretch("muscle", record.duration_s, record.fs, start_s=start_s)
    muscle = sosfiltfilt(butter(4, 5, "highpass", fs=record.fs, output="sos"), muscle)
    return record.with_signal(record.signal + 0.1 * muscle / muscle.std())
