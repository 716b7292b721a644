"""A background job's progress, and cancelling it."""

from django.http import HttpResponse
from django.shortcuts import get_object_or_404, redirect

from hardpan.web.models import BackgroundJob
from hardpan.web.pages.access import (
    FORM,
    REVIEWER,
    TECHNICIAN,
    Request,
    need,
    page,
    projects_of,
    show,
)
from hardpan.web.pages.background_jobs import outcome_of
from hardpan.web.store.background import jobs


def load_job(request: Request, pk: int) -> BackgroundJob:
    """Not through `load_project`, since the job may be what has closed the project."""
    return get_object_or_404(BackgroundJob, pk=pk, project__in=projects_of(request.user))


@page(TECHNICIAN, load_job, FORM)
def job(request: Request, job: BackgroundJob) -> HttpResponse:
    if request.method == "POST":
        need(request.user, TECHNICIAN if job.user == request.user else REVIEWER)
        jobs.cancel(job)
        return redirect(job)
    is_download = job.kind == "page" and job.status == job.Status.DONE and job.message
    if job.ended_at and not is_download:
        if request.headers.get("HX-Request"):
            return HttpResponse(headers={"HX-Refresh": "true"})
        return outcome_of(request, job)
    return show(request, "background_job", job.project, job=job)
