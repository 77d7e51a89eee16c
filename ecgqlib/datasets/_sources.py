"""A data set's files, from ECGQ_DATA or PhysioNet, as (name, bytes) pairs.

Archives are read in memory and never unpacked, so no member can write anywhere.
"""

import gzip
import re
import tarfile
import tempfile
import zlib
from collections.abc import Iterator, Sequence
from pathlib import Path, PurePosixPath

from ecgqlib._errors import DataUnavailable, ECGError
from ecgqlib.datasets import _settings

Files = Iterator[tuple[str, bytes]]

_KNOWN_SETS = ("set-a", "set-b", "nstdb", "mitdb", "vfdb")
_MAX_MEMBER_BYTES = 16 * 2**20  # the largest file of any set has 2 MB
_TIMEOUT_S = 30


class OtherContent(ECGError):
    """The files are whole, but hold something else than the published set."""


class DownloadFailed(DataUnavailable):
    """`status` is the server's, if it answered with one."""

    def __init__(self, what: str, cause: str, status: int | None = None) -> None:
        self.fact, self.status = f"Could not download {what}: {cause}", status
        super().__init__(
            f"{self.fact}. Try again, or fetch it yourself and point ECGQ_DATA at its folder, or "
            "set ECGQ_OFFLINE=1 to work on simulated data."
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


def download_files(paths: Sequence[str], wanted: str) -> Files:
    """Download PhysioNet's files at `paths`, and give them, or the members of archives."""
    with tempfile.TemporaryDirectory(prefix="ecgqlib-") as folder:
        for path in paths:
            target = Path(folder, PurePosixPath(path).name)
            _download(path, target)
            if target.name.endswith(".tar.gz"):
                _check_arrived_whole(target)
                yield from read_files(target, wanted)
            else:
                yield target.name, target.read_bytes()


def _check_arrived_whole(archive: Path) -> None:
    """Its checksum comes last, and without it a flipped bit would pass for other samples."""
    try:
        with archive.open("rb") as file:
            if file.read(2) != b"\x1f\x8b":  # some servers unpack it on the way
                return
        with gzip.open(archive) as unpacked:
            while unpacked.read(2**22):
                pass
    except (EOFError, gzip.BadGzipFile, zlib.error) as error:
        raise ECGError("it was cut short or damaged on the way") from error


def _urls(path: str) -> list[str]:
    if not (mirror := _settings.mirror()):
        return [f"{_settings.PHYSIONET}/{path}"]
    # A mirror may copy PhysioNet's tree, be laid out as ECGQ_DATA is, or hold files side by side.
    database, _, within = path.partition("/1.0.0/")
    places = [path, f"files/{path}", f"{database}/{within}", within, PurePosixPath(path).name]
    return [f"{mirror}/{place}" for place in dict.fromkeys(places)]


def _download(path: str, target: Path) -> None:
    import pooch  # here, because a load from the cache should not wait for it

    urls = _urls(path)
    for url in urls:
        try:
            fetch = pooch.HTTPDownloader(progressbar=True, chunk_size=2**16, timeout=_TIMEOUT_S)
            fetch(url, str(target), None)
        except (OSError, ValueError) as error:
            status = getattr(getattr(error, "response", None), "status_code", None)
            if status == 404 and url != urls[-1]:
                continue
            cause = "the connection failed or was cut off"
            if status:
                cause = f"the server refused it with status {status}"
            raise DownloadFailed(url, cause, status) from error
        with target.open("rb") as file:
            if file.read(512).lstrip(b"\xef\xbb\xbf \t\r\n").startswith(b"<"):
                raise DownloadFailed(url, "the server sent an HTML page in its place")
        return
