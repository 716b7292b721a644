import io
import re
from pathlib import Path
from xml.etree import ElementTree

import pytest
from matplotlib.figure import Figure
from PIL import Image
from support import refused, run, write

import hardpan
from hardpan.reports.charts import charts_of
from hardpan.reports.charts.canvas import MARKS
from hardpan.reports.charts.site_plan import SitePlan, plan_chart

EXAMPLE = hardpan.check_job(hardpan.read_job(hardpan.EXAMPLE_JOB))


def lines(name, outcome=EXAMPLE):
    """Each named line of a chart, as its points."""
    chart = charts_of(outcome)[name]
    panels = Figure().subplots(1, chart.panels, squeeze=False)[0]
    chart.draw(*panels)
    return {line.get_label().strip(): line.get_xydata().tolist() for line in panels[0].lines}


def test_the_curve_has_its_points_peaks_and_saturation_line():
    drawn = lines("curve:P2")
    assert len(drawn["Points"]) == 5
    assert drawn["Maximum 133.8 at 7.1 %"] == [[7.1, 133.8]]
    assert max(dry for _, dry in drawn["Corrected for oversize"]) == pytest.approx(135.8, abs=0.05)
    for water, dry in drawn["Saturation, Gs 2.68"]:
        assert dry == pytest.approx(62.4 / (water / 100 + 1 / 2.68))


def test_the_acceptance_window_is_the_zones():
    drawn = lines("field:P1")
    corners = [value for corner in drawn["Accepted: pavement"][1:3] for value in corner]
    # 94.95 % is the least that rounds to 95.0.
    assert corners == pytest.approx([10.5, 0.9495 * 118.6, 14.5, 0.9495 * 118.6])
    assert (len(drawn["Pass"]), len(drawn["Passed on retest"])) == (15, 4)


def test_each_state_has_its_own_shape():
    assert len({mark["marker"] for mark in MARKS.values()}) == len(MARKS)


def test_excluded_points_drying_and_depth():
    points = [
        {"proctor_id": "P", "w %": w, "dry_density_pcf": 110 + w % 3, "exclude": "x" * (w == 9)}
        for w in (6, 8, 9, 12)
    ]
    masses = {"wet_g": 125, "dry_g": 110, "dry_2_g": 100}
    tins = [{"sample_id": "A", "location": "BH1", "depth_m": 1.5} | masses]
    outcome = hardpan.check_job(hardpan.job_from_records(points, tins))
    assert lines("curve:P", outcome)["Excluded"] == [[9, 110]]
    assert lines("drying", outcome)["A"] == [[0, 25], [1, 10], [2, 0]]
    assert lines("depth", outcome)["BH1"] == [[25, 1.5]]


def test_standard_counts_with_their_limits():
    drawn = lines("standard-counts:G1")
    assert [count for _, count in drawn["Fail"]] == [2531]
    assert len(drawn["Limits"]) == 11


@pytest.mark.parametrize("name", charts_of(EXAMPLE))
def test_each_chart_alone_as_svg(name):
    hardpan.write_report(EXAMPLE, "a.svg", chart=name)
    assert ElementTree.parse("a.svg").getroot().tag.endswith("svg")


def test_one_chart_needs_no_name_and_its_bytes_repeat():
    sheet = write("p.csv", "proctor_id,w %,dry density\n<b>$\\x$--,8,110\n,10,116\n,12,110\n")
    for name in ("a.png", "b.png", "a.svg", "b.svg"):
        assert run("proctor", sheet, "-o", name).exit_code == 0
    assert Path("a.png").read_bytes()[:4] == b"\x89PNG"
    assert [
        Path(f"a.{form}").read_bytes() == Path(f"b.{form}").read_bytes() for form in ("png", "svg")
    ] == [True] * 2
    assert not any(re.search(r"\}b$", part.tag) for part in ElementTree.parse("a.svg").iter())


def test_several_charts_need_a_name():
    assert "Choose one of: curve:P1, curve:P2" in refused(
        "check", hardpan.EXAMPLE_JOB, "-o", "a.svg"
    )
    assert "nothing to draw" in refused(
        "moisture", write("m.csv", "wet_g,dry_g\n2,1\n"), "-o", "a.svg"
    )


def judged(*sheets):
    peak = {"proctor_id": "P", "max_dry_density_pcf": 120, "optimum_water_pct": 10}
    test = {"zone": "a", "proctor_id": "P", "dry_density_pcf": 120, "water_content_pct": 9}
    zones = {"a": {"min_compaction_pct": 95, "water_range_pct": [-2, 2]}}
    sheets = [[test | row for row in rows] for rows in sheets]
    return hardpan.check_job(hardpan.job_from_records([peak], *sheets, settings={"zones": zones}))


def test_tests_with_their_own_oversize_share_one_window_in_percent():
    rock = {"oversize_gravity": 2.65, "oversize_water_pct": 2, "oversize_sieve_mm": 4.75}
    outcome = judged([{"test_id": f"T{p}", "oversize_pct": p} | rock for p in (0, 20)])
    drawn = lines("field:P", outcome)
    assert drawn["Accepted: a"][1:3] == [[-2, 95], [2, 95]]
    assert (drawn["Pass"], drawn["Fail"]) == ([[-1, 100]], [[0.6, 94.5]])  # 120 of 127.0, at 8.4 %.


def test_elevations_in_two_units_share_an_axis_and_what_is_left_out_is_counted():
    feet = [{"test_id": "A", "elevation_ft": 100}, {"test_id": "B"}]
    outcome = judged(feet, [{"test_id": "C", "elevation_m": 30.48}])
    assert lines("by-elevation", outcome)["Pass"] == [[100, 100], [100, 100]]
    assert charts_of(outcome)["by-elevation"].caption.startswith("Not drawn: 1 of 3")


def test_a_name_on_a_plan_hides_no_pin():
    Image.new("RGB", (800, 500), "white").save(picture := io.BytesIO(), "PNG")
    plan = SitePlan("Plan", picture.getvalue(), {"T05": (0.5, 0.5), "T06": (0.53, 0.48)})
    axes = Figure().subplots()
    plan_chart(plan, EXAMPLE.field).draw(axes)
    assert [name.xyann for name in axes.texts] == [(6, -6), (6, 6)]  # T05's is turned from T06.
    assert max(name.zorder for name in axes.texts) < min(pins.zorder for pins in axes.lines)
