"""Keeps the digits that an imported file lacks from deciding a comparison."""

import math
from collections.abc import Iterable, Sequence
from typing import NamedTuple

import numpy as np

from myco_lab.core.arrays import Floats

_MOST = 12
# A file of round numbers looks coarser than anyone prints.
_FEWEST_DIGITS = 3


class Precision(NamedTuple):
    """How numbers were printed: to so many significant digits, or so many decimals."""

    digits: float = math.inf
    decimals: float = math.inf

    def round(self, errors: Floats) -> Floats:
        """Positive errors as such a file would have them. Other numbers stay as they are."""
        with np.errstate(all="ignore"):
            scale = 10 ** np.minimum(self.decimals, self.digits - 1 - np.floor(np.log10(errors)))
            scaled = errors * scale
            return np.where((errors > 0) & (scaled < 1e16), np.rint(scaled) / scale, errors)


EXACT = Precision()
# Errors are rounded to the tolerance, so that runs stuck in one local optimum tie.
TO_TOLERANCE = Precision(decimals=8)


def coarsest(precisions: Iterable[Precision]) -> Precision:
    return Precision(*map(min, zip(*precisions, strict=True)))


def printed_precision(errors: Floats) -> Precision:
    """Of the two ways to print, the one that leaves the fewest trailing zeros in these errors."""
    errors = errors[np.isfinite(errors) & (errors > 0)]

    def fits(precision: Precision) -> bool:
        return np.allclose(precision.round(errors), errors, rtol=1e-14, atol=0)

    digits = next((n for n in range(_FEWEST_DIGITS, _MOST + 1) if fits(Precision(n))), math.inf)
    decimals = next((n for n in range(_MOST + 1) if fits(Precision(decimals=n))), math.inf)
    if not len(errors) or digits == decimals == math.inf:
        return EXACT
    mean_digits = decimals + 1 + np.floor(np.log10(errors)).mean()
    is_fixed = _FEWEST_DIGITS <= mean_digits < digits
    return Precision(decimals=decimals) if is_fixed else Precision(digits)


def count_beaten(rows: Floats, precisions: Sequence[Precision]) -> Floats:
    """For each number, how many of all are higher. A tie counts half, that with itself too.

    Each row has its precision, and two numbers are compared at the coarser of theirs.
    """
    groups = {one: [one == other for other in precisions] for one in precisions}
    beaten = np.zeros(rows.shape)
    for one, own in groups.items():
        for other, theirs in groups.items():
            shared = coarsest([one, other])
            numbers = shared.round(rows[own])
            rivals = np.sort(shared.round(rows[theirs]), axis=None)
            below = rivals.searchsorted(numbers, "left") + rivals.searchsorted(numbers, "right")
            beaten[own] += len(rivals) - below / 2
    return beaten
