"""Results that do not fit their soil: its specific gravity, its Proctor, or its oven samples."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from decimal import Decimal
from statistics import fmean

from hardpan.core.errors import HardpanError
from hardpan.core.numbers import mean, percent, plain
from hardpan.job.audit.survey import Seen, Survey, finding, grouped, named
from hardpan.job.check import Finding
from hardpan.job.from_rows import has_masses
from hardpan.job.lookup import Lookup, loosely
from hardpan.job.settings import MaterialSettings
from hardpan.methods import chances
from hardpan.methods.acceptance import FieldTest
from hardpan.methods.calibration_fits import moisture_of
from hardpan.methods.gauge_comparisons import (
    LEAST_COMPARISONS,
    MoisturePair,
    check_gauge_moisture,
    gauge_water_pct,
)
from hardpan.methods.gauge_readings import adjust_reading, average_readings
from hardpan.methods.oversize import finer_density, finer_water
from hardpan.methods.proctor import Proctor
from hardpan.methods.saturation import saturating_water_pct

_MOST_TRIED, _MOST_OFFERED = 100, 3
_PLAIN_BIAS = 3  # Times the least bias. With every pair on one side, this needs no statistics.


def _water_and_room(test: FieldTest, gravity: Decimal) -> tuple[Decimal, Decimal] | None:
    """Its water content, and the most that its voids hold. The gravity is the finer fraction's."""
    dry, water, rock = test.dry_density, test.water_content_pct, test.oversize
    if dry is None or water is None:
        return None
    is_replaced = test.reference and test.reference.procedure.replaces_oversize
    if rock and rock.oversize_pct and rock.oversize_gravity and not is_replaced:
        try:
            dry = finer_density(dry, rock.oversize_gravity, rock.oversize_pct)[0]
            if rock.oversize_water_pct is not None:
                water = finer_water(water, rock.oversize_water_pct, rock.oversize_pct)[0]
        except HardpanError:
            return None
    return water, saturating_water_pct(dry, gravity)


def above_zero_air_voids(survey: Survey) -> Iterator[Finding]:
    most = survey.limits.most_saturation_pct / 100
    for name, tests in survey.by_proctor.items():
        curve = tests[0].test.reference
        is_known = curve and curve.procedure.specific_gravity is not None
        gravity = (is_known and curve and curve.specific_gravity) or survey.limits.unknown_gravity
        over = [
            (seen, *pair)
            for seen in tests
            if (pair := _water_and_room(seen.test, gravity)) and pair[0] > most * pair[1]
        ]
        if over:
            worst, water, room = max(over, key=lambda found: found[1] - found[2])
            whose = f"{name}'s" if is_known else "even a high"
            yield finding(
                name,
                (seen for seen, *_ in over),
                f"{named([seen for seen, *_ in over])}: more water than the voids can hold, at "
                f"{whose} "
                f"specific gravity of {plain(gravity, 3)}.",
                f"{worst.id}, at {worst.test.dry_density}, has {percent(water)} % of water"
                f"{' in its finer fraction' * bool(worst.test.oversize)}; "
                f"{percent(max(room, Decimal(0)))} % would saturate it.",
                "Check the readings, the gauge's moisture against an oven, and the specific "
                "gravity.",
            )


def _ways_off(survey: Survey, seen: Seen, compaction: Decimal, offset: Decimal | None) -> list[str]:
    limits, zone = survey.limits, seen.test.zone
    least = (zone and zone.min_compaction_pct) or 0
    ways = (
        compaction > limits.high_compaction_pct,
        compaction < least - limits.low_by_pct,
        offset is not None and abs(offset) > limits.off_optimum_pct,
    )
    return [way for way, holds in zip(("high", "low", "water"), ways, strict=True) if holds]


def _fit_on(survey: Survey, tests: Sequence[Seen], curve: Proctor) -> tuple[int, Decimal]:
    """How many of the tests would lie on this curve, and their mean compaction by it."""
    maximum = curve.corrected_max_dry_density or curve.max_dry_density
    optimum = curve.corrected_optimum_water_pct or curve.optimum_water_pct
    fitting, percents = 0, []
    for seen in tests:
        dry, water = seen.test.dry_density, seen.test.water_content_pct
        assert dry and maximum
        percents.append(100 * dry.value / maximum.to(dry.unit).value)
        offset = None if water is None or optimum is None else water - optimum
        fitting += not _ways_off(survey, seen, percents[-1], offset)
    return fitting, percent(mean(percents))


def _better_curves(survey: Survey, tests: Sequence[Seen]) -> str:
    tried, own = tests[:_MOST_TRIED], tests[0].test.reference
    others = [c for c in survey.proctors if c.is_usable and own and c.id != own.id]
    fits = [(*_fit_on(survey, tried, curve), curve.id) for curve in others]
    better = sorted(
        (fit for fit in fits if 2 * fit[0] > len(tried)),
        key=lambda fit: (-fit[0], abs(fit[1] - 97)),
    )
    said = [
        f"{name} ({count} of {len(tried)}, at a mean of {average} %)"
        for count, average, name in better
    ]
    if not said:
        return "No other curve of the job fits them better."
    return f"Curves that fit them better: {', '.join(said[:_MOST_OFFERED])}."


def suspect_proctors(survey: Survey) -> Iterator[Finding]:
    limits = survey.limits
    words = {
        "high": f"over {plain(limits.high_compaction_pct)} %",
        "low": f"more than {plain(limits.low_by_pct)} points under the requirement",
        "water": f"more than {plain(limits.off_optimum_pct)} points from optimum",
    }
    for name, tests in survey.by_proctor.items():
        judged = (
            (s, s.test.compaction_pct or Decimal(0), s.test.water_from_optimum_pct) for s in tests
        )
        off = {
            seen: ways
            for seen, found, offset in judged
            if (ways := _ways_off(survey, seen, found, offset))
        }
        if len(off) >= limits.suspect_tests and 100 * len(off) >= limits.suspect_share_pct * len(
            tests
        ):
            counts = {way: sum(way in ways for ways in off.values()) for way in words}
            tally = ", ".join(f"{count:,} {words[way]}" for way, count in counts.items() if count)
            average = percent(mean([seen.test.compaction_pct or Decimal(0) for seen in off]))
            yield finding(
                name,
                off,
                f"{len(off):,} of the {len(tests):,} tests on {name} are far off its curve, at a "
                f"mean of {average} %: "
                f"{tally} ({named(list(off))}).",
                _better_curves(survey, list(off)),
                "Check that this is the soil of that Proctor, and its oversize; or run a new "
                "curve.",
            )


@dataclass(frozen=True)
class _Paired:
    pair: MoisturePair
    difference: float  # The gauge's excess over the oven, after any offset that the job has.
    has_offset: bool


def _paired(seen: Seen, material: MaterialSettings) -> _Paired | None:
    test, reading, row = seen.test, seen.test.reading, seen.test.source
    if not (reading and row and test.wet_density) or reading.sample_water_pct is None:
        return None
    if reading.moisture:
        gauge = gauge_water_pct(reading.moisture, test.wet_density)
    elif (
        reading.water_content_pct
        and not has_masses(row)
        and not (test.measurement and test.measurement.volume_cm3)
    ):
        gauge = reading.water_content_pct
    else:
        return None
    pair = MoisturePair(
        gauge_water_pct=round(gauge, 9),
        oven_water_pct=round(reading.sample_water_pct, 9),
        wet_density=test.wet_density,
    )
    is_keyed_in = bool(row.values.get("offsets_applied"))
    if material.corrects_gauge and not is_keyed_in:
        raw = average_readings([(test.wet_density, moisture_of(test.wet_density, gauge))])
        adjusted = adjust_reading(
            raw, moisture_offset=material.moisture_offset, k_factor=material.k_factor
        )
        gauge = gauge_water_pct(adjusted.moisture, test.wet_density) if adjusted.moisture else gauge
    return _Paired(
        pair, float(gauge - reading.sample_water_pct), is_keyed_in or material.corrects_gauge
    )


def _bias(
    survey: Survey, subject: str, pairs: dict[Seen, _Paired], chance: float
) -> Finding | None:
    differences, least = (
        [own.difference for own in pairs.values()],
        float(survey.limits.gauge_bias_pct),
    )
    if len(pairs) < LEAST_COMPARISONS or abs(average := fmean(differences)) < least:
        return None
    agreeing = sum(difference * average > 0 for difference in differences)
    is_plain = agreeing == len(pairs) and abs(average) >= _PLAIN_BIAS * least
    if not is_plain and chances.mean_is_zero(differences) > chance:
        return None
    check = check_gauge_moisture([own.pair for own in pairs.values()])
    is_keyed_in = any(
        seen.test.source and seen.test.source.values.get("offsets_applied") for seen in pairs
    )
    beside = ", in place of the present one" * any(own.has_offset for own in pairs.values())
    return finding(
        subject,
        pairs,
        f"{subject} reads {'wetter' if average > 0 else 'drier'} than the oven in {agreeing} of "
        f"{len(pairs)} pairs, "
        f"by {abs(average):.1f} points on average, with a deviation of "
        f"{chances.deviation(differences):.1f} ({named(list(pairs))}).",
        f"Consider a moisture offset of {check.moisture_offset}, or a K factor of {check.k_factor}"
        f"{', on top of what is keyed into the gauge' if is_keyed_in else beside}.",
        "Check it as D3017-88 A1.3 says: the tests with no oven sample rest on the gauge's water.",
    )


def gauge_bias(survey: Survey) -> Iterator[Finding]:
    materials, pairs = Lookup(survey.settings.materials), {}
    for seen in (own for own in survey.tests if own.test.water_source == "sample"):
        try:
            if found := _paired(seen, materials.get(_soil(seen)) or MaterialSettings()):
                pairs[seen] = found
        except HardpanError:
            continue  # The gauge's water had no part in this test's result, and is impossible.
    for tests in grouped(pairs, lambda seen: loosely(seen.text("gauge"))).values():
        gauge = f"Gauge {tests[0].text('gauge')}" if tests[0].text("gauge") else "The gauge"
        soils = grouped(tests, lambda seen: loosely(_soil(seen))).values()
        chance = survey.chance / (len(soils) + (len(soils) > 1))
        subjects = ((f"{gauge} on {_soil(own[0])}".removesuffix(" on "), own) for own in soils)
        found_each = [
            f
            for name, own in subjects
            if (f := _bias(survey, name, {s: pairs[s] for s in own}, chance))
        ]
        # An offset belongs to one soil, so soils are pooled only if none shows it alone.
        pooled = (
            None
            if found_each or len(soils) == 1
            else _bias(survey, gauge, {s: pairs[s] for s in tests}, chance)
        )
        yield from filter(None, (*found_each, pooled))


def _soil(seen: Seen) -> str:
    return seen.text("material") or seen.text("proctor_id")
