"""The home page, across projects, and a project's own page."""

import datetime
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

from django.db.models import Count, Q, QuerySet
from django.http import HttpResponse
from django.utils import timezone

from hardpan.web.models import REVIEWED, BackgroundJob, Equipment, Lab, Project, Record, User
from hardpan.web.pages import access
from hardpan.web.pages.access import Request, load_project, page, show
from hardpan.web.store.calculation import equipment_status
from hardpan.web.store.calculation.recalculation import VERDICTS
from hardpan.web.store.oven import drying_for

_MOST_SHOWN, _MOST_RETURNED, _MOST_COUNTED = 8, 50, 999


@dataclass(frozen=True)
class Few:
    """The first of a list, and its length. Counting stops early, to keep a large project quick."""

    items: Sequence[Any]
    count: int

    @property
    def said(self) -> str:
        return f"{_MOST_COUNTED}+" if self.count > _MOST_COUNTED else str(self.count)

    @property
    def has_more(self) -> bool:
        return self.count > len(self.items)


def counted(found: QuerySet[Any]) -> int:
    """In its own order, which is what leads SQLite to the index of open tests."""
    return found.values("pk")[: _MOST_COUNTED + 1].count()


def _few(found: QuerySet[Any]) -> Few:
    return Few(list(found[:_MOST_SHOWN]), counted(found))


def _waiting(records: QuerySet[Record]) -> Few:
    """A kind at a time, as the index has them."""
    each = [records.filter(kind=kind).select_related("project") for kind in REVIEWED]
    return Few(
        [r for own in each for r in own[:_MOST_SHOWN]][:_MOST_SHOWN], sum(map(counted, each))
    )


def _due(day: datetime.date) -> Few:
    items = (
        Equipment.objects.filter(is_retired=False).exclude(kind="container").order_by("kind", "key")
    )
    due = [
        row
        for row in equipment_status.with_upkeep(items, day)
        if row[2].fault or row[2].is_due_soon
    ]
    return Few(due[:_MOST_SHOWN], len(due))


def _in_the_oven(projects: Sequence[Project]) -> Few:
    return _few(drying_for(projects).select_related("record").order_by("ready_at"))


def _to_do(user: User, projects: Sequence[Project]) -> dict[str, Any]:
    records = Record.objects.filter(project__in=projects).order_by()
    returned = records.filter(kind__in=REVIEWED, status=Record.Status.RETURNED).select_related(
        "project"
    )
    mine = [own for own in returned[:_MOST_COUNTED] if user.pk in own.authors]
    submitted = records.filter(status=Record.Status.SUBMITTED)
    days = submitted.filter(kind="field").values_list("project", "day").annotate(count=Count("pk"))
    named = {project.pk: project for project in projects}
    failures = records.filter(kind="field", is_open=True).select_related("project")
    return {
        "returned": Few(mine[:_MOST_RETURNED], len(mine)),
        "days": [(named[pk], day, count) for pk, day, count in days.order_by("day")[:_MOST_SHOWN]],
        "waiting": _waiting(submitted),
        "open": _few(failures.order_by("-day", "-id")),
        "oven": _in_the_oven(projects),
        "due": _due(Lab.objects.get().today()),
    }


@page()
def projects(request: Request) -> HttpResponse:
    user, lab = request.user, Lab.objects.get()
    own = list(access.projects_of(user).order_by("name"))
    ready = [one for one in own if not (one.is_importing or one.awaits_recalculation)]
    is_open = "is_open" if user.can_enter else "is_open_approved"
    tests = Record.objects.filter(project__in=ready, kind="field", **{is_open: True})
    counts = Counter(tests.order_by("project_id", "day").values_list("project", flat=True))
    jobs = BackgroundJob.objects.filter(project__in=own).select_related("project").order_by("-pk")
    lately = Q(user=user, ended_at__gte=timezone.now() - datetime.timedelta(hours=12))
    timezone.activate(lab.zone)
    return show(
        request, "projects", area="projects", is_named=bool(lab.name), now=timezone.now(),
        rows=[(project, counts.get(project.pk, 0)) for project in own],
        jobs=jobs.filter(Q(ended_at=None) | lately, is_short=False)[:_MOST_SHOWN],
        **_to_do(user, ready) if user.can_enter and own else {},
    )  # fmt: skip


@page(load=load_project)
def overview(request: Request, project: Project) -> HttpResponse:
    records = project.records.order_by("-day", "-id")
    tests, staff = records.filter(kind="field"), request.user.can_enter
    context: dict[str, Any] = {
        "open": _few(tests.filter(is_open=True) if staff else tests.filter(is_open_approved=True)),
        "has_tests": tests.filter(access.visible(request.user)).exists(),
    }
    if staff:
        context |= {
            "oven": _in_the_oven([project]),
            "waiting": _waiting(records.filter(status=Record.Status.SUBMITTED)),
            "revised": counted(tests.filter(revised_result__in=VERDICTS).order_by()),
            "due": _due(project.today()),
        }
    else:
        context["reports"] = project.reports.filter(replaced_by=None).order_by("-serial")[
            :_MOST_SHOWN
        ]
    return show(request, "project", project, tab="overview", now=timezone.now(), **context)
