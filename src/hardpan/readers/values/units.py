"""Units as people write them, in a header or after a number."""

import re
from decimal import Decimal
from functools import lru_cache

from hardpan.core.numbers import ARITHMETIC, ONE
from hardpan.core.units import CM3_PER_FT3, GRAMS_PER, MILLIMETRES_PER, PER_MG_M3
from hardpan.job.sheets.declaration import Measure

_CM3_PER = {"cm3": ONE, "l": Decimal(1000), "m3": Decimal(1_000_000), "ft3": CM3_PER_FT3}
_FACTORS: dict[Measure, dict[str, Decimal]] = {
    "mass": GRAMS_PER,
    "length": MILLIMETRES_PER,
    "sieve": MILLIMETRES_PER,
    "volume": _CM3_PER,
    "percent": {"%": ONE, "fraction": Decimal(100)},
    "hours": {"h": ONE},
}
UNITS_OF: dict[Measure, frozenset[str]] = {
    **{measure: frozenset(factors) for measure, factors in _FACTORS.items()},
    "density": frozenset(PER_MG_M3),
    "temperature": frozenset(("°C", "°F")),
    "position": frozenset(MILLIMETRES_PER),
}

# A soil's density falls in a different band of numbers in each unit: the top of each band.
_DENSITY_BANDS = ((Decimal("3.6"), "Mg/m3"), (Decimal(33), "kN/m3"), (Decimal(240), "pcf"))
_VOLUME_BANDS = ((Decimal("0.01"), "m3"), (Decimal("0.3"), "ft3"), (Decimal(10), "l"))

_PER = r"\s*(?:/|_|\.|per|\s)?\s*"
_CUBED = r"\s*\^?\s*-?3"
# Longest first. These hold punctuation, so they are found before a header is cut into words.
_COMPOUND = [
    (unit, re.compile(rf"(?<![a-z])(?:{pattern})(?![a-z0-9])"))
    for unit, pattern in (
        ("kg/m3", rf"kgs?{_PER}m{_CUBED}|kg/cu\.? ?m"),
        ("kN/m3", rf"kn{_PER}m{_CUBED}"),
        ("Mg/m3", rf"(?:mg|t|ton){_PER}m{_CUBED}|(?:g|gr|gm){_PER}(?:cm{_CUBED}|cc|ml)|kg/dm3"),
        ("pcf", rf"lbs?f?{_PER}(?:ft{_CUBED}|cu\.? ?ft\.?|cf)"),
        ("fraction", r"g ?/ ?g|g[ _]g-?1?|kg/kg"),
        ("cm3", rf"cm{_CUBED}"),
        ("ft3", rf"ft{_CUBED}|cu\.? ?ft\.?"),
        ("m3", r"m\^?3"),
        ("°C", r"(?:°|deg\.?|degrees)[ _]?c"),
        ("°F", r"(?:°|deg\.?|degrees)[ _]?f"),
    )
]
UNIT_WORDS = {
    word: unit
    for unit, words in {
        "g": "g gr gm gms gram grams gramos grammes gramm gramas",
        "mg": "mg",
        "kg": "kg kgs",
        "lb": "lb lbs lbm pounds",
        "oz": "oz",
        "mm": "mm",
        "cm": "cm",
        "m": "m",
        "in": "in inch inches",
        "ft": "ft feet",
        "cm3": "cc ml",
        "l": "litres liters",
        "pcf": "pcf",
        "%": "% pct percent perc percentage porcentaje pourcent prozent",
        "fraction": "fraction frac",
        "h": "h hr hrs hour hours",
        "°C": "c celsius",
        "°F": "f fahrenheit",
    }.items()
    for word in words.split()
}


def without_compound_unit(text: str) -> tuple[str, str | None]:
    """Lower-case text with a unit such as kg/m3 taken out, and that unit."""
    for unit, pattern in _COMPOUND:
        if found := pattern.search(text):
            return f"{text[: found.start()]} {text[found.end() :]}", unit
    return text, None


def unit_by_size(measure: str, size: Decimal) -> str:
    bands, largest = (_DENSITY_BANDS, "kg/m3") if measure == "density" else (_VOLUME_BANDS, "cm3")
    return next((unit for top, unit in bands if size <= top), largest)


def suffix_of(unit: str) -> str:
    """The unit as a canonical header ends in it."""
    return {"%": "pct", "°C": "c", "°F": "f"}.get(unit, unit).replace("/", "_")


@lru_cache(maxsize=1024)
def unit_named(text: str) -> str | None:
    """The unit, if that is all that the text says."""
    rest, unit = without_compound_unit(text.casefold().replace("³", "3").replace("º", "°"))
    rest = rest.strip(" ()[].")
    if unit:
        return None if rest else unit
    return "in" if rest in ('"', "”", "″") else UNIT_WORDS.get(rest)


def converted(value: Decimal, measure: Measure, unit: str, to: str) -> Decimal:
    if unit == to:
        return value
    if measure == "temperature":
        return ARITHMETIC.divide(ARITHMETIC.multiply(ARITHMETIC.subtract(value, 32), 5), 9)
    factors = _FACTORS[measure]
    scale = ARITHMETIC.divide(factors[unit], factors[to]).normalize(ARITHMETIC)
    scaled = ARITHMETIC.multiply(value, scale)
    return scaled + 0 if scaled.as_tuple().exponent > 0 else scaled  # type: ignore[operator]
