"""Dataclass fields that take any kind of number and hold a checked Decimal."""

from decimal import Decimal
from typing import Any, Generic, TypeVar

from hardpan.core.errors import HardpanError, needed
from hardpan.core.numbers import Number, plain, to_decimal

Held = TypeVar("Held")


class _Field(Generic[Held]):
    def __init__(
        self,
        default: str | None = None,
        *,
        least: Number | None = 0,
        above: Number | None = None,
        most: Number | None = None,
    ) -> None:
        self._default = default
        self._least, self._above, self._most = (
            None if bound is None else Decimal(str(bound)) for bound in (least, above, most)
        )

    def __set_name__(self, owner: type, name: str) -> None:
        self._name = name

    def __get__(self, instance: Any, owner: type | None = None) -> Held:
        # A dataclass asks the class itself for the field's default.
        held: Held = self._default if instance is None else instance.__dict__[self._name]  # type: ignore[assignment]
        return held

    def _checked(self, value: Number) -> Decimal:
        number = to_decimal(value, self._name)
        if self._above is not None and number <= self._above:
            cause = f"must be more than {self._above}"
        elif self._least is not None and number < self._least:
            cause = f"must be at least {self._least}" if self._least else "cannot be negative"
        elif self._most is not None and number > self._most:
            cause = f"cannot be more than {self._most}"
        else:
            return number
        raise HardpanError(f"{plain(number)} {cause}", self._name)


class Reading(_Field[Decimal | None]):
    """A number that may be blank. It is not negative unless `least` allows it."""

    def __set__(self, instance: Any, value: Number | None) -> None:
        instance.__dict__[self._name] = None if value is None else self._checked(value)


class Required(_Field[Decimal]):
    """A number that must be given, unless it has a default."""

    def __set__(self, instance: Any, value: Number) -> None:
        instance.__dict__[self._name] = self._checked(needed(value, self._name))
