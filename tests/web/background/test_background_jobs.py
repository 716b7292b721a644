"""Long work, with the sizes that make it long turned down. The tests act as its worker."""

import pytest
from lab_support import figure, form_in, fresh, named, pdf_text, text_of

from hardpan.web.imports import views as imports
from hardpan.web.models import BackgroundJob, Equipment, Project, Record, Report, Word
from hardpan.web.store import importing, outcomes, reporting
from hardpan.web.store.background import batches, jobs, recalculating
from hardpan.web.store.background import imports as importing_slowly
from hardpan.web.store.calculation import recalculation

HEADER = "test_id,date,location,zone,proctor_id,gauge,wet_density_pcf,water_content_pct,retest_of\n"


class Killed(BaseException):
    pass


@pytest.fixture(autouse=True)
def everything_is_long(monkeypatch):
    monkeypatch.setattr(imports, "MOST_BYTES_AT_ONCE", 0)
    monkeypatch.setattr(importing_slowly, "MOST_IN_ONE_TRANSACTION", 0)
    monkeypatch.setattr(recalculating, "MOST_AT_ONCE", 2)
    monkeypatch.setattr(outcomes, "MOST_AT_ONCE", 1)
    monkeypatch.setattr(batches, "_FEWEST", 1)
    monkeypatch.setattr(batches, "_MOST", 4)
    monkeypatch.setattr(jobs, "_TELL_EVERY_S", -1)


def work():
    job = BackgroundJob.objects.latest("pk")
    jobs.run_job.call(job.pk)
    return fresh(job)


def on_call(monkeypatch, module, name, number, act):
    """Do this just before that call of a function."""
    real, calls = getattr(module, name), []

    def counted(*arguments, **options):
        calls.append(name)
        if len(calls) == number:
            act()
        return real(*arguments, **options)

    monkeypatch.setattr(module, name, counted)
    return calls


def kill():
    raise Killed


def sheet(project):
    """F0 fails at 91.7 %, and is cleared by a retest that comes before it in the file."""
    rows = [
        ("R0", "127.6", "F0"),
        *((f"A{at}", "127.6", "") for at in range(10)),
        ("F0", "121", ""),
    ]
    return HEADER + "".join(
        f"{n},{project.today()},Sta {n},road,P1,G1,{wet},10,{of}\n" for n, wet, of in rows
    )


def begin_import(person, project, content):
    url = person.upload(project, content)
    assert person.get(url)["Location"].startswith("/background/")
    preview = work().url
    form = form_in(person.get(preview), "encoding")
    return person.post(preview, form | {"import": ""})["Location"]


def stored():
    return dict(Record.objects.filter(kind="field").values_list("name", "result"))


IMPORTED = {"R0": "pass", "F0": "fail"} | {f"A{at}": "pass" for at in range(10)}


def test_an_import_in_parts_is_what_one_in_a_piece_would_be(site, project, technician):
    page = begin_import(technician, project, sheet(project))
    assert "Waiting for a worker" in technician.read(page)
    assert work().message == "Imported 12 records."
    assert (stored(), named("F0").cleared_by, named("F0").is_open) == (IMPORTED, "R0", False)
    before = list(Record.objects.order_by("pk").values_list("figures", "is_open"))
    recalculation.recalculate_all()
    assert list(Record.objects.order_by("pk").values_list("figures", "is_open")) == before
    assert "Imported 12 records" in technician.read(page)


def test_nobody_sees_half_an_import_and_a_restart_finishes_it(
    site, project, technician, monkeypatch
):
    begin_import(technician, project, sheet(project))
    on_call(monkeypatch, importing, "insert", 3, kill)
    with pytest.raises(Killed):
        work()
    assert 0 < len(stored()) < 12
    some = Record.objects.filter(kind="field").first()
    for url in (f"/projects/{project.pk}/field/", some.get_absolute_url()):
        assert technician.get(url).status_code == 503
    assert "Importing" in technician.read("/")
    assert (work().status, stored()) == ("done", IMPORTED)
    assert Record.history.filter(kind="field").count() == 12


@pytest.mark.parametrize("ending", ["cancelled", "failed"])
def test_an_import_that_does_not_end_leaves_nothing(site, project, technician, monkeypatch, ending):
    held = site("T1", "121")
    page = begin_import(technician, project, sheet(project).replace(",F0\n", ",T1\n"))
    form, words = form_in(technician.get(page), "once"), Word.objects.count()
    acts = {"cancelled": lambda: technician.post(page, form), "failed": lambda: 1 / 0}
    on_call(monkeypatch, recalculation, "put_off_in", 1, acts[ending])
    assert (work().status, stored(), fresh(held).is_open) == (ending, {"T1": "fail"}, True)
    assert (Word.objects.count(), Record.history.filter(kind="field").count()) == (words, 1)
    assert technician.get(f"/projects/{project.pk}/field/").status_code == 200


def test_counts_that_come_with_tests_are_stored_last_and_still_judge_them(
    site, project, technician
):
    old = "2026-01-05"
    assert site("T1", date=old).result == "undetermined"
    begin_import(
        technician, project, f"gauge,date,density_count,moisture_count\nG1,{old},2500,650\n"
    )
    assert (work().message, named("T1").result) == ("Imported 1 record.", "pass")


def test_a_batch_is_worked_out_again_if_a_gauge_changes_meanwhile(
    site, project, technician, monkeypatch
):
    begin_import(technician, project, sheet(project))
    edit = f"/equipment/{Equipment.objects.get().pk}/edit/"
    real, done = recalculation.judge_alone, []

    def then_an_offset(*arguments):
        real(*arguments)
        done.append(done or technician.save(edit, density_offset_pcf="-4.4", reason="Sand cones"))

    monkeypatch.setattr(recalculation, "judge_alone", then_an_offset)
    work()
    # 127.6 less 4.4 and 11.6 of water is 111.6, which is 93.0 % of 120.
    assert {figure(named(f"A{at}"), "compaction_pct") for at in range(10)} == {"93.0"}


@pytest.fixture
def tightened(site, project, technician, reviewer):
    tests = [site(f"T{at}") for at in range(8)]
    technician.act("submit", named("P1", "proctor"), *tests)
    change = {"zones1-min_compaction_pct": "98", "reason": "Addendum"}
    assert "among the latest 2" in text_of(
        reviewer.send(f"/projects/{project.pk}/settings/", change)
    )
    return reviewer.save(f"/projects/{project.pk}/settings/", change)


def test_a_test_that_awaits_recalculation_says_so_and_cannot_be_approved(
    tightened, project, reviewer
):
    page = reviewer.read(named("T0").get_absolute_url())
    assert ("Awaiting recalculation" in page, "meets the 95 %" in page) == (True, False)
    assert "await recalculation. Try again" in reviewer.act("approve", named("P1", "proctor"))
    assert "await recalculation. Try again" in text_of(
        reviewer.send(f"/projects/{project.pk}/reports/", {"issue-first": ""})
    )
    assert (work().status, set(stored().values())) == ("done", {"fail"})
    assert "approved." in reviewer.act("approve", named("P1", "proctor"), named("T0"))


def test_cancelling_a_recalculation_puts_the_specification_back(
    tightened, project, reviewer, monkeypatch
):
    form = form_in(reviewer.get(tightened), "once")
    on_call(monkeypatch, recalculation, "prepared", 2, lambda: reviewer.post(tightened, form))
    assert (work().status, set(stored().values())) == ("cancelled", {"pass"})
    now = Project.objects.get()
    assert (now.specification["zones"]["road"]["min_compaction_pct"], now.awaits_recalculation) == (
        "95",
        False,
    )


def test_a_long_download_and_audit_are_fetched_when_ready(site, project, technician, person):
    site("T1", "121"), site("T2")
    page = technician.get(f"/projects/{project.pk}/reports/?form=pdf")["Location"]
    url = work().url
    assert "Download" in technician.read(page)
    assert "91.7" in pdf_text(technician.get(url).content)
    assert person("guest").get(url).status_code == 403
    technician.get(f"/projects/{project.pk}/audit/")
    assert "T1" in technician.read(work().url)


@pytest.mark.parametrize("change", ["nothing", "another day", "its own test"])
def test_a_report_is_issued_once_and_only_as_its_tests_stand(
    site, project, reviewer, technician, approve, monkeypatch, change
):
    approve(named("P1", "proctor"), site("T1"), site("T2"))
    days = {f"issue-{end}": str(project.today()) for end in ("first", "last")}
    reviewer.save(f"/projects/{project.pk}/reports/", days)
    acts = {
        "nothing": kill,
        "another day": lambda: site("T3", date="2026-01-05"),
        "its own test": lambda: technician.save(
            f"/records/{named('T2').pk}/edit/", wet_density_pcf="121", reason="Misread"
        ),
    }
    on_call(monkeypatch, reporting, "pdf_of", 1, acts[change])
    if change == "nothing":
        with pytest.raises(Killed):
            work()
    job = work()
    work()
    if change == "its own test":
        assert ("Not yet approved: T2" in job.message, Report.objects.count()) == (True, 0)
    else:
        assert (job.message, Report.objects.count()) == ("Issued R-0001.", 1)


@pytest.mark.parametrize(
    ("scope", "other_work", "times_set"),
    [
        ("a Proctor", "a test", 1),
        ("a test", "a test", 1),
        ("a day", "a test", 1),
        ("a day", "a Proctor", 1),
        ("a day", "its Proctor", 2),
        ("a test", "a retest", 2),
    ],
)
def test_a_report_is_set_again_only_for_work_that_bears_on_it(
    site, project, reviewer, technician, approve, monkeypatch, scope, other_work, times_set
):
    base, curve, test = f"/projects/{project.pk}", named("P1", "proctor"), site("T1", "121")
    approve(curve, test)
    asked = {
        "a Proctor": {"record": curve.pk},
        "a test": {"record": test.pk},
        "a day": {f"issue-{end}": str(project.today()) for end in ("first", "last")},
    }
    peak = {"max_dry_density_pcf": "120", "optimum_water_pct": "10"}
    acts = {
        "a test": lambda: site("T2", date="2026-01-05"),
        "a retest": lambda: site("T2", retest_of="T1"),
        "a Proctor": lambda: technician.save(f"{base}/proctors/new/", proctor_id="P2", **peak),
        "its Proctor": lambda: technician.save(
            f"/records/{curve.pk}/edit/", source="A quarry", reason="Omitted"
        ),
    }
    monkeypatch.setattr(outcomes, "MOST_AT_ONCE", 0)
    form = form_in(reviewer.get(f"{base}/reports/"), "issue-first")
    reviewer.post(f"{base}/reports/", form | asked[scope])
    calls = on_call(monkeypatch, reporting, "pdf_of", 1, acts[other_work])
    assert (work().message, len(calls)) == ("Issued R-0001.", times_set)
