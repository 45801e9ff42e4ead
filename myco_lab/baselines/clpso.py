"""Comprehensive learning PSO, as its authors' code has it.

A particle learns from personal bests that the particle before it may just have improved. Particles
therefore share a batch only while none can affect another, which gives exactly the points and the
order of evaluating one at a time.
"""

import itertools
from dataclasses import dataclass
from typing import Annotated

import numpy as np

from myco_lab.baselines.population import PopulationBased, PopulationSize, generations
from myco_lab.core.arrays import BOUND, Floats, Ints
from myco_lab.core.compiled.kernels import kernel
from myco_lab.core.evaluator import Evaluator
from myco_lab.core.slots.parameters import Count, Fraction, Range
from myco_lab.core.slots.registry import register

# Layers of the (3, N, D) arrays. Few arrays make for cheap calls of a kernel.
POSITION, VELOCITY, PERSONAL_BEST = 0, 1, 2
EXEMPLAR, FIRST_RIVAL, SECOND_RIVAL = 0, 1, 2

# Generations without a particle in the box, once the inertia has settled, before a recall.
_PATIENCE = 100


@kernel
def _draw_rivals(
    teachers: Ints, failures: Ints, gap: int, learning: Floats, uniforms: Floats
) -> None:
    """Draws the tournaments of each particle that is due for new exemplars."""
    _, size, dim = teachers.shape
    for i in range(size):
        if failures[i] < gap:
            continue
        draws, learns = iter(uniforms[i]), False
        for j in range(dim):
            teachers[FIRST_RIVAL, i, j] = teachers[SECOND_RIVAL, i, j] = i
            if next(draws) < learning[i]:
                learns = True
                teachers[FIRST_RIVAL, i, j] = int(size * next(draws))
                teachers[SECOND_RIVAL, i, j] = int(size * next(draws))
        if not learns:
            j = int(dim * next(draws))
            teachers[FIRST_RIVAL, i, j] = int(size * next(draws))
            teachers[SECOND_RIVAL, i, j] = int(size * next(draws))


@kernel
def _hold_tournaments(teachers: Ints, best_values: Floats, i: int) -> None:
    for j in range(teachers.shape[2]):
        first, second = teachers[FIRST_RIVAL, i, j], teachers[SECOND_RIVAL, i, j]
        teachers[EXEMPLAR, i, j] = first if best_values[first] < best_values[second] else second


@kernel
def _fly(
    swarm: Floats,
    teachers: Ints,
    best_values: Floats,
    failures: Ints,
    pulls: Floats,
    batch: Floats,
    members: Ints,
    start: int,
    inertia: float,
    max_speed: float,
    gap: int,
) -> tuple[int, int]:
    """Moves particles from `start` on, and lists those in the box in `batch` and `members`.

    Returns the first particle that must wait for their values, and their number.
    """
    _, size, dim = swarm.shape
    count = 0
    for i in range(start, size):
        due = failures[i] >= gap
        for layer in range(FIRST_RIVAL if due else EXEMPLAR, 3 if due else 1):
            for j in range(dim):
                if count and members[0] <= teachers[layer, i, j] < i:
                    return i, count
        if due:
            _hold_tournaments(teachers, best_values, i)
            failures[i] = 0
        inside = True
        for j in range(dim):
            lesson = swarm[PERSONAL_BEST, teachers[EXEMPLAR, i, j], j] - swarm[POSITION, i, j]
            velocity = inertia * swarm[VELOCITY, i, j] + pulls[i, j] * lesson
            swarm[VELOCITY, i, j] = min(max(velocity, -max_speed), max_speed)
            swarm[POSITION, i, j] += swarm[VELOCITY, i, j]
            batch[count, j] = swarm[POSITION, i, j]
            inside &= abs(batch[count, j]) <= BOUND
        if inside:
            members[count] = i
            count += 1
    return size, count


@kernel
def _remember(
    swarm: Floats, best_values: Floats, failures: Ints, members: Ints, values: Floats
) -> None:
    for k in range(len(values)):
        i = members[k]
        if values[k] < best_values[i]:
            best_values[i] = values[k]
            for j in range(swarm.shape[2]):
                swarm[PERSONAL_BEST, i, j] = swarm[POSITION, i, j]
        else:
            failures[i] += 1


@register("algorithm", "clpso")
@dataclass(frozen=True)
class Clpso(PopulationBased):
    """Comprehensive learning particle swarm (Liang, Qin, Suganthan and Baskar, 2006)."""

    population_size: PopulationSize = 50
    acceleration: Annotated[float, Range(0, 4, above_low=True)] = 1.49445  # c
    inertia_start: Fraction = 0.9
    inertia_end: Fraction = 0.2
    refresh_gap: Count = 5
    learning_first: Fraction = 0.0
    learning_last: Fraction = 0.5
    max_speed: Annotated[float, Range(0, 1, above_low=True)] = 0.2  # as a share of the box's side

    def __call__(self, evaluate: Evaluator, seed: int) -> None:
        rng, positions = self.start(evaluate, seed)
        size, gap = len(positions), self.refresh_gap
        max_speed = self.max_speed * 2 * BOUND
        best_values = evaluate(positions)
        velocities = rng.uniform(-max_speed, max_speed, positions.shape)
        swarm = np.stack((positions, velocities, positions))
        ramp = np.expm1(np.linspace(0, 5, size)) / np.expm1(5)
        learning = self.learning_first + (self.learning_last - self.learning_first) * ramp

        teachers, failures = np.empty(swarm.shape, np.int64), np.zeros(size, np.int64)
        lottery = size, 3 * evaluate.dim + 3
        _draw_rivals(teachers, failures, 0, learning, rng.random(lottery))
        for i in range(size):
            _hold_tournaments(teachers, best_values, i)

        batch, members = np.empty_like(positions), np.empty(size, np.int64)
        last_active = last = generations(evaluate, size)
        for t in itertools.count(2):
            fall = (self.inertia_start - self.inertia_end) * min(t, last) / last
            _draw_rivals(teachers, failures, gap, learning, rng.random(lottery))
            pulls = self.acceleration * rng.random(positions.shape)
            state = swarm, teachers, best_values, failures, pulls, batch, members
            waiting = 0
            while waiting < size:
                waiting, count = _fly(*state, waiting, self.inertia_start - fall, max_speed, gap)
                if count:
                    _remember(swarm, best_values, failures, members, evaluate(batch[:count]))
                    last_active = max(t, last)
            if t - last_active >= _PATIENCE:  # Or an unstable swarm would never spend its budget.
                recalled = swarm[POSITION].clip(-BOUND, BOUND, out=swarm[POSITION])
                _remember(swarm, best_values, failures, np.arange(size), evaluate(recalled))
                last_active = t
