"""The API's routes for projects, reports and records."""

import datetime
from collections.abc import Callable, Sequence
from typing import Any

from django.db.models import Q, QuerySet
from django.http import Http404, HttpResponse
from ninja import Body, Header, Path, Query
from ninja.errors import HttpError

from hardpan.core.numbers import exact
from hardpan.job.sheets.columns import Kind
from hardpan.web.api import records
from hardpan.web.api.bodies import ROWS_OF, models_for
from hardpan.web.api.guards import Call, answer, project_for, written
from hardpan.web.api.interface import Item, Number, Page, Paging, answers, api, by_field
from hardpan.web.environment import API_PATH
from hardpan.web.models import Project, Record, Report, User
from hardpan.web.pages.access import attachment, visible
from hardpan.web.store import files, review
from hardpan.web.store.calculation.protection import projects_of
from hardpan.web.store.locks import Needs, items_in
from hardpan.web.store.writing import settled_until

_EARLIEST = datetime.datetime(1970, 1, 1, tzinfo=datetime.UTC)


def _page(
    found: QuerySet[Any],
    paging: Paging,
    shown: Callable[[Sequence[Any]], Any],
    changed: Callable[[datetime.datetime], Q],
) -> HttpResponse:
    as_of = None
    if since := paging.changed_since:
        as_of = settled_until()
        since = since if since.tzinfo else since.replace(tzinfo=datetime.UTC)
        found = found.filter(changed(min(max(since, _EARLIEST), as_of)))
    own = list(found.order_by("pk")[paging.offset : paging.offset + paging.limit])
    return answer({"items": shown(own), "count": found.count(), "as_of": as_of})


def _project(project: Project) -> dict[str, Any]:
    names = ("id", "name", "number", "client", "location", "units", "time_zone", "version")
    return {
        name: getattr(project, name) for name in (*names, "awaits_recalculation", "specification")
    }


@api.get("/projects", response=answers(Page), tags=["projects"])
def list_projects(request: Call, paging: Query[Paging]) -> HttpResponse:
    def changed(since: datetime.datetime) -> Q:
        return Q(pk__in=Project.history.filter(history_date__gte=since).values("id"))

    return _page(projects_of(request.auth.user), paging, lambda own: [*map(_project, own)], changed)


@api.get("/projects/{project_id}", response=answers(Item), tags=["projects"])
def get_project(request: Call, project_id: Path[Number]) -> HttpResponse:
    return answer(_project(project_for(request, project_id)))


def _report(report: Report) -> dict[str, Any]:
    later = getattr(report, "replaced_by", None)
    names = ("id", "number", "title", "first", "last", "issued_at", "is_outdated", "reason")
    return {name: getattr(report, name) for name in names} | {
        "issued_by": str(report.issued_by),
        "replaces": report.replaces and report.replaces.number,
        "replaced_by": later and later.number,
        "sha256": report.file.sha256,
        "pdf": f"{API_PATH}projects/{report.project_id}/reports/{report.pk}/pdf",
    }


@api.get("/projects/{project_id}/reports", response=answers(Page), tags=["reports"])
def list_reports(request: Call, project_id: Path[Number], paging: Query[Paging]) -> HttpResponse:
    def changed(since: datetime.datetime) -> Q:
        """When one became outdated is not kept, so each that awaits its amendment is listed."""
        is_newer = Q(issued_at__gte=since) | Q(replaced_by__issued_at__gte=since)
        return is_newer | Q(is_outdated=True, replaced_by=None)

    every = project_for(request, project_id).reports
    found = every.select_related("issued_by", "replaces", "replaced_by", "file")
    return _page(found, paging, lambda own: [*map(_report, own)], changed)


@api.get(
    "/projects/{project_id}/reports/{report_id}/pdf",
    response=answers(None),
    tags=["reports"],
    openapi_extra={"responses": {200: {"content": {"application/pdf": {}}}}},
)
def get_report(request: Call, project_id: Path[Number], report_id: Path[Number]) -> HttpResponse:
    if not (report := project_for(request, project_id).reports.filter(pk=report_id).first()):
        raise Http404
    return attachment(files.read(report.file), f"{report.number}.pdf")


def _add_routes(part: str, kind: Kind, noun: str) -> None:
    """Each kind of record is listed, read, made, amended and submitted in the same way."""
    new, changes = models_for(kind, noun)
    many, name = f"/projects/{{project_id}}/{part}", part.replace("-", "_")
    one = f"{many}/{{record_id}}"
    # Standard counts belong to the laboratory's gauges, which guests do not see.
    role = User.Role.TECHNICIAN if kind == records.COUNT else User.Role.GUEST

    def route(method: Any, path: str, verb: str, said: dict[Any, Any]) -> Any:
        summary = f"{verb.capitalize()}: {part.replace('-', ' ')}"
        return method(
            path, response=said, tags=[part], operation_id=f"{verb}_{name}", summary=summary
        )

    def every(project: Project) -> QuerySet[Record]:
        return (Record.objects if kind == records.COUNT else project.records).filter(kind=kind)

    def found(call: Call, project: Project, number: int) -> Record:
        if not (record := every(project).filter(visible(call.auth.user), pk=number).first()):
            raise Http404
        return record

    @exact
    def shown(call: Call, project: Project, record: Record, status: int = 200) -> HttpResponse:
        record.refresh_from_db()
        return answer(records.items(project, [record], call.auth.user)[0], status)

    def needs(project: int, body: dict[str, Any], held: Record | None = None) -> Needs:
        rows = [body, *(body.get(ROWS_OF.get(kind, "")) or ()), *(held.entries if held else ())]
        items = items_in(pair for row in rows for pair in row.items())
        if kind != records.COUNT:
            return Needs(project, items)
        return Needs(project, changes=items | ({("gauge", held.name)} if held else set()))

    def listed(request: Call, project_id: Path[Number], paging: Query[Paging]) -> HttpResponse:
        project, user = project_for(request, project_id, role), request.auth.user
        own = every(project).filter(visible(user)).exclude(status=Record.Status.VOID)
        if paging.changed_since:  # A guest learns that a test which they saw is withdrawn.
            own = every(project).filter(
                Q() if user.can_enter else Q(approval__isnull=False) | Q(revision__gt=1)
            )
        return _page(
            own,
            paging,
            lambda page: records.items(project, page, user),
            lambda since: Q(changed_at__gte=since),
        )

    def read(request: Call, project_id: Path[Number], record_id: Path[Number]) -> HttpResponse:
        project = project_for(request, project_id, role)
        return shown(request, project, found(request, project, record_id))

    def create(
        request: Call,
        project_id: Path[Number],
        body: Body[new],  # type: ignore[valid-type]
        key: str = Header("", alias="Idempotency-Key"),  # type: ignore[type-arg]
    ) -> HttpResponse:
        given = body.model_dump(exclude_unset=True)  # type: ignore[attr-defined]

        def write(project: Project) -> HttpResponse:
            with by_field(kind, given):
                record = records.create(project, kind, given, request.auth.user)
            return shown(request, project, record, 201)

        return written(request, project_id, given, write, needs(project_id, given))

    def amend(
        request: Call,
        project_id: Path[Number],
        record_id: Path[Number],
        body: Body[changes],  # type: ignore[valid-type]
    ) -> HttpResponse:
        given = body.model_dump(exclude_unset=True)  # type: ignore[attr-defined]

        def write(project: Project) -> HttpResponse:
            record = found(request, project, record_id)
            if record.version != given["version"]:
                raise HttpError(409, f"It is now at version {record.version}. Read it again.")
            with by_field(kind, given):
                records.amend(record, given, request.auth.user)
            return shown(request, project, record)

        held = found(request, project_for(request, project_id, User.Role.TECHNICIAN), record_id)
        return written(request, project_id, given, write, needs(project_id, given, held))

    def submit(request: Call, project_id: Path[Number], record_id: Path[Number]) -> HttpResponse:
        def write(project: Project) -> HttpResponse:
            review.submit(record := found(request, project, record_id), request.auth.user)
            return shown(request, project, record)

        return written(request, project_id, None, write)

    route(api.get, many, "list", answers(Page))(listed)
    route(api.post, many, "create", answers(Item, 201))(create)
    route(api.get, one, "read", answers(Item))(read)
    route(api.patch, one, "amend", answers(Item))(amend)
    if kind != records.COUNT:
        route(api.post, f"{one}/submit", "submit", answers(Item))(submit)


_add_routes("field-tests", "field", "FieldTest")
_add_routes("proctors", "proctor", "Proctor")
_add_routes("samples", "moisture", "Sample")
_add_routes("standard-counts", "standard-counts", "StandardCount")
