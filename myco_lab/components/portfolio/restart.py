"""When a colony ends, and how the next one is planned and scattered."""

import math
from dataclasses import dataclass, field
from typing import Annotated

import numpy as np

from myco_lab.components.motion.gaussian import mirrored
from myco_lab.components.multistart.refine import DESCENTS, favours_descents
from myco_lab.components.portfolio.schedule import Schedule
from myco_lab.components.portfolio.watch import TIE, Watch
from myco_lab.core.arrays import BOUND, Floats
from myco_lab.core.colony import Colony, ColonyPlan
from myco_lab.core.slots.colony_view import behind
from myco_lab.core.slots.interfaces import Rng
from myco_lab.core.slots.parameters import Fraction, Positive, Range
from myco_lab.core.slots.registry import register

Weight = Annotated[float, Range(0, 100)]
Factor = Annotated[float, Range(0.1, 100)]

_KINDS = DESCENTS, "scout", "wide", "difference", "near"  # in the order of their turns
_MOST_TIPS = 2000
# A scattering's deviation is log-uniform between these shares of half the box's side.
_SPREADS = {"scout": (0.03, 0.3), "near": (0.001, 0.2)}
_LONGEST_DESCENTS = 600  # evaluations a dimension in a turn; more seldom find anything new
_SCOUT_PATIENCE = 10  # evaluations a dimension with no gain
# A colony's time past its plan, as a share of the plan: if it holds the record, and if not.
_LEADER_OVERTIME, _OVERTIME = 1.0, 0.1


def _usual_size(dim: int) -> int:
    """CMA-ES's, but that one dimension gets six."""
    return 4 + int(3 * math.log(dim + 1))


@register("restart", "portfolio")
@dataclass
class Portfolio:
    """Grows colonies of four kinds by turns, and gives most to the kind that has done best."""

    scout: Weight = 0.25  # This and the next three are each kind's weight in the budget.
    wide: Weight = 1.0
    difference: Weight = 1.7
    near: Weight = 0.2
    favour: Annotated[float, Range(1, 100)] = 4.0  # multiplies the weight of the best kind
    first_size: Factor = 2.5  # times CMA-ES's usual number of tips, if the budget allows
    wide_size: Factor = 1.0  # times evaluations / (50 + 5 D)
    difference_size: Factor = 0.37  # times √evaluations
    tolerance: Fraction = 1e-3  # the least stir, as a share of a colony's lag behind the record
    descents: Weight = 0.0  # the weight of turns for refine=multistart
    first_patience: Positive | None = None  # evaluations a dimension that the first may go idle

    _kind: str = field(init=False, default="")
    _first_patience: float = field(init=False, default=math.inf)
    _record: float = field(init=False, default=math.inf)

    def __post_init__(self) -> None:
        if not any(getattr(self, kind) for kind in _KINDS):
            raise ValueError("one of scout, wide, difference and near must be above 0")

    def __call__(self, colony: Colony, rng: Rng) -> Floats | None:
        if not self._kind:
            self._schedule = self._new_schedule(colony)
            self._begin(colony, "first", colony.budget)
            if self.first_patience is not None and favours_descents(behind(colony)):
                self._first_patience = self.first_patience * colony.dim
        if not self._is_over(colony):
            return None
        self._schedule.note(self._kind, colony.best_value)
        if colony.best_value < self._record:
            self._record, self._record_position = colony.best_value, colony.best_position
        self._begin(colony, *self._schedule.next_colony(colony.evaluations))
        return self._spores(self._plan.first_tips, colony.dim, rng)

    def _new_schedule(self, colony: Colony) -> Schedule:
        dim = colony.dim
        weights = {kind: getattr(self, kind) for kind in _KINDS}
        least: dict[str, float] = {
            "scout": _SCOUT_PATIENCE * dim,
            "wide": 60 * dim,
            "near": 30 * dim,
        }
        least[DESCENTS] = math.inf  # One colony lasts their whole turn.
        # With fewer than about 3.5 tips a dimension, difference steps converge too soon.
        least["difference"] = (3.5 * dim / self.difference_size) ** 2
        most = {} if colony.is_constrained else {DESCENTS: _LONGEST_DESCENTS * dim}
        return Schedule(colony.budget, weights, least, self.favour, most)

    def _begin(self, colony: Colony, kind: str, allowance: int) -> None:
        motion, last = "covariance", _usual_size(colony.dim)
        wide = self.wide_size * allowance / (50 + 5 * colony.dim)
        caps = {"first": self.first_size * last, "scout": last, "near": 4 * last}
        size = min(wide, caps.get(kind, math.inf))
        if kind == "difference":
            size = self.difference_size * math.sqrt(allowance)
            motion, last = "difference", max(round(size / 10), 8)
        if kind == DESCENTS:  # The tips only keep the loop turning.
            motion, size, last = DESCENTS, 0, 4
        most = min(_MOST_TIPS, colony.max_tips)
        first = min(max(round(size), last), most)
        last = min(last, most)
        now = colony.evaluations
        self._plan = behind(colony).plan = ColonyPlan(motion, first, last, now, now + allowance)
        self._kind, self._watch = kind, Watch(motion, self.tolerance)
        self._mark, self._marked_at = math.inf, now

    def _is_over(self, colony: Colony) -> bool:
        plan, best, now = self._plan, colony.best_value, colony.evaluations
        tie, lag = TIE * abs(best), best - self._record
        if self._kind == DESCENTS:
            return now >= plan.end and colony.age > 1
        if self._kind == "first" and self._idle_for(colony, tie) > self._first_patience:
            return True
        if self._kind == "scout":
            idle = self._idle_for(colony, self.tolerance * lag + tie)
            if lag >= -tie and idle > _SCOUT_PATIENCE * colony.dim:
                return True
        elif now >= plan.end:
            overtime = _LEADER_OVERTIME if lag < -tie else _OVERTIME
            if now - plan.end >= overtime * (plan.end - plan.start):
                return True
        return self._watch.is_spent(colony, min(self._record, best))

    def _idle_for(self, colony: Colony, least_gain: float) -> int:
        """The evaluations since the colony's best value last fell by more than this."""
        if self._mark - colony.best_value > least_gain:
            self._mark, self._marked_at = colony.best_value, colony.evaluations
        return colony.evaluations - self._marked_at

    def _spores(self, count: int, dim: int, rng: Rng) -> Floats:
        if self._kind not in _SPREADS:
            return rng.uniform(-BOUND, BOUND, (count, dim))
        is_near = self._kind == "near"
        centre = self._record_position if is_near else rng.uniform(-BOUND, BOUND, dim)
        spread = BOUND * math.exp(rng.uniform(*np.log(_SPREADS[self._kind])))
        normals = rng.standard_normal((count, dim))
        normals[0] = 0.0
        return mirrored(centre, np.full(dim, spread), normals)
