"""A Proctor, point by point."""

from dataclasses import replace
from typing import Any

from django.http import HttpResponse
from django.shortcuts import redirect

from hardpan.web.models import Project, Record, live_records
from hardpan.web.pages import access, form_parts
from hardpan.web.pages.access import FORM, TECHNICIAN, Request, explained, load_project, page, show
from hardpan.web.pages.conflicts import check_version
from hardpan.web.pages.reading_forms import EntryForm, Setting
from hardpan.web.store import bench, saving
from hardpan.web.store.record_layouts import HEADS, Group, key_of_header
from hardpan.web.store.writing import RefusedError

_POINT = (
    Group("", "wet_plus_mold_g container tare_g wet_plus_tare_g dry_plus_tare_g", False),
    Group(
        "Or values that are calculated already", "water_content_pct wet_density_{d} dry_density_{d}"
    ),
    Group("Or net masses", "compacted_soil_g wet_g dry_g dry_tare_g second_tare_g"),
)
_OF_THE_MOLD = ("mold_volume_cm3", "mold_g")  # Asked with a point, until the Proctor has them.
_OF_THE_SOIL = ("wet_plus_mold_g", "compacted_soil_g", "wet_density", "dry_density")
_REMEMBERED = (
    "standard",
    "method",
    "rammer",
    "preparation",
    "used:mold",
    "used:rammer",
    "used:balance",
    "used:oven",
)


@page(TECHNICIAN, load_project, FORM)
def new_proctor(request: Request, project: Project) -> HttpResponse:
    setting = Setting(project)
    records = live_records().filter(project=project)
    last = records.filter(kind="proctor").order_by("-id").first()
    held = {h: cell for h, cell in (last.head if last else {}).items() if h in _REMEMBERED}
    if sample := records.filter(
        kind="sample", pk=access.whole_number(request.GET.get("sample"))
    ).first():
        held |= {
            h: cell
            for h, cell in sample.head.items()
            if h in ("sample_id", "location", "description", "sampling_method")
        }
    held["date"] = str(setting.today)
    form = EntryForm(
        "proctor",
        HEADS["proctor"],
        setting,
        access.data_of(request),
        held=held,
        required=("proctor_id", "date"),
    )
    if form.is_valid():
        with explained(form):
            head = bench.with_equipment(
                form.given(form.headers) | {"technician": str(request.user)}
            )
            record = Record(project=project, kind="proctor", name=head["proctor_id"], head=head)
            saving.save(record, request.user)
            return access.onward(request, record) if record.result == "done" else redirect(record)
    return show(
        request,
        "form",
        project,
        form=form,
        title="New Proctor",
        tab="proctor",
        button="Go on to the points",
    )


def _exclusion(request: Request, record: Record) -> form_parts.Form:
    form = form_parts.Form(
        request.POST if "exclude-point" in request.POST else None, prefix="exclude"
    )
    points = [(str(at), f"Row {at + 1}") for at in range(len(record.rows))]
    form.fields = {
        "point": form_parts.choice("Point", points),
        "why": form_parts.text("Reason", help_text="Blank puts an excluded point back."),
    }
    if len(points) == len(record.figures.get("points", ())):
        names = [point["id"] for point in record.figures["points"]]
        form.fields["point"] = form_parts.choice(
            "Point", [(str(at), name) for at, name in enumerate(names)]
        )
    return form


def work_on(request: Request, record: Record) -> dict[str, Any] | HttpResponse:
    """The forms on a Proctor's page, or the redirect after one is saved."""
    if not request.user.can_enter or record.is_approved or record.is_void:
        if request.method == "POST":
            raise RefusedError(f"{record.name} is {record.status}. Nothing was added.")
        return {}
    exclusion = _exclusion(request, record)
    held = {key_of_header("proctor", header) for entry in record.entries for header in entry}
    lacking = [header for header in _OF_THE_MOLD if header not in held]
    form = EntryForm(
        "proctor",
        (replace(_POINT[0], headers=" ".join((*lacking, _POINT[0].headers))), *_POINT[1:]),
        Setting(record.project),
        None if exclusion.is_bound else access.data_of(request),
    )
    if exclusion.is_valid():
        with explained(exclusion):
            check_version(record, request)
            row, why = (
                record.rows[int(exclusion.cleaned_data["point"])],
                exclusion.cleaned_data["why"],
            )
            if not why and not row.pop("exclude", None):
                raise RefusedError(places={(0, "why"): "A point is excluded only with a reason."})
            row |= {"exclude": why} if why else {}
            return redirect(saving.save(record, request.user))
    if form.is_valid():
        with explained(form):
            row = form.entry()
            record.head = record.head | {h: row.pop(h) for h in lacking if h in row}
            if not any(key_of_header("proctor", h) in _OF_THE_SOIL for h in row):
                raise RefusedError(
                    places={(0, "wet_plus_mold_g"): "A point needs this, or a density."}
                )
            bench.add_row(record, row, request.user)
            return redirect(f"{record.get_absolute_url()}?added=1")
    if request.GET.get("added"):
        form.fields["wet_plus_mold_g"].widget.attrs["autofocus"] = True
    return {"form": form, "exclusion": exclusion}
