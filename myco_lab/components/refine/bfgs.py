"""Quasi-Newton descents from the incumbent, paced against the colony's own evaluations."""

import math
from dataclasses import dataclass, field
from typing import Annotated

import numpy as np

from myco_lab.components.refine.descent import Descent
from myco_lab.core.colony import Colony
from myco_lab.core.slots.interfaces import Evaluating, Proposals, Rng
from myco_lab.core.slots.parameters import Range
from myco_lab.core.slots.registry import register

_MOST_OVERTAKINGS = 3
# The budget's last evaluations go to a descent: this many a dimension, up to this share.
_FINALE, _FINALE_SHARE = 30, 0.2


@register("refine", "bfgs")
@dataclass
class PacedBfgs:
    """Descends from the incumbent by BFGS for as long as that outruns the colony."""

    pace: Annotated[float, Range(0.01, 100)] = 1.8  # evaluations for each of the tips'
    rest: Annotated[float, Range(1, 100)] = 2.0  # multiplies the pause after each descent
    with_constraints: bool = True  # whether it runs on a problem that has any

    _descent: Descent | None = field(init=False, default=None)
    _birth: int | None = field(init=False, default=None)
    _reached: float = field(init=False, default=math.inf)
    _overtakings: int = field(init=False, default=0)
    _credit: float = field(init=False, default=0.0)
    _rest: float = field(init=False, default=1.0)
    _spent: int = field(init=False, default=0)
    _rested_at: float = field(init=False, default=0.0)

    def __call__(self, colony: Colony, rng: Rng) -> Evaluating[Proposals | None]:
        if not self.with_constraints and colony.is_constrained:
            return None
        left = colony.budget - colony.evaluations
        is_finale = left <= _FINALE * colony.dim and left <= _FINALE_SHARE * colony.budget
        birth = colony.iteration - colony.age
        if self._birth != birth:
            self._birth, self._descent, self._rest, self._rested_at = birth, None, 1.0, 0.0
            if colony.best_value != self._reached:
                self._begin(colony)
        elif colony.best_value < self._reached:
            if self._descent is not None:
                self._follow(self._descent, colony)
            elif is_finale or colony.evaluations >= self._rested_at:
                self._begin(colony)
        descent = self._descent
        if descent is None or left < colony.dim + 2:
            return None

        self._credit += left if is_finale else self.pace * colony.n_tips
        while self._credit > 0 and not descent.has_ended:
            before = colony.evaluations
            yield from descent.step()
            self._credit -= colony.evaluations - before
            self._spent += colony.evaluations - before
        self._reached = descent.value
        self._rested_at = colony.evaluations + self._rest * self._spent
        if descent.has_ended:
            self._descent = None
        return (
            colony.values.argmin(0, keepdims=True),
            descent.x[np.newaxis],
            np.array([descent.value]),
        )

    def _begin(self, colony: Colony) -> None:
        reach = math.sqrt(colony.trials.var(axis=0).sum())
        self._descent = Descent(colony.best_position, colony.best_value, reach)
        self._overtakings, self._credit, self._reached = 0, 0.0, colony.best_value
        self._rest, self._spent = self._rest * self.rest, 0

    def _follow(self, descent: Descent, colony: Colony) -> None:
        """Something else has found a better point."""
        self._overtakings += 1
        descent.jump(colony.best_position, colony.best_value)
        if self._overtakings == _MOST_OVERTAKINGS:
            self._descent = None
