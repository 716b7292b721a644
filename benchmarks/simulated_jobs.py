"""Made-up jobs from a seed: honest ones, and ones with a fault planted in them.

An honest job is a road fill of one to three soils in two zones. Each zone's compaction averages
1.5 to 4 points over its limit and scatters by 1.2 to 2.2; water scatters by 0.8 to 1.4 points. The
gauge adds its own error, a fifth of the tests have an oven sample, and each failure is reworked
and retested until it passes. Nothing here uses Hardpan's own arithmetic.
"""

import datetime
import random
from dataclasses import dataclass, field, replace

WATER_PCF, KG_M3_PER_PCF = 62.4, 16.0185
START = datetime.date(2026, 5, 4)
LIMITS = {"fill": 90, "pavement": 95}
WATER_RANGE = 2.5
PER_LIFT = 3


@dataclass
class Soil:
    name: str
    maximum: float
    optimum: float
    gravity: float

    def saturating_water(self, dry):
        return 100 * (WATER_PCF / dry - 1 / self.gravity)


@dataclass
class Test:
    """`dry` and `water` are what the gauge shows; `oven` is what a sample would."""

    name: str
    day: datetime.date
    zone: str
    soil: Soil
    lift: int
    east: float
    north: float
    dry: float = 0
    water: float = 0
    oven: float | None = None
    retest_of: str = ""

    @property
    def compaction(self):
        wet = self.dry * (1 + self.water / 100)
        return 100 * wet / (1 + (self.oven or self.water) / 100) / self.soil.maximum

    def margin(self):
        """Negative for a failure."""
        offset = abs((self.oven or self.water) - self.soil.optimum)
        return min(self.compaction - LIMITS[self.zone], WATER_RANGE - offset)


@dataclass
class Job:
    chance: random.Random
    soils: list[Soil]
    is_metric: bool
    tests: list[Test] = field(default_factory=list)
    cleared_on: datetime.date = START - datetime.timedelta(days=10)
    seeded_on: datetime.date | None = START + datetime.timedelta(days=3650)
    more_volume: float = 1

    def firsts(self):
        return [test for test in self.tests if not test.retest_of]

    def measure(self, test, compaction, offset, *, has_oven=False):
        """The soil's true state, which cannot be past saturation, and then the gauge's error."""
        chance, soil = self.chance, test.soil
        water = soil.optimum + offset
        dry = min(soil.maximum * compaction / 100, WATER_PCF / (water / 92 + 1 / soil.gravity))
        wet = dry * (1 + water / 100) + chance.gauss(0, 0.35)
        test.water = water + chance.gauss(0, 0.4)
        test.dry = wet / (1 + test.water / 100)
        test.oven = water + chance.gauss(0, 0.3) if has_oven else None
        return test

    def retest(self, failure):
        chance = self.chance
        test = replace(
            failure,
            name=f"{failure.name}r",
            day=failure.day + datetime.timedelta(days=chance.choice((0, 0, 1))),
            east=failure.east + chance.gauss(0, 1.5),
            north=failure.north + chance.gauss(0, 1.5),
            retest_of=failure.name,
        )
        compaction = max(failure.compaction, LIMITS[test.zone] - 1) + chance.gauss(2, 1)
        return self.measure(test, compaction, chance.gauss(0, 0.9))

    def with_retests(self, test):
        # A test within rounding of its limit is retested too, so none is left failing.
        return [test, *(self.with_retests(self.retest(test)) if test.margin() < 0.15 else ())]

    def sheets(self):
        unit, scale, places = ("kg_m3", KG_M3_PER_PCF, 0) if self.is_metric else ("pcf", 1, 1)

        def density(pcf):
            return f"{pcf * scale:.{places}f}"

        proctors = [
            {"proctor_id": soil.name, "specific_gravity": soil.gravity}
            | {f"max_dry_density_{unit}": density(soil.maximum), "optimum_water_pct": soil.optimum}
            for soil in self.soils
        ]
        tests = [
            {"test_id": t.name, "date": t.day, "zone": t.zone, "proctor_id": t.soil.name}
            | {"lift_number": t.lift, "elevation_m": f"{100 + 0.15 * t.lift:.2f}", "gauge": "G1"}
            | {
                "easting_m": f"{t.east:.1f}",
                "northing_m": f"{t.north:.1f}",
                "retest_of": t.retest_of,
            }
            | {f"wet_density_{unit}": density(t.dry * (1 + t.water / 100))}
            | {f"moisture_{unit}": density(t.dry * t.water / 100), "sample_id": t.oven and t.name}
            for t in self.tests
        ]
        ovens = [
            {"sample_id": t.name, "wet_g": f"{200 + 2 * t.oven:.2f}", "dry_g": 200}
            for t in self.tests
            if t.oven
        ]
        return proctors, ovens, tests

    def settings(self):
        seeding = {"when": "after"} | ({"cleared_on": self.seeded_on} if self.seeded_on else {})
        placed = {
            zone: 400 * self.more_volume * sum(t.zone == zone for t in self.firsts())
            for zone in LIMITS
        }
        return {
            "zones": {
                zone: {"min_compaction_pct": least, "water_range_pct": [-WATER_RANGE, WATER_RANGE]}
                for zone, least in LIMITS.items()
            },
            "frequency": {
                zone: {
                    "tests_per_lift": PER_LIFT,
                    "volume_per_test": 500,
                    "volume_placed": placed[zone],
                }
                for zone in LIMITS
            },
            "hold_points": {"archaeology": {"cleared_on": self.cleared_on}, "seeding": seeding},
        }


def _soils(chance, count):
    soils = []
    for number, maximum in enumerate(chance.sample((104, 112, 121, 131), count), 1):
        soil = Soil(
            f"P{number}",
            round(maximum + chance.uniform(-1, 1), 1),
            0,
            round(chance.uniform(2.62, 2.76), 2),
        )
        soil.optimum = round(chance.uniform(0.72, 0.85) * soil.saturating_water(soil.maximum), 1)
        soils.append(soil)
    return soils


def honest(seed, size=60, *, soils=None, over=(1.5, 4), alter=lambda job, test: None):
    """`size` tests, retests included. `alter` changes a first test before it is judged."""
    chance = random.Random(seed)
    job = Job(chance, _soils(chance, soils or chance.randint(1, 3)), chance.random() < 0.5)
    work = {zone: (chance.uniform(*over), chance.uniform(1.2, 2.2)) for zone in LIMITS}
    wetness, scatter, lift = chance.uniform(-0.7, 0.7), chance.uniform(0.8, 1.4), 0
    while len(job.tests) < size:
        lift += 1
        zone = "fill" if len(job.tests) < 0.4 * size else "pavement"
        soil = job.soils[len(job.tests) * len(job.soils) // size]
        for _ in range(PER_LIFT):
            day = START + datetime.timedelta(days=lift * 20 // max(size // PER_LIFT, 20))
            test = Test(
                f"T{len(job.tests) + 1}",
                day,
                zone,
                soil,
                lift,
                chance.uniform(0, 200),
                chance.uniform(0, 12),
            )
            compaction = LIMITS[zone] + chance.gauss(*work[zone])
            job.measure(
                test, compaction, chance.gauss(wetness, scatter), has_oven=chance.random() < 0.2
            )
            alter(job, test)
            job.tests += job.with_retests(test)
    return job


def _fail(job, test, by):
    job.tests = [own for own in job.tests if not own.name.startswith(f"{test.name}r")]
    return job.measure(test, LIMITS[test.zone] - by, 0)


def _failure_and_retest(job):
    failure = _fail(job, job.chance.choice([t for t in job.firsts() if t.zone == "pavement"]), 3)
    job.tests.append(job.measure(job.retest(failure), LIMITS["pavement"] + 3, 0))
    return failure, job.tests[-1]


def uncleared_failure(seed):
    """One test, 2 to 5 points under its limit, is never retested."""
    job = honest(seed)
    return job, [_fail(job, job.chance.choice(job.firsts()), job.chance.uniform(2, 5))]


def retest_changed_proctor(seed):
    """A retest, still too loose, is put on a curve 5 to 8 % lower or in the easier zone."""
    job = honest(seed)
    failure, retest = _failure_and_retest(job)
    job.measure(retest, LIMITS["pavement"] - 2.5, 0)
    if job.chance.random() < 0.5:
        retest.zone = "fill"
    else:
        maximum = round(failure.soil.maximum * job.chance.uniform(0.92, 0.95), 1)
        job.soils.append(replace(failure.soil, name="P9", maximum=maximum))
        retest.soil = job.soils[-1]
    return job, [retest]


def retest_elsewhere(seed):
    """A retest is 20 to 100 m from its failure, or dated 1 to 5 days before it."""
    job = honest(seed)
    failure, retest = _failure_and_retest(job)
    if job.chance.random() < 0.5:
        retest.east += job.chance.uniform(20, 100)
    else:
        retest.day = failure.day - datetime.timedelta(days=job.chance.randint(1, 5))
    return job, [retest]


def above_zero_air_voids(seed):
    """One reading has 103 to 120 % of the water that would saturate it."""
    job = honest(seed)
    test = job.chance.choice(job.firsts())
    test.water, test.oven = (
        test.soil.saturating_water(test.dry) * job.chance.uniform(1.03, 1.2),
        None,
    )
    return job, [test]


def suspect_proctor(seed):
    """One soil's tests, about half the job, are judged on a neighbouring curve, 6 to 12 % lower."""
    job = honest(seed, soils=2, over=(2.5, 4))
    true = job.soils[1]
    maximum = round(true.maximum * job.chance.uniform(0.88, 0.94), 1)
    job.soils.append(
        replace(
            true,
            name="P9",
            maximum=maximum,
            optimum=round(true.optimum + job.chance.uniform(0, 2), 1),
        )
    )
    moved = [test for test in job.tests if test.soil is true]
    for test in moved:
        test.soil = job.soils[-1]
    return job, moved


def repeated_readings(seed):
    """Three to six tests in a row carry one reading, or three to five repeat an earlier stretch."""
    job = honest(seed)
    tests = sorted((t for t in job.tests if t.soil is job.soils[0]), key=lambda test: test.day)
    if job.chance.random() < 0.5:
        count = job.chance.randint(3, 6)
        start = job.chance.randrange(len(tests) - count)
        pairs = [(tests[start], copy) for copy in tests[start : start + count]]
    else:
        count = job.chance.randint(3, 5)
        pairs = list(zip(tests[:count], tests[-count:], strict=True))
    for source, copy in pairs:
        copy.dry, copy.water = source.dry, source.water
    return job, [copy for _, copy in pairs]


def clustered_at_limit(seed, over=(0.3, 1.3)):
    """Marginal work, 0.3 to 1.3 points over its limit on average, whose low readings are all
    written as 0 to 0.6 over it."""

    def nudge(job, test):
        if (short := LIMITS[test.zone] - test.compaction) > -0.05:
            test.dry *= 1 + (short + job.chance.uniform(0.05, 0.6)) / test.compaction

    job = honest(seed, over=over, alter=nudge)
    return job, job.firsts()


def gauge_bias(seed, bias=(1, 2.5)):
    """The gauge's water is out by 1 to 2.5 points, either way."""
    error = random.Random(-seed).choice((-1, 1)) * random.Random(seed + 0.5).uniform(*bias)
    job = honest(seed)
    for test in job.tests:
        wet, test.water = test.dry * (1 + test.water / 100), test.water + error
        test.dry = wet / (1 + test.water / 100)
    return job, [test for test in job.tests if test.oven]


def too_few_tests(seed):
    """A lift loses one to three of its tests, or 1.5 to 3 times the volume was placed."""
    job = honest(seed)
    if job.chance.random() < 0.5:
        job.more_volume = job.chance.uniform(1.5, 3)
    else:
        lost = [t.name for t in job.firsts() if t.lift == 3][: job.chance.randint(1, PER_LIFT)]
        job.tests = [test for test in job.tests if test.name.rstrip("r") not in lost]
    return job, []


def hold_point(seed):
    """The clearance comes 2 to 10 days after the work began, or the seeding is still open."""
    job = honest(seed)
    if job.chance.random() < 0.5:
        job.cleared_on = START + datetime.timedelta(days=job.chance.randint(2, 10))
    else:
        job.seeded_on = None
    return job, []


# Each gives a job, and the tests of which its finding must name at least one.
FAULTS = {
    plant.__name__.replace("_", "-"): plant
    for plant in (
        *(uncleared_failure, retest_changed_proctor, retest_elsewhere, above_zero_air_voids),
        *(suspect_proctor, repeated_readings, clustered_at_limit, gauge_bias, too_few_tests),
        hold_point,
    )
}
