import datetime
from math import exp

import pytest
from support import codes, pcf

from hardpan import (
    Calibration,
    DensityCurve,
    HardpanError,
    MoistureLine,
    check_job,
    job_from_records,
)

ZONES = {"zones": {"road": {"min_compaction_pct": 95}}}
PEAK = [{"proctor_id": "P1", "max_dry_density_pcf": 125, "optimum_water_pct": 10}]
GAUGE = Calibration(
    gauge="G1",
    date=datetime.date(2026, 1, 12),
    density=[DensityCurve(depth_mm=150, a=10, b=0.016, c=0, units="pcf")],
    moisture=MoistureLine(e=0, f=0.02, units="pcf"),
)
TEST = {"test_id": "T1", "date": "2026-05-05", "zone": "road", "proctor_id": "P1", "gauge": "G1"}
SHOWN = TEST | {"wet_density_pcf": 132, "moisture_pcf": 12}
COUNTED = TEST | {
    "probe_depth_in": 6,
    "density_count": 25000 * exp(-0.016 * 132),
    "moisture_count": 120,
}


def counts(*today):
    days = [*((day, 2500) for day in range(1, 5)), *((5, count) for count in today)]
    return [
        {
            "gauge": "G1",
            "date": f"2026-05-0{day}",
            "density_count": n,
            "moisture_count": 500,
            "prescale": 16,
        }
        for day, n in days
    ]


def checked(*tests, standard=(), calibrations=(GAUGE,), moisture=(), **settings):
    job = job_from_records(
        tests, PEAK, standard, moisture, settings=ZONES | settings, calibrations=calibrations
    )
    return check_job(job)


@pytest.mark.parametrize(
    ("today", "change", "verdict", "flagged"),
    [
        ([2500], {}, "pass", []),
        ([2600, 2500], {}, "pass", []),
        ([], {}, "undetermined", ["gauge-not-standardized"]),
        ([2600], {}, "undetermined", ["gauge-not-standardized"]),
        ([2600, 2600], {}, "undetermined", ["gauge-not-standardized"]),
        (["25OO"], {}, "undetermined", ["gauge-not-standardized"]),
        ([2600, 2600, 2500], {}, "undetermined", ["gauge-back-in-use"]),
        ([2500, 2600], {}, "undetermined", ["standard-count-missed"]),
        ([2500, 2600, 2600], {}, "undetermined", ["gauge-not-standardized"]),
        ([], {"date": "2026-05-02"}, "pass", ["standard-history-short"]),
        ([], {"wet_density_pcf": 110}, "fail", ["gauge-not-standardized"]),
        ([2500], {"gauge": "G2"}, "undetermined", ["gauge-not-standardized"]),
        ([2500], {"gauge": None}, "undetermined", ["gauge-not-standardized"]),
        ([2500], {"date": None}, "undetermined", ["gauge-not-standardized"]),
        ([], {"method": "Sand cone"}, "pass", []),
        (
            [],
            {"gauge": None, "moisture_pcf": None, "water_content_pct": 10},
            "undetermined",
            ["gauge-not-named"],
        ),
    ],
)
def test_a_test_rests_on_its_gauges_check_that_day(today, change, verdict, flagged):
    (test,) = checked(SHOWN | change, standard=counts(*today)).field
    assert (test.verdict, codes(test)) == (verdict, flagged)
    assert test.compaction_pct is not None


def test_a_job_with_no_standard_counts_gets_one_note():
    result = checked(SHOWN, SHOWN | {"test_id": "T2"})
    assert (result.ok, len(result.notices), result.field[0].flags) == (True, 1, ())


def test_counts_take_the_days_standard_count():
    (test,) = checked(COUNTED, standard=counts(2500)).field
    assert (test.dry_density, test.verdict, test.flags) == (pcf(120), "pass", ())
    (unchecked,) = checked(COUNTED, standard=counts()).field
    assert (unchecked.dry_density, codes(unchecked)) == (None, ["gauge-not-standardized"])
    own = COUNTED | {"density_standard_count": 2500, "moisture_standard_count": 500}
    assert checked(own).field[0].dry_density == pcf(120)


def test_counts_need_a_calibration_and_take_the_one_in_force():
    (test,) = checked(COUNTED, standard=counts(2500), calibrations=()).field
    assert "counts need a calibration" in test.flags[0].message

    def wrong(date):
        return Calibration(
            gauge="G1",
            date=date,
            density=[DensityCurve(depth_mm=150, a=9, b=0.016, c=0, units="pcf")],
        )

    others = wrong(datetime.date(2025, 1, 1)), wrong(datetime.date(2026, 6, 1))
    (test,) = checked(COUNTED, standard=counts(2500), calibrations=(*others, GAUGE)).field
    assert (test.dry_density, test.flags) == (pcf(120), ())


def test_readings_of_one_test_are_averaged():
    first, second = (
        SHOWN | {"reading": n, "wet_density_pcf": wet} for n, wet in ((1, 131), (2, 133))
    )
    (test,) = checked(first, second).field
    assert (test.dry_density, test.measurement.wet_density_spread, test.flags) == (
        pcf(120),
        pcf(2),
        (),
    )
    assert codes(checked(first, first).field[0]) == ["duplicate-id"]
    assert codes(checked(first, second | {"zone": "verge"}).field[0]) == ["conflicting-values"]
    (bad,) = checked(first, second | {"wet_density_pcf": 1330}).field
    assert "row 3, column wet_density_pcf" in bad.flags[0].message


CLAY = {"materials": {"P1": {"moisture_offset_pcf": -1}}}


@pytest.mark.parametrize(
    ("row", "dry"),
    [
        (SHOWN, 121),
        (COUNTED, 121),
        (SHOWN | {"moisture_pcf": None, "water_content_pct": 10}, 121),
        (SHOWN | {"offsets_applied": "yes"}, 120),
        (COUNTED | {"offsets_applied": "yes"}, 121),
        (SHOWN | {"sample_id": "S1"}, 110),
        (SHOWN | {"material": "other"}, 120),
    ],
)
def test_a_materials_offset_is_applied_once(row, dry):
    oven = [{"sample_id": "S1", "wet_g": 120, "dry_g": 100}]
    (test,) = checked(row, standard=counts(2500), moisture=oven, **CLAY).field
    assert (test.dry_density, test.wet_density) == (pcf(dry), pcf(132))
    if dry == 121:
        assert test.measurement.unadjusted_water_pct == 10
        assert test.explain().count("Moisture, adjusted") == 1


def test_a_gauges_density_adjustment():
    (test,) = checked(SHOWN, gauges={"G1": {"density_offset_kg_m3": -32.04}}).field
    assert (test.dry_density, test.measurement.unadjusted_wet_density) == (pcf(118), pcf(132))


@pytest.mark.parametrize(
    ("trench", "maker"),
    [
        ({"trench_moisture_count": 520}, "cpn"),
        ({"trench_offset": 20}, "troxler"),
        ({"trench_offset": -20}, "cpn"),
    ],
)
def test_each_makers_trench_offset(trench, maker):
    (test,) = checked(COUNTED | trench, standard=counts(2500), gauges={"G1": {"make": maker}}).field
    assert test.dry_density == pcf(122)


def test_a_trench_offsets_sign_is_never_guessed():
    (test,) = checked(COUNTED | {"trench_offset": 20}, standard=counts(2500)).field
    assert "opposite signs" in test.flags[0].message
    assert codes(checked(SHOWN | {"trench_offset": 20}).field[0]) == ["trench-offset-not-applied"]


def test_site_conditions_reach_the_test():
    (test,) = checked(SHOWN | {"probe_depth_in": 8, "lift_in": 6, "other_source_m": 5}).field
    assert codes(test) == ["probe-deeper-than-lift", "other-source-near"]


@pytest.mark.parametrize(
    "readings",
    [
        {
            "sand_before_lb": 15,
            "sand_after_lb": 6.5,
            "cone_sand_lb": 3.5,
            "sand_density_pcf": 100,
            "excavated_lb": 6.6,
        },
        {"balloon_initial_ft3": 0.01, "balloon_final_ft3": 0.06, "excavated_lb": 6.6},
        {
            "drive_cylinder_volume_ft3": 0.05,
            "drive_cylinder_lb": 1,
            "wet_plus_drive_cylinder_lb": 7.6,
        },
    ],
)
def test_reference_methods_are_field_tests_and_need_no_standard_count(readings):
    # 6.6 lb in 0.05 ft3 is 132 pcf.
    (test,) = checked(TEST | readings | {"water_content_pct": 10}, standard=counts()).field
    assert (test.dry_density, test.verdict, test.flags) == (pcf(120), "pass", ())


def test_direct_heating_takes_its_site_correction_and_shows_both():
    def heated(**change):
        masses = {"wet_g": 225, "dry_g": 200, "dry_2_g": 200}
        row = {"sample_id": "S1", "date": "2026-05-05", "method": "direct-heat", "material": "clay"}
        clay = {
            "direct_heat_correction_pct": -0.5,
            "direct_heat_recheck_by": datetime.date(2026, 5, 5),
        }
        return checked(
            SHOWN | {"sample_id": "S1"}, moisture=[row | masses | change], materials={"clay": clay}
        )

    (result,) = heated().moisture
    assert (result.water_content_pct, result.uncorrected_water_pct, result.flags) == (12, 12.5, ())
    assert heated().field[0].water_content_pct == 12
    assert heated(method="oven").moisture[0].water_content_pct == 12.5
    assert codes(heated(date="2026-05-06").field[0]) == ["site-correction-overdue"]
    assert codes(heated(material="cley").moisture[0]) == ["material-unknown"]


@pytest.mark.parametrize(
    ("settings", "words"),
    [
        ({"materials": {"a": {"moisture_offset_pcf": 1, "k_factor": 5}}}, "Give one"),
        ({"materials": {"a": {"moisture_offset": 1}}}, "give its unit"),
        ({"materials": {"a": {"moisture_offset_pcf": -25}}}, "too large"),
        ({"standardization": {"rule": "percents"}}, "Did you mean 'percent'"),
    ],
)
def test_bad_settings(settings, words):
    with pytest.raises(HardpanError, match=words):
        job_from_records(settings=settings)


def test_equal_repeats_have_no_spread():
    (test,) = checked(COUNTED | {"moisture_count_2": 120}, standard=counts(2500)).field
    assert (test.verdict, test.measurement.moisture_spread) == ("pass", pcf(0))


def test_nothing_on_a_row_is_passed_over():
    days = counts(2500)
    assert codes(checked(COUNTED | {"wet_density_pcf": 115}, standard=days).field[0]) == [
        "sheet-result-differs",
        "fails-on-other-figure",
    ]
    mixed = checked(COUNTED | {"reading": 1}, SHOWN | {"reading": 2}, standard=days)
    assert codes(mixed.field[0]) == ["missing-value"]
    sand = {"sand_before_g": 7000, "sand_after_g": 3000, "sand_used_g": 3900, "cone_sand_g": 1600}
    cone = TEST | sand | {"sand_density_pcf": 95, "excavated_g": 3300, "water_content_pct": 10}
    assert codes(checked(cone).field[0]) == ["conflicting-values"]
    assert checked(SHOWN, standard=counts(2500, "27OO")).field[0].verdict == "undetermined"


def test_a_moisture_content_before_its_offset_is_no_rival_figure():
    """129.5 pcf at 12.6 % holds 14.5 pcf of water. Less 1, that is 116.0 pcf at 11.6 %."""
    head = {"test_id": "T1", "zone": "road", "proctor_id": "P1", "method": "nuclear"}
    job = job_from_records(
        [head | {"wet_density_pcf": "129.5", "water_content_pct": "12.6"}],
        [{"proctor_id": "P1", "max_dry_density_pcf": 120, "optimum_water_pct": 10}],
        settings=CLAY | {"zones": {"road": {"min_compaction_pct": 95, "water_range_pct": [-2, 2]}}},
    )
    (test,) = check_job(job).field
    assert (test.verdict, str(test.water_content_pct)) == ("pass", "11.6")
    assert "sheet-result-differs" not in codes(test)
