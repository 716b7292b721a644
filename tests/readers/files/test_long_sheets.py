"""A long moisture sheet streams. The threshold is lowered here, so the sheets can be short."""

import csv
import io
import random
from decimal import Decimal

import pytest
from support import as_json, column, refused, run, write

from hardpan.readers.tables import layout

HEAD = "sample_id,tare_g,wet_plus_tare_g,dry_plus_tare_g,max_particle_mm,oven_temp_c,w %,date,note"


def mixed_rows():
    chance = random.Random(3)
    for number in range(600):
        solids = chance.choice([8, 16, 80, 160, 400, 2000])
        water = chance.choice([solids / 4, round(chance.uniform(0, solids / 3), 2)])
        cells = [
            *(f"S{number}", "20.5", f"{20.5 + solids + water:.2f}", f"{20.5 + solids}"),
            *(chance.choice(["", "4.75", "19"]), chance.choice(["110", "60"])),
            *(f"{100 * water / solids:.2f}", "4 May 2026", chance.choice(["a", "=b", "-1"])),
        ]
        if number > 50 and chance.random() < 0.2:
            cells[chance.randrange(7)] = chance.choice(["", "x1", "-1", "9999", "NA", " 30 ", "@1"])
        yield ",".join(cells[: chance.choice([9, 9, 9, 7])])
        if number % 97 == 96:
            yield chance.choice(["", HEAD, "Total,1,3,2"])


def test_streamed_rows_equal_those_held_in_memory(monkeypatch):
    sheet = write("s.csv", "\n".join([HEAD, *mixed_rows()]))
    held = run("moisture", sheet, "--format", "csv")
    monkeypatch.setattr(layout, "HELD_ROWS", 40)
    streamed = run("moisture", sheet, "--format", "csv")
    assert "is streamed" in streamed.stderr
    assert held.exit_code == streamed.exit_code == 1

    def rows(result):
        # The same stray id on two rows makes replicates, which only a held sheet compares.
        text = result.stdout.replace(" replicates-disagree", "").replace("replicates-disagree", "")
        return list(csv.DictReader(io.StringIO(text)))

    assert len(rows(held)) == 600
    assert rows(streamed) == rows(held)


@pytest.mark.parametrize("kind", ["moisture", "field"])
def test_no_row_is_lost_past_the_threshold(kind, monkeypatch):
    head = {"moisture": "id,wet_g,dry_g", "field": "test_id,wet_density_pcf,dry_density_pcf"}[kind]
    sheet = write("s.csv", head + "".join(f"\nT{n},132,120" for n in range(100)))
    monkeypatch.setattr(layout, "HELD_ROWS", 40)
    assert run(kind, sheet, "--format", "csv").stdout.count(",10.0,") == 100
    assert column(as_json(kind, sheet)[kind], "water_content_pct") == [10] * 100


def test_a_second_table_far_down_is_refused_and_nothing_is_written(monkeypatch):
    sheet = write("s.csv", "wet_g,dry_g\n" + "132,120\n" * 60 + "dry_g,wet_g\n120,132\n")
    monkeypatch.setattr(layout, "HELD_ROWS", 40)
    assert "row 62: another table" in refused("moisture", sheet, "-o", "out.csv")


def plain_rows(chance, is_net):
    """Many are exact ties, or on a limit of mass. A few cells are not plain."""
    for number in range(700):
        tare = 0 if is_net else round(Decimal(chance.uniform(0, 60)), chance.randint(0, 3))
        solids = Decimal(chance.choice(["16", "40", "80", "160.00", "200.0", "0.004"]))
        water = chance.choice([solids / 4, Decimal(chance.randrange(2000)) / 100])
        masses = [*([] if is_net else [tare]), tare + solids + water, tare + solids]
        cells = [f"S{number}", f"C{number % 9}", *map(str, masses), chance.choice(["a1", "=b"])]
        if number > 50 and chance.random() < 0.03:
            odd = ["", "007.5", "1 2", "5.", "nan", "1e2", "=formula", "NA", "٣", "0", "a b"]
            cells[chance.randrange(1, len(cells))] = chance.choice(odd)
        yield cells


@pytest.mark.parametrize(
    ("head", "separator", "options"),
    [
        ("tare_g,wet_plus_tare_g,dry_plus_tare_g", ",", ()),
        ("tare_g,wet_plus_tare_g,dry_plus_tare_g", ",", ("--ties", "half-up")),
        ("tare_g,wet_plus_tare_g,dry_plus_tare_g", ";", ("--report-to", "0.02")),
        ("wet_g,dry_g", ",", ("--report-to", "0.0001")),
        ("wet_lb,dry_lb", ",", ()),
    ],
)
def test_rows_done_by_the_batch_equal_those_done_one_by_one(monkeypatch, head, separator, options):
    rows = [f"sample_id,container,{head},note".split(",")]
    rows += plain_rows(random.Random(head), "tare" not in head)
    text = "\n".join(map(separator.join, rows))
    sheet = write("s.csv", text.replace(".", ",") if separator == ";" else text)
    held = run("moisture", sheet, "--format", "csv", *options)
    monkeypatch.setattr(layout, "HELD_ROWS", 40)
    monkeypatch.setattr("hardpan.job.inputs._LINES_IN_A_BATCH", 25)
    streamed = run("moisture", sheet, "--format", "csv", *options)
    assert "is streamed" in streamed.stderr
    assert len(held.stdout.splitlines()) == 701
    assert streamed.stdout.splitlines() == held.stdout.splitlines()
