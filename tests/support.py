"""What the tests share."""

import json
import textwrap
from pathlib import Path

import xlsxwriter
from click.testing import CliRunner

from hardpan import Density
from hardpan.cli import main

ROOT = Path(__file__).parent.parent


def pcf(value):
    return Density(value, "pcf")


def codes(result):
    if isinstance(result, dict):
        return [flag["code"] for flag in result["flags"]]
    return [flag.code for flag in result.flags]


def write(name, text, encoding="utf-8"):
    path = Path(name)
    path.parent.mkdir(exist_ok=True)
    path.write_bytes(textwrap.dedent(text).removeprefix("\n").encode(encoding))
    return name


def workbook(name, **worksheets):
    """A cell is a value, or a value and its number format."""
    with xlsxwriter.Workbook(name, {"default_date_format": "dd/mm/yy"}) as book:
        for title, rows in worksheets.items():
            sheet = book.add_worksheet(title)
            for row, cells in enumerate(rows):
                for column, cell in enumerate(cells):
                    if isinstance(cell, tuple):
                        sheet.write(row, column, cell[0], book.add_format({"num_format": cell[1]}))
                    elif isinstance(cell, str) and cell.startswith("#"):
                        sheet.write_formula(row, column, "=1/0", None, cell)
                    else:
                        sheet.write(row, column, cell)
    return name


def run(*arguments, stdin=None):
    return CliRunner().invoke(main, list(map(str, arguments)), stdin, catch_exceptions=False)


def as_json(*arguments, status=None):
    result = run(*arguments, "--format", "json")
    assert result.exit_code in ((0, 1) if status is None else (status,)), result.stderr
    return json.loads(result.stdout)


def refused(*arguments):
    result = run(*arguments)
    assert (result.exit_code, result.stdout) == (2, "")
    return result.stderr


def column(results, key):
    return [result[key] for result in results]


def waters(text, *options):
    results = as_json("moisture", write("sheet.csv", text), *options)["moisture"]
    return column(results, "water_content_pct")
