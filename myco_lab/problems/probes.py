"""The problems of an audit: three functions, each changed in ways that should not matter."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import ClassVar, Literal

import numpy as np

from myco_lab.core.arrays import BOUND, Floats
from myco_lab.core.problem import Problem
from myco_lab.problems.protocol import TOLERANCE

Change = Literal["none", "centred", "rotated", "magnified", "diminished", "raised", "random"]

FUNCTION_NAMES = {1: "sphere", 2: "ellipsoid", 3: "Rastrigin"}
# A power of two changes no digit of a value, so an algorithm that ignores scale repeats its run.
FACTOR = 4096
CONSTANT = 10_000

_SCALES = {"magnified": FACTOR, "diminished": 1 / FACTOR}
# On average a tenth of the box's width, which is the shift of Kudela's test.
_LARGEST_SHIFT = 0.4 * BOUND
# Keeps the instances' random numbers apart from any that an algorithm derives from its seed.
_STREAM = 0x70726F6265


@dataclass(frozen=True)
class Probes:
    """A run's number decides its optimum and its rotation. `random` has no landscape at all."""

    change: Change = "none"

    functions: ClassVar = tuple(FUNCTION_NAMES)
    dims: ClassVar = range(2, 201)

    def budget(self, dim: int) -> int:
        return 1000 * dim

    def __call__(self, function: int, dim: int, run: int) -> Problem:
        bounds = [(-BOUND, BOUND)] * dim
        rng = np.random.default_rng([_STREAM, function, dim, run])
        if self.change == "random":
            return Problem(lambda points: rng.random(len(points)), bounds, batch=True)

        shift = rng.uniform(-_LARGEST_SHIFT, _LARGEST_SHIFT, dim)
        if self.change == "centred":
            shift *= 0
        rotation = _rotation(rng, dim) if self.change == "rotated" else None
        formula = _formula(function, dim)
        scale, offset = self._scale_and_offset()

        def values(points: Floats) -> Floats:
            moved = points - shift
            return scale * formula(moved if rotation is None else moved @ rotation) + offset

        # So placed that a run stops at the same error of the unchanged function, at any scale.
        return Problem(values, bounds, optimum=offset + (scale - 1) * TOLERANCE, batch=True)

    def unchanged(self, value: float) -> float:
        """A value as the unchanged function has it, which is also its error."""
        scale, offset = self._scale_and_offset()
        return (value - offset) / scale

    def _scale_and_offset(self) -> tuple[float, float]:
        offset = CONSTANT if self.change == "raised" else 0
        return _SCALES.get(self.change, 1), offset


def _formula(function: int, dim: int) -> Callable[[Floats], Floats]:
    if FUNCTION_NAMES[function] == "Rastrigin":
        return _rastrigin
    weights = np.logspace(0, 6 if FUNCTION_NAMES[function] == "ellipsoid" else 0, dim)
    return lambda points: np.square(points) @ weights


def _rastrigin(points: Floats) -> Floats:
    z = points * (5.12 / BOUND)
    values: Floats = (z * z + 20 * np.square(np.sin(np.pi * z))).sum(axis=1)
    return values


def _rotation(rng: np.random.Generator, dim: int) -> Floats:
    axes, upper = np.linalg.qr(rng.standard_normal((dim, dim)))
    rotation: Floats = axes * np.sign(np.diag(upper))  # The signs make every direction as likely.
    return rotation
