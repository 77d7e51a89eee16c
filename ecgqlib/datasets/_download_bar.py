"""One progress bar for all the files of a download."""

import time
from collections import deque
from collections.abc import Callable, Sequence

from tqdm import tqdm

from ecgqlib._progress import progress_bar
from ecgqlib.datasets._transfer import Transfer

_BAR_FORMAT = "{desc} {percentage:3.0f}%|{bar}| {n_fmt}B of {total_fmt}B{postfix}"
_POLL_EVERY_S = 0.02
_REDRAW_EVERY_S = 0.5
_SPEED_WINDOW_S = 10


def show_progress(
    title: str, transfers: Sequence[Transfer], is_running: Callable[[], bool]
) -> None:
    """Show the size, the speed and the time left, until `is_running` gives False."""
    speed_meter = _SpeedMeter(_held_bytes(transfers))
    with progress_bar(
        desc=title,
        total=_total_bytes(transfers),
        initial=_held_bytes(transfers),
        unit_scale=True,
        bar_format=_BAR_FORMAT,
        mininterval=_REDRAW_EVERY_S,
        miniters=0,  # so that it is also redrawn while nothing arrives
    ) as bar:
        has_ended = False
        while not has_ended:
            time.sleep(_POLL_EVERY_S)
            has_ended = not is_running()  # before we count, so that the last count is complete
            held_bytes = _held_bytes(transfers)
            bytes_per_s = speed_meter.measure(held_bytes)
            bar.total = _total_bytes(transfers)
            bar.set_postfix_str(_speed_text(bytes_per_s, bar.total - held_bytes), refresh=False)
            bar.update(held_bytes - bar.n)


class _SpeedMeter:
    """The speed of a download over its last few seconds.

    We do not use tqdm's own speed, because that keeps its last value while nothing arrives.
    """

    def __init__(self, held_bytes: int) -> None:
        self._times_s = deque([time.perf_counter()])
        self._held_bytes = deque([held_bytes])  # at each of those times

    def measure(self, held_bytes: int) -> float:
        """Note how many bytes we have now, and give the speed in bytes a second."""
        now_s = time.perf_counter()
        if held_bytes < self._held_bytes[-1]:  # a file has started again, so the meter does too
            self._times_s = deque([self._times_s[-1]])
            self._held_bytes = deque([held_bytes])
        bytes_per_s = (held_bytes - self._held_bytes[0]) / (now_s - self._times_s[0])

        self._times_s.append(now_s)
        self._held_bytes.append(held_bytes)
        while now_s - self._times_s[0] > _SPEED_WINDOW_S:
            self._times_s.popleft()
            self._held_bytes.popleft()
        return bytes_per_s


def _held_bytes(transfers: Sequence[Transfer]) -> int:
    """Count the bytes that are on disk."""
    return sum(transfer.held_bytes for transfer in transfers)


def _total_bytes(transfers: Sequence[Transfer]) -> int:
    """Add up the sizes of the files. A size may be an estimate that its file has outgrown."""
    return sum(max(transfer.total_bytes, transfer.held_bytes) for transfer in transfers)


def _speed_text(bytes_per_s: float, remaining_bytes: float) -> str:
    """Write the speed and the time left, as in "1.50MB/s, 00:42 left"."""
    if bytes_per_s <= 0:
        return "waiting for the server"
    speed = tqdm.format_sizeof(bytes_per_s, "B/s")
    time_left = tqdm.format_interval(remaining_bytes / bytes_per_s)
    return f"{speed}, {time_left} left"
