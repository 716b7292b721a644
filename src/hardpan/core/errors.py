"""The one exception that Hardpan raises on purpose."""

from collections.abc import Iterable
from typing import TypeVar

T = TypeVar("T")


class HardpanError(ValueError):
    """Input that cannot be used. The message names the value and the cause.

    `quantity` names the reading at fault, so that a sheet can point to its cell, and `code` is
    the flag code that a row gets for this error.

    >>> from hardpan import Density
    >>> try:
    ...     Density("12O.5", "pcf")
    ... except HardpanError as problem:
    ...     print(problem)
    density: '12O.5' is not a number
    """

    def __init__(self, cause: str, quantity: str = "", code: str = "impossible-value") -> None:
        super().__init__(f"{quantity}: {cause}" if quantity else cause)
        self.cause = cause
        self.quantity = quantity
        self.code = code


def needed(value: T | None, quantity: str, cause: str = "a value is needed") -> T:
    """The value, which must not be blank."""
    if value is None:
        raise HardpanError(cause, quantity, code="missing-value")
    return value


def nearest(word: str, known: Iterable[str]) -> str:
    """A sentence that suggests what a mistyped word was meant to be, or lists the choices."""
    from difflib import get_close_matches

    choices = {choice.casefold(): choice for choice in known}
    if close := get_close_matches(word.casefold(), choices, n=1):
        return f"Did you mean '{choices[close[0]]}'?"
    listed = list(choices.values())
    return f"Known: {', '.join(listed[:12]) or 'none'}{', ...' if len(listed) > 12 else ''}."


def one_of(word: str, known: Iterable[str], quantity: str) -> str:
    """The known word that this one spells, whatever its case and punctuation."""
    known = list(known)
    for choice in known:
        if squashed(choice) == squashed(str(word)):
            return choice
    raise HardpanError(f"'{word}' is not known. {nearest(str(word), known)}", quantity, "bad-value")


def squashed(text: str) -> str:
    return "".join(filter(str.isalnum, text.casefold()))
