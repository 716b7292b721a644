"""Forms of readings. They keep the text as typed; the core says whether it can be used."""

import datetime
from collections.abc import Collection, Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

from django import forms
from django.core.validators import RegexValidator
from django.urls import reverse

from hardpan.methods.density.measurement import NUCLEAR_METHODS, REFERENCE_METHODS
from hardpan.methods.proctor.fits import FITS
from hardpan.readers.columns.numeric_columns import NUMERIC
from hardpan.readers.rows.from_form import CARRIED, slot_of
from hardpan.web.models import LONGEST_NAME, Equipment, Lab, Project, live_records
from hardpan.web.pages import form_parts
from hardpan.web.store.calculation.calculator import USED
from hardpan.web.store.record_layouts import Group, headers_in, key_of_header, label_of
from hardpan.web.store.saving import NAMED_BY, sheet_kind

Choices = list[tuple[str, str]]
_EARLIEST = datetime.date(1950, 1, 1)
_COORDINATES = ("latitude", "longitude", "accuracy_m", "easting", "northing")
_IS_NUMBER = RegexValidator(r"^[-+]?[\d ]+([.,]\d+)?$", "This is not a number.")
_WORDS = {
    **{("proctor", "method"): tuple("ABCD")},
    **{
        ("proctor", "preparation"): ("dry", "moist"),
        ("proctor", "rammer"): ("manual", "mechanical"),
        ("equipment", "rammer"): ("manual", "mechanical"),
    },
    **{
        ("moisture", "method"): ("oven", "direct-heat", "microwave"),
        ("moisture", "fraction"): ("finer", "oversize"),
    },
    **{("proctor", "curve_fit"): tuple(FITS), ("certificate", "verdict"): ("pass", "fail")},
    ("field", "method"): (*NUCLEAR_METHODS, *REFERENCE_METHODS),
}
_HELP = {
    ("field", "test_id"): "Blank takes the next.",
    ("field", "sample_id"): "A bag for the oven, which outranks the gauge.",
    ("field", "probe_depth_mm"): "0 for backscatter.",
    ("proctor", "mold_volume_cm3"): "Blank takes the mold's own.",
    ("proctor", "standard"): "Blank is the project's method.",
    ("proctor", "family"): "With one point only, it is read against this family or curve.",
    ("proctor", "specific_gravity"): "Blank assumes 2.65.",
    ("proctor", "curve_fit"): "Blank is limited-spline.",
    ("sample", "location"): "Hole, pit or station.",
    ("sample", "contains"): "Gypsum, organic, salts and the like.",
}


@dataclass
class Setting:
    """Where a form is filled in: it gives the units, the day and the lists to choose from."""

    project: Project | None
    units: str = ""
    today: datetime.date = field(init=False)

    def __post_init__(self) -> None:
        self.units = self.project.units if self.project else self.units or "pcf"
        self.today = (self.project or Lab.objects.get()).today()

    @cached_property
    def _equipment(self) -> list[Equipment]:
        items = Equipment.objects.filter(is_retired=False).exclude(kind=Equipment.Kind.CONTAINER)
        return list(items.order_by("key"))

    def names(self, kind: str) -> list[str]:
        return [item.name for item in self._equipment if item.kind == kind]

    @cached_property
    def _proctors(self) -> Choices:
        curves = live_records().filter(project=self.project, kind="proctor").order_by("key")
        return [
            (name, f"{name}: {head['description'][:40]}" if head.get("description") else name)
            for name, head in curves.values_list("name", "head")
        ]

    def choices(self, kind: str, header: str) -> Choices | None:
        names: Iterable[str] | None = _WORDS.get((kind, header))
        if header.startswith(USED) or header == "gauge":
            names = self.names(header.removeprefix(USED))
        elif self.project and kind == "field" and header == "proctor_id":
            return self._proctors
        elif self.project and header == "zone":
            names = sorted(self.project.specification.get("zones", ()))
        return None if names is None else [(name, name) for name in names]

    def way_to_add(self, kind: str, header: str) -> tuple[str, str] | None:
        """Where another can be added to this list, and what it is called."""
        if self.project and kind == "field" and header in ("zone", "proctor_id"):
            noun = "zone" if header == "zone" else "Proctor"
            return reverse(f"new-{noun.lower()}", args=[self.project.pk]), noun
        item = header.removeprefix(USED)
        if header == "gauge" or (header.startswith(USED) and item in Equipment.Kind.values):
            return reverse("new-item", args=[item]), item
        return None


def _field(kind: str, header: str, setting: Setting, held: str, required: bool) -> forms.Field:
    slot, label = slot_of(sheet_kind(kind), header), label_of(kind, header)
    measure, choices = slot.measure if slot else "text", setting.choices(kind, header)
    help_text = _HELP.get((kind, slot.key if slot else header), "")
    if measure == "yes-no":
        choices = [("yes", "yes"), ("no", "no")]
    if choices is not None:
        own = [(held, held)] if held and held not in dict(choices) else []
        return form_parts.choice(
            label, [("", ""), *own, *choices], required=required, help_text=help_text
        )
    if header == "date" and (not held or held[4:5] == "-"):
        return form_parts.day(label, required=required)
    if header in _COORDINATES and kind == "sample":
        made = form_parts.number(label, signed=True)
        made.validators.append(_IS_NUMBER)
        return made
    if measure in (*NUMERIC, "position"):
        is_free = measure in ("position", "sieve", "temperature")
        return form_parts.number(label, required=required, help_text=help_text, signed=is_free)
    most = LONGEST_NAME if header in (*NAMED_BY.values(), "container") else max(600, len(held))
    return form_parts.text(label, required=required, help_text=help_text, most=most)


def offered(kind: str, headers: Iterable[str], held: Collection[str]) -> list[str]:
    """A reading that is held in another unit keeps that unit."""
    own = {key_of_header(kind, header): header for header in held}
    return [own.get(key_of_header(kind, header), header) for header in headers]


def is_editable(header: str) -> bool:
    return not header.startswith((CARRIED, "oven:")) and header not in ("text", "gauge_record")


class EntryForm(form_parts.Form):
    """The readings under these groups' headers, and, unless `only`, any others that `held` has."""

    def __init__(
        self,
        kind: str,
        groups: Sequence[Group],
        setting: Setting,
        data: Any = None,
        *,
        held: Mapping[str, str] | None = None,
        required: Collection[str] = (),
        hidden: Collection[str] = (),
        prefix: str | None = None,
        only: bool = False,
    ) -> None:
        self.unit_lists: dict[str, Choices] = {}
        self.kind, self._held, self._today = kind, dict(held or {}), setting.today
        super().__init__(data, initial=dict(self._held), prefix=prefix)
        self._groups = [
            (
                group,
                [
                    h
                    for h in offered(kind, headers_in(group.headers, setting.units), self._held)
                    if h not in hidden
                ],
            )
            for group in groups
        ]
        known = {*hidden, *(header for _, headers in self._groups for header in headers)}
        others = [header for header in self._held if header not in known and is_editable(header)]
        self._groups.append((Group("Other readings", ""), [] if only else others))
        self.headers = [header for _, headers in self._groups for header in headers]
        for header in self.headers:
            self.fields[header] = _field(
                kind, header, setting, self._held.get(header, ""), header in required
            )
            self.fields[header].widget.attrs |= (
                {"aria-required": "true"} if header in required else {}
            )
        if kind == "field":
            self._keep_one_moisture_box()
        self.additions = {
            header: way for header in self.headers if (way := setting.way_to_add(kind, header))
        }

    def _keep_one_moisture_box(self) -> None:
        """The other is hidden, and a script swaps their names when the unit beside it changes."""
        names = list(filter(None, map(self.name_for, ("water_content_pct", "moisture"))))
        given = [name for name in names if self[name].value()]
        if len(names) < 2 or len(given) > 1:  # A sheet may have given both.
            return
        shown = (given or names)[0]
        self.fields[next(name for name in names if name != shown)].widget = forms.HiddenInput()
        box = self.fields[shown]
        self.unit_lists = {
            shown: [(name, label_of("field", name).rpartition(", ")[2]) for name in names]
        }
        self[shown].label = "Moisture"
        box.widget.attrs["data-last"] = True

    def sections(self) -> list[form_parts.Section]:
        own = [
            self.section(g.title, names, is_folded=g.is_folded)
            for g, names in self._groups
            if names
        ]
        added = [name for name in self.fields if name not in self.headers]
        return [*own, *([self.section("", added)] if added else [])]

    def name_for(self, key: str) -> str | None:
        key = key.replace("_ft3", "_cm3")
        name = next((name for name in self.fields if key_of_header(self.kind, name) == key), None)
        return (
            next(iter(self.unit_lists), None)
            if name and self.fields[name].widget.is_hidden
            else name
        )

    def clean_date(self) -> Any:
        day = self.cleaned_data["date"]
        is_new = isinstance(day, datetime.date) and str(day) != self._held.get("date")
        if is_new and not _EARLIEST <= day <= self._today + datetime.timedelta(days=1):
            raise forms.ValidationError(f"Today is {self._today}. Check this date.")
        return day

    def entry(self) -> dict[str, str]:
        kept = {header: cell for header, cell in self._held.items() if header not in self.headers}
        if "gauge" in self._held:  # A test whose gauge is blank is not one that never had any.
            kept = {"gauge": ""} | kept
        return kept | self.given(self.headers)

    @property
    def is_blank(self) -> bool:
        return not self.given(self.headers)


class Grid:
    """Several rows under the same headers, as a table."""

    def __init__(
        self,
        kind: str,
        headers: str,
        setting: Setting,
        data: Any = None,
        *,
        held: Sequence[Mapping[str, str]] = (),
        blank: int = 0,
    ) -> None:
        present = [h for h in dict.fromkeys(h for row in held for h in row) if is_editable(h)]
        wanted = offered(kind, headers_in(headers, setting.units), present)
        groups = [Group("", " ".join(dict.fromkeys((*wanted, *present))), False)]
        self.forms = [
            EntryForm(kind, groups, setting, data, held=row, prefix=f"r{at}")
            for at, row in enumerate([*held, *[{}] * blank] if headers or held else [])
        ]

    def is_valid(self) -> bool:
        return all([form.is_valid() for form in self.forms])  # noqa: C419  Each must be cleaned.

    def filled(self) -> list[EntryForm]:
        return [form for form in self.forms if not form.is_blank]
