"""The servers that have PhysioNet's files, and which of them can be reached."""

import time
from contextlib import suppress
from dataclasses import dataclass
from pathlib import PurePosixPath
from queue import Empty, SimpleQueue
from threading import Thread

import requests
import urllib3

from ecgqlib.datasets import _settings
from ecgqlib.datasets._sources import DownloadFailed

CONNECT_TIMEOUT_S = 10
_ANSWER_TIMEOUT_S = 2  # short, because a connection alone shows that the network works
_POLL_EVERY_S = 0.1


@dataclass(frozen=True)
class Server:
    """A web address under which PhysioNet's files can be downloaded."""

    address: str
    any_layout: bool = False  # True for ECGQ_MIRROR, whose folders may differ from PhysioNet's

    def urls(self, path: str) -> list[str]:
        """List the places where this server may keep PhysioNet's file at `path`."""
        if not self.any_layout:
            return [f"{self.address}/{path}"]
        database, _, path_in_database = path.partition("/1.0.0/")
        places = [
            # The server copies PhysioNet's folders.
            path,
            f"files/{path}",
            # It is laid out as ECGQ_DATA is.
            f"{database}/{path_in_database}",
            path_in_database,
            # It has all files in one folder.
            PurePosixPath(path).name,
        ]
        unique_places = dict.fromkeys(places)  # unlike a set, it keeps the order
        return [f"{self.address}/{place}" for place in unique_places]


def reachable_servers(set_names: str) -> list[Server]:
    """List the servers to download from, best first, starting with the first that answers.

    All are asked at once. So with no network, DownloadFailed comes within CONNECT_TIMEOUT_S.
    `set_names` is only for the error message.
    """
    servers = _configured_servers(set_names)
    answers = [SimpleQueue[str]() for _ in servers]
    for server, answer in zip(servers, answers, strict=True):
        Thread(target=_test_connection, args=(server, answer), daemon=True).start()
    # The timeout of requests is not enough. It does not cover looking up the server's name, and
    # it starts again for each of the server's IP addresses.
    deadline_s = time.monotonic() + CONNECT_TIMEOUT_S
    problems = []
    for index, server in enumerate(servers):
        problem = _wait_for(answers[index], deadline_s)
        if not problem:
            return servers[index:]
        problems.append(f"{server.address} {problem}")
    raise DownloadFailed(
        set_names, f"the connection failed, so there may be no network ({'; '.join(problems)})"
    )


def _configured_servers(set_names: str) -> list[Server]:
    """List ECGQ_MIRROR alone if it is set, or else PhysioNet's two servers, the faster first."""
    mirror = _settings.mirror()
    if mirror is None:
        return [Server(_settings.OPEN_DATA), Server(_settings.PHYSIONET)]
    if not mirror.lower().startswith(("http://", "https://")):
        remedy = "Start ECGQ_MIRROR with http:// or https://, or unset it."
        raise DownloadFailed(set_names, f"{mirror} is not a web address", remedy=remedy)
    return [Server(mirror, any_layout=True)]


def _test_connection(server: Server, answer: SimpleQueue[str]) -> None:
    """Put into `answer` why the server cannot be reached, or "" if it can."""
    problem = ""
    try:
        requests.head(f"{server.address}/", timeout=(CONNECT_TIMEOUT_S, _ANSWER_TIMEOUT_S))
    except requests.exceptions.SSLError as error:
        # Any other SSL error is a cut connection, which the download will try again.
        if "certificate" in str(error).lower():
            problem = "gave no trusted certificate, as when a Wi-Fi network wants you to log in"
    except requests.ReadTimeout:  # we connected, and the server is only slow
        pass
    except (OSError, ValueError) as error:
        was_connected = any(
            isinstance(cause, urllib3.exceptions.ProtocolError) for cause in error.args
        )
        if not was_connected:
            problem = "cannot be reached"
    answer.put(problem)


def _wait_for(answer: SimpleQueue[str], deadline_s: float) -> str:
    """Wait for the result of `_test_connection`, but only until the deadline."""
    while True:
        with suppress(Empty):
            # We wait in short steps, because Windows ignores Ctrl-C during one long wait.
            return answer.get(timeout=_POLL_EVERY_S)
        if time.monotonic() > deadline_s:
            return "does not answer"
