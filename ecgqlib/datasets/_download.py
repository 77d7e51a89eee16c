"""Download the files of some data sets in parallel, and check what they hold.

Import this module only when something must be downloaded. Its libraries would add more than half
to the time of a load from the cache.
"""

from collections import deque
from collections.abc import Iterator, Mapping, Sequence
from pathlib import Path, PurePosixPath
from threading import Thread

from ecgqlib._drafts import CannotWrite
from ecgqlib._errors import DataDiffers, DataUnavailable, ECGError
from ecgqlib.datasets import _settings
from ecgqlib.datasets._download_bar import show_progress
from ecgqlib.datasets._hosts import Host
from ecgqlib.datasets._servers import Server, reachable_servers
from ecgqlib.datasets._sources import (
    Arrays,
    DataSet,
    DownloadFailed,
    OtherContent,
    OtherLabels,
    read_downloads,
)
from ecgqlib.datasets._transfer import Stopped, StopSignal, Transfer

MOST_CONNECTIONS = 4
# When this many of a host's files have used all their tries, its other files are not started.
# Otherwise a silent host would hold up the other sets for a minute for each of its files.
MOST_FAILED_FILES = 12


def download(
    data_sets: Sequence[DataSet], folder: Path
) -> Iterator[tuple[DataSet, Arrays | DataUnavailable]]:
    """Download sets. Gives each with its arrays, or with the reason why it is not available.

    The files go to `folder/<set>/`. They stay there unless they are wrong, so that another call
    can continue. The caller deletes them.
    """
    if not data_sets:
        return
    transfers_by_set = {data_set.name: _make_transfers(data_set, folder) for data_set in data_sets}
    all_transfers = [transfer for transfers in transfers_by_set.values() for transfer in transfers]
    servers, errors = _fetch_from_best_servers(all_transfers, _set_names_by_host(data_sets))
    for data_set in data_sets:
        transfers = transfers_by_set[data_set.name]
        result: Arrays | DataUnavailable
        try:
            _raise_first_error(transfers, errors)
            own_servers = servers.get(data_set.host, [])
            result = _parse_or_fetch_again(data_set, transfers, own_servers, folder)
        except DataUnavailable as error:
            result = error
        yield data_set, result


def _make_transfers(data_set: DataSet, folder: Path) -> list[Transfer]:
    """Make a transfer for each file of a set, without starting it."""
    return [
        Transfer(path, folder / data_set.name / PurePosixPath(path).name, size_bytes, data_set.host)
        for path, size_bytes in data_set.downloads.items()
    ]


def _set_names_by_host(data_sets: Sequence[DataSet]) -> dict[Host, str]:
    """Give the names of each host's sets as one text."""
    names: dict[Host, list[str]] = {}
    for data_set in data_sets:
        names.setdefault(data_set.host, []).append(data_set.name)
    return {host: ", ".join(host_names) for host, host_names in names.items()}


def _fetch_from_best_servers(
    transfers: Sequence[Transfer], set_names: Mapping[Host, str]
) -> tuple[dict[Host, list[Server]], dict[Transfer, Exception]]:
    """Run the unfinished transfers. Gives the reachable servers, and the errors by transfer."""
    servers, host_errors = reachable_servers(set_names)
    unfinished = [transfer for transfer in transfers if not transfer.is_complete]
    reachable = [transfer for transfer in unfinished if transfer.host in servers]
    errors = _fetch(reachable, servers, "Downloading")
    for transfer in unfinished:
        if transfer.host in host_errors:
            errors[transfer] = host_errors[transfer.host]
    return servers, errors


def _raise_first_error(transfers: Sequence[Transfer], errors: dict[Transfer, Exception]) -> None:
    """Raise the error of the first of these transfers that failed, if any did."""
    for transfer in transfers:
        if transfer in errors:
            raise errors[transfer]


def _parse_or_fetch_again(
    data_set: DataSet, transfers: list[Transfer], servers: list[Server], folder: Path
) -> Arrays:
    """Parse a set's files. If they are wrong, fetch them again for as long as that may help.

    We repeat a download from the same servers at most once.
    """
    may_repeat = True
    while True:
        paths = [transfer.target for transfer in transfers]
        try:
            return data_set.parse(read_downloads(paths, data_set.file_pattern))
        except (DataUnavailable, CannotWrite):  # the files are not the cause
            raise
        except OtherLabels as error:
            # Every server would send the same large archive, so we keep it for the next run.
            kept = f"To download it again, delete {folder / data_set.name}."
            raise DataDiffers(f"{_other_content_message(data_set, error)} {kept}") from error
        except ECGError as error:
            for path in paths:
                path.unlink(missing_ok=True)
            if not servers:
                raise DownloadFailed(data_set.name, str(error)) from error
            was_resumed = any(transfer.was_resumed for transfer in transfers)
            used_first_server = any(transfer.server == servers[0] for transfer in transfers)
            if was_resumed and may_repeat:  # the file may have changed between its parts
                may_repeat = False
            elif used_first_server and len(servers) > 1:  # the open-data mirror may be wrong
                servers = servers[1:]
            elif isinstance(error, OtherContent):  # the same files would come again
                raise DataDiffers(_other_content_message(data_set, error)) from error
            elif may_repeat:  # the file may have been damaged on the way
                may_repeat = False
            else:
                raise DownloadFailed(data_set.name, str(error)) from error
        transfers = _make_transfers(data_set, folder)
        errors = _fetch(transfers, {data_set.host: servers}, "Downloading again")
        _raise_first_error(transfers, errors)


def _other_content_message(data_set: DataSet, error: OtherContent) -> str:
    """Say that a set arrived complete but is not the published one, and what to do."""
    if _settings.mirror():
        server = "ECGQ_MIRROR"
        remedy = "Unset ECGQ_MIRROR"
    else:
        server = data_set.host.name
        remedy = "Look for a newer ecgqlib"
    return (
        f"{data_set.name} came whole from {server}, but {error}. The network is not at fault, "
        f"and trying again will not help. {remedy}, or point ECGQ_DATA at a true copy."
    )


def _fetch(
    transfers: Sequence[Transfer], servers: Mapping[Host, Sequence[Server]], title: str
) -> dict[Transfer, Exception]:
    """Run the transfers on a few threads, with a progress bar. Gives the errors by transfer."""
    if not transfers:
        return {}
    # The largest start first, so that we do not wait for one large file at the end.
    waiting = deque(sorted(transfers, key=lambda transfer: transfer.total_bytes, reverse=True))
    errors: dict[Transfer, Exception] = {}
    stop = StopSignal()

    def run_waiting_transfers() -> None:
        while True:
            try:
                transfer = waiting.popleft()
            except IndexError:  # none is left
                return
            # If one file has used all its tries, the host's other files would probably fail too.
            failed = [
                other
                for other in list(errors)  # a copy, because other threads add to it
                if other.ran_out_of_tries and other.host == transfer.host
            ]
            if len(failed) >= MOST_FAILED_FILES:
                errors[transfer] = errors[failed[0]]
                continue
            try:
                transfer.run(servers[transfer.host], stop, try_briefly=bool(failed))
            except Stopped:
                return
            except Exception as error:
                errors[transfer] = error

    thread_count = min(len(transfers), MOST_CONNECTIONS)
    # They are daemon threads, so that Ctrl-C does not wait for a silent server.
    threads = [Thread(target=run_waiting_transfers, daemon=True) for _ in range(thread_count)]
    try:
        for thread in threads:
            thread.start()
        show_progress(title, transfers, lambda: any(thread.is_alive() for thread in threads))
    finally:
        stop.set()
    return errors
