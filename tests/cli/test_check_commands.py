import csv
import io
import shutil
from pathlib import Path

import pytest
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st
from rich.cells import cell_len
from support import as_json, codes, column, refused, run, write

from hardpan import EXAMPLE_JOB, read_calibration

COMMANDS = {
    "gauge standard": "standard-counts.csv",
    "gauge calibrate": "checks/calibration.csv",
    **{
        f"gauge {name}": f"checks/{name}.csv"
        for name in ("density-check", "moisture-check", "precision", "air-gap", "depth")
    },
    "gauge errors": "checks/gauge-errors.csv",
    **{name: f"checks/{name}.csv" for name in ("mold", "equipment", "sand")},
    "prepare": "checks/preparation.csv",
    "compare": "checks/comparison.csv",
    "field": "checks/field-counts.csv",
    "field ": "checks/field-reference.csv",
}
MAKERS = """
    gauge = "G1"
    date = 2026-01-12
    units = "kg/m3"
    [[density]]
    depth_in = 6
    equation = "A exp(-B density) {} C"
    a = 10
    b = 0.001
    c = {}
"""
# ln(10 / (1.3034 + 0.05)) / 0.001 = 2000
COUNTS = "test_id,probe_depth_mm,density_count,density_standard_count,w %\nT,150,1303.4,1000,10"


@pytest.mark.parametrize("command", COMMANDS)
def test_each_command_runs_on_its_example_in_every_form(command):
    call = (*command.split(), EXAMPLE_JOB / COMMANDS[command], "--job", EXAMPLE_JOB)
    table = run(*call)
    assert (table.exit_code, "Not used" in table.stderr) == (0, False)
    assert max(map(cell_len, table.stdout.splitlines())) <= 100
    report = as_json(*call, status=0)
    results = report["checks"] + report["standard_counts"] + report["field"]
    rows = list(csv.DictReader(io.StringIO(run(*call, "--format", "csv").stdout)))
    assert set(column(rows, "id")) == set(column(results, "id"))
    assert "\n      = " in run(*call, "--explain", results[-1]["id"]).stdout


@settings(suppress_health_check=[HealthCheck.function_scoped_fixture], max_examples=200)
@given(st.sampled_from(sorted(COMMANDS)), st.randoms(use_true_random=True))
def test_spoiled_cells_never_give_a_traceback(command, chance):
    header, *rows = csv.reader((EXAMPLE_JOB / COMMANDS[command]).read_text().splitlines())
    for _ in range(chance.randint(1, 4)):
        chance.choice(rows)[chance.randrange(len(header))] = chance.choice(
            ["", "0", "-5", "x", "1e9", "0.001", "1"]
        )
    rows = rows[chance.choice([0, 0, 1, -1]) :]
    Path("s.csv").write_text("\n".join(map(",".join, [header, *rows])))
    result = run(
        *command.split(),
        "s.csv",
        "--job",
        EXAMPLE_JOB,
        "--format",
        chance.choice(["table", "csv", "json"]),
    )
    assert (result.exit_code == 2) == (result.stdout == "")


def test_a_saved_calibration_is_the_one_in_the_example():
    assert (
        run(
            "gauge", "calibrate", EXAMPLE_JOB / "checks/calibration.csv", "--save", "G1.toml"
        ).exit_code
        == 0
    )
    saved, kept = read_calibration("G1.toml"), read_calibration(EXAMPLE_JOB / "G1.toml")
    assert (saved.gauge, saved.date, saved.moisture) == (kept.gauge, kept.date, kept.moisture)
    for ours, theirs in zip(saved.density, kept.density, strict=True):
        assert float(ours.density(theirs.ratio(125))[0].value) == pytest.approx(125, abs=0.001)


def test_saving_loses_no_other_calibration_and_saves_no_bad_one():
    text = (EXAMPLE_JOB / "checks/calibration.csv").read_text()
    shutil.copy(EXAMPLE_JOB / "G1.toml", "G1.toml")
    later = write("later.csv", text.replace("2026-01-12", "2027-01-12"))
    assert "holds another calibration" in refused("gauge", "calibrate", later, "--save", "G1.toml")
    result = run(
        "gauge",
        "calibrate",
        write("few.csv", text.replace("granite", "brass")),
        "--save",
        "new.toml",
    )
    assert (result.exit_code, Path("new.toml").exists()) == (1, False)
    assert "4.1.1 needs one block whose material is granite" in result.stderr


@pytest.mark.parametrize(("sign", "c"), [("-", 0.05), ("+", -0.05)])
def test_a_makers_constants_with_either_sign(sign, c):
    write("G1.toml", MAKERS.format(sign, c))
    (test,) = as_json("field", write("f.csv", COUNTS), "--calibration", "G1.toml")["field"]
    assert (test["wet_density"], test["density_ratio"], test["method"]) == (
        2000,
        1.3034,
        "direct-transmission",
    )


@pytest.mark.parametrize(
    ("old", "new", "words"),
    [
        ("equation", "#", "as the maker does"),
        ("b = 0.001", "b = 1.0", "B x 1000"),
        ("a = 10", "aa = 10", "Did you mean 'a'"),
        ('units = "kg/m3"', "", "which unit"),
        ("gauge =", "format = 2\n    gauge =", "newer than this Hardpan"),
    ],
)
def test_a_bad_calibration_file_is_refused(old, new, words):
    write("G1.toml", MAKERS.format("-", 0.05).replace(old, new))
    assert words in refused("field", write("f.csv", COUNTS), "--calibration", "G1.toml")


def test_a_job_cannot_name_another_gauges_calibration():
    run("new", "job", "--example")
    Path("job/job.toml").write_text('[gauges.G2]\ncalibration = "G1.toml"\n')
    assert "it is for gauge G1" in refused("check", "job")


def test_a_gauge_that_stands_missed_sets_the_status():
    rows = "".join(f"G1,2026-05-0{day},{n},16\n" for day, n in enumerate([2000] * 4 + [2021], 1))
    sheet = write("s.csv", f"gauge,date,density_count,prescale\n{rows}")
    assert as_json("gauge", "standard", sheet, status=0)["standard_counts"][-1]["verdict"] == "pass"
    assert (
        as_json("gauge", "standard", sheet, "--rule", "percent", status=1)["standard_counts"][-1][
            "verdict"
        ]
        == "fail"
    )


def test_a_bad_cell_spoils_its_check_and_no_other():
    text = "mold_id,water_g,water_temp_c\nA,941.5,20\nA,94l,20\nB,941.5,20\n"
    bad, good = as_json("mold", write("m.csv", text), status=1)["checks"]
    assert (bad["volume_cm3"], codes(bad), good["volume_cm3"]) == (None, ["bad-value"], 943.2)
    assert "row 3, column water_g, value '94l'" in bad["flags"][0]["message"]


def test_a_checks_columns_can_be_mapped_or_stated_above():
    text = "Gauge: G7\nnuke,cone\n" + "120,122\n" * 10
    assert "reference_wet_density_pcf" in refused("gauge", "density-check", write("p.csv", text))
    mapping = ("--map", "gauge_wet_density=nuke", "--map", "reference_wet_density=cone")
    (check,) = as_json("gauge", "density-check", "p.csv", *mapping, status=1)["checks"]
    assert (check["id"], check["density_offset"], check["density_unit"]) == ("G7", 2, "pcf")


def test_one_column_of_repeats():
    text = "Probe depth (in): 6\nwet_density_pcf\n125\n" + "124.7\n125.3\n" * 10
    assert (
        as_json("gauge", "precision", write("r.csv", text), status=0)["checks"][0]["precision"]
        == 0.3
    )


def test_check_sheets_in_a_job_are_not_taken_for_field_tests():
    run("new", "job", "--example")
    for name in (
        "calibration",
        "density-check",
        "moisture-check",
        "gauge-errors",
        "mold",
        "comparison",
    ):
        shutil.copy(f"job/checks/{name}.csv", "job")
    report = as_json("check", "job", status=0)
    assert (len(report["field"]), len(report["findings"])) == (30, 6)


def test_a_fits_warning_goes_with_each_test_made_by_it():
    header, *rows = (EXAMPLE_JOB / "checks/calibration.csv").read_text().splitlines()
    rows = [row.replace("145.3", "153.0") for row in rows]
    run("gauge", "calibrate", write("c.csv", "\n".join([header, *rows])), "--save", "G1.toml")
    (test,) = as_json("field", write("f.csv", COUNTS), "--calibration", "G1.toml")["field"]
    assert "calibration-doubtful" in codes(test)
