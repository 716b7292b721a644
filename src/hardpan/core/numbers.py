"""Decimal arithmetic and rounding that do not depend on the caller's decimal context."""

from collections.abc import Callable, Collection, Sequence
from decimal import (
    ROUND_HALF_EVEN,
    ROUND_HALF_UP,
    Context,
    Decimal,
    DivisionByZero,
    InvalidOperation,
    Overflow,
    localcontext,
)
from functools import lru_cache, wraps
from itertools import pairwise
from typing import Literal, ParamSpec, TypeVar

from hardpan.core.errors import HardpanError, one_of

Number = Decimal | int | float | str
Ties = Literal["half-even", "half-up"]
P = ParamSpec("P")
T = TypeVar("T")

ZERO = Decimal(0)
ONE = Decimal(1)
HUNDRED = Decimal(100)
PERCENT_STEP = Decimal("0.1")
TIES = {"half-even": ROUND_HALF_EVEN, "half-up": ROUND_HALF_UP}

ARITHMETIC = Context(34, ROUND_HALF_EVEN, traps=[InvalidOperation, DivisionByZero, Overflow])
_WIDE = Context(200, ROUND_HALF_EVEN, traps=[InvalidOperation])
# Chained divisions leave an exact tie a hair off; rounding here first puts it back.
_GUARD = Decimal("1e-15")
_EXPONENTS = range(-20, 12)


def exact(function: Callable[P, T]) -> Callable[P, T]:
    """Run a calculation in Hardpan's own decimal context."""

    @wraps(function)
    def in_context(*args: P.args, **kwargs: P.kwargs) -> T:
        with localcontext(ARITHMETIC):
            return function(*args, **kwargs)

    return in_context


def to_decimal(value: Number, quantity: str) -> Decimal:
    """A finite Decimal of sensible size. A float is taken by its shortest text."""
    try:
        if "_" in (text := str(value)):
            raise InvalidOperation
        number = Decimal(text, ARITHMETIC)
    except (InvalidOperation, ValueError):
        raise HardpanError(f"'{value}' is not a number", quantity, "bad-value") from None
    if not number.is_finite():
        raise HardpanError(f"'{value}' is not a number", quantity, "bad-value")
    if not number and number.adjusted() not in _EXPONENTS:
        return ZERO
    if number.adjusted() not in _EXPONENTS or len(text) > 60:
        raise HardpanError(f"'{text[:30]}' is too large or too small", quantity, "bad-value")
    return number or number.copy_abs()


def positive(value: Number, quantity: str) -> Decimal:
    number = to_decimal(value, quantity)
    if number <= 0:
        raise HardpanError(f"{plain(number)} must be more than zero", quantity)
    return number


@lru_cache(maxsize=64)
def rounder(step: Decimal, ties: str = "half-even") -> Callable[[Decimal], Decimal]:
    """A function that rounds to a multiple of the step."""
    rule = TIES[one_of(ties, TIES, "ties")]
    step = Decimal(plain(step))

    def to_digit(value: Decimal) -> Decimal:
        rounded = value.quantize(_GUARD, None, _WIDE).quantize(step, rule, _WIDE)
        return rounded or rounded.copy_abs()

    def to_multiple(value: Decimal) -> Decimal:
        steps = _WIDE.divide(value.quantize(_GUARD, None, _WIDE), step)
        return _WIDE.multiply(_WIDE.plus(steps.quantize(ONE, rule, _WIDE)), step)

    return to_digit if step.as_tuple().digits == (1,) else to_multiple


def round_to(value: Number, step: Number, ties: Ties = "half-even") -> Decimal:
    """Round to a multiple of the step. An exact tie goes to the even digit (ASTM E29), or up.

    >>> round_to(32.85, 0.1), round_to(32.85, 0.1, "half-up"), round_to("18.55", "0.02")
    (Decimal('32.8'), Decimal('32.9'), Decimal('18.56'))
    """
    return rounder(positive(step, "step"), ties)(to_decimal(value, "value"))


def percent(value: Decimal, ties: str = "half-even") -> Decimal:
    """A percentage at its usual reporting step."""
    return _shared(rounder(PERCENT_STEP, ties)(value))


@lru_cache(maxsize=4096)
def _shared(reported: Decimal) -> Decimal:
    """A large job reports each figure many times over, and need hold it only once."""
    return reported


def trimmed(value: Decimal) -> Decimal:
    """A calculated value without the noise of division, for comparing with a limit."""
    return value.quantize(_GUARD, None, _WIDE)


def mean(values: Collection[Decimal]) -> Decimal:
    return sum(sorted(values), ZERO) / len(values)


def median(values: Collection[Decimal]) -> Decimal:
    """The middle value, or the higher of the middle two."""
    return sorted(values)[len(values) // 2]


def plain(value: Decimal, places: int | None = None) -> str:
    """A number for a message: no exponent and no trailing zeros."""
    if places is not None:
        value = value.quantize(Decimal(f"1e-{places}"), None, _WIDE)
    return f"{_WIDE.plus(value).normalize(_WIDE):f}"


def at_step(value: Decimal, step: str) -> Decimal:
    return rounder(Decimal(step))(value)


def standard_deviation(values: Collection[Decimal]) -> Decimal:
    """Of a sample: the divisor is one less than the count."""
    middle = mean(values)
    return (
        sum((value - middle) ** 2 for value in sorted(values)) / Decimal(len(values) - 1)
    ).sqrt()


def interpolated(table: Sequence[tuple[Number, Number]], x: Decimal) -> Decimal | None:
    """Along straight lines between a table's rows; None beyond its ends."""
    rows = [(Decimal(left), Decimal(right)) for left, right in table]
    for (x0, y0), (x1, y1) in pairwise(rows):
        if x0 <= x <= x1:
            return y0 + (y1 - y0) * (x - x0) / (x1 - x0)
    return None


PI = Decimal("3.141592653589793238462643383279503")


def cylinder_cm3(diameter_mm: Decimal, height_mm: Decimal) -> Decimal:
    return PI * diameter_mm**2 * height_mm / 4000


def counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'' if count == 1 else 's'}"
