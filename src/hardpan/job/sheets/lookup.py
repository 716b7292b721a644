"""Finding a thing by the name that another sheet calls it."""

from collections.abc import Mapping
from functools import cached_property
from typing import Generic, TypeVar

from hardpan.core.errors import nearest
from hardpan.core.names import loosely

T = TypeVar("T")
_MOST_NAMES_TO_SUGGEST_FROM = 300  # The search is slow, and runs once for each bad row.


class Lookup(Generic[T]):
    """Finds the exact name, or else the one name that differs only in how it is typed."""

    def __init__(self, named: Mapping[str, T]) -> None:
        self._named = named

    @cached_property
    def _alike(self) -> dict[str, list[T]]:
        alike: dict[str, list[T]] = {}
        for name, thing in self._named.items():
            alike.setdefault(loosely(name), []).append(thing)
        return alike

    def get(self, name: str) -> T | None:
        if name in self._named:
            return self._named[name]
        alike = self._alike.get(loosely(name), [])
        return alike[0] if len(alike) == 1 else None

    def suggestion(self, name: str) -> str:
        few = len(self._named) <= _MOST_NAMES_TO_SUGGEST_FROM
        return nearest(name, self._named) if few else "Check its spelling."
