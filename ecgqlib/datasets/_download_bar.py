"""One progress bar for all the files of a download."""

import time
from collections import deque
from collections.abc import Callable, Sequence

from tqdm import tqdm

from ecgqlib._progress import progress_bar
from ecgqlib.datasets._transfer import Transfer

_LOOK = "{desc} {percentage:3.0f}%|{bar}| {n_fmt}B of {total_fmt}B{postfix}"
_STEP_S = 0.02
_SPEED_OVER_S = 10  # tqdm's own speed would stay at its last value while nothing arrives


def show_progress(
    title: str, transfers: Sequence[Transfer], is_running: Callable[[], bool]
) -> None:
    """Show the size, the speed and the time left, until `is_running` gives False."""
    recent = deque([(time.perf_counter(), _held_bytes(transfers))])
    with progress_bar(
        desc=title,
        total=_total_bytes(transfers),
        initial=_held_bytes(transfers),
        unit_scale=True,
        bar_format=_LOOK,
        mininterval=0.5,
        miniters=0,  # so that it is also redrawn while nothing arrives
    ) as bar:
        has_ended = False
        while not has_ended:
            time.sleep(_STEP_S)
            has_ended = not is_running()
            now_s, held_bytes = time.perf_counter(), _held_bytes(transfers)
            if held_bytes < recent[-1][1]:  # a file has started again
                recent = deque([(recent[-1][0], held_bytes)])
            earlier_s, earlier_bytes = recent[0]
            bytes_a_second = (held_bytes - earlier_bytes) / (now_s - earlier_s)
            recent.append((now_s, held_bytes))
            while now_s - recent[0][0] > _SPEED_OVER_S:
                recent.popleft()
            bar.total = _total_bytes(transfers)
            bar.set_postfix_str(_speed_words(bytes_a_second, bar.total - held_bytes), refresh=False)
            bar.update(held_bytes - bar.n)


def _held_bytes(transfers: Sequence[Transfer]) -> int:
    return sum(transfer.held_bytes for transfer in transfers)


def _total_bytes(transfers: Sequence[Transfer]) -> int:
    return sum(max(transfer.total_bytes, transfer.held_bytes) for transfer in transfers)


def _speed_words(bytes_a_second: float, left_bytes: float) -> str:
    if bytes_a_second <= 0:
        return "waiting for the server"
    speed = tqdm.format_sizeof(bytes_a_second, "B/s")
    return f"{speed}, {tqdm.format_interval(left_bytes / bytes_a_second)} left"
