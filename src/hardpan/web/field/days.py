"""A day on site: the notes that its daily report prints, and its review."""

import datetime
from typing import Any

from django import forms
from django.contrib import messages
from django.http import HttpResponse
from django.shortcuts import redirect

from hardpan.web.models import DAY_NOTES, Lab, Project, Record, live_records
from hardpan.web.pages.access import (
    FORM,
    REVIEWER,
    TECHNICIAN,
    Request,
    data_of,
    explained,
    load_project,
    page,
    show,
)
from hardpan.web.pages.background_jobs import ToJob
from hardpan.web.pages.conflicts import check_version
from hardpan.web.pages.lists import PAGE
from hardpan.web.pages.reading_forms import EntryForm, Setting
from hardpan.web.reports.mailing import MailForm
from hardpan.web.store import days, saving
from hardpan.web.store.amendments import amendments_of
from hardpan.web.store.background import issuing
from hardpan.web.store.calculation import equipment_status
from hardpan.web.store.outcomes import Scope
from hardpan.web.store.record_layouts import HEADS


def _asked_day(request: Request, project: Project) -> datetime.date:
    try:
        return datetime.date.fromisoformat(request.GET.get("date", ""))
    except ValueError:
        return project.today()


def notes_form(project: Project, data: Any = None, **options: Any) -> EntryForm:
    form = EntryForm(DAY_NOTES, HEADS[DAY_NOTES], Setting(project), data, **options)
    form.fields["narrative"] = forms.CharField(
        label="Narrative",
        required=False,
        max_length=days.LONGEST_NARRATIVE,
        widget=forms.Textarea({"rows": 6}),
    )
    return form


@page(TECHNICIAN, load_project, FORM)
def notes(request: Request, project: Project) -> HttpResponse:
    day = _asked_day(request, project)
    every = days.notes_of(project)
    record = every.filter(day=day).first() or Record(project=project, kind=DAY_NOTES, name=str(day))
    last = every.first()
    held = record.head or {
        **{"date": str(day), "technician": str(request.user)},
        "contractor": last.head.get("contractor", "") if last else "",
    }
    form = notes_form(project, data_of(request), held=held, hidden=["date"])
    if form.is_valid():
        with explained(form):
            check_version(record, request)
            record.head = form.entry()
            saving.save(record, request.user)
            messages.success(request, "Saved.")
            return redirect(f"{request.path}?date={day}")
    context = {"form": form, "thing": record, "day": day, "days": every[:PAGE]}
    return show(request, "day_notes", project, tab="days", **context)


@page(REVIEWER, load_project, FORM)
def review(request: Request, project: Project) -> HttpResponse:
    day, form = _asked_day(request, project), MailForm(data_of(request), project)
    reports = project.reports.filter(first=day, last=day, replaced_by=None).order_by("serial")
    if form.is_valid():
        with explained(form):
            days.approve(project, day, request.POST.get("seen", ""), request.user)
            if "issue" in request.POST and not reports.exists():
                return ToJob(
                    issuing.start(project, Scope(day, day), request.user, mails_to=form.addresses())
                )
            messages.success(request, "The day is approved.")
            return redirect(f"{request.path}?date={day}")
    found = days.Day.of(project, day)
    gauges = {own.gauge_key for own in found.records}
    counts = live_records().filter(kind=equipment_status.COUNT, day=day, equipment__key__in=gauges)
    return show(
        request, "day_review", project, tab="review", day=day, found=found, form=form,
        counts=counts.order_by("pk"), reports=reports, amendments=amendments_of(found.waiting),
        allows_own=Lab.objects.get().allows_self_approval,
    )  # fmt: skip
