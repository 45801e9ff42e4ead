"""Myco Lab: a modular ablation framework for Mycelial Search, and for your own optimiser.

- To optimise a function, use `minimize`, `find_optima` or `Optimizer`.
- To compare variants, use `run`, then `load_runs` or `myco_lab.analysis.Analysis`.
- To add a mechanism, an algorithm or a suite, use `register`.

The names in `__all__` are the public interface; see docs/reference/python.md.

Examples:
    >>> import myco_lab
    >>> result = myco_lab.minimize(lambda x: (x[0] - 2) ** 2, [(-5, 5)], preset="practical")
    >>> result.x.round(3).tolist()
    [2.0]
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from myco_lab.core.version import __version__ as __version__

if TYPE_CHECKING:
    from myco_lab.catalogue import configure, get_problem, register
    from myco_lab.core.colony import Colony
    from myco_lab.core.errors import ComponentError, UsageError
    from myco_lab.core.evaluator import Evaluator
    from myco_lab.core.graph.forms import Graph
    from myco_lab.core.problem import Problem
    from myco_lab.core.slots.interfaces import slot
    from myco_lab.core.slots.parameters import Range
    from myco_lab.library.ask_tell import Optimizer
    from myco_lab.library.find_optima import find_optima
    from myco_lab.library.minimize import minimize
    from myco_lab.problems.niching import NichingProblem
    from myco_lab.store.frames import load_runs, load_traces
    from myco_lab.studies.script import run

__all__ = [
    "Colony",
    "ComponentError",
    "Evaluator",
    "Graph",
    "NichingProblem",
    "Optimizer",
    "Problem",
    "Range",
    "UsageError",
    "configure",
    "find_optima",
    "get_problem",
    "load_runs",
    "load_traces",
    "minimize",
    "register",
    "run",
    "slot",
]

# Imported on first use, so that `myco-lab --help` does not wait for Numba.
_HOMES = {
    "Colony": "core.colony",
    "ComponentError": "core.errors",
    "Evaluator": "core.evaluator",
    "Graph": "core.graph.forms",
    "NichingProblem": "problems.niching",
    "Optimizer": "library.ask_tell",
    "Problem": "core.problem",
    "Range": "core.slots.parameters",
    "UsageError": "core.errors",
    "configure": "catalogue",
    "find_optima": "library.find_optima",
    "get_problem": "catalogue",
    "load_runs": "store.frames",
    "load_traces": "store.frames",
    "minimize": "library.minimize",
    "register": "catalogue",
    "run": "studies.script",
    "slot": "core.slots.interfaces",
}


def __getattr__(name: str) -> Any:
    if name not in _HOMES:
        raise AttributeError(f"module 'myco_lab' has no attribute {name!r}")
    return getattr(import_module(f"myco_lab.{_HOMES[name]}"), name)


def __dir__() -> list[str]:
    return [*__all__, "__version__"]
