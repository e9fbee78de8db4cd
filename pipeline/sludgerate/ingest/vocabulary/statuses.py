"""The words and headers with which instruments mark a value as good or bad."""

import re

from sludgerate.ingest.vocabulary import subjects, words
from sludgerate.ingest.vocabulary.units import unit_in
from sludgerate.ingest.vocabulary.words import fold, is_only, says

# In s::can's .par files a column of codes follows each parameter: [NO3-Neq_0.0000_0.0000_0.0000_0.0000]
S_CAN_STATUS = re.compile(r"\[.+(_-?\d+[.,]\d+){2,}\]")


def is_bad(status: str) -> bool:
    """Whether a status marks its value as unusable."""
    return says(words.BAD_STATUS, status) and not is_only(words.GOOD_STATUS, status)


def is_flag(header: str) -> bool:
    """Whether a header may be that of a quality flag, such as "no3_q"."""
    return says(subjects.QUALITY_FLAG, header) and len(header.strip()) > 1 and not unit_in(header)


def subject_of(status: str) -> str:
    """What a status is about: the "no3" of "NO3 status"."""
    return subjects.QUALITY_FLAG.sub("", words.STATUS.sub("", fold(status))).strip()
