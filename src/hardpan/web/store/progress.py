"""How long work says how far it has got, and learns that it is cancelled."""

from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from contextvars import ContextVar
from typing import TypeVar

T = TypeVar("T")
Listener = Callable[[str, int, int], None]
_listener: ContextVar[Listener | None] = ContextVar("listener", default=None)
_EVERY = 200


class CancelledError(Exception):
    pass


@contextmanager
def told_to(listener: Listener | None) -> Iterator[None]:
    token = _listener.set(listener)
    try:
        yield
    finally:
        _listener.reset(token)


def tell(step: str, done: int = 0, total: int = 0) -> None:
    """Outside a background job it does nothing. Within one, it may raise CancelledError."""
    if listener := _listener.get():
        listener(step, done, total)


def through(step: str, items: Sequence[T]) -> Iterator[T]:
    for at, item in enumerate(items):
        if at and not at % _EVERY:
            tell(step, at, len(items))
        yield item
