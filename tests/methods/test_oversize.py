from decimal import Decimal
from fractions import Fraction

import pytest
from hypothesis import given
from hypothesis import strategies as st
from support import codes, pcf

from hardpan import (
    Density,
    HardpanError,
    Oversize,
    Specification,
    correct_to_finer,
    correct_to_total,
    oversize_percent,
)


def rock(share=20, **others):
    usual = {"oversize_sieve_mm": 4.75, "oversize_gravity": 2.65, "oversize_water_pct": 2}
    return Oversize(oversize_pct=share, **usual | others)


def tenths(low, high):
    return st.integers(low * 10, high * 10).map(lambda count: Decimal(count) / 10)


def test_both_directions_keep_the_uncorrected_values():
    total = correct_to_total(pcf(120), 12, rock())
    assert (total.corrected_dry_density, total.corrected_water_content_pct) == (pcf(127), 10)
    assert (total.dry_density, total.water_content_pct) == (pcf(120), 12)
    finer = correct_to_finer(pcf(125), 9.5, rock())
    assert (finer.corrected_dry_density, finer.corrected_water_content_pct) == (
        pcf("117.8"),
        Decimal("11.4"),
    )


@given(tenths(95, 135), tenths(5, 25), tenths(5, 40))
def test_there_and_back_within_rounding(density, water, share):
    total = correct_to_total(pcf(density), water, rock(share))
    back = correct_to_finer(
        total.corrected_dry_density, total.corrected_water_content_pct, rock(share)
    )
    assert abs(back.corrected_dry_density.value - density) <= Decimal("0.1")
    assert abs(back.corrected_water_content_pct - water) <= Decimal("0.1")


@given(tenths(95, 135), tenths(5, 40))
def test_agrees_with_adding_the_fractions_volumes(density, share):
    coarse = Fraction(share) / 100
    volume = (1 - coarse) / Fraction(density) + coarse / (Fraction("2.65") * Fraction("62.42"))
    total = correct_to_total(pcf(density), None, rock(share)).corrected_dry_density
    assert Fraction(total.value) == round(1 / volume, 1)


@pytest.mark.parametrize(
    ("share", "sieve", "flagged"),
    [
        (40, 4.75, []),
        (40.1, 4.75, ["oversize-past-limit"]),
        (30, 19, []),
        (30.1, 19, ["oversize-past-limit"]),
        (30, None, []),
        (30.1, None, ["oversize-past-limit"]),
        (20, 37.5, ["oversize-sieve-unusual"]),
        (5, 4.75, []),
        (4.9, 4.75, ["oversize-not-applied"]),
    ],
)
def test_limits(share, sieve, flagged):
    result = correct_to_total(pcf(120), 12, rock(share, oversize_sieve_mm=sieve))
    assert codes(result) == flagged
    assert (result.corrected_dry_density is None) == (share < 5)


def test_a_specification_may_move_the_limits():
    strict = Specification(min_oversize_pct=0, max_oversize_pct=20)
    assert correct_to_total(pcf(120), 12, rock(2), strict).corrected_dry_density == pcf("120.7")
    assert correct_to_total(pcf(120), 12, rock(20), strict).within_limit
    assert not correct_to_total(pcf(120), 12, rock(20.1), strict).within_limit


@pytest.mark.parametrize(
    ("change", "code"),
    [
        ({"oversize_gravity": None}, "oversize-gravity-missing"),
        ({"oversize_water_pct": None}, "oversize-water-missing"),
        ({"oversize_degrades": True}, "oversize-degrades"),
    ],
)
def test_nothing_is_assumed_of_the_rock(change, code):
    assert codes(correct_to_total(pcf(120), 12, rock(**change))) == [code]


def test_percent_from_moist_masses_with_either_water_content():
    masses = {"finer_wet_g": 8960, "oversize_wet_g": 2040, "oversize_water_pct": 2}
    assert oversize_percent(**masses, finer_water_pct=12) == 20
    assert oversize_percent(**masses, total_water_pct=10) == 20


def test_kilonewtons_use_the_standards_own_weight_of_water():
    # 1 / (0.8 / 18.86 + 0.2 / (2.65 x 9.802)) = 19.953
    total = correct_to_total(Density(18.86, "kN/m3"), 12, rock())
    assert str(total.corrected_dry_density) == "19.96 kN/m3"


def test_rock_that_holds_more_water_than_the_whole_is_refused():
    with pytest.raises(HardpanError, match="more water than the whole"):
        correct_to_finer(pcf(125), 1, rock(30, oversize_water_pct=5))
