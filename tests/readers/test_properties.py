import csv
import io
from pathlib import Path

import pytest
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st
from support import as_json, run, workbook

in_one_folder = settings(suppress_health_check=[HealthCheck.function_scoped_fixture])
TARE = (["tare_g", "Tin mass", "Mc (g)", "Peso tara", "TrayWt"], "g")
WET = (["wet_plus_tare_g", "Wet soil + tin", "Mcws", "Suelo húmedo + tara", "TrayMoistSoil"], "g")
DRY = (["dry_plus_tare_g", "Dry soil + tin", "Mcs", "Trockene Probe + Behälter", "TrayOD"], "g")
WATER = (["water_content_pct", "Moisture content", "%M", "Teneur en eau", "Wassergehalt"], "%")
# For each kind: its columns' spellings and units, its rows, and results worked out by hand.
SHEETS = {
    "moisture": (
        [(["sample_id", "Sample No.", "Muestra"], ""), TARE, WET, DRY],
        [["A1", 20.25, 132.75, 120.25], ["A2", 30.5, 1280.5, 1030.5], ["A3", 15.0, 70.0, 65.0]],
        ("moisture", "water_content_pct", [12.5, 25, 10]),
    ),
    "proctor": (
        [(["proctor_id", "Curve", "Sample"], ""), WATER,
         (["wet_density_pcf", "WD", "Wet unit weight", "Densidad húmeda"], "pcf")],
        [["P1", 8.0, 118.8], ["P1", 10.0, 127.6], ["P1", 12.0, 133.28], ["P1", 14.0, 132.24],
         ["P1", 16.0, 127.6]],
        ("proctors", "max_dry_density", [119]),
    ),
    "field": (
        [(["test_id", "Test #", "Ensaio"], ""), WATER,
         (["wet_density_kg_m3", "Bulk density", "Feuchtdichte"], "kg/m3")],
        [["T1", 10.0, 2090.0], ["T2", 12.5, 2025.0], ["T3", 8.0, 2160.0]],
        ("field", "dry_density", [1900, 1800, 2000]),
    ),
}  # fmt: skip


def rewritten(columns, rows, chance):
    order = chance.sample(range(len(columns)), len(columns))
    spell = chance.choice([str, str.upper, str.lower, " {} ".format])
    table = [[spell(chance.choice(columns[at][0])) for at in order]]
    if chance.random() < 0.4:
        table.append([columns[at][1] for at in order])
    for row in rows:
        table += [[row[at] for at in order], *[[""] * len(order)] * (chance.random() < 0.2)]
    if chance.random() < 0.3:
        table = [list(line) for line in zip(*table, strict=True)]
    margin = [""] * chance.randrange(3)
    titles = [["Soils laboratory"], [], ["Job:", "Dam, stage 2"]] * chance.choice([0, 1, 9])
    footer = [[], ["Checked by:", "AB"]] * chance.randrange(2)
    return [*titles, *([*margin, *line] for line in table), *footer]


def saved(table, chance):
    if chance.random() < 0.2:
        return workbook("sheet.xlsx", data=table)
    number = chance.choice(["{:.2f}", "{:,.2f}", "{:g}"]).format
    marks = chance.choice([{}, str.maketrans(".,", ",.")])
    text = io.StringIO()
    csv.writer(
        text,
        delimiter=chance.choice(",;\t|"),
        lineterminator=chance.choice(["\n", "\r\n", "\r"]),
        quoting=chance.choice([csv.QUOTE_MINIMAL, csv.QUOTE_ALL]),
    ).writerows(
        [number(cell).translate(marks) if isinstance(cell, float) else cell for cell in row]
        for row in table
    )
    encoding = chance.choice(["utf-8", "utf-8-sig", "utf-16", "cp1252"])
    Path("sheet.csv").write_bytes(text.getvalue().encode(encoding))
    return "sheet.csv"


@pytest.mark.parametrize("kind", SHEETS)
@in_one_folder
@given(chance=st.randoms(use_true_random=True))
def test_a_sheet_rewritten_in_any_form_gives_the_same_results(kind, chance):
    columns, rows, (which, key, expected) = SHEETS[kind]
    report = as_json(kind, saved(rewritten(columns, rows, chance), chance))
    assert [result[key] for result in report[which]] == expected


@in_one_folder
@given(
    st.sampled_from([b"", b"PK\x03\x04", b"\xd0\xcf\x11\xe0", b"\xff\xfe", b'"GROUP","']),
    st.binary(),
)
def test_random_bytes_are_refused(start, content):
    Path("noise").write_bytes(start + content)
    result = run("check", "noise")
    assert (result.exit_code, result.stderr[:12]) == (2, "Error: noise")


CELLS = st.sampled_from([
    "", "0", "1", "-3", "12.5", "1,850", "120", "1e9", "1e-30", "9" * 40, "x", "NA", "#REF!", "5%",
    "2 kg", "Total", "T1", "1/2/26", "No. 4", "yes", "Date:", "g",
])  # fmt: skip
HEADERS = st.sampled_from([
    "test_id", "proctor_id", "sample_id", "tare", "wet", "dry", "wet+tare", "dry+tare", "w", "M",
    "WD", "DD", "date", "retest_of", "max density", "oversize_pct", "oversize_gravity", "mold_g",
    "mold volume", "mold + soil", "fraction", "tin", "min_compaction_pct", "moisture", "", "dry 2",
])  # fmt: skip


@settings(in_one_folder, max_examples=150)
@given(
    st.sampled_from(["check", "moisture", "proctor", "field", "oversize"]),
    st.sampled_from([["wet", "dry"], ["DD", "w"], ["WD", "M"]]),
    st.lists(HEADERS, max_size=7),
    st.lists(st.lists(CELLS, max_size=9), max_size=7),
    st.sampled_from(["table", "csv", "json"]),
)
def test_a_sheet_of_nonsense_never_gives_a_traceback(command, core, headers, rows, form):
    Path("s.csv").write_text("\n".join(map(";".join, [core + headers, *rows])))
    result = run(command, "s.csv", "--format", form)
    assert (result.exit_code == 2) == (result.stdout == "")
