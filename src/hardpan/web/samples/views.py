"""Samples: the field form, custody and labels."""

from decimal import Decimal
from typing import Any

import segno
from django import forms
from django.conf import settings
from django.http import HttpResponse
from django.shortcuts import redirect
from django.utils import timezone
from django.utils.safestring import mark_safe

from hardpan.methods import standards
from hardpan.methods.moisture.specimen_limits import least_masses_g
from hardpan.readers.rows.from_form import row_from
from hardpan.web.models import Lab, Project, Record, live_records
from hardpan.web.pages import access, form_parts
from hardpan.web.pages.access import (
    FORM,
    TECHNICIAN,
    Request,
    explained,
    load_project,
    load_record,
    page,
    show,
)
from hardpan.web.pages.reading_forms import EntryForm, Setting
from hardpan.web.store import bench
from hardpan.web.store.record_layouts import HEADS
from hardpan.web.store.writing import RefusedError

STEPS = ("Collected", "Shipped", "Received", "Handed over", "Stored", "Disposed of")


def least_mass(head: dict[str, str]) -> str:
    size: Decimal | None = row_from("moisture", head).decimal("max_particle_mm")
    if not size or size < 0:
        return ""
    if not (masses := least_masses_g(size, standards.OVEN)):
        return "Beyond the table of minimum masses: split off the oversize."
    return (
        f"Collect at least {masses[0]:,} g to report to 0.1 %, or {masses[1]:,} g for 1 % "
        f"({standards.OVEN.cite('least-mass')})."
    )


@page(TECHNICIAN)
def least_mass_for(request: Request) -> HttpResponse:
    return HttpResponse(
        least_mass({"max_particle_mm": request.GET.get("max_particle_mm", "")[:60]}), "text/plain"
    )


@page(TECHNICIAN, load_project, FORM)
def new_sample(request: Request, project: Project) -> HttpResponse:
    setting = Setting(project)
    held = {
        "date": str(setting.today),
        "time": f"{timezone.localtime():%H:%M}",
        "collected_by": str(request.user),
    }
    form = EntryForm(
        "sample",
        HEADS["sample"],
        setting,
        access.data_of(request),
        held=held,
        required=("sample_id", "date"),
    )
    if form.is_valid():
        with explained(form):
            head = form.entry()
            sample = Record(project=project, kind="sample", name=head["sample_id"], head=head)
            bench.save_sample(sample, request.user)
            return redirect(sample)
    return show(
        request,
        "form",
        project,
        form=form,
        title="New sample",
        tab="sample",
        draft=f"sample {project.pk}",
    )


class CustodyForm(form_parts.Form):
    step = form_parts.choice("Step", ((step, step) for step in STEPS))
    by = form_parts.text("By", required=True)
    date = form_parts.day("Date", required=True)
    time = forms.TimeField(label="Time", widget=forms.TimeInput({"type": "time"}, "%H:%M"))
    note = form_parts.text("To whom, carrier or condition")


def custody_of(sample: Record) -> list[Record]:
    steps = live_records().filter(parent=sample, kind="custody").select_related("entered_by")
    return sorted(steps, key=lambda step: (step.day, step.head.get("time", "").zfill(5), step.pk))


def _add_step(sample: Record, form: CustodyForm, request: Request) -> None:
    head = form.given(form.fields) | {"time": f"{form.cleaned_data['time']:%H:%M}"}
    steps = custody_of(sample)
    if form.cleaned_data["date"] < sample.day or form.cleaned_data["date"] > sample.project.today():
        raise RefusedError(
            places={
                (
                    0,
                    "date",
                ): f"It was collected on {sample.day}, and today is {sample.project.today()}."
            }
        )
    for step in (own for own in steps if own.head["step"] == STEPS[-1]):
        if (head["date"], head["time"]) >= (step.head["date"], step.head["time"]):
            raise RefusedError(places={(0, "step"): f"It was disposed of on {step.day}."})
    bench.add_note(sample, "custody", head, request.user)


def work_on(request: Request, sample: Record) -> dict[str, Any] | HttpResponse:
    """What a sample's page holds, or the redirect after one of its forms is saved."""
    now, data = timezone.localtime(), None if sample.is_void else access.data_of(request)
    is_photo, steps = "photo" in request.POST, custody_of(sample)
    done = steps[-1].head["step"] if steps else ""
    initial = {
        "by": str(request.user),
        "date": now.date(),
        "time": now.time(),
        "step": "Received" if done in STEPS[:2] else "Stored",
    }
    custody = CustodyForm(None if is_photo else data, initial=initial)
    if custody.is_valid():
        with explained(custody):
            _add_step(sample, custody, request)
            return redirect(sample)
    records = live_records().filter(project=sample.project)
    return {
        "custody": custody,
        "steps": steps,
        "voided": sample.notes.filter(status=Record.Status.VOID),
        "least_mass": least_mass(sample.head),
        "tests": [
            *records.filter(kind="moisture", key=sample.key),
            *records.filter(kind="field", sample_key=sample.key),
        ],
    }


def _printed(request: Request, sample: Record, template: str) -> HttpResponse:
    path = access.of_kind(sample, "sample").get_absolute_url()
    url = settings.PUBLIC_URL + path if settings.PUBLIC_URL else request.build_absolute_uri(path)
    code = segno.make_qr(url, error="m").svg_inline(omitsize=True, border=2, svgclass="qr")
    context = {"record": sample, "url": url, "code": mark_safe(code), "lab": Lab.objects.get()}
    return show(
        request,
        template,
        sample.project,
        tab="sample",
        steps=custody_of(sample),
        blanks=range(5),
        **context,
    )


@page(TECHNICIAN, load_record)
def label(request: Request, sample: Record) -> HttpResponse:
    return _printed(request, sample, "label")


@page(TECHNICIAN, load_record)
def custody_form(request: Request, sample: Record) -> HttpResponse:
    return _printed(request, sample, "custody")
