"""Our p-values and critical values are scipy's."""

import numpy as np
import pytest
from scipy import stats

from myco_lab.analysis import p_values


@pytest.mark.parametrize("size", [1, 5, 30, 50, 51, 120])
@pytest.mark.parametrize("decimals", [0, 12], ids=["ties", "no ties"])
def test_rank_tests(size, decimals):
    rng = np.random.default_rng(size)
    for shift in (0, 1, 3, 50):
        own, other = (rng.normal(m, 3, n).round(decimals) for m, n in [(shift, size), (0, 45)])
        is_exact = size <= 50 and len({*own, *other}) == size + 45
        expected = stats.mannwhitneyu(own, other, method="exact" if is_exact else "asymptotic")
        assert p_values.rank_sum_test(own, other)[0] == pytest.approx(expected.pvalue, 1e-6, 0)

        differences = np.where(own == 0, 1, own)
        is_exact = size <= 50 and len({*np.abs(differences)}) == size
        method = "exact" if is_exact else "asymptotic"
        expected = stats.wilcoxon(differences, method=method, correction=True)
        assert p_values.signed_rank_test(differences)[0] == pytest.approx(expected.pvalue, 1e-6, 0)


def test_friedmans_test_with_ties():
    table = np.random.default_rng(0).integers(3, size=(4, 9))
    expected = stats.friedmanchisquare(*table)
    assert p_values.friedman_test(stats.rankdata(table, axis=0)) == pytest.approx(tuple(expected))


@pytest.mark.parametrize("count", [3, 32, 1024])
def test_the_critical_range(count):
    expected = stats.studentized_range.isf(0.05, count, np.inf)
    assert p_values.range_critical(0.05, count) == pytest.approx(expected)
