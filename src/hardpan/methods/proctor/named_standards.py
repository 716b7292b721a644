"""Which Proctor standard a typed name means, whether or not its edition is held."""

import re
from functools import lru_cache

from hardpan.core.errors import HardpanError, nearest, squashed
from hardpan.methods import standards
from hardpan.methods.standards import CompactionEdition

_EFFORTS = {"std": "standard", "standard": "standard", "mod": "modified", "modified": "modified"}


def edition_names() -> list[str]:
    return [edition.name for edition in standards.editions_of(CompactionEdition)]


@lru_cache(maxsize=256)
def find_edition(name: str) -> CompactionEdition | None:
    return standards.find(CompactionEdition, name)


@lru_cache(maxsize=256)
def any_edition(name: str) -> CompactionEdition | None:
    """Some edition of the named standard, for what has been the same in all of them."""
    for edition in standards.editions_of(CompactionEdition):
        parts = re.findall(r"[A-Za-z]+|\d+", edition.designation)
        named = rf"(?:\b|ASTM|AASHTO){'[ .-]?'.join(parts)}(?!\d)"
        # A standard that has two efforts does not say which one a Proctor had.
        if edition.effort and re.search(named, name, re.IGNORECASE):
            return edition
    return None


def is_edition_of(name: str, required: str) -> bool:
    """Whether a Proctor's standard is the required one, in any edition."""
    own = any_edition(name)
    if wanted := any_edition(required):
        return own is not None and own.designation == wanted.designation
    if effort := effort_named(required):
        return effort == (own.effort if own else effort_named(name))
    words, typed = (re.findall(r"[a-z]+|\d+", text.casefold()) for text in (required, name))
    return typed[: len(words)] == words


def effort_named(words: str) -> str:
    """`standard` or `modified`, where the words say that and no more."""
    return _EFFORTS.get(squashed(words).removesuffix("proctor").removesuffix("effort"), "")


def standing_hours(soil_group: str) -> int:
    """The least standing time. A dual symbol such as SP-SM takes the longer one."""
    hours = standards.COMPACTION.standing_h
    symbols = soil_group.upper().replace("/", " ").replace("-", " ").split() or [""]
    for symbol in symbols:
        if symbol not in hours:
            cause = f"'{soil_group}' is not a soil group. {nearest(symbol, hours)}"
            raise HardpanError(cause, "soil_group", "bad-value")
    return max(hours[symbol] for symbol in symbols)
