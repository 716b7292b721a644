"""Which tests rest on a thing, and who may change what approved work rests on."""

import datetime
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager

from django.db.models import Q, QuerySet

from hardpan.methods import standards
from hardpan.web.models import Equipment, Project, Record, Use, User, live_records
from hardpan.web.store.calculation import equipment_status
from hardpan.web.store.calculation.effects import tracked
from hardpan.web.store.writing import RefusedError

_MOST_NAMED = 8
_LINKS = {"proctor": "proctor_key", "moisture": "sample_key", "sample": "sample_key"}


def projects_of(user: User) -> QuerySet[Project]:
    if user.can_administer:
        return Project.objects.all()
    return Project.objects.filter(memberships__user=user, memberships__is_current=True)


def named(records: Sequence[Record]) -> str:
    more = f" and {len(records) - _MOST_NAMED:,} more" if len(records) > _MOST_NAMED else ""
    return ", ".join(record.name for record in records[:_MOST_NAMED]) + more


def users_of(item: Equipment) -> QuerySet[Record]:
    if item.kind == Equipment.Kind.GAUGE:
        return live_records().filter(gauge_key=item.key, kind="field")
    return live_records().filter(pk__in=Use.objects.filter(equipment=item).values("record"))


def _days_of(check: Record) -> Q:
    """A count serves its day and is the history of the next few. A check serves until the next."""
    since = Q(day__gte=check.day)
    if check.kind == equipment_status.COUNT:
        later = equipment_status.counts_of(check.equipment).filter(since).exclude(pk=check.pk)
        return Q(
            day__in=[
                check.day,
                *later.values_list("day", flat=True)[: standards.GAUGE.standard_history],
            ]
        )
    if check.kind not in equipment_status.CHECKS:
        return Q(pk=None)
    later = equipment_status.checks_of_item(check.equipment).filter(
        kind=check.kind, day__gt=check.day
    )
    return since & Q(day__lt=min(later.values_list("day", flat=True), default=datetime.date.max))


def dependants_of(record: Record) -> QuerySet[Record]:
    """The tests that rest on it, directly."""
    if record.equipment:
        return users_of(record.equipment).filter(_days_of(record))
    others = live_records().filter(project=record.project)
    if record.parent and record.parent.kind == "field":
        return others.filter(pk=record.parent.pk)
    if record.parent:  # A photograph or a step of custody is evidence of its sample's tests.
        weighed = others.filter(kind="moisture", key=record.parent.key)
        return dependants_of(record.parent) | weighed
    if record.kind in _LINKS and record.key:
        return others.filter(kind="field", **{_LINKS[record.kind]: record.key})
    return others.none()


def check_may_change(user: User, tests: Iterable[Record]) -> None:
    """Equipment serves every project, so being a reviewer of some other is not enough."""
    approved = {test.pk: test for test in tests if test.is_approved}.values()
    own = set(projects_of(user).values_list("pk", flat=True)) if approved else set()
    if any(test.project_id not in own for test in approved):
        raise RefusedError(
            "Approved tests rest on this, in a project that you are not a member of. Only a "
            "reviewer of each such project, or an administrator, can change it."
        )
    if approved and not user.can_review:
        raise RefusedError(
            f"Approved work rests on this ({named(list(approved))}), so only a reviewer can "
            "change it."
        )


@contextmanager
def protected(user: User, record: Record | None = None) -> Iterator[None]:
    """Refuse the change within if approved work rests on the record, or would be altered by it.

    Use it inside a transaction, which the refusal undoes.
    """
    if record:
        check_may_change(user, dependants_of(record).filter(status=Record.Status.APPROVED))
    with tracked(user) as change:
        yield
    check_may_change(user, (effect.test for effect in change.effects(but=record)))
