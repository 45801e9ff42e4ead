"""A reconstruction of DESAP-Abs. Neither Teo's paper nor his code was at hand."""

from dataclasses import dataclass
from typing import Annotated

import numpy as np

from myco_lab.baselines.population import PopulationBased, PopulationSize
from myco_lab.core.arrays import BOUND, Floats
from myco_lab.core.evaluator import Evaluator
from myco_lab.core.interfaces import Rng
from myco_lab.core.kernels import kernel
from myco_lab.core.parameters import Range
from myco_lab.core.registry import register

# A member is a row: its coordinates, then δ, η and π.
CROSSOVER, MUTATION, SIZE = -3, -2, -1
_SMALLEST = 4


@kernel
def _breed(members: Floats, scale: float, largest: int, rng: Rng) -> Floats:
    size, dim = len(members), members.shape[1] - 3
    children = np.empty(members.shape)
    for a in range(size):
        b = c = a
        while b == a:
            b = int(size * rng.random())
        while c in (a, b):
            c = int(size * rng.random())
        forced = int(dim * rng.random())
        for j in range(dim + 2):
            children[a, j] = members[a, j]
            if j >= dim or rng.random() < members[a, CROSSOVER] or j == forced:
                children[a, j] += scale * (members[b, j] - members[c, j])
        vote = members[a, SIZE] + int(scale * (members[b, SIZE] - members[c, SIZE]))

        if rng.random() < members[a, MUTATION]:
            for j in range(dim):
                children[a, j] += members[a, MUTATION] * rng.standard_normal()
            children[a, CROSSOVER] = rng.standard_normal()
            children[a, MUTATION] = rng.standard_normal()
            vote += int(0.5 + rng.standard_normal())

        for j in range(dim):
            children[a, j] = min(max(children[a, j], -BOUND), BOUND)
        children[a, CROSSOVER] %= 1.0
        children[a, MUTATION] %= 1.0
        children[a, SIZE] = min(max(vote, _SMALLEST), largest)
    return children


def _resize(members: Floats, values: Floats) -> tuple[Floats, Floats]:
    """Meets the mean of the size genes by dropping the last members or cloning the best."""
    size = int(members[:, SIZE].sum() / len(members) + 0.5)
    if size <= len(members):
        return members[:size], values[:size]
    rows = np.arange(size)
    rows[len(members) :] = values.argmin()
    return members[rows], values[rows]


@register("algorithm", "sap_de")
@dataclass(frozen=True)
class SapDe(PopulationBased):
    """A reconstruction of SAP-DE, which evolves its own rates and size (Teo, 2006)."""

    population_size: PopulationSize | None = None  # 10·D
    scale: Annotated[float, Range(0, 2)] = 1.0  # F

    def default_size(self, dim: int) -> int:
        return 10 * dim

    def __call__(self, evaluate: Evaluator, seed: int) -> None:
        rng, positions = self.start(evaluate, seed)
        values = evaluate(positions)
        size, dim = positions.shape
        largest = max(40 * dim, size)
        rates = rng.random((size, 2))
        votes = (size + rng.standard_normal(size)).round().clip(_SMALLEST, largest)
        members = np.column_stack((positions, rates, votes))
        while True:
            children = _breed(members, self.scale, largest, rng)
            child_values = evaluate(children[:, :dim])
            improved = child_values < values
            np.copyto(members, children, where=improved[:, np.newaxis])
            np.copyto(values, child_values, where=improved)
            members, values = _resize(members, values)
