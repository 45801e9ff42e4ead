"""An objective with its bounds."""

from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from myco_lab.core.arrays import Bools, Floats
from myco_lab.core.box import read_bounds, read_scales
from myco_lab.core.constraints import Constraints, read_constraints
from myco_lab.core.errors import UsageError
from myco_lab.core.returns import read_value, read_values
from myco_lab.core.slots.parameters import NonNegative, convert


class Terms(NamedTuple):
    """More attributes of a problem. The lab reads them here, as a subclass may use the names."""

    constraints: Constraints | None = None
    integrality: Bools | None = None  # None where it would be all false
    log_scale: Bools | None = None
    name: str | None = None
    accuracy: float | None = None


class Problem:
    """An objective to minimise, with its bounds and what else is known about it.

    `get_problem` gives you one, and a suite of your own returns one. Call it on a point, (D,), for
    a number, or on many, (n, D), for an array of n values. A direct call takes the point as it is.
    So if you pass it to another library, round the coordinates in `integrality` and check
    `constraints` yourself, or you may get a value below `optimum`.

    Args:
        function: The objective. If it is a `Problem` too, its constraints, integers and log scales
            are kept, and those given here are added.
        bounds: A finite (low, high) pair for each coordinate, or `scipy.optimize.Bounds`.
        optimum: The least value, if it is known. Errors are measured from it.
        batch: Whether `function` takes many points at once, (n, D), and returns (n,).
        defined_outside: Whether `function` may be called outside the bounds, as the probes of
            Ridge-Oriented Injection would. It counts only with bounds of [-100, 100].
        noise_free: A noisy objective without its noise, called like `function`. A sweep judges a
            run's best points by it; see docs/how-to/noise.md.
        repeats: Without `noise_free`, the number of fresh evaluations whose mean judges a point.
        constraints: As in `minimize`.
        equality_tolerance: As in `minimize`.
        integrality: As in `minimize`.
        log_scale: As in `minimize`.
        name: What a report calls the problem.
        accuracy: The error up to which a feasible run is a success. It needs `optimum`. Without
            it, a success has an error under 1e-8.

    Attributes:
        bounds: The bounds, as an array of shape (D, 2).
        dim: The dimension D.
        optimum: The least value, or None.
        constraints: A function of `x` that gives the constraints' values, each of which holds if
            it is at most 0; or None.
        integrality: Which coordinates are whole numbers, or None if none is.
        log_scale: Which coordinates are on a log scale, or None if none is.
        name: The name, or None.

    Examples:
        >>> import myco_lab
        >>> sphere = myco_lab.Problem(lambda x: x @ x, [(-5, 5)] * 2, optimum=0)
        >>> sphere([3, 4])
        25.0
        >>> sphere([[3, 4], [1, 0]]).tolist()
        [25.0, 1.0]
    """

    terms = Terms()

    def __init__(
        self,
        function: Callable[[Floats], Any],
        bounds: Any,
        *,
        optimum: float | None = None,
        batch: bool = False,
        defined_outside: bool = False,
        noise_free: Callable[[Floats], Any] | None = None,
        repeats: int = 0,
        constraints: Any = None,
        equality_tolerance: float | None = None,
        integrality: Any = None,
        log_scale: Any = None,
        name: str | None = None,
        accuracy: float | None = None,
    ) -> None:
        self.function = function
        self.bounds = read_bounds(bounds)
        self.dim = len(self.bounds)
        self.optimum = None if optimum is None else float(optimum)
        self.batch = batch
        self.defined_outside = defined_outside
        self.noise_free = noise_free
        self.repeats = repeats
        tolerance = convert("equality_tolerance", equality_tolerance, NonNegative | None)
        inner = function.terms if isinstance(function, Problem) else Terms()
        terms = Terms(
            read_constraints(constraints, self.dim, batch, tolerance, inner.constraints),
            *read_scales(
                self.bounds, [integrality, inner.integrality], [log_scale, inner.log_scale]
            ),
            convert("name", name, str | None),
            convert("accuracy", accuracy, NonNegative | None),
        )
        # A run's identity may hash a plain problem's attributes, which must stay as released.
        if any(term is not None for term in terms):
            self.terms = terms

    def __getattr__(self, name: str) -> Any:
        if name in Terms._fields:
            return getattr(self.terms, name)
        return object.__getattribute__(self, name)

    def __call__(self, x: ArrayLike) -> Any:
        points = np.asarray(x, dtype=np.float64)
        if points.ndim not in (1, 2) or points.shape[-1] != self.dim:
            raise UsageError(
                f"the problem takes shape ({self.dim},) or (n, {self.dim}), not {points.shape}"
            )
        values = self.values_at(np.ascontiguousarray(points.reshape(-1, self.dim)))
        return values if points.ndim == 2 else float(values[0])

    def values_at(self, points: Floats) -> Floats:
        """A new array of values. The function gets copies, which it may keep or change."""
        if self.batch:
            return read_values(self.function(points.copy()), len(points))
        return np.array([read_value(self.function(point.copy())) for point in points])

    def measure_at(self, points: Floats) -> tuple[Floats, Floats]:
        """New arrays of the objective's values and the constraints', which are called first."""
        assert self.terms.constraints is not None
        constraints = self.terms.constraints.at(points)
        return self.values_at(points), constraints
