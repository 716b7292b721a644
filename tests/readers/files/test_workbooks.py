"""Workbooks, as their formats define them. The readings are made up."""

import datetime
from contextlib import contextmanager

import openpyxl
import pytest
import xlsxwriter
import xlwt
from support import as_json, codes, column, refused, run, workbook
from workbook_makers import ods_parts, ods_row, xlsb_parts, zipped

from hardpan import read_job
from hardpan.readers.files.formulas import Formula, ods_formula
from hardpan.readers.files.workbooks import parts
from hardpan.readers.sources import open_source

OVEN = ["sample_id", "tare_g", "wet_plus_tare_g", "dry_plus_tare_g"]
FIELD = ["test_id", "wet_density_pcf", "water_content_pct"]


@contextmanager
def worksheet(*rows, **options):
    with xlsxwriter.Workbook("b.xlsx", options) as book:
        sheet = book.add_worksheet("a")
        for at, cells in enumerate(rows):
            sheet.write_row(at, 0, cells)
        yield sheet, lambda code: book.add_format({"num_format": code})


def saved_by_openpyxl(*rows):
    book = openpyxl.Workbook()
    for cells in rows:
        book.active.append(cells)
    book.save("b.xlsx")
    return "b.xlsx"


def test_a_line_break_that_excel_escaped_is_not_read_as_its_code():
    with worksheet(OVEN, ["Pit\r\n7", 20, 132, 120]):  # It is stored as _x000D_.
        pass
    (result,) = as_json("moisture", "b.xlsx")["moisture"]
    assert result["id"].split() == ["Pit", "7"]


@pytest.mark.parametrize("at", [0, 1])
@pytest.mark.parametrize("save", [saved_by_openpyxl, lambda *rows: workbook("b.xlsx", a=rows)])
def test_a_formula_that_was_never_calculated_is_neither_zero_nor_its_text(save, at):
    row = ["A", 20, 132, 120]
    row[at] = "=10+10"
    (result,) = as_json("moisture", save(OVEN, row), status=1)["moisture"]
    assert (result["water_content_pct"], "=" in result["id"]) == (None, False)
    assert "no saved value" in result["flags"][0]["message"]


def test_a_formulas_saved_value_is_read():
    with worksheet(OVEN, ["A", None, 132.5, 120]) as (sheet, _):
        sheet.write_formula("B2", "=10+10", None, 20)
    assert as_json("moisture", "b.xlsx")["moisture"][0]["water_content_pct"] == 12.5


def test_formulas_say_which_cells_feed_them():
    formula = Formula("(C2-D2)/SUM($B$2:B3)*'a b'!E9+LOG10(Other!F1)&\"G1\"")
    assert formula.inputs == [(2, 2), (2, 3), (2, 1), (3, 1)]
    assert formula.moved(2, 1).text == "(D4-E4)/SUM($B$2:C5)*'a b'!F11+LOG10(Other!G3)&\"G1\""
    assert ods_formula("of:=[.C2]-SUM([.D2:.D3])+[$b.A1]").text == "C2-SUM(D2:D3)+b!A1"
    (grid,) = open_source(workbook("b.xlsx", a=[[1, "=A1*2"]]), None).grids
    assert grid.formulas == {(1, 1): Formula("A1*2")}


def test_xlsb_errors_and_percents():
    rows = [FIELD, ["T1", 132, (0.1,)], ["T2", 132, b"\x17"], ["T3", 138, 15]]
    tests = as_json("field", zipped("b.xlsb", xlsb_parts(rows)))["field"]
    assert column(tests, "dry_density") == [120, None, 120]
    assert "value '#REF!'" in tests[1]["flags"][0]["message"]


def test_the_1904_date_system():
    rows = [["test_id", "date", "dry_density_pcf"], ["T1", None, 120], ["T2", 42128, 120]]
    with worksheet(*rows, date_1904=True) as (sheet, shown):
        sheet.write("B2", datetime.date(2019, 5, 4), shown("dd/mm/yy"))
    # 1904 to 2019 is 115 years with 29 leap days, and 5 May is 124 days on: 42,128 in all.
    assert column(as_json("field", "b.xlsx")["field"], "date") == ["2019-05-04", "2019-05-05"]


@pytest.mark.parametrize(("days", "code", "hours"), [(1.0625, "[h]:mm", 25.5), (0.125, "h:mm", 3)])
def test_a_duration_is_in_hours(days, code, hours):
    rows = [[*OVEN, "weighing_interval_h"], ["A", 20, 132, 120, (days, code)]]
    (row,) = read_job(workbook("b.xlsx", a=rows)).rows_of("moisture")
    assert row.decimal("weighing_interval_h") == hours


def test_a_percent_sign_that_only_one_section_of_a_format_adds():
    code = "[<1]0.0%;0.0"
    rows = [FIELD, ["T1", 132, (0.1, code)], ["T2", 132, (10, code)]]
    assert column(as_json("field", workbook("b.xlsx", a=rows))["field"], "dry_density") == [120] * 2


@pytest.mark.parametrize(
    "rule",
    [{"type": "cell", "criteria": "<", "value": 1}, {"type": "formula", "criteria": "=C2<=1"},
     {"type": "cell", "criteria": "between", "minimum": 0, "maximum": 1},
     {"type": "formula", "criteria": '=$Z2="fraction"'}],
)  # fmt: skip
def test_a_percent_sign_that_a_conditional_format_adds(rule):
    with worksheet(FIELD, ["T1", 132, 0.1], ["T2", 132, 10]) as (sheet, shown):
        sheet.conditional_format("C2:C9", rule | {"format": shown("0.0%")})
    report = as_json("field", "b.xlsx")
    assert column(report["field"], "water_content_pct") == [10, 10]
    assert ("cannot be followed" in str(report["sheets"])) == ("Z2" in rule["criteria"])


@pytest.mark.parametrize(
    ("number", "code", "name"),
    [(1250, "0+00", "12+50"), (50, "0\\+00.00", "0+50.00"), (1275.5, '"Sta "0"+"00', "Sta 12+75.5"),
     (7, "000", "007"), (1.1, "0.00", "1.10"), (1.125, "0.00", "1.125"), (7, '"T-"00', "T-07"),
     (12, "0.00", "12"), (1250, "#,##0", "1250"), (-3, "0;(0)", "-3")],
)  # fmt: skip
def test_a_name_is_read_as_it_is_shown(number, code, name):
    rows = [[*FIELD, "location"], [(number, code), (132, "0.00"), 10, (number, code)]]
    (test,) = as_json("field", workbook("b.xlsx", a=rows))["field"]
    assert (test["id"], test["location"], test["dry_density"]) == (name, name, 120)


def test_ods_names_and_formulas():
    never = '<table:table-cell table:formula="of:=5+5"/>'
    rows = ods_row(*FIELD) + ods_row(("float", 1250, "12+50"), ("float", 132, "132.0"), "10")
    rows += ods_row(("float", 1.1, "1.10"), ("float", 132), never)
    first, second = as_json("field", zipped("b.ods", ods_parts(rows)))["field"]
    assert (first["id"], first["dry_density"]) == ("12+50", 120)
    assert (second["id"], codes(second)) == ("1.10", ["bad-value"])


def test_a_unit_that_a_format_shows_is_the_cells_own():
    rows = [["sample_id", "wet_g", "dry_g"], ["A", (1.125, '0.000" kg"'), 1000]]
    (result,) = as_json("moisture", workbook("b.xlsx", a=rows))["moisture"]
    assert result["water_content_pct"] == 12.5


def test_a_workbook_is_measured_before_it_is_loaded(monkeypatch):
    stray = [OVEN, *[[]] * 49, [*[None] * 19, "x"]]
    workbook("b.xlsx", a=stray, b=stray, c=stray)
    monkeypatch.setattr(parts, "MOST_WORKBOOK_RANGE", 3000)
    assert "Delete stray cells such as T51" in refused("moisture", "b.xlsx")
    monkeypatch.setattr(parts, "MOST_WORKBOOK_CELLS", 14)
    assert "over 14 filled cells" in refused("moisture", "b.xlsx")


def merged_xlsx():
    with worksheet(FIELD, ["T1", 132], ["T2", 143], ["T3", 126, 5]) as (sheet, shown):
        sheet.merge_range("C2:C3", 0.1, shown("0%"))
        sheet.set_row(2, options={"hidden": True})
    return "b.xlsx"


def merged_xls():
    book = xlwt.Workbook()
    sheet = book.add_sheet("a")
    for row, cells in enumerate([FIELD, ["T1", 132], ["T2", 143], ["T3", 126, 5]]):
        for at, cell in enumerate(cells):
            sheet.write(row, at, cell)
    sheet.write_merge(1, 2, 2, 2, 10)
    sheet.row(2).hidden = True
    book.save("b.xls")
    return "b.xls"


def merged_xlsb():
    rows = [FIELD, ["T1", 132, 10], ["T2", 143], ["T3", 126, 5]]
    return zipped("b.xlsb", xlsb_parts(rows, merged=[(1, 2, 2, 2)], hidden=[2]))


def merged_ods():
    cell = '<table:table-cell office:value-type="float" office:value="10" {}/>'
    spanning = cell.format('table:number-rows-spanned="2"')
    hidden = ods_row("T2", "143", "<table:covered-table-cell/>")
    hidden = hidden.replace("<table:table-row", '<table:table-row table:visibility="collapse"')
    rows = ods_row(*FIELD) + ods_row("T1", "132", spanning) + hidden + ods_row("T3", "126", "5")
    return zipped("b.ods", ods_parts(rows))


@pytest.mark.parametrize("make", [merged_xlsx, merged_xls, merged_xlsb, merged_ods])
def test_a_merged_value_holds_for_its_range_and_a_hidden_row_is_read_and_named(make):
    report = as_json("field", make())
    assert column(report["field"], "dry_density") == [120, 130, 120]
    assert report["sheets"][0]["assumed"] == ["Hidden rows were read like the others: 3."]


def test_a_merged_value_on_a_sideways_form():
    rows = [["Sample", "A", "B", "C"], ["Tin (g)", None, None, 40]]
    rows += [["Tin + wet soil (g)", 132, 140, 150], ["Tin + dry soil (g)", 120, 120, 140]]
    with worksheet(*rows) as (sheet, _):
        sheet.merge_range("B2:C2", 20)
    assert column(as_json("moisture", "b.xlsx")["moisture"], "water_content_pct") == [12, 20, 10]


def test_a_merged_header_is_not_a_value():
    with worksheet([None, *FIELD[1:], None], [], ["T1", 132, 10]) as (sheet, _):
        sheet.merge_range("A1:A2", "test_id")
        sheet.merge_range("D1:D3", "zone")
    (test,) = as_json("field", "b.xlsx")["field"]
    assert (test["id"], test["zone"]) == ("T1", None)


def test_a_hidden_worksheet_is_read_or_else_named_and_never_stops_the_rest():
    book = openpyxl.load_workbook(
        workbook(
            "b.xlsx",
            now=[OVEN, ["A", 20, 140, 120]],
            old=[OVEN, ["B", 20, 130, 120]],
            odd=[OVEN, ["C", 1, "11,125", "10,000"]],
        )
    )
    book["old"].sheet_state = book["odd"].sheet_state = "hidden"
    book.save("b.xlsx")
    assert column(as_json("moisture", "b.xlsx", status=1)["moisture"], "id") == ["A", "B"]
    told = run("moisture", "b.xlsx").stderr
    assert "worksheet old: It is a hidden worksheet." in told
    assert "worksheet odd was not read: it is hidden, and" in told
    assert "--decimal" in refused("moisture", "b.xlsx", "--sheet", "odd")


def test_a_row_of_errors_is_a_bad_row_but_a_templates_unused_row_is_not():
    head = [*FIELD, "dry_density_pcf"]
    rows = [head, ["T1", 132, 10, 120], ["#REF!"] * 4, *[[None, None, None, "#DIV/0!"]] * 150]
    report = as_json("field", workbook("b.xlsx", a=rows))
    assert [set(codes(test)) for test in report["field"][1:]] == [{"bad-value"}]
    aside = [entry["ranges"] for entry in report["ledger"] if entry["state"] == "set-aside"]
    assert aside == [["D4:D103"], ["104:153"]]
