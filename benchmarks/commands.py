"""Time and memory of the `ecgq` command, and of scoring many files, from start to exit."""

import os
import subprocess
import sys
import tempfile
import time
from collections.abc import Sequence
from contextlib import suppress
from pathlib import Path

import edfio
import numpy as np
import psutil
import wfdb

from ecgqlib import Record
from ecgqlib.datasets import Fault, _catalogue, _settings, add_fault, simulate
from ecgqlib.datasets._challenge import load_real

ECGQ = ("-m", "ecgqlib")
SCORE_FILES = """
import sys, pandas as pd, ecgqlib as eq
table = pd.read_csv("labels.csv").set_index("record")
cohort = eq.read_cohort("cohort", table["label"], table["person"])
methods = {"ours": "combined", "bSQI": lambda record: eq.sqi.bsqi(record).min()}
eq.compare(methods, cohort, against="bSQI").to_csv(sys.argv[1])
"""


def save_wfdb(path: Path, record: Record) -> None:
    count = len(record.leads)
    wfdb.wrsamp(
        path.name, record.fs, ["mV"] * count, list(record.leads),
        d_signal=np.round(record.signal.T * 200).astype(np.int16), fmt=["16"] * count,
        adc_gain=[200] * count, baseline=[0] * count, write_dir=path.parent,
    )  # fmt: skip


def save_long(path: Path, hours: float) -> None:
    """Twelve simulated minutes with three faults in them, repeated, as WFDB and as EDF."""
    piece = simulate(duration_s=720, fs=250).pick(["I", "II", "V2"])
    faults = [Fault("spikes", "I", 100, 104), Fault("mains", "V2", 300, 330)]
    for fault in faults + [Fault("noise", lead, 500, 560, size=1.0) for lead in piece.leads]:
        piece = add_fault(piece, fault)
    record = piece.with_signal(np.tile(piece.signal, round(hours * 5)))
    save_wfdb(path, record)
    channels = [
        edfio.EdfSignal(record[lead], record.fs, label=f"ECG {lead}", physical_dimension="mV")
        for lead in record.leads
    ]
    edfio.Edf(channels).write(path.with_suffix(".edf"))


def save_set_a(folder: Path) -> None:
    """Once in `many/0`, and nine more times beside it as links."""
    (folder / "many/0").mkdir(parents=True)
    for record in load_real("a"):
        save_wfdb(folder / "many/0" / record.name, record)
    for copy in range(1, 10):
        (folder / f"many/{copy}").mkdir()
        for path in (folder / "many/0").iterdir():
            (folder / f"many/{copy}" / path.name).hardlink_to(path)


def link_cohort(folder: Path, copies: int) -> None:
    """Give each file of set A more names, in `cohort`, and list their labels and groups."""
    (folder / "cohort").mkdir()
    labels = load_real("a").labels
    lines = ["record,label,person"]
    for header in sorted((folder / "many/0").glob("*.hea")):
        signal = header.with_suffix(".dat")
        (folder / "cohort" / signal.name).hardlink_to(signal)
        for copy in range(copies):
            name = f"{header.stem}_{copy}"
            text = header.read_text().replace(header.stem, name, 1)
            (folder / f"cohort/{name}.hea").write_text(text)
            lines.append(f"{name},{int(labels.get(header.stem, 0))},{header.stem}")
    (folder / "labels.csv").write_text("\n".join(lines))


def run(folder: Path, arguments: str, program: Sequence[str] = ECGQ) -> tuple[float, float]:
    """Seconds, and the peak of the resident MiB of all its processes together."""
    started, peak = time.perf_counter(), 0
    environment = os.environ | _settings.absolute_paths()
    command = [sys.executable, *program, *arguments.split()]
    process = psutil.Popen(
        command, cwd=folder, env=environment, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL
    )
    while process.poll() is None:
        with suppress(psutil.Error):  # a child may end while it is looked at
            family = [process, *process.children(recursive=True)]
            peak = max(peak, sum(member.memory_info().rss for member in family))
        time.sleep(min(0.005 + (time.perf_counter() - started) / 100, 0.2))
    if process.returncode not in (0, 1):
        sys.exit(f"ecgq {arguments} exited with {process.returncode}.")
    return time.perf_counter() - started, peak / 2**20


def main(folder: Path) -> None:
    def row(what: str, arguments: str, repeats: int = 1) -> float:
        seconds, mib = sorted(run(folder, arguments) for _ in range(repeats))[repeats // 2]
        print(f"| {what} | {seconds:.2f} | {mib:.0f} |", flush=True)
        return seconds

    if missing := _catalogue.missing():
        sys.exit(_catalogue.explanation(missing.values()))
    save_set_a(folder)
    print("| Run | Seconds | Peak MiB |\n|---|--:|--:|")
    row("`reproduce`, with the data cached", "reproduce --out results")
    row("`--help`", "--help", repeats=5)
    row("`check`, one WFDB record", "check many/0/1005639.hea", repeats=5)
    few = row("`check`, 1,000 WFDB records", "check many/0 --output few.csv")
    many = row("`check`, 10,000", "check many --output many.csv")
    two = row("`check --jobs 2`, 10,000", "check many --output two.csv --jobs 2")
    row(
        "`check --resume --report` on those rows",
        "check many --output two.csv --resume --report r.html",
    )
    link_cohort(folder, copies=20)
    seconds, mib = run(folder, "scores.csv", ("-c", SCORE_FILES))
    if not (folder / "scores.csv").exists():
        sys.exit("Scoring the files failed.")
    print(f"| `read_cohort` and `compare`, 20,000 files | {seconds:.2f} | {mib:.0f} |", flush=True)
    for name, hours in (("tenth", 2.4), ("day", 24)):
        save_long(folder / name, hours)
        for form, suffix in (("WFDB", "hea"), ("EDF", "edf")):
            what = f"`check --report`, {hours:g} simulated hours of {form}, 3 leads, 250 Hz"
            row(what, f"check {name}.{suffix} --report long.html")
    if (folder / "many.csv").read_bytes() != (folder / "two.csv").read_bytes():
        sys.exit("Two jobs gave other rows than one.")
    print(f"\nTen times the files take {many / few:.1f} times as long.", end=" ")
    print(f"Two jobs are {many / two:.2f} times as fast as one, with the same rows.")


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        main(Path(scratch))
