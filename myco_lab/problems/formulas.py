"""The compiled CEC formulas: the basic functions, and the kernel that combines them."""

import math
from enum import IntEnum

import numpy as np

from myco_lab.core.arrays import Floats
from myco_lab.core.kernels import kernel


class Basic(IntEnum):
    ZAKHAROV = 0
    ROSENBROCK = 1
    RASTRIGIN = 2
    LEVY = 3
    BENT_CIGAR = 4
    DISCUS = 5
    ELLIPTIC = 6
    HGBAT = 7
    HAPPYCAT = 8
    KATSUURA = 9
    ACKLEY = 10
    GRIEWANK = 11
    GRIEWANK_ROSENBROCK = 12
    SCHAFFER_F6 = 13
    SCHAFFER_F7 = 14
    SCHWEFEL = 15
    # The simplified suite's forms.
    SCHAFFER_F7_PLAIN_SINE = 16
    SCHWEFEL_ROUNDED = 17


# One term of a function: factor * basic(scale * z[start:stop] + offset), where z is the point in
# one of the function's frames. A sigma above 0 blends the term by distance from that frame's shift.
TERM = np.dtype(
    [
        ("basic", np.int64),
        ("frame", np.int64),
        ("rotated", np.int64),
        ("rounded", np.int64),
        ("start", np.int64),
        ("stop", np.int64),
        ("scale", np.float64),
        ("offset", np.float64),
        ("factor", np.float64),
        ("bias", np.float64),
        ("sigma", np.float64),
    ]
)

# Taylor series of sin(2πr), which is exact to rounding for |r| <= 1/4.
_SINE_SERIES = tuple(
    (-1) ** k * math.tau ** (2 * k + 1) / math.factorial(2 * k + 1) for k in range(10, -1, -1)
)


@kernel
def _cos_turns(turns: float) -> float:
    """cos(2π turns). Unlike the C library's it has no branch, which makes it faster."""
    r = 0.25 - abs(turns - float(np.rint(turns)))
    total = 0.0
    for coefficient in _SINE_SERIES:
        total = total * (r * r) + coefficient
    return total * r


@kernel
def _sums(z: Floats) -> tuple[float, float]:
    squares = plain = 0.0
    for value in z:
        squares += value * value
        plain += value
    return squares, plain


@kernel
def _cosine_sum(z: Floats) -> float:
    total = 0.0
    for value in z:
        total += _cos_turns(value)
    return total


@kernel
def _zakharov(z: Floats) -> float:
    t = 0.0
    for i in range(len(z)):
        t += 0.5 * (i + 1) * z[i]
    return _sums(z)[0] + t**2 + t**4


@kernel
def _valley(a: float, b: float) -> float:
    return 100 * (a * a - b) ** 2 + (a - 1) ** 2


@kernel
def _rosenbrock(z: Floats) -> float:
    total = 0.0
    for i in range(len(z) - 1):
        total += _valley(z[i], z[i + 1])
    return total


@kernel
def _rastrigin(z: Floats) -> float:
    total = 0.0
    for value in z:
        total += value * value - 10 * _cos_turns(value) + 10
    return total


@kernel
def _levy(z: Floats) -> float:
    first, last = 1 + (z[0] - 1) / 4, 1 + (z[-1] - 1) / 4
    total: float = math.sin(math.pi * first) ** 2
    for i in range(len(z) - 1):
        w = 1 + (z[i] - 1) / 4
        total += (w - 1) ** 2 * (1 + 10 * math.sin(math.pi * w + 1) ** 2)
    total += (last - 1) ** 2 * (1 + math.sin(math.tau * last) ** 2)
    return total


@kernel
def _elliptic(z: Floats) -> float:
    ratio = 10.0 ** (6 / (len(z) - 1))
    total, weight = 0.0, 1.0
    for value in z:
        total += weight * value * value
        weight *= ratio
    return total


@kernel
def _katsuura(z: Floats) -> float:
    n = len(z)
    product = 1.0
    for i in range(n):
        roughness, power, inverse = 0.0, 1.0, 1.0
        for _ in range(32):
            power, inverse = power * 2, inverse / 2
            roughness += abs(power * z[i] - np.floor(power * z[i] + 0.5)) * inverse
        product *= 1 + (i + 1) * roughness
    return 10 / n**2 * (math.pow(product, 10 / math.pow(n, 1.2)) - 1)


@kernel
def _ackley(z: Floats) -> float:
    n = len(z)
    funnel = 20 * math.exp(-0.2 * math.sqrt(_sums(z)[0] / n))
    return 20 + math.e - funnel - math.exp(_cosine_sum(z) / n)


@kernel
def _griewank(z: Floats) -> float:
    product = 1.0
    for i in range(len(z)):
        product *= math.cos(z[i] / math.sqrt(i + 1))
    return 1 + _sums(z)[0] / 4000 - product


@kernel
def _griewank_rosenbrock(z: Floats) -> float:
    total = 0.0
    for i in range(len(z)):
        valley = _valley(z[i - 1], z[i])
        total += valley**2 / 4000 - math.cos(valley) + 1
    return total


@kernel
def _schaffer_f6(z: Floats) -> float:
    total = 0.0
    for i in range(len(z)):
        q = z[i - 1] ** 2 + z[i] ** 2
        total += 0.5 + (math.sin(math.sqrt(q)) ** 2 - 0.5) / (1 + 0.001 * q) ** 2
    return total


@kernel
def _schaffer_f7(z: Floats, squared_sine: bool) -> float:
    total = 0.0
    for i in range(len(z) - 1):
        t = math.sqrt(z[i] ** 2 + z[i + 1] ** 2)
        sine = math.sin(50 * t**0.2)
        total += math.sqrt(t) * (1 + (sine * sine if squared_sine else sine))
    return (total / (len(z) - 1)) ** 2


@kernel
def _schwefel(z: Floats, constant: float) -> float:
    n = len(z)
    total = 0.0
    for value in z:
        y = value + 420.9687462275036
        if abs(y) <= 500:
            total += y * math.sin(math.sqrt(abs(y)))
        else:
            folded = 500 - abs(y) % 500
            total += math.copysign(folded, y) * math.sin(math.sqrt(folded))
            total -= (abs(y) - 500) ** 2 / (1e4 * n)
    return constant * n - total


@kernel
def _basic(basic: int, z: Floats) -> float:
    if basic == Basic.ZAKHAROV:
        return _zakharov(z)
    if basic == Basic.ROSENBROCK:
        return _rosenbrock(z)
    if basic == Basic.RASTRIGIN:
        return _rastrigin(z)
    if basic == Basic.LEVY:
        return _levy(z)
    if basic == Basic.BENT_CIGAR:
        return float(z[0] ** 2 + 1e6 * _sums(z[1:])[0])
    if basic == Basic.DISCUS:
        return float(1e6 * z[0] ** 2 + _sums(z[1:])[0])
    if basic == Basic.ELLIPTIC:
        return _elliptic(z)
    if basic == Basic.KATSUURA:
        return _katsuura(z)
    if basic == Basic.ACKLEY:
        return _ackley(z)
    if basic == Basic.GRIEWANK:
        return _griewank(z)
    if basic == Basic.GRIEWANK_ROSENBROCK:
        return _griewank_rosenbrock(z)
    if basic == Basic.SCHAFFER_F6:
        return _schaffer_f6(z)
    if basic == Basic.SCHAFFER_F7 or basic == Basic.SCHAFFER_F7_PLAIN_SINE:
        return _schaffer_f7(z, basic == Basic.SCHAFFER_F7)
    if basic == Basic.SCHWEFEL or basic == Basic.SCHWEFEL_ROUNDED:
        return _schwefel(z, 418.9828872724338 if basic == Basic.SCHWEFEL else 418.9829)
    squares, plain = _sums(z)
    slope = (squares / 2 + plain) / len(z) + 0.5
    if basic == Basic.HGBAT:
        return math.sqrt(abs(squares**2 - plain**2)) + slope
    return math.sqrt(math.sqrt(abs(squares - len(z)))) + slope  # HappyCat


@kernel
def evaluate_terms(
    terms: np.ndarray, shifts: Floats, rotations: Floats, bias: float, points: Floats
) -> Floats:
    """The value of a function, given as an array of TERM, at each point."""
    count, dim = points.shape
    values = np.empty(count)
    y, z = np.empty(dim), np.empty(dim)
    for p in range(count):
        total = total_weight = plain_total = 0.0
        for term in terms:
            frame, size = term["frame"], term["stop"] - term["start"]
            distance = 0.0
            for d in range(dim):
                offset = points[p, d] - shifts[frame, d]
                distance += offset * offset
                if term["rounded"] and abs(offset) > 0.5:
                    offset = np.rint(2 * offset) / 2
                y[d] = term["scale"] * offset
            for k in range(size):
                row = term["start"] + k
                rotated = y[row]
                if term["rotated"]:
                    rotated = 0.0
                    for d in range(dim):
                        rotated += rotations[frame, row, d] * y[d]
                z[k] = rotated + term["offset"]
            value = term["factor"] * _basic(term["basic"], z[:size]) + term["bias"]
            plain_total += value
            if term["sigma"] > 0:
                weight = 1e99
                if distance > 0:
                    weight = math.exp(-distance / (2 * dim * term["sigma"] ** 2))
                    weight /= math.sqrt(distance)
                total += weight * value
                total_weight += weight
        if terms[0]["sigma"] == 0:
            values[p] = plain_total + bias
        else:
            blend = total / total_weight if total_weight > 0 else plain_total / len(terms)
            values[p] = blend + bias
    return values
