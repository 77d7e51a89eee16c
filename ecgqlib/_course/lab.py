"""`ecgq lab`: the notebooks in a folder of the reader's own, open in JupyterLab."""

import os
import sys
from collections.abc import Sequence
from importlib.util import find_spec
from pathlib import Path

from ecgqlib._course import notebook_files as files
from ecgqlib._course.kernels import can_encrypt
from ecgqlib._drafts import Drafts
from ecgqlib._errors import ECGError
from ecgqlib.datasets import _settings

_NAMES_SHOWN = 3


def open_lab(folder: Path, jupyter_options: Sequence[str]) -> None:
    """Nothing that is there is overwritten. It returns when JupyterLab is shut down."""
    shipped = [*files.notebooks(), *files.companions(), *files.docs()]
    with Drafts() as drafts:
        kept = files.copy_absent(shipped, folder, drafts)
    print(f"The notebooks are in {folder.resolve() / 'notebooks'}.", flush=True)
    if kept:
        names = ", ".join(path.name for path in kept[:_NAMES_SHOWN])
        more = f" and {len(kept) - _NAMES_SHOWN} more" * (len(kept) > _NAMES_SHOWN)
        print(
            f"Kept, though not as in this release: {names}{more}. "
            "For a fresh copy, delete the file or name a new folder.",
            flush=True,
        )
    if not find_spec("jupyterlab"):
        raise ECGError(
            "JupyterLab is not installed. Open the notebooks with an editor of your own, or run "
            f'"{sys.executable}" -m pip install jupyterlab, and then this again.'
        )
    from jupyter_server.services.kernels.kernelmanager import MappingKernelManager
    from jupyterlab.labapp import LabApp

    os.environ.update(_settings.absolute_paths())
    # JupyterLab follows no link above its root, so that is the folder over notebooks/ and docs/.
    first = files.notebooks()[0].relative_to(files.HOME).as_posix()
    options = [
        f"--ServerApp.root_dir={folder.resolve()}",
        f"--LabApp.default_url=/lab/tree/{first}",
    ]
    knows_encryption = can_encrypt() and hasattr(MappingKernelManager, "transport_encryption")
    if knows_encryption and not any("transport_encryption" in each for each in jupyter_options):
        options.append("--MappingKernelManager.transport_encryption=auto")
    LabApp.launch_instance([*options, *jupyter_options])
