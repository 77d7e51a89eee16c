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


@dataclass(frozen=True)
class Server:
    address: str
    any_layout: bool = False  # True for ECGQ_MIRROR, whose folders may differ from PhysioNet's

    def urls(self, path: str) -> list[str]:
        """List the places where this server may keep PhysioNet's file at `path`."""
        if not self.any_layout:
            return [f"{self.address}/{path}"]
        # It may copy PhysioNet's tree, be laid out as ECGQ_DATA is, or hold files side by side.
        database, _, within = path.partition("/1.0.0/")
        places = [path, f"files/{path}", f"{database}/{within}", within, PurePosixPath(path).name]
        return [f"{self.address}/{place}" for place in dict.fromkeys(places)]


def reachable_servers(what: str) -> list[Server]:
    """List the servers to download from, best first, starting with the first that answers.

    All are asked at once. So with no network, DownloadFailed comes within CONNECT_TIMEOUT_S.
    """
    servers = [Server(_settings.OPEN_DATA), Server(_settings.PHYSIONET)]
    if mirror := _settings.mirror():
        if not mirror.lower().startswith(("http://", "https://")):
            remedy = "Start ECGQ_MIRROR with http:// or https://, or unset it."
            raise DownloadFailed(what, f"{mirror} is not a web address", remedy=remedy)
        servers = [Server(mirror, any_layout=True)]
    answers = [SimpleQueue[str]() for _ in servers]
    for server, answer in zip(servers, answers, strict=True):
        Thread(target=_ask, args=(server, answer), daemon=True).start()
    # The library's timeout is not enough: it leaves out the name's look-up, and starts anew for
    # each of a server's IP addresses.
    deadline = time.monotonic() + CONNECT_TIMEOUT_S
    problems = []
    for place, (server, answer) in enumerate(zip(servers, answers, strict=True)):
        problem = _wait_for(answer, deadline)
        if not problem:
            return servers[place:]
        problems.append(f"{server.address} {problem}")
    raise DownloadFailed(
        what, f"the connection failed, so there may be no network ({'; '.join(problems)})"
    )


def _ask(server: Server, answer: SimpleQueue[str]) -> None:
    """Put into `answer` why the server cannot be reached, or "" if it can."""
    problem = ""
    try:
        requests.head(f"{server.address}/", timeout=(CONNECT_TIMEOUT_S, _ANSWER_TIMEOUT_S))
    except requests.exceptions.SSLError as error:
        if "certificate" in str(error).lower():  # any other is a cut connection, and is retried
            problem = "gave no trusted certificate, as when a Wi-Fi network wants you to log in"
    except requests.ReadTimeout:
        pass
    except (OSError, ValueError) as error:
        was_connected = any(isinstance(x, urllib3.exceptions.ProtocolError) for x in error.args)
        if not was_connected:
            problem = "cannot be reached"
    answer.put(problem)


def _wait_for(answer: SimpleQueue[str], deadline: float) -> str:
    while True:
        with suppress(Empty):
            return answer.get(timeout=0.1)  # Windows hears no Ctrl-C during a long wait
        if time.monotonic() > deadline:
            return "does not answer"
