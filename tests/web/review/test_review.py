"""Review, history, revisions and issued reports."""

import hashlib
from dataclasses import replace
from decimal import Decimal

import pytest
from lab_support import figure, file, form_in, fresh, mistakes, named, pdf_text, text_of

from hardpan.job.results.field import judging
from hardpan.web.models import Equipment, Record, Report
from hardpan.web.store import files, history
from hardpan.web.store.calculation.recalculation import recalculate_all
from hardpan.web.store.review import seen_mark


def curve():
    return named("P1", "proctor")


@pytest.fixture
def approved(site, approve):
    test = site("T1")  # 116.0 of 120: 96.7 %.
    approve(curve(), test)
    return fresh(test)


def test_draft_submitted_returned_and_approved(site, technician, reviewer):
    test = site("T1")
    assert "not awaiting review" in reviewer.act("approve", test)
    technician.act("submit", test, curve())
    assert "does not allow" in technician.act("approve", test)
    assert "Approve that first" in reviewer.act("approve", test)
    assert "Say what is wrong" in reviewer.act("return", test)
    reviewer.act("return", test, words="Which lift?")
    assert "Returned: Which lift?" in technician.read(test.get_absolute_url())
    technician.act("submit", test)
    assert "2 tests approved" in reviewer.act("approve", test, curve())


def test_nobody_approves_their_own_work_unless_the_lab_allows_it(site, reviewer, lab, project):
    url = f"/records/{curve().pk}/"
    reviewer.save(f"{url}edit/", description="Clay")
    reviewer.act("submit", curve())
    assert "another must approve" in reviewer.act("approve", curve())
    lab.allows_self_approval = True
    lab.store(None)
    reviewer.act("approve", curve())
    reviewer.save(f"/projects/{project.pk}/reports/", {"issue-first": ""})
    issued = reviewer.get(f"/reports/{Report.objects.get().pk}/").content
    assert "Approved by the person who entered them" in pdf_text(issued)


def test_a_reviewer_approves_only_the_figures_that_were_shown(site, technician, reviewer):
    test = site("T1")
    technician.act("submit", test)
    marks = [f"{test.pk}:{seen_mark(fresh(test))}"]
    technician.save(f"/records/{curve().pk}/edit/", max_dry_density_pcf="121")
    assert "changed after you opened" in reviewer.act("approve", test, marks=marks)


def test_changing_approved_work_takes_a_reason_and_a_new_review(approved, technician):
    url = f"/records/{approved.pk}/edit/"
    assert "reason" in mistakes(technician.send(url, wet_density_pcf="121"))
    assert fresh(approved).is_approved
    technician.save(url, wet_density_pcf="121", reason="Misread the display")
    test = fresh(approved)
    assert (test.status, test.revision, test.result) == ("draft", 2, "fail")
    latest = history.changes(test)[0]
    assert (latest.who, latest.reason) == ("Technician", "Misread the display")
    assert {("wet density pcf", "127.6", "121"), ("approved verdict", "pass", "")} <= set(
        latest.values
    )


def test_an_approved_proctor_takes_no_more_points(site, technician, approve):
    url = curve().get_absolute_url()
    form = technician.filled(url, {"water_content_pct": "8", "dry_density_pcf": "110"})
    approve(curve())
    assert (technician.post(url, form).status_code, curve().rows) == (409, [])


def test_nothing_is_deleted(approved, technician, reviewer, project):
    url = f"/records/{approved.pk}/void/"
    assert "only a reviewer" in text_of(technician.send(url, reason="x"))
    assert "reason" in mistakes(reviewer.send(url, reason=" "))
    reviewer.save(url, reason="Another project's")
    assert "T1" not in reviewer.read(f"/projects/{project.pk}/field/?show=pass")
    assert "T1" in reviewer.read(f"/projects/{project.pk}/field/?show=void")
    assert fresh(approved).head["wet_density_pcf"] == "127.6"


def test_the_time_of_entry_is_not_the_day_of_the_test(site, project):
    test = site("T1", date="2020-01-02")
    assert (str(test.day), test.entered_at.date()) == ("2020-01-02", project.today())


def test_two_editors_do_not_overwrite_each_other(site, technician, reviewer):
    url = f"/records/{site('T1').pk}/edit/"
    late = reviewer.filled(url, {"location": "Culvert"})
    technician.save(url, wet_density_pcf="128")
    refused = reviewer.post(url, late)
    assert (
        "Technician changed this after you opened it (wet density pcf from '127.6' to '128')"
        in text_of(refused)
    )
    assert reviewer.post(url, form_in(refused, "location")).status_code == 302
    assert [named("T1").head[key] for key in ("location", "wet_density_pcf")] == ["Culvert", "128"]


def test_two_editors_of_a_project(project, reviewer):
    url = f"/projects/{project.pk}/settings/"
    late = reviewer.filled(url, {"client": "B"})
    reviewer.save(url, client="A")
    assert ("Not saved" in text_of(reviewer.post(url, late)), fresh(project).client) == (True, "A")


def test_a_zone_is_checked_as_job_toml_is(project, reviewer):
    url = f"/projects/{project.pk}/settings/"
    assert "zones0-min_compaction_pct" in mistakes(
        reviewer.send(url, {"zones0-min_compaction_pct": "0,95"})
    )
    assert "zones2-name" in mistakes(
        reviewer.send(url, {"zones2-name": "ROAD", "zones2-min_compaction_pct": "90"})
    )
    assert "round_to" in mistakes(reviewer.send(url, round_to="5"))


def revise_proctor(person, project):
    person.save(f"/records/{curve().pk}/edit/", max_dry_density_pcf="125", reason="Wrong sheet")


def revise_zone(person, project):
    person.save(
        f"/projects/{project.pk}/settings/",
        {"zones1-min_compaction_pct": "98"},
        reason="Addendum 2",
    )


def revise_gauge(person, project):
    person.save(
        f"/equipment/{Equipment.objects.get().pk}/edit/",
        density_offset_pcf="-4",
        reason="Sand cones",
    )


@pytest.mark.parametrize("revise", [revise_proctor, revise_zone, revise_gauge])
def test_a_revision_leaves_approved_tests_as_they_were_and_lists_them(
    approved, site, reviewer, project, revise, approve
):
    draft, unmoved = site("T2"), site("T3", "137")
    approve(unmoved)
    revise(reviewer, project)
    assert [(t.result, t.revised_result) for t in map(fresh, (approved, draft, unmoved))] == [
        ("pass", "fail"),
        ("fail", ""),
        ("pass", ""),
    ]
    assert figure(approved, "compaction_pct") == "96.7"
    assert "would change 1 T1" in reviewer.read(f"/projects/{project.pk}/review/")


def test_a_reviewer_keeps_a_test_or_has_it_judged_again(
    approved, site, approve, reviewer, technician, project
):
    approve(other := site("T2"))
    revise_proctor(technician, project)
    assert "Give the reason" in reviewer.act("keep", approved)
    reviewer.act("keep", approved, words="Placed from the first stockpile")
    reviewer.act("rejudge", other, words="Same soil")
    assert [(t.status, t.result, t.revised_result) for t in map(fresh, (approved, other))] == [
        ("approved", "pass", ""),
        ("submitted", "fail", ""),
    ]
    report = pdf_text(reviewer.get(f"/records/{approved.pk}/report/").content)
    assert "approved against Proctor P1, revision 1" in report
    technician.save(f"/records/{curve().pk}/edit/", max_dry_density_pcf="126")
    assert fresh(approved).revised_result == "fail"


def test_approved_figures_outlast_a_change_in_the_program(approved, site, reviewer, monkeypatch):
    draft, judge = site("T2"), judging.field_test
    monkeypatch.setattr(
        judging,
        "field_test",
        lambda *a, **k: replace(judge(*a, **k), compaction_pct=Decimal("77.7"), verdict="fail"),
    )
    recalculate_all()
    assert [figure(test, "compaction_pct") for test in (approved, draft)] == ["96.7", "77.7"]
    report = pdf_text(reviewer.get(f"/records/{approved.pk}/report/").content)
    assert ("96.7" in report, "77.7" in report) == (True, False)


def test_to_a_guest_only_an_approved_retest_clears(site, approve, person, project):
    approve(curve(), site("T1", "121"))
    retest, guest = site("T2", retest_of="T1"), person("guest")
    assert "Outstanding failures 1 T1" in guest.read(project.get_absolute_url())
    assert "T2" not in guest.read(named("T1").get_absolute_url())
    approve(retest)
    assert "Outstanding failures 0" in guest.read(project.get_absolute_url())


def test_anything_unapproved_is_a_draft_and_is_not_issued(approved, site, reviewer, project):
    site("T2", "121")
    url = f"/projects/{project.pk}/reports/"
    draft = reviewer.get(f"{url}?form=pdf")
    assert "draft.pdf" in draft["Content-Disposition"]
    assert "Draft. Not yet approved: T2" in pdf_text(draft.content)
    assert reviewer.get(f"{url}?form=csv-field").content.count(b"not-approved") == 1
    assert "Not yet approved: T2" in text_of(reviewer.send(url, {"issue-first": ""}))
    assert not Report.objects.exists()


def test_an_issued_report_never_changes_and_its_amendment_names_it(
    approved, technician, reviewer, approve, person, project
):
    reviewer.save(f"/projects/{project.pk}/reports/", {"issue-first": str(approved.day)})
    first = Report.objects.get()
    issued = reviewer.get(f"/reports/{first.pk}/").content
    assert hashlib.sha256(issued).hexdigest() == first.file.sha256
    assert ("R-0001" in pdf_text(issued), "DRAFT" in pdf_text(issued)) == (True, False)
    technician.save(f"/records/{approved.pk}/edit/", location="Culvert", reason="Wrong place")
    assert fresh(first).is_outdated
    approve(approved)
    reviewer.save(f"/reports/{first.pk}/amend/", reason="A location was wrong")
    assert "replaced already" in text_of(
        reviewer.send(f"/reports/{first.pk}/amend/", reason="Again")
    )
    guest = person("guest")
    amended = guest.get(f"/reports/{first.replaced_by.pk}/").content
    assert "It replaces R-0001. Reason: A location was wrong" in pdf_text(amended)
    assert guest.get(f"/reports/{first.pk}/").content == issued
    answers = [
        text_of(guest.send("/verify/", file=file("a.pdf", pdf)))
        for pdf in (issued, amended, amended + b"\n")
    ]
    assert [
        "replaced by R-0002" in answers[0],
        "This is R-0002" in answers[1],
        "is not a report" in answers[2],
    ] == [True] * 3
    files.local_path(first.file).write_bytes(b"altered")
    assert guest.get(f"/reports/{first.pk}/").status_code == 409
    assert Record.history.filter(id=approved.pk).count() == 6
