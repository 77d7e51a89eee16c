"""The ECGQ_ environment variables. They are read at each use, so a notebook can set them."""

import os
from pathlib import Path

import platformdirs

PHYSIONET = "https://physionet.org/files"
OPEN_DATA = "https://physionet-open.s3.amazonaws.com"  # PhysioNet's own mirror, and much faster


def data_folder() -> Path | None:
    folder = os.environ.get("ECGQ_DATA")
    return Path(folder).expanduser().resolve() if folder else None


def cache_folder() -> Path:
    folder = os.environ.get("ECGQ_CACHE") or platformdirs.user_cache_dir("ecgqlib", False)
    return Path(folder).expanduser().resolve()


def mirror() -> str | None:
    return os.environ.get("ECGQ_MIRROR", "").rstrip("/") or None


def offline() -> bool:
    return os.environ.get("ECGQ_OFFLINE", "").lower() not in ("", "0", "false", "no")


def absolute_paths() -> dict[str, str]:
    """The folder settings for a kernel, which starts in another folder than its parent."""
    data = data_folder()
    return {"ECGQ_CACHE": str(cache_folder()), "ECGQ_DATA": str(data) if data else ""}
