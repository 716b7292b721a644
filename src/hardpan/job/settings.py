"""A job's settings, as job.toml gives them."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field, fields
from typing import Any, TypeVar

from hardpan.core.errors import HardpanError, nearest, one_of
from hardpan.core.readings import Reading, Required
from hardpan.core.units import DensityUnit, density_unit
from hardpan.methods.curves import DEFAULT_FIT, FITS
from hardpan.methods.specification import Specification, Zone
from hardpan.methods.specimen_limits import CONSTANT_MASS_PCT

T = TypeVar("T")
DATE_ORDERS = ("dmy", "mdy", "ymd")
DECIMAL_MARKS = ("point", "comma")
_SECTIONS = ("project", "specification", "zones", "moisture", "proctor", "reading", "map", "words")


@dataclass(frozen=True, kw_only=True)
class Project:
    name: str = ""
    number: str = ""
    client: str = ""
    note: str = ""
    units: DensityUnit | None = None

    def __post_init__(self) -> None:
        if self.units is not None:
            object.__setattr__(self, "units", density_unit(self.units))


@dataclass(frozen=True, kw_only=True)
class MoistureSettings:
    report_to: Reading = Reading(least="0.0001", most=1)
    constant_mass_pct: Required = Required(str(CONSTANT_MASS_PCT), above=0, most=5)
    sop_40: bool = False


@dataclass(frozen=True, kw_only=True)
class ProctorSettings:
    fit: str = DEFAULT_FIT

    def __post_init__(self) -> None:
        object.__setattr__(self, "fit", one_of(self.fit, FITS, "fit"))


@dataclass(frozen=True, kw_only=True)
class ReadingSettings:
    """What settles a file that cannot speak for itself."""

    date_order: str | None = None
    decimal: str | None = None
    encoding: str | None = None
    skip: Sequence[str] = ()

    def __post_init__(self) -> None:
        for name, known in (("date_order", DATE_ORDERS), ("decimal", DECIMAL_MARKS)):
            if (word := getattr(self, name)) is not None:
                object.__setattr__(self, name, one_of(word, known, name))
        object.__setattr__(self, "skip", _texts(self.skip, "skip"))


@dataclass(frozen=True)
class Mapped:
    """The user's word that a header holds a column: in every file, or in the one named."""

    column: str
    header: str
    file: str = ""
    must_match: bool = False  # A saved mapping may be for a sheet that is not being read today.


@dataclass(frozen=True, kw_only=True)
class Settings:
    project: Project = field(default_factory=Project)
    specification: Specification = field(default_factory=Specification)
    zones: Mapping[str, Zone] = field(default_factory=dict)
    moisture: MoistureSettings = field(default_factory=MoistureSettings)
    proctor: ProctorSettings = field(default_factory=ProctorSettings)
    reading: ReadingSettings = field(default_factory=ReadingSettings)
    mapped: tuple[Mapped, ...] = ()
    words: Mapping[str, tuple[str, ...]] = field(default_factory=dict)


def settings_from(tables: Mapping[str, Any], place: str) -> Settings:
    """Settings from parsed TOML. An error names the place, the table and the key."""
    try:
        _check_keys(tables, _SECTIONS, "")
        zones = _table(tables.get("zones", {}), "zones")
        words = _table(tables.get("words", {}), "words")
        return Settings(
            project=_section(Project, tables.get("project", {}), "project"),
            specification=_section(Specification, tables.get("specification", {}), "specification"),
            zones={name: _section(Zone, zone, f"zones.{name}") for name, zone in zones.items()},
            moisture=_section(MoistureSettings, tables.get("moisture", {}), "moisture"),
            proctor=_section(ProctorSettings, tables.get("proctor", {}), "proctor"),
            reading=_section(ReadingSettings, tables.get("reading", {}), "reading"),
            mapped=tuple(_mapped(_table(tables.get("map", {}), "map"))),
            words={name: _texts(listed, f"[words] {name}") for name, listed in words.items()},
        )
    except HardpanError as problem:
        raise HardpanError(f"{place}: {problem}", code=problem.code) from None


def _table(value: Any, name: str) -> Mapping[str, Any]:
    if not isinstance(value, Mapping):
        raise HardpanError(f"{name} must be a table, under a line that reads [{name}]")
    return value


def _check_keys(table: Mapping[str, Any], known: Sequence[str], where: str) -> None:
    for key in table:
        if key not in known:
            raise HardpanError(f"{where}'{key}' is not a setting. {nearest(key, known)}")


def _section(build: Callable[..., T], table: Any, name: str) -> T:
    defaults = {item.name: item.default for item in fields(build)}  # type: ignore[arg-type]
    values = dict(_table(table, name))
    _check_keys(values, list(defaults), f"[{name}] ")
    try:
        for key, value in values.items():
            if isinstance(defaults[key], bool) != isinstance(value, bool):
                wanted = "must be" if isinstance(defaults[key], bool) else "cannot be"
                raise HardpanError(f"{wanted} true or false", key)
            if defaults[key] == "":
                values[key] = str(value)
        return build(**values)
    except HardpanError as problem:
        raise HardpanError(f"[{name}] {problem}", code=problem.code) from None


def _texts(value: Any, name: str) -> tuple[str, ...]:
    listed = value if isinstance(value, list | tuple) else [value]
    if not all(isinstance(text, str) for text in listed):
        raise HardpanError("give text in quotes, or a list of such", name)
    return tuple(listed)


def _mapped(table: Mapping[str, Any], file: str = "") -> Iterable[Mapped]:
    for key, value in table.items():
        if isinstance(value, Mapping) and not file:
            yield from _mapped(value, key)
        else:
            yield from (Mapped(key, header, file) for header in _texts(value, f"[map] {key}"))
