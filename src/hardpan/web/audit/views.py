"""A project's audit: findings to close, lots, and where the tests are."""

from django.contrib import messages
from django.http import HttpResponse
from django.shortcuts import redirect
from django.urls import reverse

from hardpan.core.numbers import exact
from hardpan.reports.audit_tables import LOT_HEADERS, LOT_NOTE, lot_cells
from hardpan.reports.charts.places import maps_of
from hardpan.web.audit.forms import FrequencyRow, HoldPointRow, ThresholdsForm
from hardpan.web.audit.maps import laid_out
from hardpan.web.background.long_pages import if_long
from hardpan.web.models import Project
from hardpan.web.pages import access
from hardpan.web.pages.access import (
    ACTION,
    FORM,
    REVIEWER,
    TECHNICIAN,
    Request,
    explained,
    load_project,
    page,
    show,
)
from hardpan.web.pages.background_jobs import ToJob
from hardpan.web.pages.conflicts import check_version
from hardpan.web.projects.forms import NamedRows
from hardpan.web.store import auditing
from hardpan.web.store.background import jobs
from hardpan.web.store.calculation.specification import check_audit_settings
from hardpan.web.store.outcomes import Scope, is_long, voided_in

_MOST_SHOWN, _MOST_LINKED = 200, 30
_OF_VOIDED = (auditing.VOIDED, auditing.VOIDED_FAILURE)


@page(TECHNICIAN, load_project)
@if_long("The audit", lambda _, project: is_long(project, Scope()))
@exact
def audit(request: Request, project: Project) -> HttpResponse:
    outcome, tests = auditing.audit_of(project)
    records = {result.id: test for result, test in zip(outcome.field, tests, strict=True)}
    voided = {test.name: test for test in voided_in(project, Scope())}
    closings = auditing.latest_closings(project)
    # Open failures are on the overview too, so they come last.
    ordered = sorted(outcome.findings, key=lambda found: found.code == "uncleared-failure")
    findings = [
        {
            "found": found,
            "mark": auditing.mark_of(found),
            "tests": [
                (voided if found.code in _OF_VOIDED else records)[name]
                for name in found.tests[:_MOST_LINKED]
            ],
            "earlier": closings.get((found.code, found.subject)),
        }
        for found in ordered
    ]
    still_open = [own for own, found in zip(findings, ordered, strict=True) if not found.closing]
    closed = [own for own, found in zip(findings, ordered, strict=True) if found.closing]
    calls = [
        (records[result.id], result.verdict, flag.message)
        for result in reversed(outcome.field)
        for flag in result.flags
        if flag.code == "close-call"
    ]
    return show(
        request,
        "audit",
        project,
        tab="audit",
        tests=len(tests),
        absent=outcome.notices,
        unjudged=sum(t.stands_open and t.verdict == "undetermined" for t in outcome.field),
        skipped=dict.fromkeys(outcome.job.settings.audit.skip),
        most=_MOST_SHOWN,
        open=still_open,
        closed=closed,
        calls=calls,
        notes=project.closings.select_related("entered_by").order_by("-pk"),
        lot_headers=[header.rstrip(">") for header in LOT_HEADERS],
        lots=list(map(lot_cells, outcome.lots)),
        lot_note=LOT_NOTE,
        maps=[laid_out(drawn, records) for drawn in maps_of(outcome.field).values()],
    )


@page(REVIEWER, load_project, ACTION)
def close(request: Request, project: Project) -> HttpResponse:
    note, mark = (request.POST.get(name, "").replace("\0", "")[:1000] for name in ("note", "mark"))
    job = jobs.start(
        "closing",
        "A note on a finding",
        request.user,
        project,
        reverse("audit", args=[project.pk]),
        is_short=not is_long(project, Scope()),
        mark=mark,
        note=note,
        reopens="reopen" in request.POST,
    )
    return ToJob(job)


@page(REVIEWER, load_project, FORM)
def audit_settings(request: Request, project: Project) -> HttpResponse:
    data = access.data_of(request)
    form = ThresholdsForm(data, project)
    rows = [
        NamedRows(row, key, project.audit_settings, project, data)
        for row, key in ((FrequencyRow, "frequency"), (HoldPointRow, "hold_points"))
    ]
    if all([form.is_valid(), *(data and own.is_valid() for own in rows)]):
        with explained(form):
            check_version(project, request)
            tables = {"audit": form.table()} | {own.key: own.tables() for own in rows}
            project.audit_settings = {key: table for key, table in tables.items() if table}
            check_audit_settings(project)
            project.store(request.user)
            messages.success(request, "Saved.")
            return redirect("audit", project.pk)
    return show(request, "audit_form", project, form=form, rows=rows, thing=project, tab="audit")
