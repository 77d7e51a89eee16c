"""The two sites that publish the data sets, and where ECGQ_MIRROR may keep their files."""

from collections.abc import Callable
from dataclasses import dataclass
from pathlib import PurePosixPath

from ecgqlib.datasets import _settings


@dataclass(frozen=True)
class Host:
    """A site that publishes data sets.

    Parameters
    ----------
    name : str
        Its name, for messages.
    addresses : function
        Lists its servers. The fastest is first, and its main one is last.
    mirror_paths : function
        From a file's path on this site, lists the paths that it may have on ECGQ_MIRROR.
    """

    name: str
    addresses: Callable[[], list[str]]
    mirror_paths: Callable[[str], list[str]]


def _physionet_mirror_paths(path: str) -> list[str]:
    database, _, path_in_database = path.partition("/1.0.0/")
    return [
        # The mirror copies PhysioNet's folders.
        path,
        f"files/{path}",
        # It is laid out as ECGQ_DATA is.
        f"{database}/{path_in_database}",
        path_in_database,
        # It has all files in one folder.
        PurePosixPath(path).name,
    ]


def _github_mirror_paths(path: str) -> list[str]:
    # The mirror is laid out as ECGQ_DATA is, or it has all files in one folder.
    return [f"wearable/{path}", PurePosixPath(path).name]


PHYSIONET = Host(
    "PhysioNet", lambda: [_settings.OPEN_DATA, _settings.PHYSIONET], _physionet_mirror_paths
)
GITHUB = Host("GitHub", lambda: [_settings.WEARABLE_FILES], _github_mirror_paths)
