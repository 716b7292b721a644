"""What frozen dataclasses allow: cheap copies, and answers that are worked out only once."""

from collections.abc import Callable
from functools import wraps
from typing import TYPE_CHECKING, Any, TypeVar, cast

F = TypeVar("F", bound=Callable[..., Any])
T = TypeVar("T")
_MOST_REMEMBERED = 256
__all__ = ["changed", "compacted", "once_for_each"]

if TYPE_CHECKING:
    from dataclasses import replace as changed
else:

    def changed(original, /, **changes):
        """`dataclasses.replace` in a tenth of the time, for a class that checks no field."""
        copy = object.__new__(type(original))
        object.__setattr__(copy, "__dict__", original.__dict__ | changes)
        return copy


def compacted(original: T) -> T:
    """For one that is `changed` many times over: as built, its table of fields is half empty."""
    object.__setattr__(original, "__dict__", dict(vars(original).items()))
    return original


def once_for_each(function: F) -> F:
    """Remembers answers by the arguments' identity. To hash a Proctor would cost more than most."""
    answers: dict[tuple[int, ...], tuple[object, object]] = {}

    @wraps(function)
    def remembering(*arguments: object) -> object:
        key = tuple(map(id, arguments))
        if (known := answers.get(key)) is None:
            if len(answers) >= _MOST_REMEMBERED:
                answers.clear()
            # The arguments are kept, so that no other object can take their identity.
            known = answers[key] = function(*arguments), arguments
        return known[0]

    return cast(F, remembering)
