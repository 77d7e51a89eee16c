"""Find a sampling rate that is stated in the title lines. All text here is in lower case."""

import re

from ecgqlib._errors import ECGError
from ecgqlib._files.read import headings

PUNCTUATION = r"[\s_:=,;|\"'()\[\]]*"  # what may stand between a key, its number and its unit
# The words that announce a sampling rate.
RATE_KEY = (
    r"(?:sampl(?:e|ing)[ _-]?(?:rate|freq[a-z]*)|sampled at"
    r"|(?<![a-z])(?:fs|srate|sfreq)"
    r"|^\W*(?:rate|frequency)(?=.*hz)"  # only at the start of a line that also has "hz"
    r"|abtast(?:rate|frequenz)|[ée]chantillonnage|muestreo)"  # German, French and Spanish
)
_INTERVAL_KEY = (
    r"(?:sampl(?:e|ing)[ _-]?(?:interval|period)|^\W*interval"
    r"|^(?=.* ?[a-z]+/sample))"  # or no key at all, in a line such as "2 msec/sample"
)
_NUMBER = r"(?P<number>\d+(?:[.,]\d+)?(?:e[+-]?\d+)?)(?![.,]?\d)"
_HERTZ = r"k?hz|hertz|sps|samples(?:/| per )s[a-z]*"

# "sample rate: 500 hz" or "sample rate (hz): 500"
_RATE_WITH_KEY = re.compile(
    rf"{RATE_KEY}{PUNCTUATION}(?:in |of )?(?P<unit_before>{_HERTZ})?"
    rf"{PUNCTUATION}{_NUMBER}{PUNCTUATION}(?P<unit_after>{_HERTZ})?"
)
# "sample interval: 2 ms" or "sample interval (ms): 2"
_INTERVAL = re.compile(
    rf"{_INTERVAL_KEY}{PUNCTUATION}(?P<unit_before>[mμu]?s)?"
    rf"{PUNCTUATION}{_NUMBER}{PUNCTUATION}(?P<unit_after>[a-zμ]+)?"
)
# "500 hz"
_FREQUENCY = re.compile(rf"{_NUMBER} ?(?P<unit>{_HERTZ})")
# A frequency with no key is the sampling rate only if its line has no other words than these.
# In "low-pass 150 hz", for example, it is not.
_NEUTRAL_WORD = re.compile(
    r"ecg|ekg|leads?|i+|at|in|recorded|recording|export|data|signal|units?|[mμu]v|s|seconds"
)
_START_OF_A_RANGE = re.compile(r"\d\W*[-–/]\W*$")  # what comes before 150 in "0.5 - 150 hz"
_LOWEST_RATE_WITHOUT_KEY_HZ = 100
_SAME_RATE_RATIO = 1.001  # two stated rates that differ by no more than this agree


def find_stated_rate(lines: list[str]) -> float | None:
    """Find the rate in hertz that the lines state, if any. Refuse two different rates."""
    rates_hz = []
    for line in lines:
        if rate_hz := _rate_in(line):
            rates_hz.append(rate_hz)
    if not rates_hz:
        return None
    if max(rates_hz) > _SAME_RATE_RATIO * min(rates_hz):
        raise ECGError(
            f"The lines above its table give two sampling rates, {min(rates_hz):g} and "
            f"{max(rates_hz):g} Hz. Delete the line that does not apply to the ECG."
        )
    return max(rates_hz)


def _rate_in(line: str) -> float | None:
    """Find the rate in hertz that one line states, in any of three forms."""
    if match := _RATE_WITH_KEY.search(line):
        return _to_hertz(match["number"], match["unit_before"] or match["unit_after"])
    if match := _INTERVAL.search(line):
        return _interval_to_hertz(match["number"], match["unit_before"] or match["unit_after"])
    if match := _FREQUENCY.search(line):
        return _rate_without_key(line, match)
    return None


def _rate_without_key(line: str, frequency: re.Match[str]) -> float | None:
    """Take a frequency as the sampling rate, unless it may be something else, such as a filter."""
    rate_hz = _to_hertz(frequency["number"], frequency["unit"])
    is_in_a_range = _START_OF_A_RANGE.search(line[: frequency.start()])
    if rate_hz < _LOWEST_RATE_WITHOUT_KEY_HZ or is_in_a_range:
        return None
    other_words = re.findall(r"[^\W\d_]+", line.replace(frequency[0], " "))
    if all(_NEUTRAL_WORD.fullmatch(word) for word in other_words):
        return rate_hz
    return None


def _to_hertz(number: str, unit: str | None) -> float:
    """Convert a rate to hertz. `1,000` and `1.000` both mean a thousand."""
    rate = float(number.replace(",", "."))
    if unit == "khz" or re.fullmatch(r"[1-9][.,]\d{3}", number):
        return rate * 1000
    return rate


def _interval_to_hertz(number: str, unit: str | None) -> float | None:
    """Convert the time between two samples to a rate. Give None for zero or an unknown unit."""
    unit_s = headings.seconds_in(unit)
    if unit_s is None:
        return None
    interval_s = float(number.replace(",", ".")) * unit_s
    if interval_s == 0:
        return None
    return float(f"{1 / interval_s:.6g}")  # six significant digits
