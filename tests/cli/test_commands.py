import csv
import io
import subprocess
import sys
from pathlib import Path

import pytest
from rich.cells import cell_len
from support import as_json, codes, column, refused, run, write

import hardpan

OVEN = """
    sample_id,container,tare_g,wet_plus_tare_g,dry_plus_tare_g,note
    S1,A,20,132,120,first
    S1,B,20,134,120,=1+1
    S2,C,20,119,120,swapped
    S3,D,20,132,,in the oven
"""
QUICK = "test_id,wet_density_pcf,water_content_pct\nT1,132,10\nT2,121,10\n"


@pytest.fixture
def example():
    assert run("new", "job", "--example").exit_code == 0
    return "job"


def rows_of(text):
    return list(csv.DictReader(io.StringIO(text)))


def test_the_example_passes_and_says_that_it_is_made_up(example):
    result = run("check", example)
    assert result.exit_code == 0
    assert "made up" in result.stdout
    assert result.stdout.endswith("Nothing needs attention.\n")
    assert max(map(cell_len, result.stdout.splitlines())) <= 100


def test_json_has_the_promised_keys(example):
    report = as_json("check", example, status=0)
    lists = {"moisture", "proctors", "field", "standard_counts", "findings"}
    assert lists | {"project", "summary"} <= set(report)
    assert {"id", "flags", "row", "water_content_pct"} <= set(report["moisture"][0])
    assert {
        *("id", "flags", "max_dry_density", "optimum_water_pct", "corrected_max_dry_density"),
        *("corrected_optimum_water_pct", "density_unit", "fit", "points"),
    } <= set(report["proctors"][0])
    assert {
        *("id", "flags", "dry_density", "water_content_pct", "reference_dry_density", "verdict"),
        *("compaction_pct", "density_unit", "density_verdict", "water_verdict", "cleared_by"),
    } <= set(report["field"][0])


def test_each_verdict_can_be_checked_from_the_report(example):
    for test in as_json("check", example)["field"]:
        percent = 100 * test["dry_density"] / test["reference_dry_density"]
        assert abs(percent - test["compaction_pct"]) <= 0.05
        assert (test["density_verdict"] == "pass") == (percent + 0.05 >= test["min_compaction_pct"])


def test_csv_has_the_same_names_and_values_as_json(example):
    tests = as_json("check", example)["field"]
    rows = rows_of(run("check", example, "--format", "csv").stdout)
    assert set(tests[0]) <= set(rows[0])
    assert [float(row["compaction_pct"]) for row in rows] == column(tests, "compaction_pct")
    assert len(rows_of(run("check", example, "--format", "csv", "--list", "points").stdout)) == 15


def test_an_open_failure_ends_the_report_and_sets_the_status(example):
    sheet = Path(example, "field.csv")
    sheet.write_text(sheet.read_text().replace(",T06,", ",,"))
    result = run("check", example)
    assert result.exit_code == 1
    assert "- Test T06 failed, with no passing retest." in result.stdout.split("Needs attention")[1]


@pytest.mark.parametrize("units", ["pcf", "kg/m3"])
def test_a_blank_job_checks_and_holds_specification_205_8(units):
    run("new", "job", "--units", units)
    assert run("check", "job").exit_code == 0
    with Path("job/field.csv").open("a") as sheet:
        sheet.write("T1,,,,pavement\nT2,,,,structural-fill\nT3,,,,pipe-bedding\n")
    text = Path("job/field.csv").read_text().replace("\nT", "\n*T").split("\n*")
    density = {"pcf": 130, "kg/m3": 2080}[units]
    write(
        "job/field.csv", "\n".join([text[0], *(f"{t.strip()},,,,{density},10" for t in text[1:])])
    )
    assert column(as_json("check", "job")["field"], "min_compaction_pct") == [95, 90, 85]


def test_new_overwrites_nothing():
    write("job/field.csv", "mine")
    assert "already has field.csv" in refused("new", "job")
    assert [path.read_text() for path in Path("job").iterdir()] == ["mine"]


def test_a_bad_row_stays_in_the_list_and_is_named():
    result = run("moisture", write("oven.csv", OVEN), "--format", "json")
    assert result.exit_code == 1
    assert "oven.csv, row 4, column dry_plus_tare_g, value '120': the dry mass" in result.stderr
    report = as_json("moisture", "oven.csv")
    assert column(report["moisture"], "water_content_pct") == [12, 14, None, None]
    assert column(report["moisture"], "status") == ["done", "done", "error", "pending"]
    assert codes(report["moisture"][0]) == ["replicates-disagree"]
    assert report["samples"][0]["water_content_pct"] == 13
    assert result.stderr.count("not the table of minimum masses") == 1


def test_other_columns_are_carried_and_stay_text():
    rows = rows_of(run("moisture", write("oven.csv", OVEN), "--format", "csv").stdout)
    assert column(rows, "note") == ["first", "'=1+1", "swapped", "in the oven"]


def test_a_cell_cannot_drive_the_terminal_or_widen_the_table():
    name = "\x1b[31m[bold]" + "土" * 90
    result = run(
        "moisture", write("oven.csv", OVEN.replace("S2", name) + "    S4,E,20,132,120\n" * 9)
    )
    assert "\x1b" not in result.stdout + result.stderr
    assert "[bold]" in result.stdout
    assert max(map(cell_len, result.stdout.splitlines())) <= 100


def test_standard_input():
    result = run("moisture", "-", "--format", "csv", stdin="wet_g,dry_g\n112.5,100\n")
    assert rows_of(result.stdout)[0]["water_content_pct"] == "12.5"


def test_report_to_and_ties():
    sheet = write("a.csv", "tare_g,wet_plus_tare_g,dry_plus_tare_g\n47.25,188.52,149.25\n")
    options = [(), ("--report-to", 1), ("--report-to", 1, "--ties", "half-up")]
    found = [as_json("moisture", sheet, *given)["moisture"][0] for given in options]
    assert column(found, "water_content_pct") == [38.5, 38, 39]


def test_a_quick_field_sheet_takes_options():
    options = ("--max-density", "125", "--min-compaction", 95)
    tests = as_json("field", write("f.csv", QUICK), *options, status=1)["field"]
    assert (column(tests, "compaction_pct"), column(tests, "verdict")) == (
        [96, 88],
        ["pass", "fail"],
    )
    wet = as_json("field", "f.csv", *options, "--optimum", 7, "--water-range", -2, 2)["field"]
    assert column(wet, "water_verdict") == ["fail", "fail"]
    assert column(as_json("field", "f.csv")["field"], "verdict") == ["undetermined"] * 2
    assert "must be at least 50" in refused("field", "f.csv", "--min-compaction", 0.95)


def test_a_quick_field_sheet_takes_columns_and_other_units():
    text = "test_id,dry_density_pcf,max_dry_density_pcf,min_compaction_pct\nT1,120,125,95\n"
    (test,) = as_json("field", write("f.csv", text), "--units", "kg/m3", status=0)["field"]
    assert (test["dry_density"], test["reference_dry_density"]) == (1922, 2002)


def test_a_field_sheet_can_borrow_a_job(example):
    write("today.csv", "test_id,zone,proctor_id,dry_density_pcf\nN1,bedding,P3,100.7\n")
    (test,) = as_json("field", "today.csv", "--job", example, status=0)["field"]
    assert test["compaction_pct"] == 90  # Of 111.9 pcf.


def test_fit_is_named_in_the_result():
    text = "water_content_pct,dry_density_pcf\n6,110\n8,114\n10,121\n12,116\n14,111\n"
    (curve,) = as_json("proctor", write("p.csv", text), "--fit", "parabola")["proctors"]
    assert (curve["fit"], curve["max_dry_density"]) == ("parabola", 118.7)
    assert "Did you mean 'parabola'" in refused("proctor", "p.csv", "--fit", "parabol")


def test_oversize_from_options_and_from_a_sheet():
    rock = ("--gravity", 2.65, "--oversize-water", 2, "--sieve", "No. 4")
    masses = ("--finer-mass", 8960, "--oversize-mass", 2040)
    (total,) = as_json("oversize", "--dry-density", 120, "--water", 12, *masses, *rock)[
        "corrections"
    ]
    assert (total["corrected_dry_density"], total["corrected_water_content_pct"]) == (127, 10)
    text = (
        "sample_id,dry_density_pcf,water_content_pct,oversize_pct,oversize_gravity,"
        "oversize_water_pct\nA,125,9.5,20,2.65,2\n"
    )
    (finer,) = as_json("oversize", write("o.csv", text), "--to", "finer")["corrections"]
    assert (finer["dry_density"], finer["corrected_dry_density"]) == (125, 117.8)
    assert "--oversize: give the percent" in refused("oversize", "--dry-density", 120)


def test_explain_shows_formula_values_and_clause():
    text = run("moisture", write("oven.csv", OVEN), "--explain", "S1").stdout
    assert "[D2216-98 11.1]" in text
    assert "= 100 x (wet - dry) / (dry - tare)\n      = 100 x (132 - 120) / (120 - 20)" in text
    assert "Did you mean 'S1'" in refused("moisture", "oven.csv", "--explain", "S11")


def test_output_is_never_an_input(example):
    before = Path(example, "field.csv").read_bytes()
    assert "one of the inputs" in refused("check", example, "-o", "job/../job/field.csv")
    assert "one of the inputs" in refused("check", example, "-o", "job/job.toml", "--format", "csv")
    assert Path(example, "field.csv").read_bytes() == before


def test_results_saved_in_the_job_are_not_read_as_a_sheet(example):
    for _ in range(2):
        for form in ("txt", "xlsx", "ags", "csv"):
            assert run("check", example, "-o", f"job/results.{form}").exit_code == 0
    assert len(rows_of(Path("job/results.csv").read_text())) == 30


def test_a_failed_write_leaves_the_old_file(example, monkeypatch):
    def fail(*_):
        raise OSError(28, "No space left on device")

    write("out/result.json", "old")
    monkeypatch.setattr("os.fsync", fail)
    assert "No space left" in refused("check", example, "-o", "out/result.json")
    assert [path.read_text() for path in Path("out").iterdir()] == ["old"]


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        (("check", "nowhere"), "no such file or folder"),
        (("check", "."), "folders within a job are left out"),
        (("check", "job", "-o", "a.docx"), "End its name in"),
        (("check", "job", "-o", "no/such/a.csv"), "cannot write"),
        (("check", "job", "--units", "psi"), "not one of pcf"),
        (
            ("proctor", "job/moisture.csv"),
            "no column for a wet or dry density, which a Proctor needs",
        ),
    ],
)
def test_refusals(example, arguments, words):
    assert words in refused(*arguments)


def test_broken_toml_names_its_line(example):
    write("job/job.toml", "[project]\nname = Road\n")
    assert "line 2" in refused("check", example)


def test_a_fault_of_ours_is_not_a_traceback(example, monkeypatch):
    monkeypatch.delenv("HARDPAN_DEBUG")
    monkeypatch.setattr("hardpan.cli.commands.calculate", lambda *_: 1 / 0)
    assert "Please report it" in refused("check", example)


def heavy_libraries_loaded_by(*arguments):
    program = (
        "import sys, hardpan.cli; hardpan.cli.main(standalone_mode=False); print(*sys.modules)"
    )
    command = [sys.executable, "-c", program, *map(str, arguments)]
    modules = subprocess.run(command, capture_output=True, text=True, check=True).stdout.split()
    assert "hardpan.methods.proctor.fits" in modules
    return {"numpy", "scipy", "python_calamine", "matplotlib", "typst", "xlsxwriter"} & set(modules)


def test_water_contents_load_no_heavy_library():
    assert not heavy_libraries_loaded_by("moisture", write("oven.csv", OVEN))


def test_curves_results_and_the_audit_load_no_heavy_library():
    assert not heavy_libraries_loaded_by("check", hardpan.EXAMPLE_JOB, "--format", "json")


def test_a_days_report_loads_only_its_typesetter():
    day = ("--day", "2026-05-04", "-o", "day.pdf")
    assert heavy_libraries_loaded_by("check", hardpan.EXAMPLE_JOB, *day) == {"typst"}


def test_the_first_run_is_short_and_the_rest_is_an_option_away():
    short, whole = (run("check", hardpan.EXAMPLE_JOB, *more).stdout for more in ([], ["--all"]))
    assert len(short.splitlines()) <= 80
    assert "Failed: 5 tests" in " ".join(short.split())
    assert ("Standard counts\n" in short, "Standard counts\n" in whole) == (False, True)


def test_people_see_a_flags_title_and_explain_gives_its_code():
    sheet = write("f.csv", "test_id,dry_density_pcf,water_content_pct\nT1,130,5\n")
    judge = ("field", sheet, "--max-density", "120", "--min-compaction", "95")
    shown = run(*judge).stdout
    assert "ON HOLD" in shown and "higher than rolling reaches" in shown
    assert "compaction-high" not in shown
    assert 'code = "compaction-high"' in " ".join(run(*judge, "--explain", "T1").stdout.split())
