"""A change to one record reaches all that rests on it, and nothing goes stale unseen."""

import datetime

import pytest
from lab_support import export_differences, file, flag_codes, fresh, issued, named, text_of

import hardpan
from hardpan.web.models import Equipment, Record, Report

FIELD = "test_id,date,zone,proctor_id,dry_density_pcf,water_content_pct,retest_of,method\n"


def curve():
    return named("P1", "proctor")


def item(name):
    return f"/equipment/{Equipment.objects.get(name=name).pk}/"


def page_of(kind):
    return Record.objects.get(kind=kind).get_absolute_url()


def test_a_retest_keeps_the_oversize_of_its_failure(site, technician, project):
    rock = {"oversize_pct": "20", "oversize_gravity": "2.65", "oversize_sieve_mm": "4.75"}
    failure = site("T1", wet="122", zone="fill", **rock)  # Without the rock, 92.4 %: a pass.
    form = {"wet_density_pcf": "122", "water_content_pct": "10", "test_id": "T2"}
    technician.save(f"/projects/{project.pk}/field/new/?retest={failure.pk}", form)
    assert (named("T2").result, fresh(failure).is_open) == ("fail", True)


def test_one_tests_material_is_not_passed_to_the_next(site):
    site("T1", material="mica")
    assert "material" not in site("T2").head


def test_a_voided_calibration_no_longer_judges_earlier_tests(site, technician, project):
    count = {"density_count": "2500", "moisture_count": "650", "date": "2026-01-05"}
    technician.save(f"/projects/{project.pk}/field/count/", count, gauge="G1")
    calibration = (hardpan.EXAMPLE_JOB / "G1.toml").read_bytes()
    technician.save(f"{item('G1')}check/", file=file("G1.toml", calibration))
    technician.import_sheet(
        project,
        "test_id,date,zone,proctor_id,gauge,probe_depth_in,density_count,moisture_count\n"
        "T1,2026-01-05,road,P1,G1,6,2300,180\n",
    )
    assert named("T1").figures["dry_density"]
    technician.save(f"{page_of('saved-calibration')}void/", reason="Wrong constants")
    assert named("T1").result == "undetermined"


def test_a_corrected_mold_volume_flags_the_proctor_that_took_it(project, technician):
    technician.save("/equipment/new/mold/", name="M1")
    technician.save(f"{item('M1')}certificate/", verdict="pass", mold_volume_cm3="934")
    form = {"used:mold": "M1", "proctor_id": "P1", "mold_g": "4212"}
    url = technician.save(f"/projects/{project.pk}/proctors/new/", form)
    technician.save(url, wet_plus_mold_g="6095", water_content_pct="8")
    assert "equipment-overdue" not in flag_codes(curve())
    technician.save(f"{page_of('certificate')}edit/", mold_volume_cm3="943", reason="Transposed")
    assert "equipment-overdue" in flag_codes(curve())


def test_a_corrected_tare_flags_the_water_content_that_took_it(project, technician):
    technician.save("/equipment/new/container/", name="C1", tare_g="30")
    row = {"sample_id": "S1", "container": "C1", "wet_plus_tare_g": "130", "dry_plus_tare_g": "120"}
    technician.save(f"/projects/{project.pk}/bench/", {f"r0-{key}": row[key] for key in row})
    technician.save(f"{page_of('tares')}edit/", tare_g="20", reason="Misread")
    assert "equipment-overdue" in flag_codes(named("S1", "moisture"))


def test_a_proctor_entered_again_under_its_name_is_another(site, approve, reviewer, project):
    approve(curve(), site("T1", "135"))
    reviewer.save(f"/records/{curve().pk}/void/", reason="Wrong soil")
    peak = {"proctor_id": "P1", "max_dry_density_pcf": "125", "optimum_water_pct": "10"}
    reviewer.save(f"/projects/{project.pk}/proctors/new/", peak)
    assert "since been revised or voided" in issued(reviewer, project)[1]
    assert export_differences(reviewer, project) == []


def test_a_report_says_why_a_test_was_kept(site, approve, reviewer, project):
    approve(curve(), test := site("T1"))
    report, _ = issued(reviewer, project)
    reviewer.save(f"{item('G1')}edit/", density_offset_pcf="-4", reason="Sand cones")
    assert (fresh(test).revised_result, fresh(report).is_outdated) == ("fail", True)
    reviewer.act("keep", test, words="The offset is of another soil")
    assert "The offset is of another soil" in issued(reviewer, project)[1]


def test_nobody_keeps_their_own_test(site, approve, reviewer, technician, person):
    test = site("T1")
    reviewer.save(f"/records/{test.pk}/edit/", wet_density_pcf="127.7")
    technician.act("submit", curve(), test)
    person("reviewer", "other").act("approve", curve(), test)
    technician.save(f"/records/{curve().pk}/edit/", max_dry_density_pcf="125", reason="Refitted")
    assert "another must approve" in reviewer.act("keep", test, words="Mine")


def test_a_report_is_outdated_when_its_clearing_is_voided(
    site, approve, reviewer, technician, project
):
    first, second = project.today() - datetime.timedelta(days=1), project.today()
    sheet = f"{FIELD}T1,{first},road,P1,110,10,,sand-cone\nT2,{second},road,P1,117,10,T1,sand-cone"
    technician.import_sheet(project, sheet)
    approve(curve(), named("T1"), named("T2"))
    report, text = issued(reviewer, project, last=first)
    assert ("Passed on retest T2" in text, report.is_outdated) == (True, False)
    reviewer.save(f"/records/{named('T2').pk}/void/", reason="Wrong place")
    assert fresh(report).is_outdated


def test_a_report_is_outdated_by_a_later_approval_of_its_day(site, approve, reviewer, project):
    approve(curve(), site("T1"))
    report, _ = issued(reviewer, project, first=project.today(), last=project.today())
    approve(site("T2", "115"))
    assert fresh(report).is_outdated


def test_a_voided_test_is_not_issued_from_a_page_left_open(site, approve, reviewer, project):
    approve(curve(), test := site("T1"), site("T2"))
    form = reviewer.filled(f"/projects/{project.pk}/reports/", {"issue-first": ""})
    form["record"] = test.pk
    reviewer.save(f"/records/{test.pk}/void/", reason="Wrong place")
    assert "has been voided" in text_of(reviewer.post(f"/projects/{project.pk}/reports/", form))
    assert not Report.objects.exists()


def test_a_guest_still_sees_a_failure_that_is_being_amended(
    site, approve, technician, person, project
):
    approve(curve(), test := site("T1", "115"))
    technician.save(f"/records/{test.pk}/edit/", location="Sta 1+01", reason="Misread")
    assert "T1 It was approved as outstanding" in person("guest").read(project.get_absolute_url())


def test_an_import_cannot_undo_an_approved_test(site, technician, approve, project):
    day = project.today()
    technician.import_sheet(project, f"{FIELD}T1,{day},road,P1,110,10,T3,sand-cone")
    approve(curve(), test := site("T2", retest_of="T1"))
    circle = technician.upload(project, f"{FIELD}T3,{day},road,P1,110,10,T2,sand-cone")
    assert "would undo" in technician.read(technician.save(circle, button="import", encoding=""))
    assert fresh(test).result == "pass"


def test_a_sample_with_a_water_content_cannot_be_voided(project, technician):
    url = technician.save(f"/projects/{project.pk}/samples/new/", sample_id="S1")
    row = {"sample_id": "S1", "tare_g": "20", "wet_plus_tare_g": "130", "dry_plus_tare_g": "120"}
    technician.save(f"/projects/{project.pk}/bench/", {f"r0-{key}": row[key] for key in row})
    assert "Void that first" in text_of(technician.send(f"{url}void/", reason="Spilt"))


@pytest.mark.parametrize("day", ["9999-12-31", "0001-01-01"])
def test_no_calibration_date_breaks_a_page(site, technician, project, day):
    technician.save(f"{item('G1')}edit/", months="12")
    text = (hardpan.EXAMPLE_JOB / "G1.toml").read_text("utf-8").replace("2026-01-12", day)
    technician.send(f"{item('G1')}check/", file=file("G1.toml", text.encode()))
    assert "G1" in technician.read(project.get_absolute_url())
