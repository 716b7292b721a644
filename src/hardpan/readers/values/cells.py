"""Numbers, sieve names and yes or no, as they are typed in cells."""

import datetime
import re
from collections.abc import Iterable
from dataclasses import dataclass
from decimal import Decimal
from functools import lru_cache

from hardpan.core.errors import HardpanError
from hardpan.core.numbers import to_decimal
from hardpan.job.inputs import UNCALCULATED
from hardpan.readers.values.number_formats import Look, look_of
from hardpan.readers.values.units import UNITS_OF, unit_named


class Typed(str):
    """A number from a workbook or a program. Its point is a decimal point, whatever the locale."""

    __slots__ = ()


class Formatted(Typed):
    """A number whose format shows more than its digits, which matters where it is a name."""

    __slots__ = ("look", "number")
    look: Look
    number: Decimal


_ERROR = re.compile(r"#(?:[A-Z_/¡¿0]{3,14}[!?]|N/[AVD]|ERROR!?)")
_SHOWN_UNITS = {*UNITS_OF["mass"], *UNITS_OF["density"], "%"}
MISSING = frozenset(
    (
        *("", "na", "n/a", "n.a.", "n.a", "nd", "n.d.", "n/d", "null", "none", ".", "-", "--"),
        *("---", "\N{EN DASH}", "\N{EM DASH}", "-999", "-9999", "-99999"),
        *("-999.0", "-9999.0", "-9999.00", "-999,0", "-9999,0", "-9999,00"),
    )
)
_LONGEST_NUMBER = 80
_NUMBER = re.compile(
    r"(?P<sign>[-+]?)\s?(?P<digits>\d{1,3}(?:[ ']\d{3})+(?:[.,]\d+)?|[\d.,]*\d[.,]?)"
    r"(?P<power>[eE][-+]?\d+)?\s*(?P<unit>[^\d\s].{0,11})?",
    re.ASCII,
)
_LOOKALIKES = str.maketrans("\u00a0\u202f\u2009\u2019\u2212", "   '-")
_LOOKALIKES |= {wide: wide - 0xFEE0 for wide in range(0xFF0B, 0xFF1A)}  # Full-width digits.
_GROUPED = {
    mark: re.compile(rf"[1-9]\d{{0,2}}(?:\{mark}\d{{3}})+|[1-9]\d?(?:\{mark}\d\d)+\{mark}\d{{3}}")
    for mark in ".,"
}
_OTHER = {".": ",", ",": "."}
_YES = frozenset(("yes", "y", "true", "1", "x", "si", "sí", "oui", "ja", "sim", "verdadero"))
_NO = frozenset(("no", "n", "false", "0", "non", "nein", "não", "nao", "falso", "faux", "falsch"))
_SIEVE_NUMBER = re.compile(r"(?:no\.?|n°|nº|#|number)\s*(\d+)(?: sieve)?")
_SIEVE_INCHES = re.compile(r"(?:(\d)[ -]+)?(\d)/([1248])\s*-?(?:\"|''|”|″|in\.?|inch(?:es)?)?")
_SIEVE_MM = {
    **{"4": "4.75", "8": "2.36", "10": "2.0", "16": "1.18", "20": "0.85", "30": "0.6"},
    **{"40": "0.425", "50": "0.3", "60": "0.25", "100": "0.15", "140": "0.106", "200": "0.075"},
}
# A sieve's name in inches is nominal: the 3/4 in sieve is 19.0 mm, not 19.05.
NOMINAL_MM = {
    Decimal(inches): Decimal(mm)
    for inches, mm in {
        **{"0.25": "6.3", "0.375": "9.5", "0.5": "12.5", "0.75": "19.0", "1": "25.0"},
        **{"1.5": "37.5", "2": "50", "3": "75.0", "0.187": "4.75"},
    }.items()
}


def is_missing(cell: str) -> bool:
    return cell.strip().casefold() in MISSING


def is_broken(cell: str) -> bool:
    """Whether it is a spreadsheet's error, or a formula that was never calculated."""
    return cell == UNCALCULATED or (cell[:1] == "#" and bool(_ERROR.fullmatch(cell)))


def as_shown(cell: str) -> str:
    return cell.look.shown(cell.number) if isinstance(cell, Formatted) else cell


@dataclass(frozen=True, slots=True)
class Written:
    """A number before its decimal mark is known.

    `mark` is the decimal mark that its digits show; "?" if it could be read both ways, as 1,850
    can; and "" if it has none.
    """

    sign: str
    digits: str
    power: str
    unit: str | None
    mark: str

    def value(self, decimal_mark: str) -> Decimal:
        mark = decimal_mark if self.mark in ("?", "") else self.mark
        digits = self.digits.replace(_OTHER[mark], "").replace(mark, ".") if self.mark else None
        return to_decimal(f"{self.sign}{digits or self.digits}{self.power}", "")


def written(cell: str) -> Written | None:
    """The number that a cell holds, if it holds one."""
    text = cell if cell.isascii() else cell.translate(_LOOKALIKES)
    found = _NUMBER.fullmatch(text.strip()) if len(cell) < _LONGEST_NUMBER else None
    if found is None:
        return None
    unit = found["unit"] and unit_named(found["unit"])
    if found["unit"] and not unit:
        return None
    digits = found["digits"].replace(" ", "").replace("'", "")
    marks = [character for character in digits if character in ".,"]
    mark = marks[-1] if marks else ""
    if len(marks) > 1:
        whole = digits.rpartition(mark)[0] if marks[0] != mark else digits
        if not _GROUPED[marks[0]].fullmatch(whole):
            return None
        mark = _OTHER[marks[0]]
    elif marks and digits == found["digits"] and not isinstance(cell, Typed):
        mark = "?" if _GROUPED[mark].fullmatch(digits) and not found["power"] else mark
    return Written(found["sign"], digits, found["power"] or "", unit, mark)


def is_number(cell: str) -> bool:
    if cell.replace(".", "", 1).isdigit() and cell.isascii() and len(cell) < _LONGEST_NUMBER:
        return True
    if not cell or cell[0].isalpha():
        return False
    return written(cell) is not None and not is_missing(cell)


def decimal_marks(cells: Iterable[str]) -> set[str]:
    """The decimal marks that these cells show, and "?," or "?." for cells that could be either."""
    marks: set[str] = set()
    for cell in cells:
        if len(cell) > 2 and "." in marks and "," not in cell and cell[-4:-3] != ".":
            continue  # It has nothing to add, and most cells are like it.
        if not isinstance(cell, Typed) and not is_missing(cell) and (number := written(cell)):
            unsure = "?," if "," in number.digits else "?."
            marks.add(unsure if number.mark == "?" else number.mark)
    return marks - {""}


def not_a_number(cell: str, key: str) -> HardpanError:
    cause = "this is not a number"
    if cell.startswith("#"):
        cause = "the spreadsheet's formula gave an error"
    elif cell.startswith("="):
        cause = "this formula has no saved value. Open the file in a spreadsheet and save it"
    return HardpanError(cause, key, "bad-value")


def named_sieve_mm(cell: str) -> Decimal | None:
    """The opening of a sieve named as No. 4, #4 or 3/4"."""
    name = cell.casefold().strip()
    for glyph, fraction in (("¾", " 3/4"), ("⅜", " 3/8"), ("½", " 1/2"), ("¼", " 1/4")):
        name = name.replace(glyph, fraction).strip()
    if (found := _SIEVE_NUMBER.fullmatch(name)) and found[1] in _SIEVE_MM:
        return Decimal(_SIEVE_MM[found[1]])
    if found := _SIEVE_INCHES.fullmatch(name):
        return NOMINAL_MM.get(int(found[1] or 0) + Decimal(found[2]) / int(found[3]))
    return None


def yes_or_no(cell: str) -> bool | None:
    word = cell.strip().casefold()
    return True if word in _YES else False if word in _NO else None


def cell_text(value: object, code: str = "") -> str:
    """A workbook's or a program's value, as the text of a cell. `code` is its number format."""
    if value is None or isinstance(value, str):
        return value or ""
    if isinstance(value, bool):
        return "yes" if value else "no"
    if isinstance(value, float):
        # Fifteen digits are all that a spreadsheet shows; beyond them is binary noise.
        digits = f"{value:.15g}"
        if not code and "e" not in digits and digits[-1].isdigit():
            return Typed(digits)
        value = Decimal(digits)
    if isinstance(value, datetime.datetime):
        return value.isoformat(" ").removesuffix(" 00:00:00")
    if isinstance(value, datetime.timedelta):
        minutes, seconds = divmod(round(abs(value.total_seconds())), 60)
        sign = "-" * (value.days < 0)
        return f"{sign}{minutes // 60}:{minutes % 60:02}:{seconds:02}".removesuffix(":00")
    if not isinstance(value, int | Decimal):
        return str(value)
    number = Decimal(value)
    if not number.is_finite() or abs(number.adjusted()) > 30:
        return str(number)
    return _formatted(number, look_of(code, float(number))) if code else Typed(f"{number:f}")


def _formatted(number: Decimal, look: Look) -> str:
    if look.is_percent:
        return Typed(f"{number.scaleb(2):f}%")
    if look.is_station:
        return look.shown(number)
    cell = Formatted(f"{number:f}".zfill(min(look.whole.count("0"), 15)) + _unit_shown(look.suffix))
    cell.look, cell.number = look, number
    return cell


@lru_cache(maxsize=256)
def _unit_shown(suffix: str) -> str:
    return suffix.rstrip() if suffix and unit_named(suffix) in _SHOWN_UNITS else ""
