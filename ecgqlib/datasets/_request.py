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
_BUSY = (HTTPStatus.REQUEST_TIMEOUT, HTTPStatus.TOO_MANY_REQUESTS)  # and all from 500 up


class Refused(DownloadFailed):
    """This address will not give the file, however often we ask."""

    usual_remedy = "Check ECGQ_MIRROR if you set it, or try another network."


class TemporaryFailure(DownloadFailed):
    """A later try may work."""

    asked_pause_s = 0.0  # from the server's Retry-After header


class Answer:
    """The bytes that a server sends. `start` is the place of the first one in the file."""

    def __init__(self, response: requests.Response, *, is_archive: bool) -> None:
        self._response = response
        # Some servers label a .gz file as gzip-encoded. It must stay packed, as it is on disk.
        self._decode = "Content-Encoding" in response.headers and not is_archive
        self.start, size = 0, response.headers.get("Content-Length", "")
        part = re.fullmatch(r"bytes (\d+)-\d+/(\d+|\*)", response.headers.get("Content-Range", ""))
        if response.status_code == HTTPStatus.PARTIAL_CONTENT and part:
            self.start, size = int(part[1]), part[2]
        self.file_bytes = int(size) if size.isdecimal() and not self._decode else None
        self.can_continue = self.start > 0 or response.headers.get("Accept-Ranges") == "bytes"
        self.was_cut_off = False

    def read(self) -> bytes:
        """Give the next bytes as soon as some arrive, or b"" at the end or after a cut."""
        if not self.was_cut_off:
            try:
                return bytes(self._response.raw.read1(_CHUNK_BYTES, decode_content=self._decode))
            except (urllib3.exceptions.HTTPError, OSError):
                self.was_cut_off = True
        return b""

    def read_at_least(self, size_bytes: int) -> bytes:
        """Give `size_bytes` or more, unless the answer ends first."""
        joined = b""
        while len(joined) < size_bytes and (chunk := self.read()):
            joined += chunk
        return joined


@contextmanager
def request(url: str, start: int) -> Iterator[Answer | None]:
    """Ask for the file from byte `start` on. Gives None if the file is shorter than that."""
    headers = {"Accept-Encoding": "identity"}
    if start:
        headers["Range"] = f"bytes={start}-"
    try:
        timeouts_s = CONNECT_TIMEOUT_S, READ_TIMEOUT_S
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
    status = response.status_code
    if status in (HTTPStatus.OK, HTTPStatus.PARTIAL_CONTENT):
        return
    cause = f"the server refused it with status {status}"
    if status < HTTPStatus.INTERNAL_SERVER_ERROR and status not in _BUSY:
        raise Refused(url, cause, status)
    error = TemporaryFailure(url, cause, status)
    with suppress(urllib3.exceptions.InvalidHeader):
        asked = response.headers.get("Retry-After", "0")
        error.asked_pause_s = urllib3.Retry().parse_retry_after(asked)
    raise error
