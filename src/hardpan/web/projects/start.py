"""One page from an empty lab to its first result."""

from typing import Any

from django.contrib import messages
from django.http import HttpResponse
from django.shortcuts import redirect

from hardpan.core.units import PER_MG_M3
from hardpan.methods.specification import Zone
from hardpan.readers.values.units import suffix_of
from hardpan.reports.wording import unit_text
from hardpan.web.models import LONGEST_NAME, Equipment, Lab, Membership, Project, Record, User
from hardpan.web.pages import access, form_parts
from hardpan.web.pages.access import FORM, REVIEWER, Request, explained, page, show
from hardpan.web.pages.form_parts import Section, number, text
from hardpan.web.store import field_tests, importing, saving
from hardpan.web.store.locks import Needs

_DENSITIES = ("max_dry_density", "wet_density")
_SECTIONS = {
    "The project": ("laboratory", "name", "units"),
    "What the fill must reach": (
        "zone",
        "min_compaction_pct",
        "water_range_pct_dry",
        "water_range_pct_wet",
    ),
    "Its Proctor": ("proctor_id", "standard", "max_dry_density", "optimum_water_pct"),
    "The gauge, and today's standard count": ("gauge", "density_count", "moisture_count"),
    "The test": ("location", "wet_density", "water_content_pct"),
}


class StartForm(form_parts.Form):
    laboratory = text("Your laboratory's name", help_text="Reports print it.")
    name = text("Project", required=True)
    units = form_parts.choice(
        "Density unit",
        ((unit, unit_text(unit)) for unit in PER_MG_M3),
        help_text="For every density on this page.",
    )
    zone = text(
        "Zone", required=True, help_text="A part of the work, such as subgrade.", most=LONGEST_NAME
    )
    min_compaction_pct = number("Minimum compaction, %", required=True)
    water_range_pct_dry = number(
        "Moisture from, such as -2", signed=True, help_text="In points from optimum."
    )
    water_range_pct_wet = number(
        "Moisture to, such as +2", signed=True, help_text="Blank is no limit."
    )
    proctor_id = text("Proctor", required=True, most=LONGEST_NAME)
    standard = text("Standard, as run", help_text="Such as D1557.")
    max_dry_density = number("Maximum dry density", required=True)
    optimum_water_pct = number("Optimum moisture, %", required=True)
    gauge = text("Gauge", required=True, most=LONGEST_NAME)
    density_count = number("Density count", required=True)
    moisture_count = number("Moisture count", required=True)
    location = text("Location", required=True)
    wet_density = number("Wet density", required=True)
    water_content_pct = number("Moisture content, %", required=True)

    def sections(self) -> list[Section]:
        return [self.section(title, names) for title, names in _SECTIONS.items()]

    def limits(self) -> dict[str, Any]:
        ends = list(self.given(("water_range_pct_dry", "water_range_pct_wet")).values())
        return self.given(["min_compaction_pct"]) | ({"water_range_pct": ends} if ends else {})

    def clean(self) -> None:
        if "min_compaction_pct" in self.cleaned_data:
            self.check_table(Zone, self.limits())

    def readings(self, *names: str) -> dict[str, str]:
        unit = suffix_of(self.cleaned_data["units"])
        return {
            f"{k}_{unit}" if k in _DENSITIES else k: own for k, own in self.given(names).items()
        }


def _first_test(form: StartForm, lab: Lab, user: User) -> Record:
    given = form.cleaned_data
    if given.get("laboratory"):
        lab.name = given["laboratory"]
        lab.store(user)
    project = Project(name=given["name"], units=given["units"], time_zone=lab.time_zone)
    project.specification = {"zones": {given["zone"]: form.limits()}}
    project.store(user)
    Membership(project=project, user=user).store(user)
    today = {"date": str(project.today())}
    head = form.readings(*_SECTIONS["Its Proctor"]) | today
    saving.save(Record(project=project, kind="proctor", name=given["proctor_id"], head=head), user)
    gauge = importing.item_named(Equipment.Kind.GAUGE, given["gauge"], user, "")
    field_tests.add_count(
        gauge, form.readings("gauge", "density_count", "moisture_count") | today, user
    )
    head = form.readings(*_SECTIONS["The test"], "zone", "proctor_id", "gauge") | today
    return field_tests.add_test(project, head, user)


def _needs(request: Request) -> Needs:
    return Needs(changes=[(Equipment.Kind.GAUGE, request.POST.get("gauge", ""))])


@page(REVIEWER, methods=FORM, needs=_needs)
def start(request: Request) -> HttpResponse:
    lab, usual = Lab.objects.get(), {"proctor_id": "P1", "gauge": "G1"}
    form = StartForm(access.data_of(request), initial=usual)
    if lab.name or not request.user.can_administer:
        del form.fields["laboratory"]
    if form.is_valid():
        with explained(form):
            test = _first_test(form, lab, request.user)
            messages.success(
                request, "The project is set up. Its Settings take more zones and rules."
            )
            return redirect(test)
    note = "These are stored as real records. Rock and other details can be added afterwards."
    return show(
        request,
        "form",
        form=form,
        title="A first result",
        note=note,
        button="Save, and show the result",
        draft="start",
        area="projects",
    )
