"""Download one file, with retries, continuing from the part that is already on disk.

The bytes collect in `<name>.part`, which is renamed when it is complete. To continue, we ask the
server for the rest with a Range header, starting a little before our end. If those overlapping
bytes differ from ours, the file has changed, and we start again. Unlike an ETag, this test also
works when the rest comes from another server.
"""

import gzip
import math
import threading
import time
import zlib
from collections.abc import Iterator, Sequence
from contextlib import contextmanager, suppress
from http import HTTPStatus
from pathlib import Path

import tenacity

from ecgqlib.datasets._request import CUT_OFF, Answer, Refused, TemporaryFailure, request
from ecgqlib.datasets._servers import Server
from ecgqlib.datasets._sources import DownloadFailed, check_gzip_is_whole

FIRST_PAUSE_S, LONGEST_PAUSE_S = 0.5, 30  # each pause is twice the last
MOST_TRIES = 10  # in a row with no new bytes; their pauses add up to two minutes
# The faster server may have failed only briefly. So we leave the slower one after this time and
# try the faster one again. The time doubles, in case that fault lasts.
FIRST_FALLBACK_S = 30.0
_TRIES_BEFORE_NEXT_SERVER = 2
_MOST_RESTARTS = 8  # from the first byte, because the server could not continue
_OVERLAP_BYTES = 1024
_MISSING = (HTTPStatus.NOT_FOUND, HTTPStatus.FORBIDDEN)  # S3 answers 403 for a missing file


class Stopped(Exception):
    """The user has stopped the download."""


class Stop:
    """A signal for transfers to stop. Once `set` has returned, none of them changes a file."""

    def __init__(self) -> None:
        self._is_set, self._lock = threading.Event(), threading.Lock()

    def set(self) -> None:
        with self._lock:
            self._is_set.set()

    def pause(self, seconds: float) -> None:
        if self._is_set.wait(seconds):
            raise Stopped

    @contextmanager
    def postponed(self) -> Iterator[None]:
        """Make `set` wait until the block ends. Raises Stopped if it is already set."""
        with self._lock:
            if self._is_set.is_set():
                raise Stopped
            yield


class Transfer:
    """One file's download. One thread calls `run`, and another may read the progress."""

    def __init__(self, path: str, target: Path, expected_bytes: int) -> None:
        self.path, self.target = path, target
        self._partial = target.with_name(f"{target.name}.part")
        self.is_complete = target.is_file()
        held = target if self.is_complete else self._partial
        self.held_bytes = held.stat().st_size if held.is_file() else 0
        self.total_bytes = self.held_bytes if self.is_complete else expected_bytes
        self.was_resumed = self.held_bytes > 0  # from several answers, which might not fit together
        self.server: Server | None = None  # the one that gave the last byte
        self.ran_out_of_tries = False
        self._stop = Stop()
        self._urls: dict[Server, list[str]] = {}  # those still worth asking
        self._refusals: dict[Server, Refused] = {}
        self._restarts = 0
        self._fallback_s = FIRST_FALLBACK_S

    def run(self, servers: Sequence[Server], stop: Stop, *, patient: bool = True) -> None:
        """Download the rest, or raise DownloadFailed. Unless `patient`, it tries only briefly."""
        self._stop = stop
        self._urls = {server: server.urls(self.path) for server in servers}
        tries = MOST_TRIES if patient else _TRIES_BEFORE_NEXT_SERVER * len(servers)
        try:
            self.target.parent.mkdir(parents=True, exist_ok=True)
            while not self.is_complete:  # each time that bytes arrive, the tries start anew
                for attempt in tenacity.Retrying(
                    retry=tenacity.retry_if_exception_type(TemporaryFailure),
                    stop=tenacity.stop_after_attempt(tries),
                    wait=self._pause_s,
                    sleep=stop.pause,
                    reraise=True,
                ):
                    with attempt:
                        self._try_next_server(attempt.retry_state.attempt_number - 1)
        except TemporaryFailure:
            self.ran_out_of_tries = True
            raise
        except OSError as error:  # the network's own are all caught before
            cause = f"{self.target.parent} cannot be written ({error.strerror})"
            remedy = "Free some disk space, or point ECGQ_CACHE at another folder."
            raise DownloadFailed(self.target.name, cause, remedy=remedy) from error

    def _pause_s(self, state: tenacity.RetryCallState) -> float:
        growing_s = tenacity.wait_exponential(FIRST_PAUSE_S)(state)
        error = state.outcome.exception() if state.outcome else None
        asked_s = error.asked_pause_s if isinstance(error, TemporaryFailure) else 0
        return min(max(growing_s, asked_s), LONGEST_PAUSE_S)

    def _try_next_server(self, failures: int) -> None:
        """Get more of the file. The servers take turns, and one that refuses is not asked again."""
        while servers := [server for server, urls in self._urls.items() if urls]:
            server = servers[failures // _TRIES_BEFORE_NEXT_SERVER % len(servers)]
            try:
                self._get_more(server, is_fallback=server != servers[0])
            except Refused as refusal:
                self._note_refusal(server, refusal)
            else:
                return
        last_resort = list(self._urls)[-1]
        raise self._refusals[last_resort]

    def _note_refusal(self, server: Server, refusal: Refused) -> None:
        if refusal.status in _MISSING:
            del self._urls[server][0]  # it may be in another folder
        else:
            self._urls[server].clear()
        if server not in self._refusals or refusal.status != HTTPStatus.NOT_FOUND:
            self._refusals[server] = refusal  # any other answer says more than "not found"

    def _get_more(self, server: Server, *, is_fallback: bool, use_range: bool = True) -> None:
        """Ask once for the rest of the file. It also returns if only some of it came."""
        url = self._urls[server][0]
        start = max(self.held_bytes - _OVERLAP_BYTES, 0) if use_range else 0
        with request(url, start) as answer:
            if answer is None:  # it is shorter than our part; see what it is before replacing that
                self._get_more(server, is_fallback=is_fallback, use_range=False)
                return
            head = answer.read_at_least(_OVERLAP_BYTES)
            if answer.was_cut_off or not head:
                raise TemporaryFailure(url, CUT_OFF)
            if answer.start == 0:
                # This comes first, so that we keep our part if a Wi-Fi network sends a login page.
                if head.lstrip(b"\xef\xbb\xbf \t\r\n").startswith(b"<"):
                    raise Refused(url, "the server sent an HTML page in its place")
                if self.held_bytes:
                    self._start_again(url)
            elif answer.start == start and head.startswith(self._bytes_from(start)):
                head, self.was_resumed = head[_OVERLAP_BYTES:], True
            else:  # the file has changed
                self._start_again(url)
                return
            self.server, most_s = server, math.inf
            if is_fallback and answer.can_continue:
                most_s, self._fallback_s = self._fallback_s, 2 * self._fallback_s
            self._receive(url, answer, head, most_s)

    def _receive(self, url: str, answer: Answer, first_bytes: bytes, most_s: float) -> None:
        held_before, deadline = self.held_bytes, time.monotonic() + most_s
        self.total_bytes = answer.file_bytes or self.total_bytes
        self._append(first_bytes)
        while chunk := answer.read():
            self._append(chunk)
            if time.monotonic() >= deadline and self.held_bytes != answer.file_bytes:
                return
        if self._has_all(answer):
            with self._stop.postponed():
                self._partial.replace(self.target)
            self.total_bytes, self.is_complete = self.held_bytes, True
        elif self.held_bytes == held_before:
            raise TemporaryFailure(url, CUT_OFF)

    def _has_all(self, answer: Answer) -> bool:
        if answer.file_bytes is not None:
            return self.held_bytes >= answer.file_bytes
        if answer.was_cut_off:
            return False
        # With no stated size, a cut can look like the end. An archive shows the difference.
        try:
            with suppress(gzip.BadGzipFile, zlib.error):  # other damage is found when it is read
                check_gzip_is_whole(self._partial)
        except EOFError:
            return False
        return True

    def _bytes_from(self, start: int) -> bytes:
        with self._partial.open("rb") as file:
            file.seek(start)
            return file.read()

    def _append(self, chunk: bytes) -> None:
        with self._stop.postponed(), self._partial.open("ab") as file:
            self.held_bytes += file.write(chunk)

    def _start_again(self, url: str) -> None:
        """Delete our part. If a server makes us do this too often, it is no longer used."""
        self._restarts += 1
        if self._restarts > _MOST_RESTARTS:
            self._restarts = 0
            raise Refused(url, "it was cut off many times, and could not be continued")
        with self._stop.postponed():
            self._partial.unlink(missing_ok=True)
        self.held_bytes, self.was_resumed = 0, False
