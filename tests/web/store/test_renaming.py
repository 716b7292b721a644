"""Correcting names. The site's test of 127.6 pcf passes at 96.7 %, and one of 121 fails."""

import pytest
from lab_support import export_differences, figure, file, fresh, issued, mistakes, named, text_of

import hardpan
from hardpan.web.models import Equipment, Record


@pytest.fixture
def work(site, project, technician, reviewer, approve):
    """An approved failure and its retest with an oven sample, in an issued report; and a draft."""
    gauge = Equipment.objects.get()
    technician.save(
        f"/equipment/{gauge.pk}/check/",
        file=file("G1.toml", (hardpan.EXAMPLE_JOB / "G1.toml").read_bytes()),
    )
    site("T1", "121")
    site("T2", retest_of="T1", sample_id="B1")
    tin = {
        "r0-sample_id": "B1",
        "r0-tare_g": "20",
        "r0-wet_plus_tare_g": "570",
        "r0-dry_plus_tare_g": "520",
    }
    technician.save(f"/projects/{project.pk}/bench/", tin)
    approve(named("P1", "proctor"), named("B1", "moisture"), named("T1"), named("T2"))
    report, _ = issued(reviewer, project)
    site("T3")
    return report


def results():
    tests = Record.objects.filter(kind="field").order_by("pk")
    return [
        (t.result, figure(t, "compaction_pct"), t.status, t.is_open, t.result_now) for t in tests
    ]


RENAMINGS = {
    "zone": lambda project: (f"/projects/{project.pk}/settings/", "zones1-name", "zone"),
    "proctor": lambda _: (f"/records/{named('P1', 'proctor').pk}/rename/", "name", "proctor_id"),
    "sample": lambda _: (f"/records/{named('B1', 'sample').pk}/rename/", "name", "sample_id"),
    "test": lambda _: (f"/records/{named('T1').pk}/rename/", "name", "retest_of"),
    "gauge": lambda _: (f"/equipment/{Equipment.objects.get().pk}/rename/", "name", "gauge"),
}


@pytest.mark.parametrize("kind", RENAMINGS)
def test_a_new_name_reaches_every_test_and_changes_no_result(
    work, project, reviewer, technician, kind
):
    url, box, header = RENAMINGS[kind](project)
    old, change = named("T2").head[header], {box: "Renamed", "reason": "A slip"}
    if kind != "zone":
        assert "only a reviewer can change it" in text_of(technician.send(url, change))
    assert reviewer.send(url, change).status_code == 302
    assert results() == [
        ("fail", "91.7", "approved", False, {}),
        ("pass", "96.7", "approved", False, {}),
        ("pass", "96.7", "draft", False, {}),
    ]
    assert named("T2").head[header] == "Renamed"
    page = reviewer.read(named("T2").get_absolute_url())
    assert f"{old} was renamed Renamed: A slip" in page
    assert "96.7 % meets the 95 % required" in page
    assert (fresh(work).is_outdated, export_differences(reviewer, project)) == (True, [])
    technician.save(f"/records/{named('T3').pk}/void/", reason="Twice")
    reviewer.save(f"/reports/{work.pk}/amend/", reason="A name")
    assert "kept as approved" not in text_of(reviewer.get(f"/projects/{project.pk}/reports/"))


def test_an_accepted_hold_stays_accepted(site, reviewer, technician):
    test = site("T1", other_source_ft="6")
    reviewer.save(f"/records/{test.pk}/accept/?code=other-source-near", reason="It was shielded.")
    technician.save(f"/records/{test.pk}/rename/", name="T9", reason="A slip")
    assert named("T9").result == "pass"


def test_a_name_that_is_taken_is_refused(site, technician):
    first, _ = site("T1"), site("T2")
    sent = technician.send(f"/records/{first.pk}/rename/", name="t2", reason="x")
    assert "Another has this name" in mistakes(sent)["name"]


def test_a_container_keeps_its_place_in_the_oven(project, technician):
    technician.save("/equipment/new/container/", name="C1", tare_g="20")
    technician.save(
        f"/projects/{project.pk}/bench/",
        {"r0-sample_id": "S1", "r0-container": "C1", "r0-wet_plus_tare_g": "132"},
    )
    technician.save(f"/equipment/{Equipment.objects.get().pk}/rename/", name="C7", reason="Stamped")
    technician.save("/oven/", container="C7", dry_plus_tare_g="120")
    assert figure(named("S1", "moisture"), "water_content_pct") == "12.0"
