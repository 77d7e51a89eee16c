"""Time and memory of `ecgq check` on simulated recordings: long ones, and many. Unix only."""

import os
import subprocess
import sys
import tempfile
import time
from concurrent.futures import ProcessPoolExecutor
from multiprocessing import get_context
from pathlib import Path

FS = 250
LEADS = ["I", "II", "V2"]
HOURS = (2.4, 24)
FILE_COUNTS = (1_000, 10_000)


def write_recordings(folder: Path) -> None:
    import edfio
    import numpy as np
    import wfdb

    from ecgqlib.datasets import Fault, add_fault, simulate

    def save_wfdb(name: str, signal: np.ndarray, leads: list[str], fs: float) -> None:
        count = len(leads)
        wfdb.wrsamp(
            name, fs, ["mV"] * count, leads, d_signal=np.round(signal.T * 200).astype(np.int16),
            fmt=["16"] * count, adc_gain=[200] * count, baseline=[0] * count, write_dir=folder,
        )  # fmt: skip

    # Twelve minutes with three faults in them, repeated.
    piece = simulate(duration_s=720, fs=FS).pick(LEADS)
    piece = add_fault(piece, Fault("spikes", "I", 100, 104))
    piece = add_fault(piece, Fault("mains", "V2", 300, 330))
    for lead in LEADS:
        piece = add_fault(piece, Fault("noise", lead, 500, 560, size=1.0))
    for hours in HOURS:
        signal = np.tile(piece.signal, round(hours * 5))
        name = f"{hours * 60:.0f}min"
        save_wfdb(name, signal, LEADS, FS)
        channels = [
            edfio.EdfSignal(row, FS, label=f"ECG {lead}", physical_dimension="mV")
            for lead, row in zip(LEADS, signal, strict=True)
        ]
        edfio.Edf(channels).write(folder / f"{name}.edf")

    short = add_fault(simulate(), Fault("noise", "V1", 2, 5))
    save_wfdb("short", short.signal, list(short.leads), short.fs)
    for count in FILE_COUNTS:
        for index in range(count):
            (home := folder / f"{count}" / f"{index:05}").mkdir(parents=True)
            for name in ("short.hea", "short.dat"):
                (home / name).hardlink_to(folder / name)


def measure(what: str, folder: Path, *arguments: str) -> None:
    """CPU time is of all the processes, and memory is the peak of the largest."""
    started = time.perf_counter()
    process = subprocess.Popen(
        [sys.executable, "-m", "ecgqlib", "check", *arguments],
        cwd=folder, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL,
    )  # fmt: skip
    _, status, usage = os.wait4(process.pid, 0)
    wall_s, cpu_s = time.perf_counter() - started, usage.ru_utime + usage.ru_stime
    process.returncode = os.waitstatus_to_exitcode(status)
    if process.returncode not in (0, 1):
        sys.exit(f"ecgq check {' '.join(arguments)} exited with {process.returncode}.")
    peak_mib = usage.ru_maxrss / (2**20 if sys.platform == "darwin" else 2**10)
    print(f"| {what} | {wall_s:.2f} | {cpu_s:.2f} | {peak_mib:.0f} |", flush=True)


def main(folder: Path) -> None:
    # Written by another process, because a child's peak memory starts at its parent's.
    with ProcessPoolExecutor(1, get_context("spawn")) as pool:
        pool.submit(write_recordings, folder).result()
    print("| Run | Wall, s | CPU, s | Peak, MiB |\n|---|---|---|---|")
    measure("`--help`", folder, "--help")
    measure("One WFDB record: 10 s, 12 leads, 500 Hz", folder, "short.hea")
    for form, suffix in (("WFDB", "hea"), ("EDF", "edf")):
        for hours in HOURS:
            what = f"{form}: {hours:g} h, 3 leads, {FS} Hz, with `--report`"
            measure(what, folder, f"{hours * 60:.0f}min.{suffix}", "--report", "long.html")
    for count in FILE_COUNTS:
        what = f"{count:,} of the 10 s records, `--jobs 2 --output`"
        measure(what, folder, f"{count}", "--jobs", "2", "--output", f"{count}.jsonl")
    for count in FILE_COUNTS:
        flags = ["--output", f"{count}.jsonl", "--resume", "--report", f"{count}.html"]
        measure(f"`--resume --report` on those {count:,} rows", folder, f"{count}", *flags)


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        main(Path(scratch))
