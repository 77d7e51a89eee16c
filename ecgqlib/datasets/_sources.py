"""A data set's files, in ECGQ_DATA or downloaded, as (name, bytes) pairs.

Archives are read in memory and never unpacked, so no member can write anywhere.
"""

import gzip
import re
import tarfile
import zlib
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path, PurePosixPath
from typing import Any

from numpy.typing import NDArray

from ecgqlib._errors import DataUnavailable, ECGError
from ecgqlib.datasets import _settings

Files = Iterator[tuple[str, bytes]]
Arrays = dict[str, NDArray[Any]]

_KNOWN_SETS = ("set-a", "set-b", "nstdb", "mitdb", "vfdb")
_MAX_MEMBER_BYTES = 16 * 2**20  # the largest file of any set has 2 MB


@dataclass(frozen=True)
class DataSet:
    """Where a data set's files are, and how to read them."""

    name: str  # of its folder, its archive and its cache file
    downloads: Mapping[str, int]  # paths on PhysioNet, with rough sizes in bytes for the bar
    wanted: str  # a pattern for the names of the files to parse
    parse: Callable[[Files], Arrays]  # raises ECGError("it is ...") on wrong content
    build: Callable[[Arrays], Any]  # makes what a notebook gets, such as a Cohort
    beside: Callable[[], Sequence[Path]] = tuple  # other local files that `parse` may read


class OtherContent(ECGError):
    """The files are whole, but hold something else than the published set."""


class DownloadFailed(DataUnavailable):
    """`status` is the server's, if it answered with one."""

    usual_remedy = "Try again, and the download continues where it stopped."

    def __init__(self, what: str, cause: str, status: int | None = None, remedy: str = "") -> None:
        self.fact, self.status = f"Could not download {what}: {cause}", status
        self.remedy = remedy or self.usual_remedy
        super().__init__(
            f"{self.fact}. {self.remedy} Or fetch it yourself and point ECGQ_DATA at its folder, "
            "or set ECGQ_OFFLINE=1 to work on simulated data."
        )

    def __reduce__(self) -> tuple[type[DataUnavailable], tuple[str]]:
        return DataUnavailable, (str(self),)  # so that it can leave a worker process


def find_local(name: str) -> Path | None:
    """The set's archive or folder in ECGQ_DATA. None if unset, or if it has only other sets."""
    folder = _settings.data_folder()
    if folder is None:
        return None
    found = {
        known: path
        for known in (*_KNOWN_SETS, name)
        for path in (folder / known, folder / f"{known}.tar.gz")
        if path.exists()
    }
    if not found:
        problem = "holds no data set" if folder.is_dir() else "is not a folder"
        raise ECGError(
            f"ECGQ_DATA (or --data) is {folder}, which {problem}. Expected a folder that holds "
            "set-a.tar.gz, set-b.tar.gz and nstdb.tar.gz, or folders of those names. "
            "Point it at that folder, or unset it to download the data."
        )
    return found.get(name)


def read_files(source: Path, wanted: str) -> Files:
    """The files of a folder or .tar.gz whose names match the pattern `wanted`."""
    try:
        if source.is_dir():
            for path in sorted(source.rglob("*")):
                if re.fullmatch(wanted, path.name) and path.is_file():
                    yield path.name, path.read_bytes()
            return
        with tarfile.open(source, "r:*") as archive:
            for member in archive:
                name = PurePosixPath(member.name).name
                if member.isfile() and re.fullmatch(wanted, name):
                    content = archive.extractfile(member)
                    if content is None or member.size > _MAX_MEMBER_BYTES:
                        raise ECGError(f"its file {name} is far too large")
                    yield name, content.read()
    except (tarfile.TarError, EOFError, zlib.error) as error:
        raise ECGError("it is cut short, or is not a .tar.gz archive") from error
    except OSError as error:
        raise ECGError(f"it cannot be read ({error})") from error


def read_downloads(paths: Sequence[Path], wanted: str) -> Files:
    """Give downloaded files, or for an archive those of its members that match `wanted`."""
    for path in paths:
        if not path.name.endswith(".tar.gz"):
            yield path.name, path.read_bytes()
            continue
        try:
            check_gzip_is_whole(path)
        except (EOFError, gzip.BadGzipFile, zlib.error) as error:
            raise ECGError("it was cut short or damaged on the way") from error
        yield from read_files(path, wanted)


def check_gzip_is_whole(path: Path) -> None:
    """Read a gzip file to its checksum, and raise gzip's own errors. Any other file passes.

    Without this check, a flipped bit would be taken for other samples.
    """
    with path.open("rb") as file:
        if file.read(2) != b"\x1f\x8b":  # some servers unpack it on the way
            return
    with gzip.open(path) as unpacked:
        while unpacked.read(2**22):
            pass
