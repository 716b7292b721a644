"""The review queue: a day's work on one page, and the revisions that need a decision."""

from collections import Counter
from collections.abc import Callable
from typing import Any

from django.contrib import messages
from django.db import transaction
from django.http import Http404, HttpResponse
from django.shortcuts import redirect
from django.urls import reverse
from django.utils.http import urlencode

from hardpan.web.models import REVIEWED, Lab, Project, Record, User
from hardpan.web.pages import access, form_parts
from hardpan.web.pages.access import ACTION, REVIEWER, TECHNICIAN, Request, load_project, page, show
from hardpan.web.review import holds
from hardpan.web.store import review
from hardpan.web.store.amendments import amendments_of
from hardpan.web.store.calculation import recalculation
from hardpan.web.store.calculation.dependencies import Dependencies
from hardpan.web.store.calculation.effects import tracked
from hardpan.web.store.calculation.recalculation import VERDICTS
from hardpan.web.store.writing import RefusedError

_MOST_LISTED, _MOST_TOLD = 100, 5
_DONE = {
    **{"submit": "submitted", "approve": "approved", "return": "returned"},
    **{"keep": "kept as approved", "rejudge": "judged again, and awaiting review"},
}


class DayForm(form_parts.Form):
    day = form_parts.day("Day")


def _with_status(project: Project, status: str, **filters: Any) -> list[Record]:
    records = (
        project.records.filter(status=status, **filters)
        .select_related("entered_by")
        .order_by("day", "id")
    )
    return [record for kind in REVIEWED for record in records.filter(kind=kind)[: _MOST_LISTED + 1]]


@page(TECHNICIAN, load_project)
def queue(request: Request, project: Project) -> HttpResponse:
    form = DayForm(request.GET)
    day = {"day": form.cleaned_data["day"]} if form.is_valid() and form.cleaned_data["day"] else {}
    waiting = _with_status(project, Record.Status.SUBMITTED, **day)
    drafts = [
        *_with_status(project, Record.Status.RETURNED, **day),
        *_with_status(project, Record.Status.DRAFT, **day),
    ]
    undecided = project.records.filter(kind="field", revised_result__in=VERDICTS)
    revised, dependencies = (
        sorted(undecided[: _MOST_LISTED + 1], key=lambda r: (r.day, r.pk)),
        Dependencies(project),
    )
    return show(
        request, "review", project, form=form, tab="review",
        days=sorted(Counter(own.day for own in waiting if own.kind == "field").items()),
        waiting=waiting[:_MOST_LISTED], drafts=drafts[:_MOST_LISTED],
        revised=[
(test, recalculation.as_of_now(dependencies, test)) for test in revised[:_MOST_LISTED]
],
        amendments=amendments_of(waiting[:_MOST_LISTED]),
        acceptances=holds.listed(project.acceptances.order_by("-pk")[:_MOST_LISTED]),
        has_more=max(map(len, (waiting, drafts, revised))) > _MOST_LISTED,
        allows_own=Lab.objects.get().allows_self_approval,
    )  # fmt: skip


def _action(name: str, user: User, words: str) -> Callable[[Record], None]:
    actions: dict[str, Callable[[Record], None]] = {
        "submit": lambda record: review.submit(record, user),
        "approve": lambda record: review.approve(record, user),
        "return": lambda record: review.send_back(record, user, words),
        "keep": lambda record: review.decide(record, user, words, keeps=True),
        "rejudge": lambda record: review.decide(record, user, words, keeps=False),
    }
    if name not in actions:
        raise Http404
    if name != "submit":
        access.need(user, REVIEWER)
    return actions[name]


@page(TECHNICIAN, load_project, ACTION)
def act(request: Request, project: Project) -> HttpResponse:
    """Each chosen record comes with a mark of what its reviewer saw."""
    name, words = (
        request.POST.get("action", ""),
        request.POST.get("words", "").replace("\0", "")[:1000],
    )
    action = _action(name, request.user, words.strip())
    marks = {
        access.whole_number(pk): mark
        for pk, _, mark in (c.partition(":") for c in request.POST.getlist("chosen"))
    }
    found = project.records.filter(pk__in=marks, kind__in=REVIEWED)
    with tracked(None):  # What is signed is worked out afresh, and must be what was shown.
        recalculation.recalculate(found)
    chosen = list(found)
    done, refusals = [], [] if chosen else ["Nothing was chosen."]
    is_as_seen = {record.pk: review.seen_mark(record) == marks[record.pk] for record in chosen}
    for record in sorted(chosen, key=lambda own: (REVIEWED.index(own.kind), own.day, own.pk)):
        try:
            with transaction.atomic():
                if not is_as_seen[record.pk]:
                    raise RefusedError(
                        f"{record.name} changed after you opened this page. Look at it again."
                    )
                record.refresh_from_db()
                action(record)
            done.append(record.name)
        except RefusedError as refusal:
            refusals.append(str(refusal))
    if done:
        messages.success(
            request, f"{done[0] if len(done) == 1 else f'{len(done)} tests'} {_DONE[name]}."
        )
    refusals = list(dict.fromkeys(refusals))
    for cause in refusals[:_MOST_TOLD]:
        messages.error(request, cause)
    if len(refusals) > _MOST_TOLD:
        messages.error(request, f"And {len(refusals) - _MOST_TOLD} more were not {_DONE[name]}.")
    if request.POST.get("stay") and chosen:
        return redirect(chosen[0])
    day = {"day": request.POST["day"]} if request.POST.get("day") else {}
    return redirect(f"{reverse('review', args=[project.pk])}?{urlencode(day)}".rstrip("?"))
