"""The servers that have a host's files, and which of them can be reached."""

import time
from collections.abc import Mapping
from contextlib import suppress
from dataclasses import dataclass
from queue import Empty, SimpleQueue
from threading import Thread

import requests
import urllib3

from ecgqlib.datasets import _settings
from ecgqlib.datasets._hosts import Host
from ecgqlib.datasets._sources import DownloadFailed

CONNECT_TIMEOUT_S = 10
_ANSWER_TIMEOUT_S = 2  # short, because a connection alone shows that the network works
_POLL_EVERY_S = 0.1


@dataclass(frozen=True)
class Server:
    """A web address under which a host's files can be downloaded."""

    address: str
    mirror_of: Host | None = None  # set for ECGQ_MIRROR, whose folders may differ from the host's

    def urls(self, path: str) -> list[str]:
        """List the places where this server may keep the host's file at `path`."""
        places = self.mirror_of.mirror_paths(path) if self.mirror_of else [path]
        unique_places = dict.fromkeys(places)  # unlike a set, it keeps the order
        return [f"{self.address}/{place}" for place in unique_places]


def reachable_servers(
    set_names: Mapping[Host, str],
) -> tuple[dict[Host, list[Server]], dict[Host, DownloadFailed]]:
    """List each host's servers, best first, starting with the first that answers.

    It also gives an error for each host that has no such server. `set_names` has the hosts, each
    with the names of its sets for that error. All servers are asked at once, so with no network
    this returns within CONNECT_TIMEOUT_S.
    """
    mirror = _settings.mirror()
    if mirror and not mirror.lower().startswith(("http://", "https://")):
        cause = f"{mirror} is not a web address"
        remedy = "Start ECGQ_MIRROR with http:// or https://, or unset it."
        error = DownloadFailed(", ".join(set_names.values()), cause, remedy=remedy)
        return {}, dict.fromkeys(set_names, error)

    tests = {host: _start_tests(host) for host in set_names}
    # The timeout of requests is not enough. It does not cover looking up the server's name, and
    # it starts again for each of the server's IP addresses.
    deadline_s = time.monotonic() + CONNECT_TIMEOUT_S
    servers = {}
    problems = {}
    for host, answers in tests.items():
        reachable, problems[host] = _from_first_that_answers(answers, deadline_s)
        if reachable:
            servers[host] = reachable

    errors = {}
    for host in set_names.keys() - servers.keys():
        guess = f"{host.name} may be down or blocked" if servers else "there may be no network"
        cause = f"the connection failed, so {guess} ({problems[host]})"
        errors[host] = DownloadFailed(set_names[host], cause)
    return servers, errors


def _start_tests(host: Host) -> dict[Server, SimpleQueue[str]]:
    """Start to test ECGQ_MIRROR alone if it is set, or else each of the host's own servers."""
    mirror = _settings.mirror()
    if mirror:
        servers = [Server(mirror, mirror_of=host)]
    else:
        servers = [Server(address) for address in host.addresses()]
    answers = {server: SimpleQueue[str]() for server in servers}
    for server, answer in answers.items():
        Thread(target=_test_connection, args=(server, answer), daemon=True).start()
    return answers


def _from_first_that_answers(
    answers: Mapping[Server, SimpleQueue[str]], deadline_s: float
) -> tuple[list[Server], str]:
    """List the servers from the first that answers. If none does, say what happened to each."""
    servers = list(answers)
    problems = []
    for index, server in enumerate(servers):
        problem = _wait_for(answers[server], deadline_s)
        if not problem:
            return servers[index:], ""
        problems.append(f"{server.address} {problem}")
    return [], "; ".join(problems)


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
