"""Names of tests, samples and gauges, as they are compared."""

import re
import unicodedata
from functools import lru_cache

from hardpan.core.errors import squashed

_LOOK_ALIKES = str.maketrans("oil", "011")
_WHOLE, _SEPARATORS = re.compile(r"0*(\d+)(?:\.0)?"), re.compile(r"[\s_-]+")


@lru_cache(maxsize=1024)
def loosely(name: str) -> str:
    """Spreadsheets turn 007 into 7 or 7.0; people change the case and the word separator."""
    name = unicodedata.normalize("NFKC", name).casefold()
    if whole := _WHOLE.fullmatch(name):
        return whole[1]
    return name if name.isalnum() else _SEPARATORS.sub("-", name)


def are_numbered_apart(first: str, second: str) -> bool:
    """Whether they are two of a series, as G1 and G2 are."""
    letters = {re.sub(r"\d+", "#", squashed(name)) for name in (first, second)}
    return len(letters) == 1 and not could_be_mistyped(first, second)


def could_be_mistyped(first: str, second: str) -> bool:
    """Whether one could be the other with its punctuation changed, or a character slipped."""
    short, long = sorted((squashed(n).translate(_LOOK_ALIKES) for n in (first, second)), key=len)
    digits = {re.sub(r"\D", "", name).lstrip("0") for name in (first, second)}
    return (
        sorted(short) == sorted(long)
        or any(long[:at] + long[at + 1 :] == short for at in range(len(long)))
        or (len(digits) == 1 and digits != {""})
    )
