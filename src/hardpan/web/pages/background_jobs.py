"""Where a form leads when it has started a background job."""

from django.contrib import messages
from django.http import HttpRequest, HttpResponse, HttpResponseRedirect
from django.shortcuts import redirect

from hardpan.web.models import BackgroundJob
from hardpan.web.store.background import jobs


class ToJob(HttpResponseRedirect):
    def __init__(self, job: BackgroundJob) -> None:
        super().__init__(job.get_absolute_url())
        self.job = job


def outcome_of(request: HttpRequest, job: BackgroundJob) -> HttpResponse:
    if job.message:
        is_done = job.status == BackgroundJob.Status.DONE
        (messages.success if is_done else messages.error)(request, job.message)
    return redirect(job.url)


def followed(request: HttpRequest, response: HttpResponse) -> HttpResponse:
    """A short job is run at once, so that its user never sees a page of progress."""
    if not isinstance(response, ToJob) or not response.job.is_short:
        return response
    jobs.run(response.job.pk)
    job = BackgroundJob.objects.get(pk=response.job.pk)
    return outcome_of(request, job) if job.ended_at else response
