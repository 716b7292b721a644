"""Nothing that a job was given may speak against a pass."""

import datetime
import re
from pathlib import Path

import pytest
from support import ROOT, as_json, codes, pcf, run, workbook, write

import hardpan
from hardpan import HardpanError, check_job, job_from_records
from hardpan.core.flag_codes import BY_SUBJECT, DECLARED
from hardpan.core.flags import flag

HELD = "undetermined"
ZONE = {"min_compaction_pct": 95}
PEAK = {"proctor_id": "P1", "standard": "D1557-12", "method": "A", "max_dry_density_pcf": 120,
        "optimum_water_pct": 12}  # fmt: skip
# 115.0 pcf at 11.3 %, which is 95.8 % of that Proctor.
TEST = {"test_id": "T1", "date": "2026-05-06", "zone": "road", "proctor_id": "P1", "gauge": "G1",
        "wet_density_pcf": 128, "moisture_pcf": 13}  # fmt: skip
TIN = {"sample_id": "S1", "tare_g": 50, "wet_plus_tare_g": 272, "dry_plus_tare_g": 250}  # 11.0 %
ROCK = {"oversize_gravity": 2.65, "oversize_water_pct": 2}
DAY = datetime.date(2026, 5, 6)


def counts(*later, prescale=16):
    days = [*((day, 2500) for day in range(1, 6)), *(later or [(6, 2500)])]
    return [
        {"gauge": "G1", "date": f"2026-05-{day:02}", "density_count": n, "moisture_count": 680,
         "prescale": prescale}
        for day, n in days
    ]  # fmt: skip


def checked(*tests, peak=None, tins=(), standard=(), calibrations=(), zone=ZONE, **settings):
    proctors = peak if isinstance(peak, list) else [PEAK | (peak or {})]
    rows = [TEST | test for test in tests or [{}]]
    settings = {"zones": {"road": zone}} | settings
    return check_job(
        job_from_records(
            rows, proctors, tins, standard, settings=settings, calibrations=calibrations
        )
    )


def judged(*tests, **others):
    return checked(*tests, **others).field[0]


def holds(test):
    return [own.code for own in test.holds]


def accept(name, code, **others):
    return [{"id": name, "code": code, "by": "The engineer", "reason": "Seen on site."} | others]


def test_no_code_is_declared_twice_or_raised_undeclared():
    assert len(DECLARED) == sum(map(len, BY_SUBJECT.values()))
    assert all(own.remedy for own in DECLARED.values() if own.effect == "hold")
    with pytest.raises(KeyError):
        flag("made-up", "Words.")
    source = "".join(path.read_text("utf-8") for path in ROOT.glob("src/**/*.py"))
    raised = re.findall(r'\b(?:flag|error)\(\s*"([a-z0-9-]+)"', source)
    raised += re.findall(r'HardpanError\([^()]*?(?:, |code=)"([a-z]+(?:-[a-z]+)+)"\s*\)', source)
    assert len(set(raised)) > 80
    assert set(raised) <= DECLARED.keys()


def test_sound_work_is_quiet_and_what_is_absent_is_said_once():
    result = checked({}, {"test_id": "T2"}, standard=counts(prescale=None)[3:])
    assert [(t.verdict, {own.severity for own in t.flags}) for t in result.field] == [
        ("pass", {"note"})
    ] * 2
    assert sum("history" in notice for notice in result.notices) == 1


@pytest.mark.parametrize(
    ("test", "others", "code"),
    [
        ({"lift_in": 8}, {"specification": {"max_lift_in": 6}}, "lift-too-thick"),
        # 119 pcf of solids at 2.80 leaves room for 19.9 pcf of water.
        ({"wet_density_pcf": 139.2, "moisture_pcf": 20.2}, {}, "beyond-saturation"),
        ({"moisture_pcf": 18, "wet_density_pcf": 137}, {"peak": {"specific_gravity": 2.65}},
         "beyond-saturation"),
        ({"wet_density_pcf": 136.2, "moisture_pcf": 10}, {}, "compaction-high"),
        ({"moisture_pcf": 0.13, "wet_density_pcf": 120}, {}, "water-content-low"),
        ({}, {"peak": {"layers": 3}}, "wrong-effort"),
        ({}, {"peak": {"standard": "ASTM D1557", "method": None, "blows": 10}}, "wrong-effort"),
        ({}, {"peak": {"effort": "Standard"}}, "wrong-effort"),
        ({}, {"specification": {"proctor_standard": "T 180"}}, "wrong-proctor-standard"),
        ({}, {"zone": ZONE | {"proctor_standard": "D698"}}, "wrong-proctor-standard"),
        ({}, {"peak": {"standard": None}, "specification": {"proctor_standard": "D1557"}},
         "wrong-proctor-standard"),
        ({}, {"specification": {"require": ["standard-counts"]}}, "gauge-not-standardized"),
        ({}, {"specification": {"require": ["calibration"]}}, "calibration-missing"),
        ({"equipment_overdue": "Gauge G1 was due"}, {}, "equipment-overdue"),
        ({"recess_depth_mm": 40}, {}, "recess-too-small"),
        ({"recess_depth_mm": 10, "recess_area_ratio": 1.5}, {}, "recess-too-small"),
        ({"trench_offset": 20}, {}, "trench-offset-not-applied"),
        ({}, {"standard": [{k: v for k, v in own.items() if k != "moisture_count"}
                           for own in counts()]}, "moisture-not-standardized"),
        ({}, {"standard": [*counts()[:-1], counts()[-1] | {"density_count_2": 2500}]},
         "standard-count-readings"),
        ({}, {"standard": counts((6, 2380))[-2:]}, "standard-count-far-off"),
        ({}, {"standard": counts((6, 2410), prescale=None)}, "gauge-not-standardized"),
        ({"gauge": None, "moisture_pcf": None, "water_content_pct": 11},
         {"gauges": {"G1": {"density_offset_pcf": -3}}}, "gauge-not-named"),
        ({}, {"gauges": {"Troxler": {"density_offset_pcf": -3}}}, "offset-not-applied"),
        ({}, {"materials": {"clay": {"k_factor": 10}}}, "offset-not-applied"),
        ({"material": "caly"}, {"materials": {"clay": {"k_factor": 10}}}, "material-unknown"),
        ({"date": None}, {"gauges": {"G1": {"offsets": [{"from": DAY, "density_factor": 0.98}]}}},
         "offset-not-applied"),
        ({}, {"peak": {"retained_19_mm_pct": 12}}, "oversize-not-corrected"),
        ({}, {"peak": {"method": None, "retained_no_4_pct": 20}}, "oversize-not-corrected"),
        ({}, {"peak": ROCK}, "oversize-not-corrected"),
        (ROCK, {}, "oversize-not-corrected"),
        ({}, {"peak": {"retained_no_4_pct": 20}}, "oversize-gravity-missing"),
        ({"oversize_pct": 30, "oversize_sieve_mm": 4.75}, {"peak": {"method": "C"}},
         "oversize-sieve-mismatch"),
        ({"wet_density_pcf": 140, "oversize_pct": 26} | ROCK, {}, "method-not-permitted"),
        ({"proctor_id": "P2", "max_dry_density_pcf": 118}, {}, "no-proctor"),
        ({"dry_density_pcf": 105}, {}, "fails-on-other-figure"),
        ({"water_content_pct": 13.1}, {}, "fails-on-other-figure"),
        ({"max_dry_density_pcf": 125}, {}, "fails-on-other-figure"),
        ({"compaction_pct": 93.1}, {}, "fails-on-other-figure"),
        ({"verdict": "fail"}, {}, "fails-on-other-figure"),
        ({"sample_id": "S1"}, {}, "sample-not-used"),
        ({"sample_id": "S1"}, {"tins": [TIN | {"date": "2026-05-05"}]}, "sample-other-day"),
        ({"sample_id": "S1", "location": "Sta 1+00"}, {"tins": [TIN | {"location": "Sta 4+00"}]},
         "sample-other-place"),
        ({"sample_id": "S1"}, {"tins": [TIN | {"dry_plus_tare_2_g": 249}]}, "mass-not-constant"),
        ({"sample_id": "S1"}, {"tins": [TIN, TIN | {"dry_plus_tare_g": None}]},
         "replicate-pending"),
        # The tins have 8 and 14 %. On 14 % the dry density is 112.3 pcf.
        ({"sample_id": "S1"},
         {"tins": [TIN | {"wet_plus_tare_g": grams} for grams in (266, 278)]},
         "fails-on-other-figure"),
        ({"sample_id": "S1"}, {"tins": [TIN | {"water_content_pct": 14.2}]},
         "fails-on-other-figure"),
        ({"sample_id": "S1", "moisture_pcf": 19}, {"tins": [TIN]}, "fails-on-other-figure"),
        ({"sample_id": "S1", "wet_density_pcf": 138},
         {"tins": [TIN | {"max_particle_mm": 4.75}], "peak": {"oversize_pct": 20} | ROCK},
         "sample-lacks-oversize"),
        ({"tare_g": 0, "wet_plus_tare_g": 333, "dry_plus_tare_g": 300, "balance_g": 0.1},
         {"moisture": {"sop_40": True}}, "balance-too-coarse"),
    ],
)  # fmt: skip
def test_what_speaks_against_a_pass_holds_it_until_it_is_accepted(test, others, code):
    held = judged(test, **others)
    assert (held.verdict, set(holds(held))) == (HELD, {code})
    result = checked(test, accepted=accept("T1", code), **others)
    assert (result.field[0].verdict, holds(result.field[0])) == ("pass", [])
    lifted = next(own for own in result.field[0].flags if own.acceptance)
    assert lifted.message.endswith("Accepted by The engineer: Seen on site.")
    assert "acceptance-not-used" not in [own.code for own in result.findings]


def test_a_failing_test_still_fails_and_a_held_retest_clears_nothing():
    first, again = checked(
        {"wet_density_pcf": 120, "lift_in": 9},
        {"test_id": "T2", "retest_of": "T1", "lift_in": 9},
        specification={"max_lift_in": 6},
    ).field
    assert (first.verdict, first.cleared_by, again.verdict) == ("fail", None, HELD)


def test_a_departure_is_reported_and_a_doubt_on_the_proctor_does_not_warn_on_its_tests():
    points = [
        {"proctor_id": "P1", "water_content_pct": w, "dry_density_pcf": dry}
        for w, dry in ((4, 112), (10, 118), (12, 120), (14, 116))
    ]
    result = checked({"sample_id": "S1"}, peak=points, tins=[TIN | {"oven_temp_c": 60}])
    said = {own.code: own.severity for own in result.field[0].flags}
    assert result.field[0].verdict == "pass"
    assert (said["oven-temperature"], said["wide-gap"]) == ("warning", "note")


def test_an_acceptance_on_a_proctor_serves_its_tests_and_no_other_code():
    both = {}, {"test_id": "T2"}
    result = checked(*both, peak={"layers": 3}, accepted=accept("P1", "wrong-effort"))
    assert (result.ok, holds(result.proctors[0])) == (True, [])
    result = checked(*both, peak={"layers": 3}, accepted=accept("T2", "wrong-effort"))
    assert [test.verdict for test in result.field] == [HELD, "pass"]


def test_an_acceptance_is_for_the_test_where_a_proctor_has_its_name():
    tests = [{"test_id": name, "proctor_id": "1"} for name in "12"]
    peak = {"proctor_id": "1", "layers": 3}
    result = checked(*tests, peak=peak, accepted=accept(1, "wrong-effort"))
    assert [test.verdict for test in result.field] == ["pass", HELD]
    assert checked(*tests, peak=peak, accepted=accept(1, "wrong-effort", kind="proctor")).ok


@pytest.mark.parametrize(
    ("name", "code", "words"),
    [
        ("T11", "lift-too-thick", "Did you mean 'T1'?"),
        ("T1", "lift-to-thick", "Did you mean 'lift-too-thick'?"),
        ("T1", "wrong-effort", "What holds T1 is no-zone"),
        ("T1", "no-zone", "cannot be accepted"),
    ],
)
def test_an_acceptance_that_lifts_nothing_is_reported(name, code, words):
    result = checked({"zone": None}, accepted=accept(name, code))
    (finding,) = result.findings
    assert (finding.code, result.field[0].verdict) == ("acceptance-not-used", HELD)
    assert words in finding.message


@pytest.mark.parametrize("key", ["by", "reason"])
def test_an_acceptance_needs_a_name_and_a_reason(key):
    with pytest.raises(HardpanError, match=f"accepted, number 1.*{key}"):
        checked(accepted=accept("T1", "lift-too-thick", **{key: " "}))


def test_a_gauge_stays_out_of_use_until_it_is_restarted_recalibrated_or_accepted():
    later = {"date": "2026-05-08"}
    days = counts((6, 2400), (6, 2410), (6, 2495), (8, 2500))
    assert holds(judged(later, standard=days)) == ["gauge-back-in-use"]
    assert checked(later, standard=[*days[:-1], days[-1] | {"restart": "yes"}]).ok
    assert checked(later, standard=days, accepted=accept("G1 2026-05-06", "gauge-back-in-use")).ok
    renewed = hardpan.Calibration(gauge="G1", date=datetime.date(2026, 5, 7))
    assert checked(later, standard=days, calibrations=[renewed]).ok


def test_an_old_calibration_holds_a_displayed_density():
    old = hardpan.Calibration(gauge="G1", date=datetime.date(2025, 5, 5))
    assert holds(judged(calibrations=[old])) == ["calibration-old"]
    assert checked(calibrations=[old], accepted=accept("G1", "calibration-old")).ok


def test_offsets_apply_from_their_dates():
    tests = [{"test_id": day, "date": f"2026-05-0{day}"} for day in (4, 6, 8)]
    dated = [{"from": DAY.replace(day=8)}, {"from": DAY, "density_offset_pcf": 3}]
    result = checked(*tests, gauges={"G1": {"density_offset_pcf": -1, "offsets": dated}})
    assert [test.dry_density for test in result.field] == [pcf(114), pcf(118), pcf(115)]
    clay = {"P1": {"offsets": [{"from": DAY, "moisture_offset_pcf": 1}]}}
    assert [t.dry_density for t in checked(*tests[:2], materials=clay).field] == [
        pcf(115),
        pcf(114),
    ]


def test_a_blank_gauge_or_material_does_not_drop_its_offset():
    test = judged({"gauge": None}, gauges={"G1": {"density_offset_pcf": -3}})
    assert (test.dry_density, test.verdict) == (pcf(112), "fail")
    clay = {"clay": {"moisture_offset_pcf": 2}}
    result = checked({}, {"test_id": "T2", "material": "clay"}, materials=clay)
    assert [test.verdict for test in result.field] == [HELD, "fail"]


def test_a_setting_that_no_row_takes_is_reported_with_the_nearest_name():
    result = checked(gauges={"G-1": {"density_offset_pcf": -3}}, zones={"road": ZONE, "rod": ZONE})
    assert [(own.code, "'G1'" in own.message) for own in result.findings] == [
        ("setting-not-used", True)
    ]
    assert "No test is in zone rod." in result.notices
    assert checked(gauges={"G2": {"density_offset_pcf": -3}}).ok


def test_rock_is_corrected_for_once_wherever_it_was_written():
    # 1 / (0.8 / 120 + 0.2 / (2.65 x 62.42)) = 126.97
    for test, peak in (({}, {"retained_no_4_pct": 20} | ROCK), ({"oversize_pct": 20}, ROCK)):
        assert judged(test, peak=peak).reference_dry_density == pcf(127)
    supplied = {"max_dry_density_pcf": None, "corrected_max_dry_density_pcf": 127}
    peak = supplied | ROCK | {"oversize_pct": 20}
    assert judged(peak=peak).reference_dry_density == pcf(127)
    on_the_row = supplied | ROCK | {"oversize_pct": 20, "proctor_id": None}
    assert judged(on_the_row).reference_dry_density == pcf(127)
    # Back to 120.0, then 1 / (0.9 / 120 + 0.1 / (2.65 x 62.42)) = 123.39
    assert judged({"oversize_pct": 10}, peak=peak).reference_dry_density == pcf("123.4")
    unknown = judged({"oversize_pct": 10, "wet_density_pcf": 138}, peak=supplied)
    assert holds(unknown) == ["oversize-not-corrected"]


def test_a_sample_split_on_another_sieve_does_not_set_the_correction():
    parts = [
        TIN | {"fraction": name, "oversize_pct": 6, "oversize_sieve_mm": 19}
        for name in ("finer", "oversize")
    ]
    peak = ROCK | {"oversize_pct": 20}
    test = judged({"sample_id": "S1", "wet_density_pcf": 136}, tins=parts, peak=peak)
    assert (test.reference_dry_density, holds(test)) == (pcf(127), ["oversize-sieve-mismatch"])


def test_two_tests_share_a_sample_only_at_one_place_on_one_day():
    def verdicts(place):
        shared = {"sample_id": "S1", "location": "A"}
        result = checked(shared, shared | {"test_id": "T2", "location": place}, tins=[TIN])
        return [test.verdict for test in result.field]

    assert (verdicts("A"), verdicts("B")) == (["pass"] * 2, [HELD] * 2)


@pytest.mark.parametrize(("wet", "is_said"), [(126.7, True), (128, False)])
def test_direct_heating_says_so_on_a_borderline_result(wet, is_said):
    tin = TIN | {"method": "direct-heat", "dry_plus_tare_2_g": 250}
    test = judged({"sample_id": "S1", "wet_density_pcf": wet}, tins=[tin])
    assert (test.verdict, "direct-heat-borderline" in codes(test)) == ("pass", is_said)


@pytest.mark.parametrize(
    ("place", "verdict"), [("Sta\xa01+00", "pass"), ("Sta  1+00", "pass"), ("Sta 2+00", HELD)]
)
def test_two_tins_are_of_one_sample_however_its_place_is_spaced(place, verdict):
    tins = [TIN | {"location": own} for own in ("Sta 1+00", place)]
    assert judged({"sample_id": "S1"}, tins=tins).verdict == verdict


def test_a_fit_under_a_measured_point_does_not_pass_what_that_point_fails():
    pairs = ((6, 110), (8, 114), (10, 121), (12, 116), (14, 111))
    points = [hardpan.Point(water_content_pct=w, dry_density=pcf(dry)) for w, dry in pairs]
    curve, zone = hardpan.proctor(points, fit="parabola"), hardpan.Zone(min_compaction_pct=95)
    found = [
        hardpan.field_test(hardpan.FieldReading(dry_density=pcf(dry)), curve, zone).verdict
        for dry in (113.5, 115)
    ]
    assert found == [HELD, "pass"]


def test_the_library_carries_a_measurements_holds_into_the_result():
    measured = hardpan.average_readings([(pcf(wet), pcf(13)) for wet in (124, 134)])
    given = measured.reading(), hardpan.known_peak(pcf(120)), hardpan.Zone(min_compaction_pct=95)
    assert holds(hardpan.field_test(*given)) == ["readings-scatter"]
    accepted = [hardpan.Acceptance(**accept("7", "readings-scatter")[0])]
    assert hardpan.field_test(*given, test_id="7", accepted=accepted).verdict == "pass"


def test_an_option_never_loosens_a_requirement():
    write("job/job.toml", "[zones.road]\nmin_compaction_pct = 90\nwater_range_pct = [-1, 1]\n")
    write("job/f.csv", "test_id,zone,dry_density_pcf,water_content_pct\n1,road,95,14\n")
    options = "--max-density", "100pcf", "--optimum", 12, "--water-range", -3, 3
    (test,) = as_json("field", "job/f.csv", "--job", "job", *options)["field"]
    assert test["water_verdict"] == "fail"


def test_an_acceptance_in_a_workbook_stands_in_every_format():
    row = TEST | {"lift_in": 8, "proctor_id": None, "max_dry_density_pcf": 120}
    settings = [
        ["[specification]"], ["max_lift_in", 6], ["[zones.road]"], ["min_compaction_pct", 95],
        ["[[gauges.G1.offsets]]"], ["from", "2026-05-06"], ["density_offset_pcf", 1],
        ["[[accepted]]"], *map(list, accept("T1", "lift-too-thick")[0].items()),
    ]  # fmt: skip
    workbook("job.xlsx", Settings=settings, Field=[list(row), list(row.values())])
    (test,) = as_json("check", "job.xlsx", status=0)["field"]
    assert (test["dry_density"], test["flags"][0]["accepted"]["by"]) == (116, "The engineer")
    for name in ("out.txt", "out.csv", "out.ags"):
        run("check", "job.xlsx", "-o", name)
        assert "Seen on site." in " ".join(Path(name).read_text("utf-8").split())
