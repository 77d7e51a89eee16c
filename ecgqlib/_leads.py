"""The twelve standard leads: their order, their spellings and their algebra."""

import re
from collections.abc import Sequence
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

# The next two patterns are matched against a name in lower case.
_EXTRA_WORDS = re.compile(
    r"""
    # Before the lead: any number of words, as in "ecg lead ii".
    ^ (?: (?:mdc|ecg|ekg|lead|ableitung|dérivation|derivación) [\s_:.-]* )*
    # Then ML, for "modified limb", or the D of the French, Spanish and Italian DI to DIII.
    (?: (?:ml|d) \s? (?=i) )?
    |
    # After the lead: one word, as in "v1-ref".
    [\s_:.-]+ (?:ecg|ekg|lead|ableitung|dérivation|derivación|ref|\(einthoven\)) $
    """,
    re.VERBOSE,
)
_MINUS = re.compile(
    r"""
    (?:
        # A dash, at the start or after a separator. The hyphen of "ecg-avr" is not a minus.
        (?<![^\s_:]) [-−–]
        |
        # Or a word, as in "neg avr".
        (?<![a-z]) (?:neg|minus|inverted) [\s_]?
    )
    # A limb lead must follow directly, so the hyphen of "ecg - avr" is not a minus either.
    (?=avr|avl|avf|i+\b)
    |
    # A word after aVR, as in "avr_inv".
    (?<=avr) [\s_]? (?:neg|inv(?:erted)?) $
    """,
    re.VERBOSE,
)


# Every `record[lead]` calls this. The cache saves about a fifth of a simple loop over leads.
@lru_cache(maxsize=1024)
def standard_name(name: str) -> str:
    """Give the usual spelling of a lead's name, such as "II" for "Lead II" or "MLII".

    An inverted lead keeps a minus: "ECG -avr" gives "-aVR". Any other name only loses the spaces
    around it.
    """
    without_minus, minus_count = _MINUS.subn("", name.strip().lower())
    bare_name = _EXTRA_WORDS.sub("", without_minus)
    if bare_name not in _BY_LOWER_CASE:
        return name.strip()
    lead = _BY_LOWER_CASE[bare_name]
    return f"-{lead}" if minus_count > 0 else lead


def in_standard_order(leads: Sequence[str]) -> list[str]:
    """Sort lead names: the standard ones in their usual order, and then the others as given."""
    standard = [lead for lead in STANDARD_LEADS if lead in leads]
    others = [lead for lead in leads if lead not in STANDARD_LEADS]
    return standard + others


def twelve_from_eight(eight: Signal) -> Signal:
    """Compute the twelve standard leads from I, II and V1 to V6, the only ones measured."""
    return np.vstack([LIMB_FROM_I_II @ eight[:2], eight[2:]])
