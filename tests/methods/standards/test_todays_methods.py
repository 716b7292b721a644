"""The editions that laboratories run today, as a job names them."""

import runpy
from decimal import Decimal

import pytest
from support import as_json, codes, run, write

from hardpan import check_job, job_from_records
from hardpan.methods import standards

PEAK = {"proctor_id": "P1", "max_dry_density_pcf": 120, "optimum_water_pct": 12}
TEST = {"test_id": "T1", "zone": "a", "proctor_id": "P1", "wet_density_pcf": 128,
        "water_content_pct": 11}  # fmt: skip


def checked(*sheets, zone=None, **settings):
    zones = {"a": zone or {"min_compaction_pct": 95}}
    return check_job(job_from_records(*sheets, settings={"zones": zones} | settings))


def count(date, density, moisture=680, **more):
    return {
        "gauge": "G1",
        "date": date,
        "density_count": density,
        "moisture_count": moisture,
    } | more


def test_an_edition_is_one_new_file(monkeypatch):
    source = (
        "from hardpan.methods.standards.d698_12 import D698\n"
        "class Next(D698):\n    name, also_called, layers = 'X1-30', (), 4\n"
        "    designation = 'X1'\n"
    )
    monkeypatch.setattr(standards.edition, "EVERY", every := list(standards._every()))
    monkeypatch.setattr(standards, "_every", lambda: every)
    runpy.run_path(write("x1_30.py", source))
    (curve,) = checked([PEAK | {"standard": "X1-30", "method": "a", "layers": 3}]).proctors
    assert (curve.procedure.sieve_mm, "wrong-effort" in codes(curve)) == (Decimal("4.75"), True)


@pytest.mark.parametrize(("density", "result"), [(2419, "pass"), (2418, "fail"), (2467, "pass")])
def test_decay_judges_a_first_day(density, result):
    # A year leaves 2500 x 2^(-1/30) = 2442.9, and 1 % either side is 2418.5 to 2467.4.
    rows = [count("2025-05-04", 2500, at_calibration="yes"), count("2026-05-04", density)]
    for settings in ({"standardization": {"rule": "decay"}}, {"methods": {"field": "ASTM D6938"}}):
        first = checked(rows, **settings).standard_counts[1]
        assert (first.verdict, first.rule, first.density_mean) == (
            result,
            "decay",
            Decimal("2442.9"),
        )


def test_with_no_count_at_calibration_the_first_stands_for_it():
    rows = [count("2025-05-04", 2500), count("2026-05-04", 2500)]
    judged = checked(rows, standardization={"rule": "decay"}).standard_counts
    assert [own.verdict for own in judged] == ["undetermined", "fail"]


def test_d6938_judges_counts_by_percents_with_equality_included():
    rows = [count(f"2026-05-0{day}", 2500, prescale=64) for day in (1, 2, 3, 4)]
    rows.append(count("2026-05-05", 2525))
    assert checked(rows).standard_counts[-1].verdict == "fail"  # 2 x sqrt(2500 / 64) is 12.5.
    assert checked(rows, methods={"field": "ASTM D6938-23"}).standard_counts[-1].verdict == "pass"


@pytest.mark.parametrize(
    ("second", "more", "rules", "result"),
    [
        ("130.0", {}, {}, "pass"),
        ("130.1", {}, {}, "undetermined"),
        ("131.0", {"gauge_turned": "yes"}, {}, "pass"),
        ("130.1", {}, {"readings_within_pcf": 2.5}, "pass"),
    ],
)
def test_t_310_pairs_its_readings(second, more, rules, result):
    first = TEST | {"gauge": "G1", "reading": 1} | more
    rows = [first, first | {"reading": 2, "wet_density_pcf": second}]
    job = checked([PEAK], rows, methods={"field": "AASHTO T 310"}, specification=rules)
    assert job.field[0].verdict == result


def test_annex_a1_takes_the_rocks_moisture_as_two_percent_and_corrects_for_over_five():
    rock = PEAK | {"oversize_pct": 20, "oversize_sieve_mm": 19, "oversize_gravity": 2.65}
    methods = {"proctor": "AASHTO T 180-22"}
    (curve,) = checked([rock], methods=methods).proctors
    # 100 / (80 / 120 + 20 / (2.65 x 62.4)) = 126.97, and 0.8 x 12 + 0.2 x 2 = 10.
    assert (curve.corrected_max_dry_density.value, curve.corrected_optimum_water_pct) == (127, 10)
    assert checked([rock]).proctors[0].corrected_optimum_water_pct is None
    five = [rock | {"oversize_pct": 5}]
    assert checked(five, methods=methods).proctors[0].corrected_max_dry_density is None
    assert checked(five).proctors[0].corrected_max_dry_density.value == Decimal("121.7")


def test_the_rocks_gravity_is_assumed_only_where_the_specification_says():
    rock = PEAK | {"oversize_pct": 20, "oversize_sieve_mm": 19, "oversize_water_pct": 2}
    assert checked([rock], [TEST]).field[0].verdict == "undetermined"
    (test,) = checked([rock], [TEST], specification={"assumed_oversize_gravity": 2.6}).field
    assert test.reference_dry_density.value == Decimal("126.6")  # 100 / (80 / 120 + 20 / 162.29)
    assert "oversize-assumed" in codes(test)


def test_a_large_sieve_is_ordinary_where_the_method_has_it():
    rock = PEAK | {"oversize_pct": 10, "oversize_sieve_mm": 37.5, "oversize_gravity": 2.65}
    unusual = "oversize-sieve-unusual"
    assert unusual in codes(checked([rock]).proctors[0])
    assert unusual not in codes(checked([rock | {"standard": "AS 1289.5.2.1"}]).proctors[0])


@pytest.mark.parametrize(
    ("named", "row", "water", "flag"),
    [
        ("ASTM D2216-19", {}, "12.4", None),
        ("ASTM D2216-19 Method A", {}, "12", None),
        ("ASTM D2216-19", {"method": "A"}, "12", None),
        ("ASTM D2216-19", {"method": "B", "max_particle_mm": 9.5}, "12.4", "specimen-too-small"),
        ("AASHTO T 265", {"max_particle_mm": 12.5}, "12.4", None),
        ("AASHTO T 265", {"max_particle_mm": 25}, "12.4", "specimen-too-small"),
        ("ASTM D4643", {}, "12.4", "constant-mass-not-shown"),
    ],
)
def test_moisture_methods(named, row, water, flag):
    tin = {"tare_g": 0, "wet_plus_tare_g": 337.2, "dry_plus_tare_g": 300} | row
    (result,) = checked([tin], methods={"moisture": named}).moisture
    assert (str(result.water_content_pct), codes(result)) == (water, [flag] * bool(flag))


def test_bs_1377_reports_two_places_and_two_figures():
    pairs = [(10.6, 1.804), (12.6, 1.874), (14.6, 1.804), (16.6, 1.7)]
    rows = [{"proctor_id": "P", "water_content_pct": w, "dry_density_Mg_m3": d} for w, d in pairs]
    (curve,) = checked(rows, methods={"proctor": "BS 1377-4:1990"}).proctors
    assert (str(curve.max_dry_density), str(curve.optimum_water_pct)) == ("1.87 Mg/m3", "13")


def test_the_published_report_to_the_nearest_half():
    """A Californian laboratory's D1557 method B, 2018."""
    head = {"proctor_id": "P1", "mold_volume_ft3": 0.0332, "mold_g": 1830, "oversize_pct": 9.4,
            "oversize_sieve_mm": 9.5, "oversize_gravity": 2.7, "oversize_water_pct": 1}  # fmt: skip
    keys = ("wet_plus_mold_g", "tare_g", "wet_plus_tare_g", "dry_plus_tare_g")
    masses = [(3821, 39.6, 601.7, 577.9), (3992, 38.4, 511, 479.3), (3986, 39.2, 492.5, 452.2)]
    rows = [head | dict(zip(keys, own, strict=True)) for own in masses]
    job = checked(rows, [TEST], proctor={"report_to": 0.5})
    (curve,), (test,) = job.proctors, job.field
    assert [str(own.dry_density.value) for own in curve.points] == ["126.6", "133.9", "130.4"]
    assert (curve.max_dry_density.value, curve.optimum_water_pct) == (134, Decimal("7.5"))
    assert (curve.corrected_max_dry_density.value, curve.corrected_optimum_water_pct) == (
        Decimal("136.5"),
        7,
    )
    assert (test.reference_dry_density.value, test.reference_optimum_pct) == (Decimal("136.5"), 7)


@pytest.mark.parametrize(("most", "result"), [("11.2", "pass"), ("11.1", "fail")])
def test_air_voids(most, result):
    # 115.3 pcf at 11 %: 100 (1 - 115.3 / 62.4 x (1 / 2.7 + 0.11)) = 11.24.
    zone = {"max_air_voids_pct": most}
    (test,) = checked([PEAK | {"specific_gravity": 2.7}], [TEST], zone=zone).field
    assert (test.air_voids_pct, test.verdict) == (Decimal("11.2"), result)


def test_air_voids_are_never_judged_on_a_guessed_gravity():
    (test,) = checked([PEAK], [TEST], zone={"max_air_voids_pct": 15}).field
    assert (test.air_voids_pct, test.verdict, codes(test)) == (
        None,
        "undetermined",
        ["no-air-voids"],
    )


@pytest.mark.parametrize(("water", "result"), [(10.2, "pass"), (10.1, "fail"), (13.9, "fail")])
def test_moisture_ratio(water, result):
    zone = {"min_compaction_pct": 90, "moisture_ratio_pct": [85, 115]}
    (test,) = checked([PEAK], [TEST | {"water_content_pct": water}], zone=zone).field
    assert (test.moisture_ratio_pct, test.verdict) == (
        round(Decimal(str(water)) / Decimal("0.12"), 1),
        result,
    )


def test_json_keeps_the_edition_and_gains_the_name_as_typed():
    write(
        "job/p.csv",
        "proctor_id,standard,max_dry_density_pcf,source\nA,d698,120,\nB,,121,\nC,,9e1,X\n",
    )
    write("job/job.toml", '[methods]\nproctor = "ASTM D1557-12(2021)"\n')
    found = [(p["standard"], p["standard_as_typed"]) for p in as_json("check", "job")["proctors"]]
    assert found == [("D698-12", "d698"), ("D1557-12", "ASTM D1557-12(2021)"), (None, None)]


@pytest.mark.parametrize(
    ("practice", "unit"),
    [("astm", "pcf"), ("aashto", "pcf"), ("as", "t/m3"), ("bs", "Mg/m3"), ("205", "pcf")],
)
@pytest.mark.parametrize("name", ["job", "job.xlsx"])
def test_a_new_job_of_each_practice_is_read(practice, unit, name):
    assert run("new", name, "--practice", practice).exit_code == 0
    result = run("check", name, "--format", "json")
    assert (result.exit_code, "Not used" in result.stderr) == (0, False)
    assert as_json("check", name)["project"]["units"] == unit


def test_chainage_offset_and_rl_are_places():
    sheet = "Test,Chainage (m),Offset (m),RL (m),wet_density_t_m3,water_content_pct\n"
    sheet += "1,1250,3.5 L,52.1,2.1,12\n"
    (test,) = as_json("field", write("f.csv", sheet), "--max-density", "1.9", "--units", "t/m3")[
        "field"
    ]
    keys = ("location", "chainage", "offset", "elevation", "dry_density", "density_unit")
    assert [test[key] for key in keys] == ["1250", 1250, "3.5 L", 52.1, 1.875, "t/m3"]


def test_three_places_of_tonnes_are_never_thousands():
    """2.145 t/m³ at 10 % is 1.950 t/m³ dry."""
    sheet = write("f.csv", "test_id;wet_density_t_m3;water_content_pct\nT1;2,145;10\n")
    (test,) = as_json("field", sheet, "--max-density", "2", "--units", "t/m3")["field"]
    assert test["dry_density"] == 1.95
