"""Importing a whole job: upload it, see all that it will do, and do that."""

from typing import Any

from django import forms
from django.contrib import messages
from django.core import signing
from django.db import transaction
from django.http import Http404, HttpResponse
from django.shortcuts import get_object_or_404, redirect

from hardpan.reports.wording import requirement
from hardpan.web.models import File
from hardpan.web.pages import form_parts
from hardpan.web.pages.access import (
    FORM,
    REVIEWER,
    Request,
    data_of,
    explained,
    page,
    show,
    whole_lab,
)
from hardpan.web.store import archives, files, whole_jobs
from hardpan.web.store.calculation.effects import tracked
from hardpan.web.store.calculation.figures import digest_of
from hardpan.web.store.calculation.specification import judging_tables, settings_of
from hardpan.web.store.writing import RefusedError, writing

_MOST_LISTED = 50


class _SeveralFiles(forms.FileInput):
    allow_multiple_selected = True


class _FilesField(forms.FileField):
    def clean(self, data: Any, initial: Any = None) -> Any:
        return [forms.FileField.clean(self, own, initial) for own in data or [None]]


class JobForm(form_parts.Form):
    job = _FilesField(
        label="The job",
        widget=_SeveralFiles,
        help_text="A zip file of its folder, all of its files together, or one workbook.",
    )


@page(REVIEWER, methods=FORM)
def upload(request: Request) -> HttpResponse:
    form = JobForm(data_of(request), request.FILES or None)
    if form.is_valid():
        with explained(form):
            sent = {own.name: own.read() for own in form.cleaned_data["job"]}
            if len(sent) < len(form.cleaned_data["job"]):
                raise RefusedError("Two of the files have the same name. Keep one.")
            archives.files_in(content := archives.as_one_zip(sent))
            name = next(iter(sent))[-100:] if len(sent) == 1 else "job"
            name = (
                name
                if name.casefold().endswith(".zip")
                else f"{name.rpartition('.')[0] or name}.zip"
            )
            ticket = [files.store(content, ".zip").name, name]
            return redirect("preview-job", signing.dumps(ticket, salt=f"job {request.user.pk}"))
    note = "It becomes a new project. Nothing is added until you have seen all that it will do."
    context = {"title": "Import a whole job", "note": note, "button": "Upload and look"}
    return show(request, "form", None, form=form, area="projects", **context)


def _mark(done: whole_jobs.Imported) -> str:
    return digest_of([done.counts, done.results, done.equipment, done.notices, done.differences])


@page(REVIEWER, methods=FORM, needs=whole_lab)
def preview(request: Request, ticket: str) -> HttpResponse:
    """The preview is the import itself, undone, so it cannot differ from it."""
    try:
        number, name = signing.loads(ticket, salt=f"job {request.user.pk}")
    except signing.BadSignature:
        raise Http404 from None
    file = get_object_or_404(File, pk=number)
    try:
        with writing(), tracked(request.user, "an imported job"):
            done = whole_jobs.import_job(file, name, request.user)
            if request.POST.get("seen") == _mark(done):
                messages.success(request, f"Imported {done.project.name}.")
                return redirect(done.project)
            transaction.set_rollback(True)
    except RefusedError as refusal:
        return show(request, "job_preview", name=name, problem=str(refusal), area="projects")
    zones = settings_of(judging_tables(done.project)).zones
    context = {
        "zones": [(zone, requirement(own)) for zone, own in zones.items()],
        "counts": list(done.counts.items()),
        "results": list(done.results.items()),
        "seen": _mark(done),
        "most": f":{_MOST_LISTED}",
    }
    return show(request, "job_preview", None, name=name, done=done, area="projects", **context)
