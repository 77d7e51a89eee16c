"""The ECGQ_ environment variables. They are read at each use, so a notebook can set them."""

import os
from pathlib import Path

import platformdirs

PHYSIONET = "https://physionet.org/files"
OPEN_DATA = "https://physionet-open.s3.amazonaws.com"  # PhysioNet's own mirror, and much faster
# The wearable recordings' addresses name one commit, so their files cannot change.
_WEARABLE_COMMIT = "ae52482ca206d270493d5a6493c5bf0ea1123cd8"
WEARABLE_FILES = f"https://raw.githubusercontent.com/kalouskova/DP/{_WEARABLE_COMMIT}/data"
WEARABLE_PAGE = f"https://github.com/kalouskova/DP/tree/{_WEARABLE_COMMIT}/data"  # for a browser


def data_folder() -> Path | None:
    """Give the folder that ECGQ_DATA names, or None if it is not set."""
    folder = os.environ.get("ECGQ_DATA")
    return Path(folder).expanduser().resolve() if folder else None


def cache_folder() -> Path:
    """Give the folder that ECGQ_CACHE names, or else the user's usual cache folder."""
    folder = os.environ.get("ECGQ_CACHE") or platformdirs.user_cache_dir("ecgqlib", appauthor=False)
    return Path(folder).expanduser().resolve()


def mirror() -> str | None:
    """Give the address in ECGQ_MIRROR without a final slash, or None if it is not set."""
    return os.environ.get("ECGQ_MIRROR", "").rstrip("/") or None


def offline() -> bool:
    """Tell whether ECGQ_OFFLINE forbids downloads."""
    return os.environ.get("ECGQ_OFFLINE", "").lower() not in ("", "0", "false", "no")


def absolute_paths() -> dict[str, str]:
    """Give ECGQ_CACHE and ECGQ_DATA as absolute paths.

    A notebook's kernel needs these, because it starts in another folder than its parent process.
    """
    data = data_folder()
    return {"ECGQ_CACHE": str(cache_folder()), "ECGQ_DATA": str(data) if data else ""}
