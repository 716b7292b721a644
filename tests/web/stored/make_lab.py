"""Make a made-up lab in the current stored format, as a backup.

    python tests/web/stored/make_lab.py tests/web/stored/format-N.zip

Run it once for each release that changes the format. A stored lab is never made again.
"""

import datetime
import io
import sys
import tempfile
from decimal import Decimal
from pathlib import Path

from django.utils import timezone
from PIL import Image

from hardpan.web.server import startup

PASSWORD = "gravel and sand"


def people(project):
    from hardpan.web.models import Membership, User

    for role in User.Role.values:
        user = User(username=role, name=f"Example {role}", role=role)
        user.set_password(PASSWORD)
        user.store(None)
        Membership(project=project, user=user).store(None)
    return (User.objects.get(role=role) for role in ("technician", "reviewer"))


def fill():
    """The example project, with one of each thing that people store."""
    from hardpan.core.flags import RecordName
    from hardpan.web.models import REVIEWED, Equipment, Mail, Project, Record
    from hardpan.web.store import (
        auditing,
        bench,
        holds,
        images,
        plans,
        review,
        saving,
        tokens,
        voiding,
    )
    from hardpan.web.store.background import issuing, jobs
    from hardpan.web.store.calculation import recalculation
    from hardpan.web.store.calculation.dependencies import Dependencies
    from hardpan.web.store.outcomes import Scope

    project = Project.objects.get()
    technician, reviewer = people(project)
    records = project.records.order_by("day", "pk")
    first = records.filter(kind="field").first()

    def approve(record):
        if record.status == "draft":
            review.submit(record, technician)
        review.approve(record, reviewer)

    def issue(**more):
        jobs.run(issuing.start(project, Scope(first.day, first.day), reviewer, **more).pk)
        return project.reports.latest("pk")

    def new_test(name, **more):
        head = first.head | {"test_id": name} | more
        return saving.save(Record(project=project, kind="field", name=name, head=head), technician)

    for kind in REVIEWED:
        for record in records.filter(kind=kind, status="submitted"):
            approve(record)
    report = issue()
    first.refresh_from_db()
    first.head["location"] += ", left"
    approve(saving.save(first, technician, "Made up: the side was left out."))

    held = new_test("H1", other_source_ft="6")
    (hold,) = holds.result_now(Dependencies(project), held).holds
    holds.accept(held, hold, RecordName("test", "H1"), reviewer, "Made up: it was shielded.")
    approve(records.get(pk=held.pk))
    voiding.void(new_test("V1", wet_density_pcf="110"), reviewer, "Made up: another site's.")
    issue(replaces=report, reason="Made up: corrections.", mails_to=["client@example.com"])
    Mail.objects.update(due_at=None, sent_at=timezone.now(), attempts=1)
    review.submit(returned := new_test("R1"), technician)
    review.send_back(returned, reviewer, "Made up: which lift?")

    gauge = Equipment.objects.get(kind="gauge")
    start = str(records.filter(kind="field").last().day + datetime.timedelta(days=1))
    gauge.details["offsets"] = [{"from": start, "density_offset_pcf": "1"}]
    gauge.store(reviewer, "Made up: sand cones.")
    project.specification["zones"][first.head["zone"]]["min_compaction_pct"] = "90"
    project.mailing_list = "client@example.com"
    project.store(reviewer, "Made up: an addendum.")
    recalculation.recalculate_all()
    review.decide(records.get(pk=first.pk), reviewer, "Made up: placed before it.", keeps=True)

    finding = auditing.audit_of(project)[0].findings[0]
    mark = auditing.mark_of(finding)
    auditing.closing_for(project, mark, reviewer, "Made up.", reopens=False).save()
    picture = io.BytesIO()
    Image.new("RGB", (64, 48), "#8a6a45").save(picture, "PNG")
    photograph = images.store_photograph(picture.getvalue()) | {"caption": "Made up."}
    for record in (records.get(kind="sample"), returned):
        bench.add_note(record, "photo", photograph, technician)
    plan = plans.add_plan(project, "Made-up plan", picture.getvalue(), 1, technician)
    plans.place_pin(returned, plan.pk, Decimal("0.25"), Decimal("0.5"), technician)
    tokens.new_token(technician, "Made up: its secret was never kept.", is_read_only=True)


def main(target):
    with tempfile.TemporaryDirectory() as folder:
        startup.configure(Path(folder), creates=True)
        startup.open_lab()
        from django.db import connections

        from hardpan.web.projects.example import load_example
        from hardpan.web.server import backups
        from hardpan.web.store.writing import writing

        load_example()
        with writing():
            fill()
        backups.back_up(target)
        connections.close_all()


if __name__ == "__main__":
    main(Path(sys.argv[1]))
