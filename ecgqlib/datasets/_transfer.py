"""Download one file, with retries, continuing from the part that is already on disk.

The bytes collect in `<name>.part`, which is renamed when it is complete. To continue, we ask the
server for the rest with a Range header, starting a little before our end. If those overlapping
bytes differ from ours, the file has changed, and we start again. Unlike an ETag, this test also
works when the rest comes from another server.
"""

import codecs
import gzip
import math
import threading
import time
import zipfile
import zlib
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from http import HTTPStatus
from pathlib import Path

import tenacity

from ecgqlib.datasets._hosts import Host
from ecgqlib.datasets._request import CUT_OFF, Answer, Refused, TemporaryFailure, request
from ecgqlib.datasets._servers import Server
from ecgqlib.datasets._sources import DownloadFailed, check_gzip_is_whole

FIRST_PAUSE_S = 0.5  # each later pause is twice the one before
LONGEST_PAUSE_S = 30
MOST_TRIES = 10  # in a row with no new bytes; their pauses add up to two minutes
# The faster server may have failed only briefly. So we leave the slower one after this time and
# try the faster one again. This time doubles at each try, in case that server is still failing.
FIRST_FALLBACK_S = 30.0
_TRIES_BEFORE_NEXT_SERVER = 2
_MOST_RESTARTS = 8  # from the first byte, because the server could not continue
_OVERLAP_BYTES = 1024
_MISSING_STATUSES = (HTTPStatus.NOT_FOUND, HTTPStatus.FORBIDDEN)  # S3 gives 403 for a missing file


class Stopped(Exception):
    """The user has stopped the download."""


class StopSignal:
    """A signal for transfers to stop. Once `set` has returned, none of them changes a file."""

    def __init__(self) -> None:
        self._event = threading.Event()
        self._lock = threading.Lock()

    def set(self) -> None:
        """Tell the transfers to stop. If one is changing a file, wait until it has done so."""
        with self._lock:
            self._event.set()

    def pause(self, seconds: float) -> None:
        """Sleep for some seconds, but raise Stopped as soon as the signal is set."""
        if self._event.wait(seconds):
            raise Stopped

    @contextmanager
    def postponed(self) -> Iterator[None]:
        """Make `set` wait until the block ends. Raises Stopped if it is already set."""
        with self._lock:
            if self._event.is_set():
                raise Stopped
            yield


class Transfer:
    """One file's download. One thread calls `run`, and another may read the progress.

    Attributes
    ----------
    path : str
        The file's path on its host.
    host : Host
        The site that publishes the file.
    target : Path
        Where the complete file goes.
    is_complete : bool
        Whether the file is at `target`.
    held_bytes : int
        How much of the file is on disk.
    total_bytes : int
        The file's size. It is an estimate until a server states it.
    was_resumed : bool
        Whether the bytes come from several answers, which might not fit together.
    server : Server or None
        The server that gave the last byte.
    ran_out_of_tries : bool
        Whether `run` gave up after too many temporary failures.
    """

    def __init__(self, path: str, target: Path, expected_bytes: int, host: Host) -> None:
        self.path = path
        self.host = host
        self.target = target
        self._partial = target.with_name(f"{target.name}.part")
        self.is_complete = target.is_file()
        if self.is_complete:
            self.held_bytes = target.stat().st_size
            self.total_bytes = self.held_bytes
        else:
            self.held_bytes = self._partial.stat().st_size if self._partial.is_file() else 0
            self.total_bytes = expected_bytes
        self.was_resumed = self.held_bytes > 0
        self.server: Server | None = None
        self.ran_out_of_tries = False

        self._stop = StopSignal()
        self._urls: dict[Server, list[str]] = {}  # those that have not refused yet
        self._refusals: dict[Server, Refused] = {}
        self._restart_count = 0
        self._fallback_s = FIRST_FALLBACK_S

    def run(
        self, servers: Sequence[Server], stop: StopSignal, *, try_briefly: bool = False
    ) -> None:
        """Download the rest of the file, or raise DownloadFailed.

        With `try_briefly`, it gives up after only a few failures on each server.
        """
        self._stop = stop
        self._urls = {server: server.urls(self.path) for server in servers}
        most_tries = _TRIES_BEFORE_NEXT_SERVER * len(servers) if try_briefly else MOST_TRIES
        try:
            self.target.parent.mkdir(parents=True, exist_ok=True)
            while not self.is_complete:  # each time that bytes arrive, the tries start again
                self._get_more_with_retries(most_tries)
        except TemporaryFailure:
            self.ran_out_of_tries = True
            raise
        except OSError as error:  # it is from the disk: network errors became TemporaryFailure
            cause = f"{self.target.parent} cannot be written ({error.strerror})"
            remedy = "Free some disk space, or point ECGQ_CACHE at another folder."
            raise DownloadFailed(self.target.name, cause, remedy=remedy) from error

    def _get_more_with_retries(self, most_tries: int) -> None:
        """Get more of the file. After a temporary failure, pause and try again."""
        attempts = tenacity.Retrying(
            retry=tenacity.retry_if_exception_type(TemporaryFailure),
            stop=tenacity.stop_after_attempt(most_tries),
            wait=_pause_s,
            sleep=self._stop.pause,
            reraise=True,
        )
        for failure_count, attempt in enumerate(attempts):
            with attempt:
                self._try_next_server(failure_count)

    def _try_next_server(self, failure_count: int) -> None:
        """Get more of the file. The servers take turns, and one that refuses is not asked again."""
        while servers := self._servers_left():
            turn = failure_count // _TRIES_BEFORE_NEXT_SERVER
            server = servers[turn % len(servers)]
            try:
                self._get_more(server, is_fallback=server != servers[0])
            except Refused as refusal:
                self._note_refusal(server, refusal)
            else:
                return
        last_server = list(self._urls)[-1]
        raise self._refusals[last_server]

    def _servers_left(self) -> list[Server]:
        """List the servers that may still have the file, best first."""
        return [server for server, urls in self._urls.items() if urls]

    def _note_refusal(self, server: Server, refusal: Refused) -> None:
        """Drop the address that refused, and keep the server's most useful refusal to report."""
        if refusal.status in _MISSING_STATUSES:
            del self._urls[server][0]  # the file may be in another folder
        else:
            self._urls[server].clear()
        if server not in self._refusals or refusal.status != HTTPStatus.NOT_FOUND:
            self._refusals[server] = refusal  # any other answer says more than "not found"

    def _get_more(self, server: Server, *, is_fallback: bool, use_range: bool = True) -> None:
        """Ask once for the rest of the file. It also returns if only some of it came."""
        url = self._urls[server][0]
        start = max(self.held_bytes - _OVERLAP_BYTES, 0) if use_range else 0
        with request(url, start) as answer:
            if answer is None:
                # The server's file is shorter than our part. Look at it before we delete our part.
                self._get_more(server, is_fallback=is_fallback, use_range=False)
                return
            first_bytes = self._first_new_bytes(url, answer, start)
            if first_bytes is None:
                self._start_again(url)
                return
            self.server = server
            time_limit_s = math.inf
            if is_fallback and answer.can_continue:
                time_limit_s = self._fallback_s
                self._fallback_s *= 2
            self._receive(url, answer, first_bytes, time_limit_s)

    def _first_new_bytes(self, url: str, answer: Answer, asked_start: int) -> bytes | None:
        """Read the beginning of an answer, and give those of its bytes that we must append.

        If the server sends the whole file, this deletes our part. It gives None if the answer does
        not continue our part, which means that the file has changed.
        """
        head = answer.read_at_least(_OVERLAP_BYTES)
        if answer.was_cut_off or not head:
            raise TemporaryFailure(url, CUT_OFF)
        if answer.start == 0:
            # This comes first, so that we keep our part if a Wi-Fi network sends a login page.
            if _looks_like_html(head):
                raise Refused(url, "the server sent an HTML page in its place")
            if self.held_bytes:
                self._start_again(url)
            return head
        if answer.start == asked_start and head.startswith(self._read_part_from(asked_start)):
            self.was_resumed = True
            return head[_OVERLAP_BYTES:]
        return None

    def _receive(self, url: str, answer: Answer, first_bytes: bytes, time_limit_s: float) -> None:
        """Append an answer to our part until it ends or the time is up. Rename a complete file."""
        bytes_before = self.held_bytes
        deadline_s = time.monotonic() + time_limit_s
        self.total_bytes = answer.file_bytes or self.total_bytes
        self._append(first_bytes)
        while chunk := answer.read():
            self._append(chunk)
            if time.monotonic() >= deadline_s and self.held_bytes != answer.file_bytes:
                return
        if self._has_whole_file(answer):
            with self._stop.postponed():
                self._partial.replace(self.target)
            self.total_bytes = self.held_bytes
            self.is_complete = True
        elif self.held_bytes == bytes_before:
            raise TemporaryFailure(url, CUT_OFF)

    def _has_whole_file(self, answer: Answer) -> bool:
        """Tell whether our part is the whole file, after an answer has ended."""
        if answer.file_bytes is not None:
            return self.held_bytes >= answer.file_bytes
        if answer.was_cut_off:
            return False
        # With no stated size, a cut can look like the end. But an archive shows a missing end.
        if self.target.suffix == ".zip":
            return zipfile.is_zipfile(self._partial)
        try:
            check_gzip_is_whole(self._partial)
        except EOFError:
            return False
        except (gzip.BadGzipFile, zlib.error):  # other damage is reported when the file is parsed
            pass
        return True

    def _read_part_from(self, start: int) -> bytes:
        with self._partial.open("rb") as file:
            file.seek(start)
            return file.read()

    def _append(self, chunk: bytes) -> None:
        with self._stop.postponed(), self._partial.open("ab") as file:
            self.held_bytes += file.write(chunk)

    def _start_again(self, url: str) -> None:
        """Delete our part. If a server makes us do this too often, it is no longer used."""
        self._restart_count += 1
        if self._restart_count > _MOST_RESTARTS:
            self._restart_count = 0
            raise Refused(url, "it was cut off many times, and could not be continued")
        with self._stop.postponed():
            self._partial.unlink(missing_ok=True)
        self.held_bytes = 0
        self.was_resumed = False


def _pause_s(state: tenacity.RetryCallState) -> float:
    """Choose the pause before the next try. It doubles each time, or is what the server asks."""
    doubling_s = tenacity.wait_exponential(FIRST_PAUSE_S)(state)
    error = state.outcome.exception() if state.outcome else None
    asked_s = error.asked_pause_s if isinstance(error, TemporaryFailure) else 0
    return min(max(doubling_s, asked_s), LONGEST_PAUSE_S)


def _looks_like_html(head: bytes) -> bool:
    """Tell whether a file starts with "<", after any byte-order mark and white space."""
    return head.lstrip(codecs.BOM_UTF8 + b" \t\r\n").startswith(b"<")
