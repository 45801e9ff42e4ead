"""A real-coded genetic algorithm, with the operators and defaults of mealpy 3.0.3's BaseGA."""

from dataclasses import dataclass

import numpy as np

from myco_lab.baselines.population import PopulationBased, PopulationSize
from myco_lab.core.arrays import BOUND, Floats, Ints
from myco_lab.core.evaluator import Evaluator
from myco_lab.core.interfaces import Rng
from myco_lab.core.kernels import kernel
from myco_lab.core.parameters import Fraction
from myco_lab.core.registry import register


@kernel
def _deal(deck: Ints, place: int, draw: float) -> int:
    """One step of a Fisher-Yates shuffle: a member not dealt at any earlier place."""
    other = place + int((len(deck) - place) * draw)
    deck[place], deck[other] = deck[other], deck[place]
    return int(deck[place])


@kernel
def _breed(
    members: Floats, values: Floats, entrants: int, crossover: float, mutation: float, rng: Rng
) -> Floats:
    size, dim = members.shape
    children, deck = np.empty((size + size % 2, dim)), np.arange(size)
    for i in range(0, size, 2):
        first = second = -1
        for place in range(entrants):
            entrant = _deal(deck, place, rng.random())
            if first < 0 or values[entrant] < values[first]:
                first, second = entrant, first
            elif second < 0 or values[entrant] < values[second]:
                second = entrant
        crossed = rng.random() < crossover
        for j in range(dim):
            swap = int(crossed and rng.random() < 0.5)
            children[i + swap, j], children[i + 1 - swap, j] = members[first, j], members[second, j]
            for child in range(i, i + 2):
                if rng.random() < mutation:
                    children[child, j] = BOUND * (2 * rng.random() - 1)
    return children[:size]


@kernel
def _survive(
    members: Floats, values: Floats, children: Floats, child_values: Floats, entrants: int, rng: Rng
) -> None:
    """Overwrites each child that is no better than the worst of a sample of the old members."""
    deck = np.arange(len(members))
    for i in range(len(children)):
        worst = -1
        for place in range(entrants):
            entrant = _deal(deck, place, rng.random())
            if worst < 0 or values[entrant] > values[worst]:
                worst = entrant
        if child_values[i] >= values[worst]:
            child_values[i] = values[worst]
            for j in range(members.shape[1]):
                children[i, j] = members[worst, j]


@register("algorithm", "ga")
@dataclass(frozen=True)
class Genetic(PopulationBased):
    """A genetic algorithm with tournaments, uniform crossover and uniform mutation."""

    population_size: PopulationSize = 50
    crossover_probability: Fraction = 0.95
    mutation_probability: Fraction = 0.025
    parent_tournament: Fraction = 0.2  # as a share of the population
    survivor_tournament: Fraction = 0.1

    def __call__(self, evaluate: Evaluator, seed: int) -> None:
        rng, members = self.start(evaluate, seed)
        values = evaluate(members)
        suitors = max(2, int(self.parent_tournament * len(members)))
        defenders = max(1, int(self.survivor_tournament * len(members)))
        while True:
            children = _breed(
                members, values, suitors, self.crossover_probability, self.mutation_probability, rng
            )
            child_values = evaluate(children)
            _survive(members, values, children, child_values, defenders, rng)
            members, values = children, child_values
