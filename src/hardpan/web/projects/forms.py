"""A project, its specification and its zones."""

from collections.abc import Collection, Mapping
from typing import Any, ClassVar

from django import forms

from hardpan.core.units import PER_MG_M3
from hardpan.job.settings.job_settings import ProctorSettings
from hardpan.job.settings.offsets import MaterialSettings
from hardpan.job.settings.practices import PRACTICES
from hardpan.methods.specification import RECORDS, Specification, Zone
from hardpan.readers.values.units import suffix_of
from hardpan.reports.wording import unit_text
from hardpan.web.models import LONGEST_NAME, Project
from hardpan.web.pages import form_parts
from hardpan.web.reports.mailing import addresses_in
from hardpan.web.store.calculation.dependencies import key_of
from hardpan.web.store.calculation.specification import typed
from hardpan.web.store.outbox import is_address

_ABOUT = ("name", "number", "client", "client_address", "location", "units", "time_zone", "note")
_METHODS = ("field", "proctor", "moisture", "oversize")
_LETTER = ("opinion", "limitations")
_OF_A_PROCTOR = ("report_to", "report_to_kg_m3", "one_point_within_pcf")
_RANGES = ("water_range_pct", "moisture_ratio_pct")
_RULES = (
    "proctor_standard",
    "basis",
    "round_to",
    "ties",
    "max_lift_in",
    "max_lift_mm",
    "min_oversize_pct",
    "max_oversize_pct",
    "assumed_oversize_gravity",
)
_BLANK_ROWS = 2
_STANDARDS = "Such as D1557, or several with commas. A test on another is held."
_REQUIRED = {"standard-counts": "the day's standard count", "calibration": "a calibration file"}


def _with_standards_typed(table: Mapping[str, Any]) -> dict[str, Any]:
    standards = table.get("proctor_standard", "")
    typed_in = standards if isinstance(standards, str) else ", ".join(standards)
    return {**table, "proctor_standard": typed_in}


def _with_standards_listed(table: dict[str, Any]) -> dict[str, Any]:
    names = form_parts.listed(table.pop("proctor_standard", ""))
    return table | ({"proctor_standard": names if names[1:] else names[0]} if names else {})


class ProjectForm(form_parts.Plain, forms.ModelForm):  # type: ignore[type-arg]
    units = form_parts.choice("Density unit", ((unit, unit_text(unit)) for unit in PER_MG_M3))
    time_zone = forms.ChoiceField(choices=form_parts.time_zones, help_text="Dates are local to it.")
    specification = form_parts.text("Its name", help_text="Reports print it.")
    proctor_standard = form_parts.text("Proctor standard", help_text=_STANDARDS)
    require = forms.MultipleChoiceField(
        label="Hold a gauge test that lacks",
        choices=[(name, _REQUIRED.get(name, name)) for name in RECORDS],
        required=False,
        widget=forms.CheckboxSelectMultiple,
    )
    basis = form_parts.choice(
        "With oversize, compare", (("total", "the total material"), ("finer", "the finer fraction"))
    )
    round_to = form_parts.number("Round compaction to, %", help_text="Blank is 0.1.")
    ties = form_parts.choice(
        "An exact tie rounds", (("half-even", "to the even digit"), ("half-up", "up"))
    )
    max_lift_in = form_parts.number("Maximum loose lift, in")
    max_lift_mm = form_parts.number("Or in mm")
    min_oversize_pct = form_parts.number("Correct for oversize from, %", help_text="Blank is 5.")
    max_oversize_pct = form_parts.number(
        "Maximum oversize, %", help_text="Blank is the standard's limit."
    )
    assumed_oversize_gravity = form_parts.number(
        "Rock's specific gravity, if not measured", help_text="Blank holds such a test."
    )
    practice = form_parts.choice(
        "Style of reports",
        [("", "International"), *((name, own.title) for name, own in PRACTICES.items())],
        required=False,
    )
    field = form_parts.text("Field density", help_text="Reports print these as you type them.")
    proctor = form_parts.text("Proctor")
    moisture = form_parts.text("Moisture content")
    oversize = form_parts.text("Rock correction")
    report_to = form_parts.number(
        "Report Proctors to the nearest", help_text="Such as 0.5. Blank is 0.1 pcf and 0.1 %."
    )
    report_to_kg_m3 = form_parts.number("A metric maximum, to the nearest kg/m³")
    one_point_within_pcf = form_parts.number(
        "One point may be from its curve by, pcf", help_text="Blank is 2.0."
    )

    class Meta:
        model = Project
        fields = (*_ABOUT, "practice", *_LETTER, "mailing_list")
        labels: ClassVar = {
            "note": "Note on every report",
            "opinion": "The engineer's opinion",
            "mailing_list": "Email issued reports to",
        }
        help_texts: ClassVar = {"mailing_list": "One address to a line."}
        widgets: ClassVar = {
            name: forms.Textarea({"rows": 4}) for name in (*_LETTER, "mailing_list")
        }

    def __init__(self, data: Any, project: Project) -> None:
        rules = _with_standards_typed(project.specification.get("specification", {}))
        others = project.specification.get("methods", {}) | project.specification.get("proctor", {})
        initial = {"specification": rules.pop("name", ""), **rules, **others}
        super().__init__(data, instance=project, initial=initial)
        # A metric project shows no inches, unless it has a limit in them.
        is_metric = (data or {}).get("units", project.units) != "pcf"
        unused = ("max_lift_in", "one_point_within_pcf") if is_metric else ("report_to_kg_m3",)
        for name in unused:
            if not (initial.get(name) or (data or {}).get(name)):
                del self.fields[name]
        if "max_lift_in" not in self.fields:
            self.fields["max_lift_mm"].label = "Maximum loose lift, mm"
        if project.pk and project.records.exists():
            self.fields["units"].disabled = True
            self.fields["units"].help_text = "Fixed, now that there are records."

    def sections(self) -> list[form_parts.Section]:
        return [
            self.section("", _ABOUT),
            self.section("Methods", (*_METHODS, "practice")),
            self.section("Specification", ("specification", *_RULES, "require")),
            self.section("Proctors", _OF_A_PROCTOR, is_folded=True),
            self.section("Cover letter of the final report", _LETTER, is_folded=True),
            self.section("Who gets the reports", ["mailing_list"], is_folded=True),
        ]

    def clean_mailing_list(self) -> str:
        addresses = addresses_in(self.cleaned_data["mailing_list"])
        if wrong := next((own for own in addresses if not is_address(own)), None):
            raise forms.ValidationError(f"'{wrong[:80]}' is not an email address.")
        return "\n".join(addresses)

    def tables(self) -> dict[str, Any]:
        """What came from a job folder and has no box here is kept."""
        held = self.instance.specification

        def others(table: str, names: Collection[str]) -> dict[str, Any]:
            return {key: own for key, own in held.get(table, {}).items() if key not in names}

        return {
            "specification": others("specification", (*_RULES, "name", "require")) | self.table(),
            "methods": self.given(_METHODS),
            "proctor": others("proctor", _OF_A_PROCTOR) | self.given(_OF_A_PROCTOR),
        }

    def table(self) -> dict[str, Any]:
        name = self.cleaned_data.get("specification")
        usual = {"basis": "total", "ties": "half-even"}
        held = self.instance.specification.get("specification", {})
        rules = {k: v for k, v in self.given(_RULES).items() if k in held or usual.get(k) != v}
        own = {"name": name, "require": self.cleaned_data.get("require")}
        return _with_standards_listed(rules) | {key: value for key, value in own.items() if value}

    def clean(self) -> None:
        super().clean()
        self.check_table(Specification, self.table())
        self.check_table(ProctorSettings, self.given(_OF_A_PROCTOR))


class NamedRow(form_parts.Form):
    """One of job.toml's named tables. With every field blank, it is no table."""

    build: ClassVar[Any]

    def __init__(
        self, data: Any, prefix: str, name: str, table: Mapping[str, Any], project: Project
    ) -> None:
        super().__init__(data, prefix=prefix, initial={"name": name, **self.initial_from(table)})
        self.fields = {"name": form_parts.text("Name", most=LONGEST_NAME), **self.boxes(project)}
        # A value that was entered in another unit keeps it.
        for key in sorted(table.keys() - self.fields.keys() - {*_RANGES, "offsets"}):
            self.fields[key] = form_parts.number(key.replace("_", " ").capitalize(), signed=True)

    def boxes(self, project: Project) -> dict[str, forms.Field]:
        raise NotImplementedError

    def initial_from(self, table: Mapping[str, Any]) -> dict[str, Any]:
        return dict(table)

    def table(self) -> dict[str, Any]:
        return self.given(name for name in self.fields if name != "name")

    def clean(self) -> None:
        if self.table() and not self.cleaned_data.get("name"):
            self.add_error("name", "Give it a name.")
        if self.cleaned_data.get("name") and not self.errors:
            self.check_table(self.build, self.table())


class ZoneRow(NamedRow):
    build = Zone

    def boxes(self, project: Project) -> dict[str, forms.Field]:
        small = "in" if project.units == "pcf" else "mm"
        return {
            "min_compaction_pct": form_parts.number("Minimum compaction, %"),
            "water_range_pct_dry": form_parts.number("Moisture from, such as -2", signed=True),
            "water_range_pct_wet": form_parts.number("Moisture to, such as +2", signed=True),
            "moisture_ratio_pct_dry": form_parts.number("Moisture ratio from, %"),
            "moisture_ratio_pct_wet": form_parts.number("Moisture ratio to, %"),
            "max_air_voids_pct": form_parts.number("Maximum air voids, %"),
            "min_relative_density_pct": form_parts.number("Minimum relative density, %"),
            f"max_lift_{small}": form_parts.number(f"Own maximum lift, {small}"),
            "proctor_standard": form_parts.text("Own Proctor standard"),
        }

    def initial_from(self, table: Mapping[str, Any]) -> dict[str, Any]:
        initial = _with_standards_typed(table)
        for name in _RANGES:
            initial[f"{name}_dry"], initial[f"{name}_wet"] = table.get(name) or ("", "")
        return initial

    def table(self) -> dict[str, Any]:
        table = _with_standards_listed(super().table())
        for name in _RANGES:
            if ends := [table.pop(key) for key in (f"{name}_dry", f"{name}_wet") if key in table]:
                table[name] = ends
        return table

    def clean(self) -> None:
        super().clean()
        ends = typed(self.table().get("water_range_pct", []))
        if len(ends) == 2 and ends[0] == ends[1]:
            self.add_error(
                "water_range_pct_dry", "Dry of optimum takes a minus sign: -2 is 2 points dry."
            )


class MaterialRow(NamedRow):
    build = MaterialSettings

    def boxes(self, project: Project) -> dict[str, forms.Field]:
        return {
            f"moisture_offset_{suffix_of(project.units)}": form_parts.number(
                f"Moisture offset, {unit_text(project.units)}", signed=True
            ),
            "k_factor": form_parts.number("Or K factor", signed=True),
            "direct_heat_correction_pct": form_parts.number(
                "Direct heat correction, %", signed=True
            ),
            "direct_heat_recheck_by": form_parts.day("Check that again by"),
        }


class NamedRows:
    def __init__(
        self, row: type[NamedRow], key: str, tables: Mapping[str, Any], project: Project, data: Any
    ) -> None:
        self.key = key
        held: list[tuple[str, Any]] = [
            *sorted(tables.get(key, {}).items()),
            *[("", {})] * _BLANK_ROWS,
        ]
        keys = dict.fromkeys((name for _, table in held for name in table), "")
        self.forms = [
            row(data, f"{key}{at}", name, keys | table, project)
            for at, (name, table) in enumerate(held)
        ]

    def is_valid(self) -> bool:
        names = set()
        for form in self.forms:
            if form.is_valid() and (name := form.cleaned_data["name"]):
                if key_of(name) in names:
                    form.add_error("name", "Another has this name.")
                names.add(key_of(name))
        return not any(form.errors for form in self.forms)

    def new_names(self) -> dict[str, str]:
        """Of the rows whose name was typed over."""
        pairs = ((form.initial["name"], form.cleaned_data["name"]) for form in self.forms)
        return {old: new for old, new in pairs if old and new and old != new}

    def tables(self) -> dict[str, Any]:
        return {
            form.cleaned_data["name"]: form.table()
            for form in self.forms
            if form.cleaned_data["name"]
        }
