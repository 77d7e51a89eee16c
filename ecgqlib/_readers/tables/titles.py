"""The rate and the unit, where the lines above a table state them. Nothing else is kept."""

import re

from ecgqlib._errors import ECGError
from ecgqlib._readers.tables import headings
from ecgqlib._readers.units import millivolts_in

RATE_KEY = (
    r"(?:sampl(?:e|ing)[ _-]?(?:rate|freq[a-z]*)|sampled at|(?<![a-z])(?:fs|srate|sfreq)"
    r"|^\W*(?:rate|frequency)(?=.*hz)|abtast(?:rate|frequenz)|[ée]chantillonnage|muestreo)"
)
_GAP = r"[\s_:=,;|\"'()\[\]]*"
_NUMBER = r"(\d+(?:[.,]\d+)?(?:e[+-]?\d+)?)(?![.,]?\d)"
_HERTZ = r"(k?hz|hertz|sps|samples(?:/| per )s[a-z]*)"
_RATE = re.compile(rf"{RATE_KEY}{_GAP}(?:in |of )?{_HERTZ}?{_GAP}{_NUMBER}{_GAP}{_HERTZ}?")
_BARE_RATE = re.compile(rf"{_NUMBER} ?{_HERTZ}")
_INTERVAL = re.compile(
    rf"(?:sampl(?:e|ing)[ _-]?(?:interval|period)|^\W*interval){_GAP}([mμu]?s)?{_GAP}"
    rf"{_NUMBER}{_GAP}([a-zμ]+)?"
)
# In any other company, as in "low-pass 150 Hz", a frequency is not the sampling rate.
_HARMLESS = re.compile(
    r"ecg|ekg|leads?|i+|at|in|recorded|recording|export|data|signal|units?|[mμu]v|s|seconds"
)
_UNIT = re.compile(
    rf"(?:\b(?:units?|einheit|unit[éà]|unidad)(?:{_GAP}|\s+are\s+)|\bin |[(\[]|^\W*|hz\W+)"
    r"([^\W\d_]+)\b(?!/)"
)
_STEP = re.compile(rf"\W*units?{_GAP}(\d+(?:\.\d+)? ?[mμun]v)\W*")  # Unit: 4.88 uV
OF_THE_AMPLIFIER = re.compile(r"(?i)gain|range|resolution|sensitivity|offset|(?:top|bottom)value")
_LONGEST = 500


def stated_rate(lines: list[str]) -> float | None:
    rates = {rate for line in lines if (rate := _rate(line[:_LONGEST].lower()))}
    if rates and max(rates) > 1.001 * min(rates):
        raise ECGError(
            f"The lines above its table give two sampling rates, {min(rates):g} and "
            f"{max(rates):g} Hz. Delete the line that does not apply to the ECG."
        )
    return max(rates, default=None)


def stated_unit(lines: list[str]) -> str | None:
    """None unless just one voltage is named."""
    units = {
        millivolts_in(word): word
        for line in (line[:_LONGEST].lower() for line in lines)
        if not OF_THE_AMPLIFIER.search(line)
        for word in _UNIT.findall(line)
        if millivolts_in(word) and (word != "v" or re.search(r"(?:units?|\bin)\W+v\b", line))
    }
    steps = (_STEP.fullmatch(line[:_LONGEST].lower()) for line in lines)
    units |= {millivolts_in(step[1]): step[1] for step in steps if step}
    return units.popitem()[1] if len(units) == 1 else None


def _rate(line: str) -> float | None:
    if match := _RATE.search(line):
        return _hertz(match[2], match[1] or match[3])
    if match := _INTERVAL.search(line):
        interval_s = float(match[2].replace(",", ".")) * (
            headings.seconds_in(match[1] or match[3]) or 0
        )
        return float(f"{1 / interval_s:.6g}") if interval_s else None
    if match := _BARE_RATE.search(line):
        rest = re.findall(r"[^\W\d_]+", line.replace(match[0], " "))
        in_a_range = re.search(r"\d\W*[-–/]\W*$", line[: match.start()])
        rate = _hertz(match[1], match[2])
        if rate >= 100 and not in_a_range and all(map(_HARMLESS.fullmatch, rest)):
            return rate
    return None


def _hertz(number: str, unit: str | None) -> float:
    value = float(number.replace(",", "."))
    in_thousands = unit == "khz" or re.fullmatch(r"[1-9][.,]\d{3}", number)  # 1,000 Hz
    return value * 1000 if in_thousands else value
