import random

import pytest
from scipy import special, stats

from hardpan.methods.statistics.beta import incomplete_beta
from hardpan.methods.statistics.chances import mean_is_zero


@pytest.mark.parametrize("count", [3, 4, 5, 6, 9, 30, 201, 5_000, 200_000])
def test_a_lots_beta_is_scipys(count):
    chance, a = random.Random(count), count / 2 - 1
    for x in (0, 0.5, 1, *(chance.gauss(0.5, count**-0.5) for _ in range(60))):
        expected = special.betainc(a, a, min(max(x, 0), 1))
        assert incomplete_beta(a, a, x) == pytest.approx(expected, rel=1e-14 * (10 + count), abs=0)


@pytest.mark.parametrize("count", [2, 3, 4, 7, 40, 3_000])
def test_students_test_is_scipys(count):
    chance = random.Random(count)
    for shift in (0, 0.1, 1, 2, 3, 8):
        values = [chance.gauss(shift / count**0.5, 1) for _ in range(count)]
        expected = stats.ttest_1samp(values, 0).pvalue
        assert mean_is_zero(values) == pytest.approx(expected, rel=1e-9, abs=0)
