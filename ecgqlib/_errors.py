"""The errors that ecgqlib raises on purpose."""


class ECGError(ValueError):
    """Bad input. The message names the cause and the remedy."""


class DataUnavailable(ECGError):
    """A data set is not on this machine and could not be downloaded."""


class DataDiffers(DataUnavailable):
    """The download worked and brought something else, so a second try would not help."""


def require_size(duration_s: float, fs: float, method: str, *, min_s: float, min_hz: float) -> None:
    if round(duration_s, 6) < min_s:
        raise ECGError(
            f"The {method} method needs at least {min_s:g} s, and this ECG lasts "
            f"{duration_s:g} s. Record for longer, or check the sampling rate."
        )
    if round(fs, 3) < min_hz:
        raise ECGError(
            f"The {method} method needs at least {min_hz:g} Hz, and this ECG has {fs:g} Hz. "
            "Check the sampling rate, or record at a higher one."
        )
