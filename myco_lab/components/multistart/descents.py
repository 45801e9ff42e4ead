"""What every descent keeps, and the descent for a problem with bounds only."""

from collections.abc import Iterator
from itertools import islice
from typing import NamedTuple

from myco_lab.components.multistart.frames import Frame
from myco_lab.components.refine.descent import Descent
from myco_lab.core.arrays import Floats
from myco_lab.core.colony import Colony
from myco_lab.core.slots.steps import answered

_FIRST_STEP = 3.0
# In so many steps a descent must make up this share of its lag behind the record.
_STEPS, _LEAST_GAIN = 3, 0.01
_TRIAL_PERIOD = 24  # steps
_PRECISION = 1e-7


class Spot(NamedTuple):
    point: Floats
    value: float


class Progress:
    """A descent's best point, and the record that it competes with."""

    def __init__(self, start: Spot, record: float) -> None:
        self.best, self.record = start, record

    def note(self, points: Floats, values: Floats) -> Floats:
        lowest = values.argmin()
        if values[lowest] < self.best.value:
            self.best = Spot(points[lowest], values.item(lowest))
        return values

    def has_gained(self, since: float, precision: float) -> bool:
        """Enough to be worth more evaluations. The further behind the record, the more it takes."""
        value = self.best.value
        return since - value > _LEAST_GAIN * max(value - self.record, 0) + precision * abs(value)


def by_bfgs(colony: Colony, frame: Frame, progress: Progress) -> None:
    """A log scale is nearly level close to 0, so the plain scale takes over if it does better."""
    values = []
    for _ in _steps(colony, frame, progress):
        values.append(progress.best.value)
        if len(values) % _TRIAL_PERIOD == 0 and not frame.is_linear:
            plain = _steps(colony, Frame(colony.box.zeros), progress)
            for _ in islice(plain, _STEPS):
                pass
            if values[-1] - progress.best.value > values[-_TRIAL_PERIOD // 2] - values[-1]:
                for _ in plain:
                    pass
                return


def _steps(colony: Colony, frame: Frame, progress: Progress) -> Iterator[None]:
    """Takes a step of BFGS for each item, for as long as they gain enough."""

    def evaluate(places: Floats) -> Floats:
        points = frame.to_box(places)
        return progress.note(points, colony.evaluate(points))

    start = progress.best
    values = []
    descent = Descent(frame.place_of(start.point), start.value, _FIRST_STEP)
    while not descent.has_ended:
        answered(descent.step(), evaluate)
        values.append(progress.best.value)
        if len(values) > _STEPS and not progress.has_gained(values[-1 - _STEPS], _PRECISION):
            return
        yield
