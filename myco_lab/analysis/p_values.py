"""The tests' p-values and critical values.

scipy.stats has them all, and the tests compare with it. But it takes 0.6 s to import and a
millisecond a call, and a report makes thousands of calls.
"""

import math
from functools import cache
from itertools import accumulate

import numpy as np
from scipy import special

from myco_lab.core.arrays import Floats

_MAX_EXACT = 50


def t_critical(alpha: float, freedom: float) -> float:
    """Two-sided."""
    return float(-special.stdtrit(freedom, alpha / 2))


def t_test(statistic: float, freedom: float) -> float:
    return float(2 * special.stdtr(freedom, -abs(statistic)))


def signed_rank_test(differences: Floats) -> tuple[float, float]:
    """Wilcoxon's two-sided p-value and the rank-biserial correlation. No difference may be 0."""
    if not len(differences):
        return 1.0, 0.0
    ranks, has_ties = _ranks(np.abs(differences))
    above, total = ranks[differences > 0].sum(), ranks.sum()
    if has_ties or len(ranks) > _MAX_EXACT:
        p = _normal_test(above - total / 2, np.square(ranks).sum() / 4)
    else:
        p = min(1.0, 2 * _signed_rank_law(len(ranks))[round(min(above, total - above))])
    return p, 2 * above / total - 1


def rank_sum_test(own: Floats, other: Floats) -> tuple[float, float]:
    """Mann and Whitney's two-sided p-value and the rank-biserial correlation."""
    m, n = len(own), len(other)
    ranks, has_ties = _ranks(np.concatenate([own, other]))
    above = ranks[:m].sum() - m * (m + 1) / 2
    if has_ties or max(m, n) > _MAX_EXACT:
        p = _normal_test(above - m * n / 2, m * n * ranks.var() / (m + n - 1))
    else:
        p = min(1.0, 2 * _rank_sum_law(m, n)[round(min(above, m * n - above))])
    return p, 2 * above / (m * n) - 1


def friedman_test(ranks: Floats) -> tuple[float, float]:
    """The statistic, corrected for ties, and its p-value, from ranks as (variants, functions)."""
    centred = ranks - ranks.mean()
    if not centred.any():
        return 0.0, 1.0
    statistic = (len(ranks) - 1) * np.square(centred.sum(axis=1)).sum() / np.square(centred).sum()
    return statistic, float(special.chdtrc(len(ranks) - 1, statistic))


def range_critical(alpha: float, count: int) -> float:
    """The range of `count` standard normal numbers exceeds this with a chance of alpha."""
    least, step = np.linspace(-9, 9, 361, retstep=True)
    weights = count * step * np.exp(-np.square(least) / 2) / math.sqrt(2 * math.pi)
    low, high = 0.0, 16.0
    while high - low > 1e-10:
        middle = (low + high) / 2
        within = weights @ (special.ndtr(least + middle) - special.ndtr(least)) ** (count - 1)
        low, high = (middle, high) if within < 1 - alpha else (low, middle)
    return high


def _ranks(numbers: Floats) -> tuple[Floats, bool]:
    ordered = np.sort(numbers)
    first, after = ordered.searchsorted(numbers, "left"), ordered.searchsorted(numbers, "right")
    return (first + after + 1) / 2, bool((after - first > 1).any())


def _normal_test(excess: float, variance: float) -> float:
    """With a continuity correction."""
    return math.erfc((abs(excess) - 0.5) / math.sqrt(2 * variance)) if abs(excess) > 0.5 else 1.0


@cache
def _signed_rank_law(n: int) -> list[float]:
    """The chance of at most each sum of ranks, from the coefficients of ∏(1 + qⁱ)."""
    ways = [1] + [0] * (n * (n + 1) // 2)
    for rank in range(1, n + 1):
        ways[rank:] = [one + other for one, other in zip(ways[rank:], ways, strict=False)]
    return [total / 2**n for total in accumulate(ways)]


@cache
def _rank_sum_law(m: int, n: int) -> list[float]:
    """The chance of at most each U, from the coefficients of ∏(1 − qⁿ⁺ⁱ) / (1 − qⁱ)."""
    ways = [1] + [0] * (m * n // 2)
    for i in range(1, m + 1):
        ways[n + i :] = [one - other for one, other in zip(ways[n + i :], ways, strict=False)]
        for u in range(i, len(ways)):
            ways[u] += ways[u - i]
    orders = math.comb(m + n, m)
    return [total / orders for total in accumulate(ways)]
