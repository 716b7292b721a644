"""A project's settings: making one, changing its specification, and adding a zone."""

from typing import Any

from django.contrib import messages
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, redirect

from hardpan.job.settings.practices import PRACTICES, starting_tables
from hardpan.web.models import Lab, Membership, Project, unfinished_jobs
from hardpan.web.pages import access, form_parts
from hardpan.web.pages.access import FORM, REVIEWER, Request, explained, load_project, page, show
from hardpan.web.pages.background_jobs import ToJob
from hardpan.web.pages.conflicts import check_version
from hardpan.web.pages.offset_forms import MaterialOffsets
from hardpan.web.pages.previews import previewed
from hardpan.web.projects.forms import (
    MaterialRow,
    NamedRows,
    ProjectForm,
    ZoneRow,
)
from hardpan.web.store import history, renaming
from hardpan.web.store.background import recalculating
from hardpan.web.store.calculation import recalculation
from hardpan.web.store.calculation.dependencies import key_of
from hardpan.web.store.calculation.effects import tracked
from hardpan.web.store.calculation.specification import as_typed, check_audit_settings
from hardpan.web.store.writing import RefusedError

_COPIED = ("units", "time_zone", "practice", "specification", "audit_settings", "limitations")


def _recalculated(
    request: Request,
    form: form_parts.Form | ProjectForm,
    project: Project,
    reason: str,
    before: dict[str, Any],
) -> HttpResponse | None:
    """A large project's latest tests show what the change does, and a job then does the rest."""
    if unfinished_jobs().filter(project=project, kind="recalculation").exists():
        raise RefusedError(
            "The last change of specification is still being applied. Wait for that."
        )
    most, every = recalculating.MOST_AT_ONCE, project.records.all()
    latest = every.filter(kind="field").order_by("-day", "-id").values_list("pk", flat=True)
    is_long = every[most:].exists()
    with (
        previewed(request, form, among=most * is_long),
        tracked(request.user, "the specification", reason),
    ):
        recalculation.recalculate(every.filter(pk__in=list(latest[:most])) if is_long else every)
    return ToJob(recalculating.start(project, request.user, reason, before)) if is_long else None


def _rename_zones(request: Request, form: ProjectForm, names: dict[str, str]) -> Project:
    """As a change of its own, before the form's others. Gives the project as that leaves it."""
    stored, reason = (
        Project.objects.get(pk=form.instance.pk),
        form.cleaned_data.get("reason", "Corrected."),
    )
    renaming.rename_zones(stored, names, request.user, reason)
    form.instance.version, form.instance.audit_settings = stored.version, stored.audit_settings
    return stored


def _edit(request: Request, project: Project) -> HttpResponse:
    data, is_new, before = access.data_of(request), not project.pk, project.specification
    shown = None if is_new else Project.objects.get(pk=project.pk)
    rows = [
        NamedRows(row, key, project.specification, project, data)
        for row, key in ((ZoneRow, "zones"), (MaterialRow, "materials"))
    ]
    offsets = MaterialOffsets(data, project)
    form = ProjectForm(data, project)
    if has_records := not is_new and project.records.exists():
        form.fields["reason"] = form_parts.reason_field()
    if all(
        [form.is_valid(), *(data and own.is_valid() for own in rows), data and offsets.is_valid()]
    ):
        with explained(form):
            check_version(project, request)
            if not is_new and (names := rows[0].new_names()):
                before = _rename_zones(request, form, names).specification
            specification = before | form.tables() | {own.key: own.tables() for own in rows}
            specification["materials"] = offsets.added_to(specification["materials"])
            project.specification = {key: table for key, table in specification.items() if table}
            check_audit_settings(project)
            reason = form.cleaned_data.get("reason", "")
            is_revised = has_records and project.specification != before
            if is_revised and not reason:
                raise RefusedError(
                    places={
                        (0, "reason"): "Results rest on this specification. Say why it changes."
                    }
                )
            project.store(request.user, reason)
            if is_new:
                Membership(project=project, user=request.user).store(request.user)
            if is_revised and (to_job := _recalculated(request, form, project, reason, before)):
                return to_job
            messages.success(request, "Saved.")
            return redirect(project)
    return show(
        request,
        "project_form",
        shown,
        form=form,
        rows=rows,
        offsets=offsets,
        thing=shown,
        practices=PRACTICES,
        others=access.projects_of(request.user).order_by("name") if is_new else (),
        tab="settings",
        changes=() if is_new else history.changes(project),
        members=()
        if is_new
        else project.memberships.filter(is_current=True).select_related("user"),
    )


@page(REVIEWER, methods=FORM)
def new_project(request: Request) -> HttpResponse:
    if number := access.whole_number(request.GET.get("copy")):
        model = get_object_or_404(access.projects_of(request.user), pk=number)
        model.specification.pop("materials", None)  # They are of that project's own soils.
        return _edit(request, Project(**{name: getattr(model, name) for name in _COPIED}))
    practice = request.GET.get("practice") if request.GET.get("practice") in PRACTICES else None
    tables = starting_tables(practice, "kg/m3" if request.GET.get("metric") else None)
    about = tables.pop("project")
    specification = {name: as_typed(table) for name, table in tables.items() if table}
    zone = Lab.objects.get().time_zone
    return _edit(request, Project(**about, specification=specification, time_zone=zone))


@page(REVIEWER, load_project, FORM)
def project_settings(request: Request, project: Project) -> HttpResponse:
    return _edit(request, project)


@page(REVIEWER, load_project, FORM)
def new_zone(request: Request, project: Project) -> HttpResponse:
    form, before = ZoneRow(access.data_of(request), "zone", "", {}, project), project.specification
    form.fields["name"].required = True
    if form.is_valid():
        with explained(form):
            name, zones = form.cleaned_data["name"], before.get("zones", {})
            if key_of(name) in map(key_of, zones):
                raise RefusedError(places={(0, "name"): "Another has this name."})
            project.specification = before | {"zones": zones | {name: form.table()}}
            project.store(request.user, reason := f"The zone {name} was added.")
            if to_job := _recalculated(request, form, project, reason, before):
                return to_job
            messages.success(request, "Saved.")
            return access.onward(request, project)
    note = "Moisture limits are in points from optimum, with a minus for the dry side."
    return show(request, "form", project, form=form, title="New zone", note=note, tab="settings")
