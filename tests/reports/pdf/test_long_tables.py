import re

import pytest
from pypdf import PdfReader
from support import run, write

TALL = " ".join(f"word{number}" for number in range(1500))


def report(*more):
    rows = [
        f"T{n},2026-05-0{1 + n % 2},Плотина {n},{110 + n % 10},{TALL if n == 31 else ''}\n"
        for n in range(80)
    ]
    sheet = write("field.csv", "test_id,date,location,dry_density_pcf,remarks\n" + "".join(rows))
    result = run("field", sheet, "--max-density", 120, "--min-compaction", 93, "-o", "a.pdf", *more)
    assert result.exit_code == 1, result.stderr
    return PdfReader("a.pdf").pages


def in_order(pages):
    said = " ".join(" ".join(page.extract_text() for page in pages).split())
    return re.findall(r"T\d+ 2026-05-0\d Плотина \d+.*?(?:Pass|Fail)|word\d+", said)


@pytest.mark.parametrize("paper", ["a4", "letter"])
def test_a_table_set_in_parts_says_the_same_under_the_same_headers(monkeypatch, paper):
    whole = in_order(report("--paper", paper))
    monkeypatch.setattr("hardpan.reports.pdf.typesetting._MOST_TAGGED_BYTES", 0)
    monkeypatch.setattr("hardpan.reports.pdf.long_tables._CELLS_IN_A_PART", 200)
    pages = report("--paper", paper)
    assert sum(len(page["/Resources"].get("/XObject", ())) for page in pages) > 15
    assert in_order(pages) == whole
    assert len(whole) >= 80 + 1500
    for number, page in enumerate(pages, 1):
        said = page.extract_text()
        assert f"Page {number} of {len(pages)}" in said
        assert "Location" in said or not in_order([page])
