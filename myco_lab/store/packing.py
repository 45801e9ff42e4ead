"""Packs a best-so-far curve into a short text. The format is frozen: docs/reference/store.md.

A curve is kept in the two ways that it is asked about: the error at round numbers of evaluations,
and the evaluation that first reached each target. Either needs only one number a point.
"""

from collections.abc import Sequence
from functools import cache

import numpy as np

from myco_lab.core.arrays import Floats, Ints

TARGETS = 10.0 ** (np.arange(40, -41, -1) / 5)

ERROR_DIGITS = 4
# A value may sit on a large constant, which an error does not.
VALUE_DIGITS = 6

_ROUND_NUMBERS = (10, 12, 15, 20, 25, 30, 40, 50, 60, 70, 80, 90)
_PERCENTAGES = (1, 2, 3, *range(5, 101, 5))
_DECADES = 290


@cache
def recorded_counts(budget: int) -> tuple[int, ...]:
    """The numbers of evaluations at which a run's error is kept."""
    counts = {number * 10**k // 10 for number in _ROUND_NUMBERS for k in range(len(str(budget)))}
    counts |= {budget * percentage // 100 for percentage in _PERCENTAGES}
    return tuple(sorted(count for count in counts if 0 < count <= budget))


def pack(digits: int, errors: Floats, hits: Ints, counts: Sequence[int] = ()) -> str:
    """`errors` belong to the `counts`, or else to the recorded ones, and may stop early."""
    lists = -_ordinals(errors, digits), hits, np.array(counts, np.int64)
    steps = (" ".join(map(str, np.diff(numbers, prepend=0).tolist())) for numbers in lists)
    return ";".join((str(digits), *steps))


def layout_of(text: str) -> str:
    """What curves must share to be unpacked together: their digits and their own counts."""
    return text[: text.find(";")] + text[text.rfind(";") :]


def unpack(texts: Sequence[str], budget: int) -> tuple[Ints, Floats, Floats]:
    """The counts, and a row a curve of errors and of hits. Both are NaN after they stop."""
    digits, errors, hits, own_counts = zip(*(text.split(";") for text in texts), strict=True)
    counts = np.cumsum(_integers(own_counts[0])) if own_counts[0] else recorded_counts(budget)
    return (
        np.array(counts),
        _numbers(-_running_sums(errors, len(counts)), int(digits[0])),
        _running_sums(hits, len(TARGETS)),
    )


def rounded(numbers: Floats, digits: int) -> Floats:
    """As packing and unpacking would leave them."""
    return _numbers(_ordinals(numbers, digits).astype(float), digits)


def ceilings(numbers: Floats, digits: int) -> Floats:
    """The next numbers of so many digits, which rounded ones cannot have exceeded."""
    return np.where(
        numbers == 0, 0.0, _numbers(_ordinals(numbers, digits).astype(float) + 1, digits)
    )


def _integers(text: str) -> Ints:
    return np.fromstring(text, np.int64, sep=" ")


def _running_sums(lists: Sequence[str], width: int) -> Floats:
    lengths = np.array([text.count(" ") + 1 if text else 0 for text in lists])
    table = np.full((len(lists), width), np.nan)
    table[np.arange(width) < lengths[:, np.newaxis]] = _integers(" ".join(filter(None, lists)))
    return table.cumsum(axis=1)


def _ordinals(numbers: Floats, digits: int) -> Ints:
    """Each number's place among all those of so many digits, so that near ones differ little."""
    sizes = np.clip(np.abs(numbers), 10.0**-_DECADES, 10.0**_DECADES)
    decades, unit = np.floor(np.log10(sizes)), 10 ** (digits - 1)
    places = (decades + _DECADES) * 9 * unit + np.rint(sizes / 10**decades * unit) - unit
    ordinals: Ints = (np.sign(numbers) * places).astype(np.int64)
    return ordinals


def _numbers(ordinals: Floats, digits: int) -> Floats:
    unit = 10 ** (digits - 1)
    decades, rest = np.divmod(np.abs(ordinals), 9 * unit)
    power = decades - _DECADES - (digits - 1)
    # Negative powers of ten are inexact, so divide by the positive ones.
    sizes = (rest + unit) * 10 ** power.clip(min=0) / 10 ** (-power).clip(min=0)
    numbers: Floats = np.sign(ordinals) * np.where(decades >= 2 * _DECADES, np.inf, sizes)
    return numbers + 0.0  # No negative zero.
