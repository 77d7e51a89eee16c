"""Download the files of some data sets side by side, and check what they hold.

It is imported only when something must be downloaded, since its libraries take time to import.
"""

from collections import deque
from collections.abc import Iterator, Sequence
from contextlib import suppress
from pathlib import Path, PurePosixPath
from threading import Thread

from ecgqlib._drafts import CannotWrite
from ecgqlib._errors import DataDiffers, DataUnavailable, ECGError
from ecgqlib.datasets import _settings
from ecgqlib.datasets._download_bar import show_progress
from ecgqlib.datasets._servers import Server, reachable_servers
from ecgqlib.datasets._sources import (
    Arrays,
    DataSet,
    DownloadFailed,
    OtherContent,
    read_downloads,
)
from ecgqlib.datasets._transfer import Stop, Stopped, Transfer

MOST_CONNECTIONS = 4


def download(
    data_sets: Sequence[DataSet], folder: Path
) -> Iterator[tuple[DataSet, Arrays | DataUnavailable]]:
    """Give each set with its arrays, or with the reason why it is not available.

    The files go to `folder/<set>/`. They stay there unless they are wrong, so that another call
    can continue. The caller deletes them.
    """
    if not data_sets:
        return
    transfers = {each.name: _transfers(each, folder) for each in data_sets}
    everything = [transfer for of_one_set in transfers.values() for transfer in of_one_set]
    servers, errors = _fetch_from_best_servers(everything, ", ".join(transfers))
    for data_set in data_sets:
        try:
            _raise_first(errors, transfers[data_set.name])
            result: Arrays | DataUnavailable
            result = _parse(data_set, transfers[data_set.name], servers, folder)
        except DataUnavailable as error:
            result = error
        yield data_set, result


def _transfers(data_set: DataSet, folder: Path) -> list[Transfer]:
    return [
        Transfer(path, folder / data_set.name / PurePosixPath(path).name, size_bytes)
        for path, size_bytes in data_set.downloads.items()
    ]


def _fetch_from_best_servers(
    transfers: Sequence[Transfer], what: str
) -> tuple[list[Server], dict[Transfer, Exception]]:
    to_do = [transfer for transfer in transfers if not transfer.is_complete]
    try:
        servers = reachable_servers(what)
    except DownloadFailed as error:
        return [], dict.fromkeys(to_do, error)
    return servers, _fetch(to_do, servers, "Downloading")


def _raise_first(errors: dict[Transfer, Exception], transfers: Sequence[Transfer]) -> None:
    for transfer in transfers:
        if transfer in errors:
            raise errors[transfer]


def _parse(
    data_set: DataSet, transfers: list[Transfer], servers: list[Server], folder: Path
) -> Arrays:
    """Parse a set's files. If they are wrong, fetch them again for as long as that may help."""
    has_repeated = False
    while True:
        paths = [transfer.target for transfer in transfers]
        try:
            return data_set.parse(read_downloads(paths, data_set.wanted))
        except (DataUnavailable, CannotWrite):  # the files are not the cause
            raise
        except ECGError as error:
            for path in paths:
                path.unlink(missing_ok=True)
            came_whole = isinstance(error, OtherContent)
            was_resumed = any(transfer.was_resumed for transfer in transfers)
            if not servers:
                raise DownloadFailed(data_set.name, str(error)) from error
            if was_resumed and not has_repeated:  # the file may have changed between the pieces
                has_repeated = True
            elif len(servers) > 1 and any(each.server == servers[0] for each in transfers):
                servers = servers[1:]  # the open-data mirror may hold a wrong file
            elif came_whole:
                raise _differs(data_set, error) from error
            elif not has_repeated:  # it may have been damaged on the way
                has_repeated = True
            else:
                raise DownloadFailed(data_set.name, str(error)) from error
        transfers = _transfers(data_set, folder)
        _raise_first(_fetch(transfers, servers, "Downloading again"), transfers)


def _differs(data_set: DataSet, error: ECGError) -> DataDiffers:
    server = "ECGQ_MIRROR" if _settings.mirror() else "PhysioNet"
    remedy = "Unset ECGQ_MIRROR" if _settings.mirror() else "Look for a newer ecgqlib"
    return DataDiffers(
        f"{data_set.name} came whole from {server}, but {error}. The network is not at fault, "
        f"and trying again will not help. {remedy}, or point ECGQ_DATA at a true copy."
    )


def _fetch(
    transfers: Sequence[Transfer], servers: Sequence[Server], title: str
) -> dict[Transfer, Exception]:
    """Run the transfers on a few threads, with a progress bar. Gives the errors."""
    # The largest go first, so that none of them is left to finish alone.
    waiting = deque(sorted(transfers, key=lambda transfer: -transfer.total_bytes))
    errors: dict[Transfer, Exception] = {}
    stop = Stop()

    def work() -> None:
        with suppress(IndexError):  # none is waiting
            while transfer := waiting.popleft():
                # If one file has used all its tries, the rest would probably fail too.
                patient = not any(each.ran_out_of_tries for each in transfers)
                try:
                    transfer.run(servers, stop, patient=patient)
                except Stopped:
                    return
                except Exception as error:
                    errors[transfer] = error

    # They are daemons, so that Ctrl-C does not wait for a silent server.
    threads = [Thread(target=work, daemon=True) for _ in transfers[:MOST_CONNECTIONS]]
    try:
        for thread in threads:
            thread.start()
        if threads:
            show_progress(title, transfers, lambda: any(each.is_alive() for each in threads))
    finally:
        stop.set()
    return errors
