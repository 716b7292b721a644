"""Downloads, issued reports, and the page that tells whether a PDF was issued."""

import hashlib
from contextlib import nullcontext

from django import forms
from django.contrib import messages
from django.core.paginator import Paginator
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, render

from hardpan.web.background.long_pages import if_long, is_in_a_worker
from hardpan.web.models import REVIEWED, Project, Report, live_records
from hardpan.web.pages import access, form_parts
from hardpan.web.pages.access import (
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
from hardpan.web.pages.lists import PAGE
from hardpan.web.reports import job_folder as exporting
from hardpan.web.reports.mailing import MailForm
from hardpan.web.store import files, reporting
from hardpan.web.store.background import issuing
from hardpan.web.store.outcomes import Scope, is_long
from hardpan.web.store.writing import RefusedError

_FORMS = (
    *(("pdf", "PDF, the client's copy"), ("pdf-internal", "PDF, the internal copy")),
    *(("xlsx", "Excel"), ("ags", "AGS 4.1"), ("xml", "DIGGS 3.0"), ("json", "JSON")),
    *(("csv-field", "CSV of field tests"), ("csv-proctors", "CSV of Proctors")),
    *(("csv-points", "CSV of Proctor points"), ("csv-moisture", "CSV of moisture contents")),
)


class ScopeForm(form_parts.Form):
    first = form_parts.day("From")
    last = form_parts.day("To")

    def clean(self) -> None:
        first, last = self.cleaned_data.get("first"), self.cleaned_data.get("last")
        if first and last and first > last:
            self.add_error("last", "This is before the first day.")

    def scope(self) -> Scope:
        return Scope(self.cleaned_data["first"], self.cleaned_data["last"])


class DownloadForm(ScopeForm):
    form = form_parts.choice("Format", _FORMS)


class IssueForm(MailForm, ScopeForm):
    pass


def _is_a_long_download(request: Request, project: Project) -> bool:
    form = DownloadForm(request.GET)
    return request.user.can_enter and form.is_valid() and is_long(project, form.scope())


@page(load=load_project, methods=FORM)
@if_long("Making a report", _is_a_long_download)
def reports(request: Request, project: Project) -> HttpResponse:
    issue, download = (
        IssueForm(access.data_of(request), project, prefix="issue"),
        DownloadForm(request.GET if "form" in request.GET else None),
    )
    if issue.is_bound:
        access.need(request.user, REVIEWER)
    if download.is_bound:
        access.need(request.user, TECHNICIAN)
    if issue.is_valid():
        with explained(issue):
            one = (
                live_records()
                .filter(
                    project=project,
                    kind__in=REVIEWED,
                    pk=access.whole_number(request.POST.get("record")),
                )
                .first()
            )
            if request.POST.get("record") and not one:
                raise RefusedError("That test has been voided, so nothing was issued.")
            scope = Scope(record=one.pk) if one else issue.scope()
            return ToJob(issuing.start(project, scope, request.user, mails_to=issue.addresses()))
    if download.is_valid():
        with nullcontext() if is_in_a_worker(request) else explained(download, is_write=False):
            form = download.cleaned_data["form"]
            content, is_draft = reporting.download(project, download.scope(), form)
            suffix, _, which = form.partition("-")
            name = " ".join(
                filter(None, (project.name, which, str(project.today()), "draft" * is_draft))
            )
            return access.attachment(content, f"{name}.{suffix}")
    issued = project.reports.select_related("issued_by", "replaces", "replaced_by")
    issued = issued.prefetch_related("mails").order_by("-serial")
    shown = Paginator(issued, PAGE).get_page(request.GET.get("page"))
    return show(
        request, "reports", project, issuing=issue, download=download, shown=shown, tab="reports"
    )


@page(TECHNICIAN, load_project)
@if_long("Making the job folder", lambda _, project: is_long(project, Scope()))
def job_folder(request: Request, project: Project) -> HttpResponse:
    content, differences = exporting.export(project)
    if differences:
        messages.warning(
            request,
            f"The job folder gives other figures for {len(differences):,} records. Its "
            f"{exporting.DIFFERENCES} names them.",
        )
    return access.attachment(content, f"{project.name}.zip")


def load_report(request: Request, pk: int) -> Report:
    report = get_object_or_404(Report, pk=pk)
    report.project = load_project(request, report.project_id)
    return report


@page(load=load_report)
def issued(request: Request, report: Report) -> HttpResponse:
    return access.attachment(files.read(report.file), f"{report.number}.pdf")


@page(REVIEWER, load_report, FORM)
def amend(request: Request, report: Report) -> HttpResponse:
    form = MailForm(access.data_of(request), report.project)
    form.fields["reason"] = form_parts.reason_field("Why it is amended", required=True)
    if form.is_valid():
        with explained(form):
            job = issuing.start(
                report.project, Scope(report.first, report.last, report.record_id), request.user,
                replaces=report, reason=form.cleaned_data["reason"], mails_to=form.addresses(),
            )  # fmt: skip
            return ToJob(job)
    note = (
        f"A new report is issued, of the same scope ({report.title}). It names {report.number} "
        f"and your reason. {report.number} stays as it was."
    )
    return show(
        request,
        "form",
        report.project,
        form=form,
        title=f"Amend {report.number}",
        note=note,
        button="Issue the amended report",
        tab="reports",
    )


class VerifyForm(form_parts.Form):
    file = forms.FileField(label="PDF", widget=forms.FileInput({"accept": "application/pdf"}))


def verify(request: Request) -> HttpResponse:
    """Any signed-in person may ask, of their own projects' reports. Nothing is stored."""
    form, context = VerifyForm(access.data_of(request), request.FILES or None), {}
    if form.is_valid():
        digest = hashlib.sha256(form.cleaned_data["file"].read()).hexdigest()
        own = Report.objects.filter(
            project__in=access.projects_of(request.user), file=f"{digest}.pdf"
        )
        context = {"digest": digest, "report": own.select_related("project", "issued_by").first()}
    return render(request, "verify.html", {"form": form, "area": "verify", **context})
