"""Closing a finding, which takes the whole audit to check."""

from hardpan.web.models import BackgroundJob
from hardpan.web.store import auditing
from hardpan.web.store.background import jobs
from hardpan.web.store.locks import Needs
from hardpan.web.store.writing import RefusedError, writing


def run(job: BackgroundJob) -> None:
    mark, note, reopens = (job.arguments[name] for name in ("mark", "note", "reopens"))
    notes_before = job.project.closings.count()
    try:
        closing = auditing.closing_for(job.project, mark, job.user, note, reopens=reopens)
        with writing(Needs(job.project_id)):
            since = job.project.closings.order_by("pk")[notes_before:]
            if any((own.code, own.subject) == (closing.code, closing.subject) for own in since):
                raise RefusedError("Another note was made on that finding meanwhile.")
            closing.save()
            jobs.finish(job, f"The finding is {'open again' if reopens else 'closed'}.")
    except RefusedError as refusal:
        raise RefusedError(f"Not saved. {refusal}" + f" You wrote: {note}" * bool(note)) from None
