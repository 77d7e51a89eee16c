"""`ecgq reproduce`: execute the notebooks, and gather their figures and ledger rows."""

import asyncio
import itertools
import os
import shutil
import tempfile
import time
import uuid
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from typing import Any

import nbformat
import pandas as pd
from jupyter_client.kernelspec import KernelSpecManager
from nbclient import NotebookClient
from nbclient.exceptions import CellExecutionError, CellTimeoutError, DeadKernelError

from ecgqlib._errors import ECGError
from ecgqlib._notebook_files import (
    copy_companions,
    drop_live_outputs,
    save_notebook,
    save_tagged_outputs,
)
from ecgqlib.datasets import _catalogue, _settings
from ecgqlib.notebook import _FIGURES_VARIABLE
from ecgqlib.scoring import ledger

_PACKAGE = Path(__file__).resolve().parent
# A wheel has the notebooks inside the package; a checkout has them beside it.
NOTEBOOKS = (_PACKAGE if (_PACKAGE / "notebooks").is_dir() else _PACKAGE.parent) / "notebooks"

_MAX_KERNELS = 4  # each takes a few hundred megabytes


def reproduce(out: Path) -> None:
    """Write out/notebooks and out/figures. Nothing there changes unless every notebook runs."""
    _check_writable(out)
    print("Loading the data; the first time takes longest.", flush=True)
    missing = _catalogue.missing()
    if missing:
        print(*missing.values(), "Simulated data will stand in.", sep="\n", flush=True)
        if _holds_real_results(out):
            out = out / "simulated"
    sources = sorted(NOTEBOOKS.glob("*.ipynb"))
    with tempfile.TemporaryDirectory(prefix="ecgqlib-") as scratch:
        Path(scratch, "figures").mkdir()
        copy_companions(NOTEBOOKS, Path(scratch))
        notebooks = _execute_all(sources, Path(scratch))
        for source, notebook in zip(sources, notebooks, strict=True):
            save_notebook(notebook, out / "notebooks" / source.name)
        copy_companions(NOTEBOOKS, out / "notebooks")
        shutil.copytree(Path(scratch, "figures"), out / "figures", dirs_exist_ok=True)
    _print_ledger(_gather_ledger(out / "figures"))
    print(f"\nWrote {out / 'notebooks'} and {out / 'figures'}.")
    print(f"Every row, with its note, is in {out / 'figures' / 'ledger.csv'}.")
    if missing:
        print(f"Simulated data stood in for {', '.join(missing)}, and earns no verdicts.")
        print(_catalogue.HOW_TO_GET)


def _check_writable(out: Path) -> None:
    try:
        out.mkdir(parents=True, exist_ok=True)
        tempfile.TemporaryFile(dir=out).close()
    except OSError as error:
        raise ECGError(
            f"Cannot write to {out} ({error.strerror}). Choose another --out."
        ) from error


def _holds_real_results(out: Path) -> bool:
    path = out / "figures" / "ledger.csv"
    has_verdicts = path.exists() and _read_ledger(path)["verdict"].ne("").any()
    return bool(has_verdicts) or (out / "notebooks").resolve() == NOTEBOOKS


def _execute_all(sources: list[Path], scratch: Path) -> list[Any]:
    environment = os.environ | _settings.absolute_paths()
    # The data is cached by now. One thread a kernel keeps the sums the same on every run.
    environment |= {"ECGQ_OFFLINE": "1", "OMP_NUM_THREADS": "1", "OPENBLAS_NUM_THREADS": "1"}
    environment[_FIGURES_VARIABLE] = str(scratch / "figures")
    finished = itertools.count(1)

    def run(source: Path) -> Any:
        started = time.monotonic()
        notebook = _execute(source, scratch, environment)
        save_tagged_outputs(notebook, scratch / "figures" / source.stem)
        drop_live_outputs(notebook)
        seconds = time.monotonic() - started
        print(f"  [{next(finished)}/{len(sources)}] {source.stem} ({seconds:.0f} s)", flush=True)
        return notebook

    print(f"Executing {len(sources)} notebooks.", flush=True)
    with ThreadPoolExecutor(min(os.cpu_count() or 1, _MAX_KERNELS)) as pool:
        return list(pool.map(run, sources))


def _execute(source: Path, folder: Path, environment: dict[str, str]) -> Any:
    notebook = nbformat.read(source, as_version=4)
    client = NotebookClient(notebook, timeout=900, record_timing=False, coalesce_streams=True)
    # With no folders to search, the kernel is this very Python, whatever else is registered.
    client.km = client.create_kernel_manager()
    client.km.kernel_spec_manager = KernelSpecManager(kernel_dirs=[])
    if os.name == "posix":  # a socket file needs no free port, and nobody else can listen in
        client.km.transport, client.km.ip = "ipc", str(folder / uuid.uuid4().hex[:6])
    try:
        # ZeroMQ needs a selector loop, which is not the default on Windows.
        with asyncio.Runner(loop_factory=asyncio.SelectorEventLoop) as runner:
            runner.run(client.async_execute(cwd=str(folder), env=environment))
    except (CellExecutionError, CellTimeoutError, DeadKernelError) as error:
        raise ECGError(
            f"{error}\n{source.name} failed, as shown above, so nothing was written. "
            "Undo any edit to it, or install the versions in requirements.lock."
        ) from error
    return notebook


def _read_ledger(path: Path) -> pd.DataFrame:
    return pd.read_csv(path, dtype=str, keep_default_na=False)


def _gather_ledger(figures: Path) -> pd.DataFrame:
    parts = [_read_ledger(path) for path in sorted(figures.glob("*/ledger.csv"))]
    table = pd.concat([pd.DataFrame(columns=ledger._COLUMNS), *parts])[ledger._COLUMNS]
    table.to_csv(figures / "ledger.csv", index=False, lineterminator="\n")
    return table


def _print_ledger(table: pd.DataFrame) -> None:
    """One screen: each paper's headline, which is its first row, and its count of each verdict."""
    print(f"\n{'Headline':<54}{'published':>10}{'ours':>7}  verdict")
    for row in table.drop_duplicates("paper").itertuples():
        verdict = row.verdict or "(none)"
        print(f"{row.paper!s:<10}{row.item!s:<44}{row.published!s:>10}{row.ours!s:>7}  {verdict!s}")
    if table["verdict"].ne("").any():
        print(f"\n{'All rows':<10}" + "".join(f"{verdict:>13}" for verdict in ledger._VERDICTS))
        for paper, rows in table.groupby("paper", sort=False):
            counts = (rows["verdict"].eq(verdict).sum() for verdict in ledger._VERDICTS)
            print(f"{paper!s:<10}" + "".join(f"{count:>13}" for count in counts))
