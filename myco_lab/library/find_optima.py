"""`find_optima`: every minimum of a user's function."""

import math
from collections.abc import Callable
from contextlib import suppress
from typing import TYPE_CHECKING, Any

import numpy as np

from myco_lab.catalogue import load_entry_points
from myco_lab.components.niching.margins import USUAL_MARGIN
from myco_lab.components.niching.refine import RefineToMinima
from myco_lab.config.presets import read_preset
from myco_lab.core.box import listed
from myco_lab.core.constraints import listed_constraints
from myco_lab.core.errors import UsageError
from myco_lab.core.problem import Problem, Terms
from myco_lab.core.slots.parameters import NonNegative, convert
from myco_lab.core.slots.registry import lookup, option_name
from myco_lab.library.minimize import minimize

if TYPE_CHECKING:
    from scipy.optimize import OptimizeResult


def find_optima(
    fun: Callable[..., Any],
    bounds: Any,
    *,
    budget: float = 50_000,
    tolerance: float = 0.0,
    **arguments: Any,
) -> "OptimizeResult":
    """Finds the distinct minima of `fun(x)` within `bounds`, in at most `budget` evaluations.

    Args:
        fun: The objective, which takes a point (D,), or with `batch=True` many, (n, D). It must not
            be noisy beyond `tolerance`.
        bounds: A finite (low, high) pair for each coordinate, of which there may be up to 200.
        budget: The number of evaluations. All are spent, since another minimum may always exist.
        tolerance: How far above the best value a minimum may lie. With 0 you get the global
            minima, and with `math.inf` all the local ones too.
        **arguments: Those of `minimize`, such as `seed`, `batch`, `args`, `x0` and `log_scale`, but
            not `target`, `constraints` or `integrality`. The preset is `niching`, with
            `refine.margin="local"` and `refine.from_x0=True`.

    Returns:
        The result of `minimize`, with the minima in `xl`, (k, D), and their values in `funl`,
        (k,), best first. Values within `margin` count as equal. If no descent has ended, they hold
        the best point, and `margin` is 0. Then, or if a point is known that beats them, or if
        descents have stalled or too few have ended, `success` is false and `message` says why.
        Read `message` in any case: it also tells of flat floors, and of minima that may be missing.

    Examples:
        >>> import myco_lab
        >>> result = myco_lab.find_optima(lambda x: (x[0] ** 2 - 4) ** 2, [(-5, 5)], budget=2000)
        >>> sorted(result.xl.round(5).ravel().tolist())
        [-2.0, 2.0]
    """
    if arguments.get("target") is not None:
        raise UsageError("find_optima takes no target, since it does not stop at the first minimum")
    own = fun.terms if isinstance(fun, Problem) else Terms()
    if own.constraints or listed_constraints(arguments.get("constraints")):
        raise UsageError("find_optima takes no constraints; return NaN where they are broken")
    if own.integrality is not None or np.any(listed(arguments.get("integrality"))):
        raise UsageError("find_optima takes no integrality, since its descents need slopes")
    arguments = {"preset": "niching"} | arguments
    if np.array_equal(tolerance, math.inf):
        slack, arguments["refine.tolerance"] = math.inf, None
    elif slack := convert("tolerance", tolerance, NonNegative):
        arguments["refine.tolerance"] = slack
    if _refines_to_minima(arguments):
        arguments = {"refine.margin": "local", "refine.from_x0": True} | arguments
    try:
        return _with_minima(minimize(fun, bounds, budget=budget, **arguments), slack)
    except BaseException as error:
        with suppress(AttributeError):
            _with_minima(error.myco_result, slack)  # type: ignore[attr-defined]
        raise


def _refines_to_minima(arguments: dict[str, Any]) -> bool:
    """Whether `refine=minima` is chosen by name, so that it takes parameters."""
    load_entry_points()
    refine = (read_preset(arguments["preset"]).settings | arguments).get("refine")
    return (
        isinstance(refine, str)
        and lookup("refine", option_name("refine", refine)) is RefineToMinima
    )


def _with_minima(result: "OptimizeResult", slack: float) -> "OptimizeResult":
    if "xl" in result:
        lowest = float(result.funl[0])
        lead = abs(result.fun - lowest)
        margin = result.get("margin", USUAL_MARGIN * max(1, abs(lowest)))
        if lead <= margin:
            result.x, result.fun = result.xl[0].copy(), lowest
        else:
            result.message += (
                " x is better than xl, but its descent has not ended: raise the budget."
            )
        if "margin" in result and lead > margin + slack:
            result.success = False
        return result
    count = int(math.isfinite(result.fun))
    result.xl, result.funl = np.array([result.x])[:count], np.array([result.fun])[:count]
    result.margin = 0.0  # None was measured.
    if count and not result.message.startswith("The bounds fix"):
        result.success = False
        result.message += (
            " No descent has ended, so xl holds only the best point: raise the budget, or soften "
            "any steep penalty, crease or noise in the objective."
        )
    return result
