"""The errors that ecgqlib raises on purpose."""


class ECGError(ValueError):
    """Bad input. The message names the cause and the remedy."""


class DataUnavailable(ECGError):
    """A data set is not on this machine and could not be downloaded."""


class DataDiffers(DataUnavailable):
    """The download worked and brought something else, so a second try would not help."""
