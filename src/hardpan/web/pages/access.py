"""Who may open a page. Each loader checks, and each POST is one write, stored once."""

import hashlib
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager, nullcontext
from functools import wraps
from typing import Any

from django.core.exceptions import PermissionDenied
from django.db import transaction
from django.db.models import Q
from django.http import (
    Http404,
    HttpRequest,
    HttpResponse,
    HttpResponseNotAllowed,
    HttpResponseRedirect,
)
from django.shortcuts import get_object_or_404, redirect, render
from django.utils import timezone
from django.utils.http import content_disposition_header, url_has_allowed_host_and_scheme

from hardpan.core.errors import HardpanError
from hardpan.web.models import Equipment, Lab, Project, Receipt, Record, User, unfinished_jobs
from hardpan.web.pages.background_jobs import followed
from hardpan.web.pages.form_parts import Plain
from hardpan.web.pages.problems import problem
from hardpan.web.store.calculation.effects import tracked
from hardpan.web.store.calculation.figures import digest_of
from hardpan.web.store.calculation.protection import projects_of as projects_of
from hardpan.web.store.locks import Needs, items_in
from hardpan.web.store.writing import BusyError, RefusedError, writing

GUEST, TECHNICIAN, REVIEWER, ADMINISTRATOR = User.Role.values
View = Callable[..., HttpResponse]
_TYPES = {
    **{"pdf": "application/pdf", "zip": "application/zip", "json": "application/json"},
    **{"csv": "text/csv; charset=utf-8", "toml": "text/plain; charset=utf-8"},
    "xlsx": "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet",
}


class Request(HttpRequest):
    user: User


def need(user: User, role: str) -> None:
    if not user.is_at_least(role):
        raise PermissionDenied


def load_project(request: Request, pk: int) -> Project:
    """To an outsider, it does not exist."""
    project = get_object_or_404(projects_of(request.user), pk=pk)
    if project.is_importing:
        raise BusyError(project)
    timezone.activate(project.zone)
    return project


def visible(user: User) -> Q:
    return Q() if user.can_enter else Q(status=Record.Status.APPROVED)


def load_record(request: Request, pk: int) -> Record:
    records = Record.objects.select_related("entered_by")
    record = get_object_or_404(records.filter(visible(request.user)), pk=pk)
    if record.project_id:
        record.project = load_project(request, record.project_id)
    else:
        timezone.activate(Lab.objects.get().zone)
    return record


def needs_of(request: Request, thing: Any = None) -> Needs | None:
    """What a form about this thing may write to: its project or equipment, and what it names."""
    if isinstance(thing, Equipment) or getattr(thing, "equipment", None):
        item = getattr(thing, "equipment", thing)
        names = {item.name, request.POST.get("name", item.name)}
        return Needs(changes=[(item.kind, name) for name in names])
    if thing is None:
        return Needs()
    cells = [*request.POST.items()]
    cells += (pair for entry in getattr(thing, "entries", ()) for pair in entry.items())
    return Needs(thing.pk if isinstance(thing, Project) else thing.project_id, items_in(cells))


def whole_lab(request: Request, *_: Any, **__: Any) -> None:
    return None


def _posted(
    request: Request, needs: Needs | None, serve: Callable[[], HttpResponse]
) -> HttpResponse:
    token = request.POST.get("once", "")[:32]
    sent = sorted(
        (key, values) for key, values in request.POST.lists() if key != "csrfmiddlewaretoken"
    )
    files = [file for name in request.FILES for file in request.FILES.getlist(name)]
    sums = [hashlib.sha256(b"".join(file.chunks())).hexdigest() for file in files]
    for file in files:
        file.seek(0)
    digest = digest_of([request.user.pk, request.path, sent, sums])
    with writing(needs), tracked(request.user):
        if token and (receipt := Receipt.objects.filter(digest=digest).first()):
            return redirect(receipt.url)
        response = serve()
        if response.status_code != 302:
            transaction.set_rollback(True)
        elif token:
            Receipt.objects.create(token=token, digest=digest, url=response["Location"][:500])
    return followed(request, response)


def page(
    role: str = GUEST,
    load: Callable[[Request, int], Any] | None = None,
    methods: Sequence[str] = ("GET",),
    needs: Callable[..., Needs | None] | None = None,
) -> Callable[[View], View]:
    """A POST that does not end in a redirect has changed nothing.

    `needs` takes the view's own arguments, and says what to lock where `needs_of` cannot.
    """

    def decorate(view: View) -> View:
        @wraps(view)
        def guarded(request: Request, **arguments: Any) -> HttpResponse:
            number = arguments.pop("pk", 0)

            def loaded() -> list[Any]:
                things = [load(request, number)] if load else []
                need(request.user, role)
                return things

            def serve() -> HttpResponse:
                return view(request, *loaded(), **arguments)

            if ("GET" if request.method == "HEAD" else request.method) not in methods:
                return HttpResponseNotAllowed(methods)
            try:
                if request.method != "POST":
                    return serve()
                things = loaded()  # They are read again once they are locked.
                wanted = (
                    needs(request, *things, **arguments) if needs else needs_of(request, *things)
                )
                return _posted(request, wanted, serve)
            except BusyError as busy:
                job = unfinished_jobs().filter(project=busy.project, kind="import").first()
                link = job.get_absolute_url() if job and request.user.can_enter else ""
                return problem(request, 503, "This project is closed for now", str(busy), link)
            except HardpanError as refusal:
                return problem(request, 409, "That cannot be done", str(refusal))

        return guarded

    return decorate


FORM, ACTION = ("GET", "POST"), ("POST",)


def data_of(request: HttpRequest) -> Any:
    return request.POST if request.method == "POST" else None


def onward(request: HttpRequest, usual: Any) -> HttpResponse:
    """Back to the page that sent its user here to add something, if one did."""
    back = request.GET.get("next", "")
    is_ours = back.startswith("/") and url_has_allowed_host_and_scheme(back, None)
    return HttpResponseRedirect(back) if is_ours else redirect(usual)


def whole_number(text: str | None) -> int:
    """Zero, which is no record's number, for anything else."""
    return int(text) if text and text.isascii() and text.isdigit() and len(text) < 16 else 0


@contextmanager
def explained(form: Plain, rows: Sequence[Plain] = (), *, is_write: bool = True) -> Iterator[None]:
    """A refusal goes beside its field, or else above the form, which is then shown again."""
    try:
        # In SQLite any transaction takes the write lock, which a download must not hold.
        with transaction.atomic() if is_write else nullcontext():
            yield
    except RefusedError as refusal:
        if refusal.general:
            form.add_error(None, refusal.general)
        for (at, key), cause in refusal.places.items():
            found = ((own, own.name_for(key)) for own in (*rows[at : at + 1], form))
            own, name = next((pair for pair in found if pair[1]), (form, None))
            said = cause if name or not key else f"{key.replace('_', ' ').capitalize()}: {cause}"
            if said not in own.errors.get(name or "__all__", ()):
                own.add_error(name, said)


def show(
    request: Request, template: str, project: Project | None = None, **context: Any
) -> HttpResponse:
    return render(request, f"{template}.html", {"project": project, **context})


def attachment(content: bytes, name: str) -> HttpResponse:
    name = "".join(letter if letter.isalnum() or letter in " .-_()" else "_" for letter in name)
    response = HttpResponse(
        content, _TYPES.get(name.rpartition(".")[2], "application/octet-stream")
    )
    response["Content-Disposition"] = content_disposition_header(True, name[-120:]) or ""
    return response


def of_kind(record: Record, *kinds: str) -> Record:
    if record.kind not in kinds:
        raise Http404
    return record
