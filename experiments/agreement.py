"""Whether our errors agree with a published cell.

The paper gives a mean and a standard deviation of 30 runs. Errors are heavy-tailed, so one run
can set both, and a test on the difference of means would let such a cell agree with anything
smaller. We test the logarithm of their ratio instead.
"""

import math

import numpy as np
from scipy import stats

PUBLISHED_RUNS = 30
FLOOR = 1e-8
LEVEL = 0.01
# The tables have three significant digits.
ROUNDING = 0.005


def means_agree(errors: np.ndarray, mean: float, std: float) -> bool:
    """A two-sided t-test on log(ours / published), with the delta method's standard error."""
    ours, theirs = max(errors.mean(), FLOOR), max(mean, FLOOR)
    standard_error = math.hypot(
        errors.std(ddof=1) / ours / math.sqrt(len(errors)), std / theirs / math.sqrt(PUBLISHED_RUNS)
    )
    allowed = stats.t.ppf(1 - LEVEL / 2, PUBLISHED_RUNS - 1) * standard_error + ROUNDING
    return abs(math.log(ours / theirs)) <= allowed


def same_magnitude(ours: float, published: float) -> bool:
    """Within a factor of ten, for cells that come without a standard deviation."""
    return abs(math.log10(max(ours, FLOOR) / max(published, FLOOR))) <= 1
