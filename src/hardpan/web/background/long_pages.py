"""A page or a download that takes long to make. A worker makes it, and it is fetched when ready."""

import io
import json
import re
from collections.abc import Callable
from functools import wraps
from typing import Any

from django.contrib import messages
from django.contrib.messages.storage.cookie import CookieStorage
from django.core.exceptions import PermissionDenied
from django.http import Http404, HttpResponse, QueryDict
from django.middleware.csrf import get_token
from django.shortcuts import redirect
from django.urls import resolve
from django.utils import timezone

from hardpan.web.models import BackgroundJob, Project, unfinished_jobs
from hardpan.web.pages.access import Request, View, whole_number
from hardpan.web.pages.problems import Problem
from hardpan.web.store import files, progress
from hardpan.web.store.background import jobs
from hardpan.web.store.writing import RefusedError

_KEPT_HEADERS = ("Content-Type", "Content-Disposition")
_TOKEN = re.compile(rb'(?<=name="csrfmiddlewaretoken" value=")\w+')


class _InAWorker(Request):
    pass


def is_in_a_worker(request: Request) -> bool:
    return isinstance(request, _InAWorker)


def key_of(job: BackgroundJob) -> str:
    return f"results/{job.made_at:%Y%m%d%H%M%S%f}-{job.pk}"


def _ready(request: Request, job: BackgroundJob | None) -> HttpResponse | None:
    if not job or (content := files.fetch(key_of(job))) is None:
        return None
    headers, _, content = content.partition(b"\n")
    response = HttpResponse(content, headers=json.loads(headers))
    if response["Content-Type"].startswith("text/html"):
        response.content = _TOKEN.sub(get_token(request).encode(), content)
    return response


def if_long(title: str, is_long: Callable[[Request, Any], bool]) -> Callable[[View], View]:
    """For a view of a project, or of something in one. Put it under `page`, which checks access."""

    def decorate(view: View) -> View:
        @wraps(view)
        def served(request: Request, thing: Any) -> HttpResponse:
            if request.method != "GET" or is_in_a_worker(request) or not is_long(request, thing):
                return view(request, thing)
            project, query = (
                thing if isinstance(thing, Project) else thing.project,
                request.GET.copy(),
            )
            number = whole_number(query.pop("job", [""])[0])
            asked = {"path": request.path, "query": query.urlencode()}
            own = {"kind": "page", "user": request.user, "project": project}
            done = BackgroundJob.objects.filter(
                **own, pk=number, status=BackgroundJob.Status.DONE
            ).first()
            if done and done.arguments == asked and (response := _ready(request, done)):
                return response
            same = next(
                (job for job in unfinished_jobs().filter(**own) if job.arguments == asked), None
            )
            return redirect(
                same
                or jobs.start(
                    "page",
                    title,
                    request.user,
                    project,
                    project.get_absolute_url(),
                    is_short=False,
                    **asked,
                )
            )

        return served

    return decorate


def run(job: BackgroundJob) -> None:
    """The view checks its user's access again, here and when the result is fetched."""
    progress.tell("Starting")
    request, query = _InAWorker(), QueryDict(job.arguments["query"])
    vars(request).update(method="GET", path=job.arguments["path"], GET=query, user=job.user)
    request._messages = CookieStorage(request)  # type: ignore[attr-defined]
    found = resolve(request.path)
    try:
        with timezone.override(job.project.zone):
            response = found.func(request, **found.kwargs)
    except (Http404, PermissionDenied):
        raise RefusedError("You may no longer see this.") from None
    if isinstance(response, Problem):
        raise RefusedError(response.cause)
    progress.tell("Storing it")
    headers = json.dumps({name: response[name] for name in _KEPT_HEADERS if name in response})
    files.put(key_of(job), io.BytesIO(headers.encode() + b"\n" + response.content))
    is_download = "Content-Disposition" in response
    said = " ".join(map(str, messages.get_messages(request))) or "It is ready." * is_download
    jobs.finish(
        job, said, url=f"{request.path}?{job.arguments['query']}&job={job.pk}".replace("?&", "?")
    )
