"""The twelve standard leads: their order, their spellings and their algebra."""

import re
from functools import lru_cache

import numpy as np

from ecgqlib._types import Signal

LIMB_LEADS = ("I", "II", "III", "aVR", "aVL", "aVF")
CHEST_LEADS = ("V1", "V2", "V3", "V4", "V5", "V6")
STANDARD_LEADS = LIMB_LEADS + CHEST_LEADS
EIGHT_LEADS = ("I", "II", *CHEST_LEADS)  # those that are measured; the rest follow from them
# The Challenge's files put aVF before aVL. Notebook 00 shows this from the samples.
FILE_COLUMNS = ("I", "II", "III", "aVR", "aVF", "aVL", *CHEST_LEADS)

# Each limb lead as a mix of leads I and II (Einthoven's and Goldberger's identities).
LIMB_FROM_I_II = np.array([[1, 0], [0, 1], [-1, 1], [-0.5, -0.5], [1, -0.5], [-0.5, 1]])

_BY_LOWER_CASE = {lead.lower(): lead for lead in STANDARD_LEADS}
# ML is "modified limb"; DI to DIII are the French, Spanish and Italian names.
_DECORATION = re.compile(
    r"^(?:(?:mdc|ecg|ekg|lead|ableitung|dérivation|derivación)[\s_:.-]*)*(?:(?:ml|d)\s?(?=i))?"
    r"|[\s_:.-]+(?:ecg|ekg|lead|ableitung|dérivation|derivación|ref|\(einthoven\))$"
)
# The hyphen of `ECG-aVR` or `ECG - aVR` is no minus.
_MINUS = re.compile(
    r"(?:(?<![^\s_:])[-−–]|(?<![a-z])(?:neg|minus|inverted)[\s_]?)(?=avr|avl|avf|i+\b)"
    r"|(?<=avr)[\s_]?(?:neg|inv(?:erted)?)$"
)


@lru_cache(maxsize=1024)
def standard_name(name: str) -> str:
    """`avr`, `Lead II`, `MLII` or `ECG -aVR` in the usual spelling; any other name as it is."""
    upright, minuses = _MINUS.subn("", name.strip().lower())
    lead = _BY_LOWER_CASE.get(_DECORATION.sub("", upright))
    return "-" * bool(minuses) + lead if lead else name.strip()


def twelve_from_eight(eight: Signal) -> Signal:
    """All standard leads from I, II and V1 to V6, which are the only ones measured."""
    return np.vstack([LIMB_FROM_I_II @ eight[:2], eight[2:]])
