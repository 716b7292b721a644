"""The bench: a tray of specimens weighed wet, and the oven, where they are weighed dry."""

from typing import Any

from django import forms
from django.contrib import messages
from django.db.models import QuerySet
from django.http import HttpResponse, JsonResponse
from django.shortcuts import redirect
from django.urls import reverse
from django.utils import timezone

from hardpan.methods.proctor.point import MOST_FILL_WATER_PCT
from hardpan.web.models import Lab, Project, Record, Tin, live_records
from hardpan.web.pages import access, form_parts
from hardpan.web.pages.access import FORM, TECHNICIAN, Request, explained, load_project, page, show
from hardpan.web.pages.reading_forms import EntryForm, Grid, Setting
from hardpan.web.store import bench
from hardpan.web.store.calculation import equipment_status
from hardpan.web.store.calculation.dependencies import key_of
from hardpan.web.store.calculation.figures import values_of
from hardpan.web.store.locks import Needs
from hardpan.web.store.oven import drying_for
from hardpan.web.store.record_layouts import Group
from hardpan.web.store.writing import Place, RefusedError

_TRAY = "sample_id container tare_g wet_plus_tare_g dry_plus_tare_g"
_CONDITIONS = (
    Group("", "used:balance used:oven method", False),
    Group("Lids and cooling", "lid_used desiccator_used"),
)
_TRAY_ROWS, _MOST_LISTED, _MOST_TESTS = 48, 500, 10


def _weigh_tray(request: Request, project: Project, form: EntryForm, rows: list[EntryForm]) -> None:
    conditions = bench.with_equipment(form.entry() | {"technician": str(request.user)})
    name, places = "", dict[Place, str]()
    for at, row in enumerate(rows):
        entry = row.entry()
        name = entry.pop("sample_id", name)
        try:
            for key, value in (
                ("sample_id", name),
                ("wet_plus_tare_g", entry.get("wet_plus_tare_g")),
            ):
                if not value:
                    raise RefusedError(places={(0, key): "This is needed."})
            bench.add_specimen(project, name, conditions | entry, request.user)
        except RefusedError as refusal:
            places |= refusal.at_row(at).places
    if places or not rows:
        raise RefusedError("" if rows else "The tray is empty.", places)


@page(TECHNICIAN, load_project, FORM)
def tray(request: Request, project: Project) -> HttpResponse:
    setting, data = Setting(project), access.data_of(request)
    held = {
        f"used:{kind}": names[0]
        for kind in ("balance", "oven")
        if len(names := setting.names(kind)) == 1
    }
    form = EntryForm("moisture", _CONDITIONS, setting, data, held=held | {"method": "oven"})
    grid = Grid("moisture", _TRAY, setting, data, blank=_TRAY_ROWS)
    samples = live_records().filter(project=project, kind="sample").order_by("-day", "-id")
    grid.forms[0].initial["sample_id"] = request.GET.get("sample", "")
    grid.forms[0].fields["container" if request.GET.get("sample") else "sample_id"].widget.attrs[
        "autofocus"
    ] = not data
    for row in grid.forms:
        row.fields["sample_id"].widget.attrs["list"] = "samples"
        for box in row.fields.values():
            box.widget.attrs["placeholder"] = " "  # The style sheet shows more rows as they fill.
    if all([form.is_valid(), data and grid.is_valid()]):
        with explained(form, grid.filled()):
            _weigh_tray(request, project, form, grid.filled())
            messages.success(request, f"Saved {len(grid.filled())} on the tray.")
            is_drying = any("dry_plus_tare_g" not in row.entry() for row in grid.filled())
            return redirect("oven") if is_drying else redirect("list-moisture", project.pk)
    bagged = samples.values_list("name", flat=True)[:100]
    return show(request, "tray", project, form=form, grid=grid, samples=bagged, tab="bench")


def _tins(request: Request) -> QuerySet[Tin]:
    return drying_for(access.projects_of(request.user).filter(is_importing=False)).select_related(
        "record__project"
    )


@page(TECHNICIAN)
def container(request: Request) -> HttpResponse:
    key = key_of(request.GET.get("name", "").replace("\0", ""))
    return JsonResponse(
        {
            "tare_g": equipment_status.tare_of(key),
            "is_in_oven": Tin.objects.filter(key=key).exists(),
        }
    )


def _part(record: Record, row: int) -> dict[str, Any]:
    """The figures of one of its rows."""
    whole = values_of(record.figures)
    parts: list[dict[str, Any]] = whole.get("specimens") or whole.get("points") or []
    return parts[row] if len(parts) == len(record.entries) else whole


def _resting_on(sample: Record) -> list[Record]:
    """The field tests whose verdict this water has a part in."""
    if sample.kind != "moisture" or not sample.key:
        return [sample] * (sample.kind == "field")
    tests = live_records().filter(project=sample.project_id, kind="field")
    return list(tests.filter(sample_key=sample.key).order_by("id")[:_MOST_TESTS])


class DryForm(form_parts.Form):
    container = form_parts.text("Container", required=True)
    dry_plus_tare_g = form_parts.number("Dry + tare, g", required=True)
    goes_back = forms.BooleanField(
        label="It goes back in, to check for constant mass", required=False
    )


def _needs_of_a_tin(request: Request) -> Needs | None:
    name = request.POST.get("container", "").replace("\0", "")
    tin = _tins(request).filter(key=key_of(name)).first()
    return access.needs_of(request, tin.record if tin else None)


@page(TECHNICIAN, methods=FORM, needs=_needs_of_a_tin)
def oven(request: Request) -> HttpResponse:
    timezone.activate(Lab.objects.get().zone)
    form = DryForm(access.data_of(request), initial={"container": request.GET.get("container", "")})
    form.fields["dry_plus_tare_g" if request.GET.get("container") else "container"].widget.attrs[
        "autofocus"
    ] = not form.is_bound
    sure = ""
    if form.is_valid():
        with explained(form):
            given = form.cleaned_data
            if not (tin := _tins(request).filter(key=key_of(given["container"])).first()):
                raise RefusedError(
                    places={
                        (
                            0,
                            "container",
                        ): (
                            "It is not in the oven for any of your projects. To correct a "
                            "weighing, edit its test."
                        )
                    }
                )
            record = bench.weigh_dry(
                tin, given["dry_plus_tare_g"], request.user, goes_back=given["goes_back"]
            )
            water = _part(record, tin.row).get("water_content_pct") or 0
            if water > MOST_FILL_WATER_PCT and request.POST.get("sure") != given["dry_plus_tare_g"]:
                sure = given["dry_plus_tare_g"]
                cause = (
                    f"That gives {water} % of water. If it is right, as for peat, save it again."
                )
                raise RefusedError(places={(0, "dry_plus_tare_g"): cause})
            return redirect(f"{reverse('oven')}?weighed={record.pk}&row={tin.row}")
    own = Record.objects.filter(project__in=access.projects_of(request.user))
    weighed = own.filter(pk=access.whole_number(request.GET.get("weighed"))).first()
    at, last = access.whole_number(request.GET.get("row")), None
    if weighed and weighed.is_reviewed and at < len(weighed.entries):
        whole, part = values_of(weighed.figures), _part(weighed, at)
        last = {
            "record": weighed,
            "container": weighed.entries[at].get("container"),
            "part": part,
            "whole": whole,
            "tests": _resting_on(weighed),
        }
    tins = _tins(request).order_by("ready_at", "key")[:_MOST_LISTED]
    return show(
        request, "oven", form=form, tins=tins, last=last, sure=sure, now=timezone.now(), area="oven"
    )
