"""Draft, submitted, then approved or returned; and what a reviewer decides after a revision."""

from django.db import transaction
from django.utils import timezone

from hardpan.reports.wording import result_word
from hardpan.web.models import Lab, Record, Snapshot, User, live_records
from hardpan.web.store import saving
from hardpan.web.store.calculation import recalculation
from hardpan.web.store.calculation.dependencies import Dependencies
from hardpan.web.store.calculation.figures import digest_of, figures_of
from hardpan.web.store.outcomes import check_recalculated
from hardpan.web.store.writing import RefusedError

Status = Record.Status


def seen_mark(record: Record) -> str:
    """Figures can change with no new version, when a Proctor does. A reviewer signs both."""
    figures = {name: held for name, held in record.figures.items() if name != "cleared_by"}
    return digest_of([record.version, figures, record.revised_result, record.result_now])[:16]


def _has_error(record: Record) -> bool:
    return any(severity == "error" for _, severity, *_ in record.figures.get("flags", ()))


def _check_finished(record: Record) -> None:
    if record.result == "pending" or record.tins.exists():
        raise RefusedError(f"{record.name} is not finished.")
    if record.result == "error" or _has_error(record):
        raise RefusedError(f"{record.name} has an error. Mend it, or void it.")


def submit(record: Record, user: User | None) -> None:
    if not record.is_reviewed or record.status not in (Status.DRAFT, Status.RETURNED):
        raise RefusedError(f"{record.name} is {record.status}, so it cannot be submitted.")
    _check_finished(record)
    record.status = Status.SUBMITTED
    record.store(user)


def _check_submitted(record: Record) -> None:
    if record.status != Status.SUBMITTED:
        raise RefusedError(f"{record.name} is {record.status}, and not awaiting review.")


def _check_support(test: Record) -> None:
    """An approval must not rest on figures that nobody has approved."""
    others = live_records().filter(project=test.project)
    links = (("proctor", test.proctor_key, "Proctor"), ("moisture", test.sample_key, "sample"))
    for kind, key, noun in links:
        for other in others.filter(kind=kind, key=key) if key else ():
            if not other.is_approved:
                raise RefusedError(f"{test.name} rests on {noun} {other.name}. Approve that first.")
    if any(code == "sample-not-used" for code, *_ in test.figures["flags"]):
        raise RefusedError(f"{test.name} is waiting for its oven sample.")


def _check_not_own(record: Record, user: User) -> bool:
    """Gives whether it is the user's own, where the laboratory allows that."""
    is_own = user.pk in record.authors
    if is_own and not Lab.objects.get().allows_self_approval:
        subjects = [own["subject"] for own in record.improvements if own["user"] == user.pk]
        cause = f"You entered or changed {record.name}"
        if subjects:
            cause = f"Your change to {subjects[-1]} bettered the result of {record.name}"
        raise RefusedError(f"{cause}, so another must approve it.")
    return is_own


def outdate_reports_without(test: Record) -> None:
    """Those of its day were issued as if it had not been made."""
    if test.kind != "field":
        return
    reports = test.project.reports.filter(
        record=None, is_outdated=False, issued_at__date__gte=test.day
    )
    reports = reports.exclude(first__gt=test.day).exclude(last__lt=test.day)
    reports.update(is_outdated=True)


@transaction.atomic
def approve(record: Record, user: User) -> None:
    check_recalculated(record.project)
    _check_submitted(record)
    _check_finished(record)
    is_own = _check_not_own(record, user)
    if record.kind == "field":
        _check_support(record)
    dependencies = Dependencies(record.project)
    if waiting := [own.name for own in dependencies.family_of(record) if not own.is_approved]:
        raise RefusedError(f"{record.name} rests on {', '.join(waiting)}. Approve those first.")
    basis = dependencies.now(record)
    snapshots = [Snapshot(part.digest, part.content) for part in basis.values()]
    Snapshot.objects.bulk_create(snapshots, ignore_conflicts=True)
    record.approval = {
        "figures": figures_of(dependencies.result_by(record, basis)),
        "basis": {name: part.digest for name, part in basis.items()},
        "is_own": is_own,
    }
    record.status, record.approved_by, record.approved_at = Status.APPROVED, user, timezone.now()
    record.comment = ""
    recalculation.recalculate_batch(dependencies, [record])
    record.store(user)
    outdate_reports_without(record)


def send_back(record: Record, user: User, comment: str) -> None:
    _check_submitted(record)
    if not comment.strip():
        raise RefusedError(f"Say what is wrong with {record.name}, so that it can be mended.")
    record.status, record.comment = Status.RETURNED, comment
    record.store(user, comment)


@transaction.atomic
def decide(test: Record, user: User, reason: str, *, keeps: bool) -> None:
    """Keep a test as it was approved, or judge it again and send it back to review."""
    check_recalculated(test.project)
    other = recalculation.as_of_now(Dependencies(test.project), test) if test.is_approved else None
    if other is None:
        raise RefusedError(f"{test.name} would no longer change.")
    if not reason.strip():
        raise RefusedError("Give the reason for your decision.")
    if keeps:
        _check_not_own(test, user)
        test.kept_despite = recalculation.revision_mark(other)
        now = result_word(other.verdict)
        reason = f"Kept as approved by {user}, though its result would now be {now}: {reason}"
        test.comment = reason
    else:
        saving.unlock(test, reason)
        test.status = Status.SUBMITTED
    saving.commit(test, user, reason)
