"""`ecgq lab`: copy the notebooks to the reader's own folder, and open them in JupyterLab."""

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
    """Copy the course to `folder`, and run JupyterLab there until it is shut down.

    No file in the folder is overwritten.
    """
    _copy_course(folder)
    if not find_spec("jupyterlab"):
        raise ECGError(
            "JupyterLab is not installed. Open the notebooks with an editor of your own, or run "
            f'"{sys.executable}" -m pip install jupyterlab, and then this again.'
        )
    _run_jupyterlab(folder, jupyter_options)


def _copy_course(folder: Path) -> None:
    """Copy the files that the folder lacks, and name those there that differ from this release."""
    shipped = [*files.notebooks(), *files.support_files(), *files.docs()]
    with Drafts() as drafts:
        differing = files.copy_missing(shipped, folder, drafts)
    print(f"The notebooks are in {folder.resolve() / 'notebooks'}.", flush=True)
    if differing:
        names = ", ".join(path.name for path in differing[:_NAMES_SHOWN])
        if len(differing) > _NAMES_SHOWN:
            names += f" and {len(differing) - _NAMES_SHOWN} more"
        print(
            f"Kept, though not as in this release: {names}. "
            "For a fresh copy, delete the file or name a new folder.",
            flush=True,
        )


def _run_jupyterlab(folder: Path, jupyter_options: Sequence[str]) -> None:
    """Run JupyterLab in `folder`, open at the first notebook."""
    from jupyter_server.services.kernels.kernelmanager import MappingKernelManager
    from jupyterlab.labapp import LabApp

    os.environ.update(_settings.absolute_paths())  # because the kernels start in another folder
    first_notebook = files.notebooks()[0].relative_to(files.HOME).as_posix()
    options = [
        # JupyterLab follows no link above its root, so the root holds notebooks/ and docs/.
        f"--ServerApp.root_dir={folder.resolve()}",
        f"--LabApp.default_url=/lab/tree/{first_notebook}",
    ]
    server_can_encrypt = can_encrypt() and hasattr(MappingKernelManager, "transport_encryption")
    user_has_chosen = any("transport_encryption" in option for option in jupyter_options)
    if server_can_encrypt and not user_has_chosen:
        options.append("--MappingKernelManager.transport_encryption=auto")
    LabApp.launch_instance([*options, *jupyter_options])
