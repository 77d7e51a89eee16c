"""Ask a server once for a file, from some byte on, and read its answer."""

import re
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from http import HTTPStatus

import requests
import urllib3

from ecgqlib.datasets._servers import CONNECT_TIMEOUT_S
from ecgqlib.datasets._sources import DownloadFailed

READ_TIMEOUT_S = 30
CUT_OFF = "the connection failed or was cut off"
_CHUNK_BYTES = 2**18
_BUSY_STATUSES = (HTTPStatus.REQUEST_TIMEOUT, HTTPStatus.TOO_MANY_REQUESTS)
_CONTENT_RANGE = re.compile(r"bytes (?P<start>\d+)-\d+/(?P<size>\d+|\*)")  # * is an unknown size


class Refused(DownloadFailed):
    """The address will not give the file, however often we ask."""

    usual_remedy = "Check ECGQ_MIRROR if you set it, or try another network."


class TemporaryFailure(DownloadFailed):
    """The request failed, but a later try may work."""

    asked_pause_s = 0.0  # from the server's Retry-After header


class Answer:
    """The bytes that a server sends.

    Attributes
    ----------
    start : int
        The position in the file of the first byte that is sent.
    file_bytes : int or None
        The size of the whole file, if the server states it.
    can_continue : bool
        Whether the server can send a file from any position on.
    was_cut_off : bool
        Whether the connection failed while we were reading.
    """

    def __init__(self, response: requests.Response, *, is_archive: bool) -> None:
        self._response = response
        # Some servers label a .gz file as gzip-encoded. It must stay packed, as it is on disk.
        self._decode = "Content-Encoding" in response.headers and not is_archive
        self.start, stated_bytes = _start_and_size(response)
        self.file_bytes = None if self._decode else stated_bytes  # decoding changes the size
        self.can_continue = self.start > 0 or response.headers.get("Accept-Ranges") == "bytes"
        self.was_cut_off = False

    def read(self) -> bytes:
        """Give the next bytes as soon as some arrive, or b"" at the end or after a cut."""
        if self.was_cut_off:
            return b""
        try:
            return bytes(self._response.raw.read1(_CHUNK_BYTES, decode_content=self._decode))
        except (urllib3.exceptions.HTTPError, OSError):
            self.was_cut_off = True
            return b""

    def read_at_least(self, size_bytes: int) -> bytes:
        """Give `size_bytes` or more, unless the answer ends first."""
        joined = b""
        while len(joined) < size_bytes:
            chunk = self.read()
            if not chunk:
                break
            joined += chunk
        return joined


@contextmanager
def request(url: str, start: int) -> Iterator[Answer | None]:
    """Ask for the file from byte `start` on. Gives None if the file is shorter than that."""
    headers = {"Accept-Encoding": "identity"}
    if start:
        headers["Range"] = f"bytes={start}-"
    timeouts_s = (CONNECT_TIMEOUT_S, READ_TIMEOUT_S)
    try:
        response = requests.get(url, headers=headers, stream=True, timeout=timeouts_s)
    except (OSError, ValueError) as error:
        raise TemporaryFailure(url, CUT_OFF) from error
    with response:
        if start and response.status_code == HTTPStatus.REQUESTED_RANGE_NOT_SATISFIABLE:
            yield None
        else:
            _check_status(url, response)
            yield Answer(response, is_archive=url.endswith(".gz"))


def _check_status(url: str, response: requests.Response) -> None:
    """Raise Refused or TemporaryFailure, unless the server is sending the file."""
    status = response.status_code
    if status in (HTTPStatus.OK, HTTPStatus.PARTIAL_CONTENT):
        return
    cause = f"the server refused it with status {status}"
    is_temporary = status >= HTTPStatus.INTERNAL_SERVER_ERROR or status in _BUSY_STATUSES
    if not is_temporary:
        raise Refused(url, cause, status)
    error = TemporaryFailure(url, cause, status)
    with suppress(urllib3.exceptions.InvalidHeader):
        retry_after = response.headers.get("Retry-After", "0")
        error.asked_pause_s = urllib3.Retry().parse_retry_after(retry_after)
    raise error


def _start_and_size(response: requests.Response) -> tuple[int, int | None]:
    """Read from the headers where the answer starts, and the whole file's size if it is stated."""
    content_range = _CONTENT_RANGE.fullmatch(response.headers.get("Content-Range", ""))
    if response.status_code == HTTPStatus.PARTIAL_CONTENT and content_range:
        start = int(content_range["start"])
        size_text = content_range["size"]
    else:
        start = 0
        size_text = response.headers.get("Content-Length", "")
    size_bytes = int(size_text) if size_text.isdecimal() else None
    return start, size_bytes
