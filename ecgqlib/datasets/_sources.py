"""Describe a data set, and read its files from ECGQ_DATA or from a download.

Archives are read in memory and never unpacked, so an archive cannot write a file anywhere.
"""

import gzip
import re
import tarfile
import zipfile
import zlib
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path, PurePosixPath
from typing import Any

from numpy.typing import NDArray

from ecgqlib._errors import DataUnavailable, ECGError
from ecgqlib.datasets import _settings
from ecgqlib.datasets._hosts import PHYSIONET, Host

Files = Iterator[tuple[str, bytes]]  # each file's name and content
Arrays = dict[str, NDArray[Any]]  # a parsed set, as the cache stores it

_KNOWN_SETS = ("set-a", "set-b", "nstdb", "mitdb", "vfdb", "cinc2017", "training2017", "wearable")
_MAX_MEMBER_BYTES = 16 * 2**20  # the largest file of any set has 2 MB
_GZIP_SIGNATURE = b"\x1f\x8b"  # the first bytes of every gzip file
_GZIP_CHUNK_BYTES = 4 * 2**20


@dataclass(frozen=True)
class DataSet:
    """Where a data set's files are, and how to read them.

    Parameters
    ----------
    name : str
        The name of its folder, its archive and its cache file.
    downloads : mapping of str to int
        Each file's path on the host, with its rough size in bytes for the progress bar.
    file_pattern : str
        A regular expression for the names of the files to parse.
    parse : function
        Turns those files into arrays. If their content is wrong, it raises an ECGError whose
        message can end a longer sentence, such as "it is cut short".
    build : function
        Turns the arrays into what a notebook gets, such as a Cohort.
    extra_files : function, optional
        Lists other local files that `parse` may read. If one changes, the set is parsed again.
    host : Host, optional
        The site that publishes it.
    preferred_copies : tuple of str, optional
        Other names that its archive or folder may have in ECGQ_DATA. They are looked for first.
    is_optional : bool, optional
        True if only one notebook needs it. A wrong copy in ECGQ_DATA then makes the set missing,
        and is not an error that would stop the other notebooks too.
    """

    name: str
    downloads: Mapping[str, int]
    file_pattern: str
    parse: Callable[[Files], Arrays]
    build: Callable[[Arrays], Any]
    extra_files: Callable[[], Sequence[Path]] | None = None
    host: Host = PHYSIONET
    preferred_copies: tuple[str, ...] = ()
    is_optional: bool = False


@dataclass(frozen=True)
class Missing:
    """A data set that is not available, and the reason."""

    data_set: DataSet
    reason: DataUnavailable

    def __str__(self) -> str:
        return str(self.reason)


class OtherContent(ECGError):
    """The files are complete, but their content is not the published set."""


class OtherLabels(OtherContent):
    """An undamaged archive holds other labels than we expect, as a later edition might."""


class NotCached(DataUnavailable):
    """A set was downloaded, but the cache could not keep it."""


class DownloadFailed(DataUnavailable):
    """A file could not be downloaded. `status` is the server's HTTP status, if it sent one."""

    usual_remedy = "Try again, and the download continues where it stopped."

    def __init__(self, what: str, cause: str, status: int | None = None, remedy: str = "") -> None:
        self.problem = f"Could not download {what}: {cause}"
        self.status = status
        self.remedy = remedy or self.usual_remedy
        super().__init__(
            f"{self.problem}. {self.remedy} Or fetch it yourself and point ECGQ_DATA at its "
            "folder, or set ECGQ_OFFLINE=1 to work on simulated data."
        )

    def __reduce__(self) -> tuple[type[DataUnavailable], tuple[str]]:
        """Pickle it as a plain DataUnavailable, so that a worker process can send it back."""
        return DataUnavailable, (str(self),)


def find_local(name: str, preferred_copies: Sequence[str] = ()) -> Path | None:
    """Find a set's archive or folder in ECGQ_DATA.

    Gives None if ECGQ_DATA is not set, or if it holds only other sets. If it holds no set at all,
    that is an error.
    """
    folder = _settings.data_folder()
    if folder is None:
        return None
    source = _first_in(folder, [*preferred_copies, f"{name}.tar.gz", name])
    if source is None and not _holds_a_set(folder):
        problem = "holds no data set" if folder.is_dir() else "is not a folder"
        raise ECGError(
            f"ECGQ_DATA (or --data) is {folder}, which {problem}. Expected a folder that holds "
            "set-a.tar.gz, set-b.tar.gz and nstdb.tar.gz, or folders of those names. "
            "Point it at that folder, or unset it to download the data."
        )
    return source


def _holds_a_set(folder: Path) -> bool:
    """Tell whether a folder has the archive or the unpacked folder of any set."""
    names = [name + suffix for name in _KNOWN_SETS for suffix in ("", ".tar.gz")]
    return _first_in(folder, [*names, "training2017.zip"]) is not None


def _first_in(folder: Path, names: Sequence[str]) -> Path | None:
    """Give the path of the first of these names that exists in a folder."""
    for name in names:
        if (folder / name).exists():
            return folder / name
    return None


def read_files(source: Path, file_pattern: str) -> Files:
    """Read those files of a folder, a .zip or a .tar.gz archive whose names match a pattern."""
    try:
        if source.is_dir():
            yield from _read_folder(source, file_pattern)
        elif source.suffix == ".zip":
            yield from _read_zip(source, file_pattern)
        else:
            yield from _read_tar(source, file_pattern)
    except (tarfile.TarError, EOFError, zlib.error) as error:
        raise ECGError("it is cut short, or is not a .tar.gz archive") from error
    except OSError as error:
        raise ECGError(f"it cannot be read ({error})") from error


def _read_folder(folder: Path, file_pattern: str) -> Files:
    for path in sorted(folder.rglob("*")):
        if re.fullmatch(file_pattern, path.name) and path.is_file():
            yield path.name, path.read_bytes()


def _read_tar(path: Path, file_pattern: str) -> Files:
    with tarfile.open(path, "r:*") as archive:
        for member in archive:
            name = PurePosixPath(member.name).name
            if member.isfile() and re.fullmatch(file_pattern, name):
                file = archive.extractfile(member)
                if file is None or member.size > _MAX_MEMBER_BYTES:
                    raise ECGError(f"its file {name} is far too large")
                yield name, file.read()


def _read_zip(path: Path, file_pattern: str) -> Files:
    try:
        with zipfile.ZipFile(path) as archive:
            for member in archive.infolist():
                name = PurePosixPath(member.filename).name
                if not member.is_dir() and re.fullmatch(file_pattern, name):
                    if member.file_size > _MAX_MEMBER_BYTES:
                        raise ECGError(f"its file {name} is far too large")
                    with archive.open(member) as file:
                        # With no size, it would unpack more than a false header states.
                        yield name, file.read(_MAX_MEMBER_BYTES)
    # RuntimeError is for a password or an unknown kind of compression.
    except (zipfile.BadZipFile, EOFError, zlib.error, RuntimeError, UnicodeError) as error:
        raise ECGError("it is cut short or damaged, or is not a plain .zip archive") from error


def read_downloads(paths: Sequence[Path], file_pattern: str) -> Files:
    """Read downloaded files. From an archive, read the members whose names match a pattern."""
    for path in paths:
        if not path.name.endswith((".tar.gz", ".zip")):
            yield path.name, path.read_bytes()
            continue
        try:
            check_gzip_is_whole(path)
        except (EOFError, gzip.BadGzipFile, zlib.error) as error:
            raise ECGError("it was cut short or damaged on the way") from error
        yield from read_files(path, file_pattern)


def check_gzip_is_whole(path: Path) -> None:
    """Read a gzip file to its checksum, and raise gzip's own errors. Any other file passes.

    Without this check, one wrong bit would be reported as other samples, and not as damage.
    """
    with path.open("rb") as file:
        if file.read(len(_GZIP_SIGNATURE)) != _GZIP_SIGNATURE:
            return  # some servers unpack the file before they send it
    with gzip.open(path) as unpacked:
        while unpacked.read(_GZIP_CHUNK_BYTES):
            pass
