"""Seeded projects, gauges and readings, with many of the readings on a limit or on a tie."""

import datetime
from decimal import Decimal

import hardpan
from hardpan.web.models import Equipment, Lab, Project, Record
from hardpan.web.store import field_tests, saving
from hardpan.web.store.calculation.dependencies import key_of
from hardpan.web.store.record_layouts import headers_in
from hardpan.web.store.writing import RefusedError

# Each unit's size in Mg/m3, and the decimal places that a gauge shows in it.
UNITS = {
    "pcf": (62.428, 1),
    "kg/m3": (1000, 0),
    "Mg/m3": (1, 3),
    "t/m3": (1, 3),
    "kN/m3": (9.8066, 2),
}
METHODS = [
    *({}, {}, {"standard": "D1557-12", "method": "A"}, {"standard": "D698-12", "method": "C"}),
    *({"standard": "D1557-78", "method": "D"}, {"standard": "D1557-78", "method": "A"}),
    *(
        {"standard": "T 180", "method": "D"},
        {"standard": "BS 1377-2"},
        {"standard": "AS 1289.5.1.1"},
    ),
]


class Site:
    def __init__(self, random, number):
        self.random, self.unit = random, random.choice(["pcf", "pcf", "kg/m3", *UNITS])
        Lab.objects.update(count_rule=random.choice(["statistical", "percent", "decay"]))
        self.project = Project(name=f"Site {number}", units=self.unit)
        self.today = self.project.today()
        self.project.specification = self._specification()
        self.project.store(None)
        self.peaks = dict(filter(None, map(self._proctor, ("P1", "P2", "P3", "P4"))))
        self.gauges = [self._gauge(f"{name}{number}") for name in ("Troxler ", "Humboldt ")]

    def maybe(self, chance, **values):
        return values if self.random.random() < chance else {}

    def header(self, pattern):
        return headers_in(pattern, self.unit)[0]

    def density(self, mg_m3, finer=0):
        per, places = UNITS[self.unit]
        return f"{mg_m3 * per:.{places + finer}f}"

    def day(self, back):
        return str(self.today - datetime.timedelta(back))

    def _offsets(self, name, other, *others):
        def one():
            by_mass = {self.header(name + "_{d}"): self.density(self.random.uniform(-0.03, 0.03))}
            return self.random.choice([by_mass, by_mass, {other: self.random.choice(others)}])

        dated = [{"from": self.day(self.random.randint(0, 1))} | one()]
        return one() | self.maybe(0.4, offsets=dated)

    def _specification(self):
        pick, maybe = self.random.choice, self.maybe
        rules = {"basis": pick(["total", "total", "finer"]), "ties": pick(["half-even", "half-up"])}
        rules |= maybe(0.5, round_to=pick(["1", "0.5", "0.01"])) | maybe(0.5, max_lift_in="8")
        rules |= maybe(0.2, max_oversize_pct="22.5") | maybe(0.2, min_oversize_pct="10")
        rules |= maybe(0.3, assumed_oversize_gravity="2.6") | maybe(0.05, require=["calibration"])
        zones = {
            "road": {"min_compaction_pct": "95", "water_range_pct": ["-2", "2"]},
            "fill": {"min_compaction_pct": "92.5"} | maybe(0.3, proctor_standard="D1557"),
            "core": {"min_compaction_pct": "95", "max_air_voids_pct": "8", "max_lift_mm": "150"},
            "clay": {"min_compaction_pct": "98", "moisture_ratio_pct": ["85", "115"]},
        }
        soils = {
            name: self._offsets("moisture_offset", "k_factor", "-12", "8.5")
            for name in ("P1", "gypsum")[: pick([1, 1, 2])]
        }
        return {"specification": rules, "zones": zones} | maybe(0.35, materials=soils)

    def _proctor(self, name):
        random, maybe = self.random, self.maybe
        peak = random.choice([2.0, 120 / 62.428, 125 / 62.428, random.uniform(1.6, 2.1)])
        optimum = round(random.uniform(0.55, 0.8) * 100 * (1 / peak - 1 / 2.7), 1)
        head = {"proctor_id": name} | random.choice(METHODS) | maybe(0.7, specific_gravity="2.70")
        if random.random() < 0.5:
            head |= {"oversize_pct": random.choice(["3", "5", "10", "12.4", "18", "20", "33"])}
            head |= maybe(0.9, oversize_gravity="2.65") | maybe(0.8, oversize_water_pct="1.5")
            head |= maybe(0.2, oversize_sieve_mm="4.75") | maybe(0.03, oversize_degrades="yes")
        stated = {self.header("max_dry_density_{d}"): self.density(peak)}
        stated["optimum_water_pct"], rows = str(optimum), []
        if (way := random.random()) < 0.25:
            head |= stated if way < 0.1 else {}
            rows = [
                {
                    "water_content_pct": f"{optimum + off:.1f}",
                    self.header("dry_density_{d}"): self.density(peak - 0.02 - off**2 / 150),
                }
                for off in (-3.4, -1.6, 0.2, 1.8, 3.3)
            ]
        elif way < 0.35:
            head |= {f"corrected_{header}": text for header, text in stated.items()}
        else:
            head |= stated
        try:
            record = Record(project=self.project, kind="proctor", name=name, head=head, rows=rows)
            saving.save(record, None)
        except RefusedError:
            return None
        return name, (peak, optimum, float(head.get("oversize_pct", 0)))

    def _gauge(self, name):
        random = self.random
        details = self.maybe(0.7, prescale="16")
        details |= self.maybe(0.4, **self._offsets("density_offset", "density_factor", "1.01"))
        gauge = Equipment(kind="gauge", name=name, key=key_of(name), details=details)
        gauge.store(None)
        if random.random() < 0.4:
            day = self.day(random.choice([30, 30, 30, 365, 366]))
            text = (hardpan.EXAMPLE_JOB / "G1.toml").read_text()
            dated = next(line for line in text.splitlines() if line.startswith("date"))
            head = {"date": day, "text": text.replace(dated, f"date = {day}")}
            saving.save(
                Record(equipment=gauge, kind="saved-calibration", name=name, head=head), None
            )
        if random.random() < 0.2:
            field_tests.add_count(
                gauge, self.count(gauge, 200, 0) | {"at_calibration": "yes"}, None
            )
        for back in range(random.choice([0, 2, 3, 6, 6, 6]), 0, -1):
            field_tests.add_count(gauge, self.count(gauge, back + 1, 0.03), None)
        return gauge

    def count(self, gauge, back, wild):
        """About 2500 and 625, whose limits by the statistical rule are whole numbers."""
        pick = self.random.choice
        is_wild = self.random.random() < wild
        density = pick([-60, -26, -25, 25, 26, 60, 0, 0] if is_wild else [0, 0, 0, 0, -4, 4])
        moisture = pick([-13, -12, 12, 13, 30, 0, 0, 0] if is_wild else [0, 0, 0, 1])
        counts = {"density_count": str(2500 + density), "moisture_count": str(625 + moisture)}
        return {"gauge": gauge.name, "date": self.day(back)} | counts

    def test(self):
        random, maybe, pick = self.random, self.maybe, self.random.choice
        proctor = pick(list(self.peaks))
        peak, optimum, rock = self.peaks[proctor]
        own = maybe(
            0.25,
            oversize_pct=pick(
                [
                    "0",
                    "0.2",
                    "4.9",
                    "5",
                    "10",
                    "17.3",
                    "20",
                    "22.5",
                    "25",
                    "25.1",
                    "30",
                    "30.1",
                    "40",
                ]
            ),
        )
        own |= maybe(0.7 * bool(own), oversize_gravity=pick(["2.65", "2.715", "2.5", "1.9"]))
        own |= maybe(0.6 * bool(own), oversize_water_pct=pick(["2", "0.8", "0"]))
        rock = float(own.get("oversize_pct", rock)) / 100
        ratio = pick(
            [0.925, 0.95, 0.95, 0.98, 1.05, random.uniform(0.9, 1.03), random.uniform(0.96, 1)]
        )
        dry = (ratio + pick([0, 0, -0.0005, 0.0005, -0.005])) / ((1 - rock) / peak + rock / 2.65)
        off = pick(
            [-2, 2, -2.05, 2.05, 0.15 * optimum, 0, random.uniform(-3, 3), random.uniform(-1, 1)]
        )
        water = (
            pick([0.9, 0.95, 1, 19])
            if random.random() < 0.02
            else optimum * (1 - rock) + 1.5 * rock + off
        )
        finer = int(self.unit in ("pcf", "kg/m3") and random.random() < 0.4)
        if random.random() < 0.5:  # The difference has one digit more, so a tenth are ties.
            moisture = self.density(dry * water / 100, finer)
            own[self.header("moisture_{d}")] = moisture
            wet = str(Decimal(self.density(dry, finer)) + Decimal(moisture))
        else:
            own["water_content_pct"] = f"{water:.{pick([1, 1, 2])}f}"
            wet = self.density(dry * (1 + water / 100))
        lifts, depths = (
            (("6", "8", "8.1", "5.9"), ("0", "1", "6", "12"))
            if self.unit == "pcf"
            else (("150", "151", "203.2", "204"), ("0", "25", "150", "300"))
        )
        own |= maybe(0.15, **{self.header("lift_{l}"): pick(lifts)})
        own |= maybe(0.3, **{self.header("probe_depth_{l}"): pick(depths)})
        own |= maybe(0.05, material=pick(["gypsum", "P1", "shale"])) | maybe(
            0.05, offsets_applied=pick(["yes", "no"])
        )
        own |= maybe(0.005, contains="gypsum") | maybe(0.005, sample_id="B1")
        return own | {
            **{"test_id": "T", "location": "Sta 1", "date": self.day(pick([0, 0, 0, 1]))},
            **{"zone": pick(["road", "road", "fill", "core", "clay"]), "proctor_id": proctor},
            "gauge": pick(self.gauges).name,
            self.header("wet_density_{d}"): wet.replace(".", ",") if random.random() < 0.1 else wet,
        }
