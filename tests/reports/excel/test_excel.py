import csv
import datetime
from pathlib import Path

import openpyxl
from support import as_json, column, refused, run, write

RISKY = ["=1+1", "@x", "-cmd", "+A1", "https://example.com", "007", "<r><t>markup</t></r>"]


def table(name, worksheet):
    header, *rows = openpyxl.load_workbook(name)[worksheet].iter_rows()
    return [{head.value: cell for head, cell in zip(header, row, strict=True)} for row in rows]


def test_results_are_real_numbers_and_dates_with_their_formats(job):
    assert run("check", job, "-o", "a.xlsx").exit_code == 0
    rows, tests = table("a.xlsx", "Field"), as_json("check", job)["field"]
    assert [row["compaction_pct"].value for row in rows] == column(tests, "compaction_pct")
    assert (rows[0]["dry_density"].number_format, rows[0]["date"].value) == (
        "0.0",
        datetime.datetime(2026, 5, 4),
    )
    book = openpyxl.load_workbook("a.xlsx")
    assert all(sheet.freeze_panes == "B2" for sheet in book.worksheets if sheet.title != "Summary")
    assert "standard-count-repeat" in [row["code"].value for row in table("a.xlsx", "Flags")]


def test_the_same_input_and_date_give_the_same_workbook(job):
    for name in ("a.xlsx", "b.xlsx"):
        run("check", job, "--report-date", "2026-06-01", "-o", name)
    assert Path("a.xlsx").read_bytes() == Path("b.xlsx").read_bytes()


def test_text_stays_text_and_negative_numbers_stay_numbers():
    rows = "".join(f"{text},112.5,100,{text},-1.5,-2.5\n" for text in RISKY)
    sheet = write("m.csv", f"sample_id,wet_g,dry_g,=note,offset,depth\n{rows}")
    run("moisture", sheet, "-o", "a.xlsx")
    for text, row in zip(RISKY, table("a.xlsx", "Moisture"), strict=True):
        for cell in (row["id"], row["=note"]):
            assert (cell.value, cell.data_type, cell.hyperlink) == (text, "s", None)
        assert (row["offset"].value, row["depth"].value) == (-1.5, -2.5)
    saved = list(csv.DictReader(run("moisture", sheet, "--format", "csv").stdout.splitlines()))
    assert (
        column(saved, "id")[:4] == column(saved, "'=note")[:4] == [f"'{text}" for text in RISKY[:4]]
    )
    assert (saved[0]["offset"], saved[0]["depth"]) == ("-1.5", "-2.5")


def test_a_blank_workbook_has_help_and_is_read_back_when_filled_in():
    assert run("new", "job.xlsx").exit_code == 0
    assert as_json("check", "job.xlsx", status=0)["findings"] == []
    book = openpyxl.load_workbook("job.xlsx")
    rules = {rule.promptTitle: rule for rule in book["Field"].data_validations.dataValidation}
    assert set(rules) == {cell.value for cell in book["Field"][1]}
    assert rules["zone"].formula1 == '"pavement,structural-fill,pipe-bedding"'

    def fill(name, *rows):
        for row in rows:
            book[name].append([row.get(cell.value) for cell in book[name][1]])

    mold = {
        "proctor_id": "P",
        "mold_volume_cm3": 1000,
        "mold_g": 0,
        "tare_g": 0,
        "dry_plus_tare_g": 100,
    }
    hill = ((8, 1836), (10, 2035), (12, 2128), (14, 2109), (16, 1972))  # It peaks at 118.6 pcf.
    fill("Proctor", *(mold | {"wet_plus_tare_g": 100 + w, "wet_plus_mold_g": g} for w, g in hill))
    fill(
        "Field",
        {
            "test_id": "007",
            "zone": "pavement",
            "proctor_id": "P",
            "wet_density_pcf": 121,
            "water_content_pct": 10,
        },
    )
    book.save("job.xlsx")
    (test,) = as_json("check", "job.xlsx", status=1)["field"]
    assert (test["id"], test["compaction_pct"], test["min_compaction_pct"]) == ("007", 92.7, 95)
    assert "there already" in refused("new", "job.xlsx")


def test_the_example_as_a_workbook_gives_the_folders_results(job):
    run("new", "job.xlsx", "--example")
    folder, workbook = as_json("check", job), as_json("check", "job.xlsx", status=0)
    assert (workbook["summary"], workbook["project"]) == (folder["summary"], folder["project"])
    for key in ("compaction_pct", "water_verdict", "date"):
        assert column(workbook["field"], key) == column(folder["field"], key)


def test_the_first_worksheet_is_for_people_and_prints_one_page_wide(job):
    run("check", job, "-o", "job/results.xlsx")
    sheet = openpyxl.load_workbook("job/results.xlsx").worksheets[0]
    headings, *rows = sheet.values
    assert len(headings) <= 14
    assert not [heading for heading in headings if "_" in heading]
    assert (sheet.sheet_properties.pageSetUpPr.fitToPage, sheet.page_setup.fitToHeight) == (True, 0)
    failure = dict(zip(headings, rows[5], strict=True))
    assert (failure["Dry density, pcf"], failure["Result"]) == (104.9, "Fail")
    assert len(as_json("check", job, status=0)["field"]) == 30  # It is not read back as a sheet.
