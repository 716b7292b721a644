"""Imports, exports and lists."""

import io
import re
import zipfile
from pathlib import Path

import pytest
from django.db import OperationalError, connection
from django.test.utils import CaptureQueriesContext
from lab_support import export_differences, figure, fresh, named, text_of
from support import as_json, workbook

import hardpan
from hardpan.web.models import Record
from hardpan.web.store import history, search

FIELD = "test_id,date,location,zone,proctor_id,dry_density_pcf,water_content_pct\n"
PEAK = "proctor_id,max_dry_density_pcf,optimum_water_pct\nP1,120,10\n"


def field_sheet(numbers, dry=116):
    return FIELD + "".join(
        f"T{n},2026-05-{n % 28 + 1:02},Pit n{n} Müller,road,P1,{dry},10\n" for n in numbers
    )


def test_a_sheet_is_shown_corrected_and_imported(project, technician):
    sheet = "Probe;A;B;C\n007;20,00;132,00;120,00\n"
    url = technician.upload(project, sheet)
    assert "Import all" not in technician.read(url)
    technician.save(
        url, header=["A", "B", "C"], holds=["tare_g", "wet_plus_tare_g", "dry_plus_tare_g"]
    )
    assert "B wet_plus_tare_g" in technician.read(url)
    assert not Record.objects.exists()
    technician.save(url, button="import", encoding="")
    test = named("007", "moisture")
    assert (figure(test, "water_content_pct"), test.rows[0]["tare_g"]) == ("12.0", "20,00")
    assert history.changes(test)[0].reason == "Imported from sheet.csv"
    assert technician.get(f"{url}file/").content == sheet.encode()


def test_ambiguous_dates_are_settled_on_the_page(project, technician):
    url = technician.upload(project, f"{FIELD}T1,03/04/2026,x,road,P1,116,10\n")
    assert "'Date order', below" in technician.read(url)
    technician.save(url, date_order="dmy")
    technician.save(url, button="import", encoding="")
    assert str(named("T1").day) == "2026-04-03"


def test_the_same_file_twice_adds_nothing_and_a_longer_one_only_its_new_rows(project, technician):
    for numbers, count in ((range(3), 3), (range(3), 3), (range(5), 5)):
        technician.import_sheet(project, field_sheet(numbers))
        assert Record.objects.count() == count


def test_an_import_is_all_or_nothing(project, technician):
    technician.import_sheet(project, field_sheet([2]))
    url = technician.upload(project, field_sheet(range(4), 117))
    assert technician.send(url, button="import", encoding="")["Location"] == url
    assert "row 4: the project already has T2" in technician.read(url)
    assert Record.objects.count() == 1


def test_a_full_disk_half_way_through_leaves_nothing(project, technician, monkeypatch):
    url = technician.upload(project, field_sheet(range(4)))

    def fail(records):
        if records:
            raise OperationalError("database or disk is full")

    monkeypatch.setattr(search, "index", fail)
    response = technician.send(url, button="import", encoding="")
    assert (response.status_code, "The disk is full" in text_of(response)) == (507, True)
    assert (Record.objects.count(), Record.history.count()) == (0, 0)


def test_a_bad_row_is_kept_with_its_error_and_can_be_mended(project, technician):
    technician.import_sheet(project, f"{FIELD}T1,2026-05-04,x,road,P1,1l6,10\n")
    technician.import_sheet(project, PEAK)
    assert (named("T1").result, named("T1").head["dry_density_pcf"]) == ("undetermined", "1l6")
    assert "has an error" in technician.act("submit", named("T1"))
    technician.save(f"/records/{named('T1').pk}/edit/", dry_density_pcf="116")
    assert named("T1").result == "pass"


def test_tares_become_containers_and_can_be_looked_up(project, technician):
    technician.import_sheet(project, "container,tare_kg\nC1,0.02\n")
    url = technician.upload(
        project, "sample_id,container,wet_plus_tare_g,dry_plus_tare_g\nS1,C1,132,120\n"
    )
    technician.save(url, looks_up_tares="on")
    technician.save(url, button="import", encoding="")
    assert figure(named("S1", "moisture"), "water_content_pct") == "12.0"


CHECKS = [
    path for path in (hardpan.EXAMPLE_JOB / "checks").glob("*.csv") if "field" not in path.name
]


@pytest.mark.parametrize("path", CHECKS, ids=lambda path: path.stem)
def test_each_checks_sheet_imports(project, technician, path):
    if path.stem == "precision":
        technician.import_sheet(
            project, path.with_stem("calibration").read_bytes(), kind="calibration"
        )
    technician.import_sheet(project, path.read_bytes(), kind=path.stem)
    record = Record.objects.filter(kind=path.stem).first()
    assert b'class="error"' not in technician.get(record.get_absolute_url()).content
    assert technician.get(f"/records/{record.pk}/report/").content.startswith(b"%PDF")
    assert (record.equipment is None) == (path.stem not in ("mold", "equipment"))


def exported(person, project):
    with zipfile.ZipFile(
        io.BytesIO(person.get(f"/projects/{project.pk}/job.zip").content)
    ) as archive:
        archive.extractall()
        return as_json("check", "job"), archive.namelist()


def comparable(results):
    def own(result):
        codes = {flag["code"] for flag in result["flags"]} - {"not-approved", "judged-as-approved"}
        placed = ("row", "column", "file", "worksheet", "flags", "points")
        return {k: v for k, v in result.items() if k not in placed} | {
            "flags": codes,
            "points": list(map(own, result.get("points", ()))),
        }

    kinds = ("field", "proctors", "moisture")
    return {
        kind: sorted(map(own, results[kind]), key=lambda r: (r["id"], r.get("container") or ""))
        for kind in kinds
    }


def test_the_imported_example_gives_what_the_command_line_gives(example, person):
    ours = comparable(person("reviewer").get(f"/projects/{example.pk}/reports/?form=json").json())
    ours["moisture"] = [result for result in ours["moisture"] if result["id"] != "S4"]
    assert ours == comparable(as_json("check", hardpan.EXAMPLE_JOB))


def test_hardpan_check_gives_the_same_results_on_the_exported_folder(example, person):
    technician, base = person("technician"), f"/projects/{example.pk}"
    technician.save(f"{base}/field/count/", gauge="G1", density_count="2,497", moisture_count="676")
    usual = {"location": "=Sta 9", "zone": "pavement", "proctor_id": "P1"}
    technician.save(
        f"{base}/field/new/",
        usual,
        test_id="-1",
        wet_density_pcf="120,4",
        water_content_pct="11,250",
    )
    technician.save(
        f"{base}/field/new/",
        usual,
        density_count="2300",
        moisture_count="180",
        probe_depth_in="6",
        retest_of="-1",
    )
    cone = {
        "excavated_g": "2000",
        "sand_before_g": "6000",
        "sand_after_g": "2900",
        "cone_sand_g": "1600",
        "sand_density_pcf": "96",
    }
    technician.save(
        f"{base}/field/new/",
        usual | cone,
        tare_g="20",
        wet_plus_tare_g="132",
        dry_plus_tare_g="120",
    )
    technician.save(
        f"{base}/field/new/",
        usual,
        gauge="G1",
        wet_density_pcf="128",
        moisture_pcf="14",
        sample_id="S4",
    )
    technician.save("/equipment/new/rammer/", name="R2")
    technician.save(
        f"/records/{named('P1', 'proctor').pk}/edit/", {"used:rammer": "R2"}, curve_fit="parabola"
    )
    metric = [
        ["Test", "Zone", "Proctor", "Dry density (kg/m3)", "Moisture %", "Weather"],
        ["M1", "bedding", "P3", 1700, 9.5, "wet"],
    ]
    technician.import_sheet(
        example, Path(workbook("metric.xlsx", Tests=metric)).read_bytes(), "m.xlsx"
    )
    theirs, names = exported(technician, example)
    ours = comparable(technician.get(f"{base}/reports/?form=json").json())
    for kind, results in comparable(theirs).items():
        for result, own in zip(results, ours[kind], strict=True):
            assert result == own
    assert (len(theirs["field"]), "job/differences.md" in names) == (35, False)


def test_the_export_holds_what_approved_tests_were_judged_by(site, approve, reviewer, project):
    approve(named("P1", "proctor"), kept := site("T1"))
    draft, settings = site("T2"), f"/projects/{project.pk}/settings/"
    reviewer.save(
        f"/records/{named('P1', 'proctor').pk}/edit/", max_dry_density_pcf="125", reason="x"
    )
    reviewer.save(settings, {"zones1-min_compaction_pct": "98"}, reason="x")
    theirs, names = exported(reviewer, project)
    assert [(t["verdict"], t["compaction_pct"]) for t in theirs["field"]] == [
        ("pass", 96.7),
        ("fail", 92.8),
    ]
    assert ([fresh(t).result for t in (kept, draft)], "job/differences.md" in names) == (
        ["pass", "fail"],
        False,
    )
    reviewer.save(settings, round_to="1", reason="x")
    assert "job/differences.md" in exported(reviewer, project)[1]


@pytest.mark.parametrize(
    ("form", "start"),
    [("xlsx", b"PK"), ("ags", b'"GROUP"'), ("csv-points", b"proctor_id"), ("pdf", b"%PDF")],
)
def test_each_download(example, person, form, start):
    assert (
        person("technician")
        .get(f"/projects/{example.pk}/reports/?form={form}")
        .content.startswith(start)
    )


def listed(person, url):
    return re.findall(r'/">(T\d+)</a>', person.get(url).content.decode())


def test_lists_are_searched_filtered_and_paged(project, technician):
    technician.import_sheet(project, PEAK)
    technician.import_sheet(
        project, field_sheet(range(230)) + "T999,2026-01-01,100% odd,fill,P1,100,10\n"
    )
    url, seen = f"/projects/{project.pk}/field/", []
    for query in ("q=n99", "q=MULLER+n99", "q=t99&zone=road"):
        assert listed(technician, f"{url}?{query}") == ["T99"]
    for query in ("show=open", "show=fail", "zone=fill", "last=2026-02-01", "q=100%25+od"):
        assert listed(technician, f"{url}?{query}") == ["T999"]
    onward = "?q=pit"
    while onward:
        seen += listed(technician, url + onward)
        onward = "".join(
            re.findall(r'href="([^"]+)">Older', technician.get(url + onward).content.decode())
        ).replace("&amp;", "&")
    assert sorted(seen) == sorted(f"T{n}" for n in range(230))
    assert len(listed(technician, f"{url}?after=junk&first=junk")) == 50


def test_the_number_of_queries_does_not_grow_with_the_project(
    project, site, technician, reviewer, approve
):
    base = project.get_absolute_url()
    pages = [
        "",
        "field/",
        "field/?q=pit",
        "field/?show=open",
        "field/new/",
        "review/",
        "reports/",
        "charts/by-date.svg",
    ]

    def queries(numbers):
        technician.import_sheet(project, field_sheet(numbers, 110))
        technician.act("submit", *Record.objects.filter(kind="field", status="draft")[::2])
        counts = []
        for work in (
            *(lambda page=page: technician.get(base + page) for page in pages),
            lambda: site(f"N{numbers[0]}"),
        ):
            with CaptureQueriesContext(connection) as made:
                work()
            counts.append(len(made))
        return counts

    site("first")
    assert queries(range(4)) == queries(range(4, 150))


@pytest.mark.parametrize("kind", ["no points", "point in the oven", "bag", "tin", "sand cone"])
def test_unfinished_work_exports_as_it_stands(site, project, technician, kind):
    site("T1")
    tin = {"container": "C1", "tare_g": "20", "wet_plus_tare_g": "130"}
    if "point" in kind:
        form = {"proctor_id": "P2", "mold_volume_cm3": "943", "mold_g": "4200"}
        url = technician.save(f"/projects/{project.pk}/proctors/new/", form)
        if "oven" in kind:
            technician.save(url, tin, wet_plus_mold_g="6100")
    else:
        more = {"bag": {"sample_id": "B1"}, "tin": tin, "sand cone": {"method": "sand-cone"}}
        site("T2", **more[kind])
    assert export_differences(technician, project) == []


def test_a_row_with_no_name_and_no_readings_is_no_difference(project, technician):
    sheet = "mix,tare_g,wet_plus_tare_g,dry_plus_tare_g\n1,20,112,100\n2,NA,NA,NA\n3,20,110,100\n"
    technician.save(technician.upload(project, sheet), button="import", encoding="")
    assert Record.objects.count() == 3
    assert export_differences(technician, project) == []


def test_the_preview_names_the_cell_of_a_bad_specimen(project, technician):
    sheet = "sample_id,tare_g,wet_plus_tare_g,dry_plus_tare_g\nA,20,132,120\nB,20,15O.20,120\n"
    assert "B, wet + tare: this is not a number" in technician.read(
        technician.upload(project, sheet)
    )


def test_the_preview_warns_of_a_sample_name_that_a_test_rests_on(site, project, technician):
    site("T1", sample_id="S1")
    head = "sample_id,date,tare_g,wet_plus_tare_g,dry_plus_tare_g\n"
    first = technician.upload(project, f"{head}S1,2026-03-03,20,132,120\n")
    technician.save(first, button="import", encoding="")
    for name, is_warned in (("S1", True), ("S2", False)):
        page = technician.read(technician.upload(project, f"{head}{name},2026-03-04,20,131,120\n"))
        assert ("have these names already: S1" in page) == is_warned
