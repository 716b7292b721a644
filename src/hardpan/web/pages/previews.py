"""Showing what a change would touch before it is made."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from typing import Any

from django.db.models import QuerySet

from hardpan.web.models import Record
from hardpan.web.pages.access import Request
from hardpan.web.pages.form_parts import Plain
from hardpan.web.store.amendments import changed_results
from hardpan.web.store.calculation.effects import tracked
from hardpan.web.store.calculation.figures import digest_of
from hardpan.web.store.calculation.protection import projects_of
from hardpan.web.store.writing import RefusedError

_MOST_SHOWN = 30


@dataclass(frozen=True)
class Touched:
    """Tests in projects that the user is not a member of are counted, and never named."""

    shown: Sequence[Any]
    count: int
    approved: int
    mark: str = ""
    among: int = 0

    @property
    def more(self) -> int:
        return self.count - len(self.shown)


def resting_on(request: Request, tests: QuerySet[Record]) -> Touched:
    own = tests.filter(project__in=projects_of(request.user)).order_by("-day", "-id")
    approved = tests.filter(status=Record.Status.APPROVED)
    return Touched(list(own[:_MOST_SHOWN]), tests.count(), approved.count())


@contextmanager
def previewed(
    request: Request, form: Plain, record: Record | None = None, *, among: int = 0
) -> Iterator[None]:
    """Make the change within, and undo it unless the user has seen just what it does to others.

    Use it inside `explained`. It asks where a result changes, or an approved test's figures would.
    `among` is the number of tests that were tried, where that is not all of them.
    """
    with tracked(request.user) as change:
        yield
    effects = [own for own in change.effects(but=record) if changed_results(own.before, own.after)]
    effects.sort(key=lambda effect: not effect.changes_result)
    approved = sum(effect.test.is_approved for effect in effects)
    if not (approved or any(effect.changes_result for effect in effects)):
        return
    mark = digest_of([(e.test.pk, e.test.status, e.before, e.after) for e in effects])[:16]
    if request.POST.get("previewed") != mark:
        projects = set(projects_of(request.user).values_list("pk", flat=True))
        own = [effect for effect in effects if effect.test.project_id in projects]
        form.preview = Touched(own[:_MOST_SHOWN], len(effects), approved, mark, among)
        raise RefusedError
