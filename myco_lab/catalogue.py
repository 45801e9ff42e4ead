"""The registry with everything in it: the built-in options and those of installed packages."""

import inspect
from collections.abc import Iterable, Sequence
from contextlib import chdir
from functools import cache
from importlib.metadata import entry_points
from pathlib import Path
from typing import Annotated, Any

import myco_lab.components
import myco_lab.core.myco  # noqa: F401
from myco_lab.components.stacks import stack_of
from myco_lab.core.errors import ComponentError, UsageError
from myco_lab.core.problem import Problem
from myco_lab.core.slots.declarations import default_of, kind_named, slot_fields
from myco_lab.core.slots.interfaces import Suite
from myco_lab.core.slots.parameters import Range, convert
from myco_lab.core.slots.registry import check_signature, create, defer, lookup, name_of, register

__all__ = [
    "check_case",
    "component_given",
    "configure",
    "get_problem",
    "load_entry_points",
    "problem_of",
    "register",
]

ENTRY_POINT_GROUP = "myco_lab.plugins"

defer("algorithm", "myco_lab.baselines")
defer("suite", "myco_lab.problems.suites")


@cache
def load_entry_points() -> None:
    """Imports the modules that installed packages list as plugins."""
    for entry_point in entry_points(group=ENTRY_POINT_GROUP):
        try:
            with chdir(Path.cwd()):  # A plugin that changes folder must not move the store.
                entry_point.load()
        except Exception as error:
            raise UsageError(
                f'the installed plugin "{entry_point.name}" ({entry_point.value}) failed to load: '
                f"{type(error).__name__}: {error}"
            ) from error


def configure(*choice: str, **parameters: object) -> Any:
    """Builds a registered option with the given parameters: `configure(slot, name, **parameters)`.

    Use it to try an option by itself, or to make an instance for `minimize`.

    Args:
        *choice: The slot, or `"algorithm"` or `"suite"`, and then the option's name.
        **parameters: The option's parameters; see docs/reference/options.md. An algorithm also
            takes options for its slots, as `minimize` does.

    Returns:
        An instance of the option's class.

    Examples:
        >>> import myco_lab
        >>> schedule = myco_lab.configure("kappa", "linear", start=10, end=2)
        >>> schedule(0.5)  # halfway through the budget
        6.0
        >>> myco_lab.configure("algorithm", "myco", n_tips=50, kick="levy").n_tips
        50
    """
    load_entry_points()
    # An option may have a parameter of these names, so they count only where a word is missing.
    words: list[object] = [*choice]
    for key in ("slot", "kind"):
        if not words and key in parameters:
            words.append(parameters.pop(key))
    if len(words) == 1 and "name" in parameters:
        words.append(parameters.pop("name"))
    if len(words) != 2:
        raise TypeError('configure takes a slot and a name, as in configure("kappa", "linear")')
    kind, name = str(words[0]), words[1]
    components = _take_components(lookup(kind, name), parameters) if kind == "algorithm" else {}
    return create(kind, name, parameters, components)


def _take_components(algorithm: type, parameters: dict[str, Any]) -> dict[str, Any]:
    """Takes the settings of the algorithm's slots out of `parameters`."""
    components = {}
    for field, slot in slot_fields(algorithm).items():
        keys = [key for key in parameters if key.startswith(f"{slot}.")]
        own = {key.partition(".")[2]: parameters.pop(key) for key in keys}
        named = [parameters.pop(key) for key in (slot, field) if key in parameters]
        if named or own:
            value = named[0] if named else default_of(slot)
            given = component_given(slot, value, keys)
            components[slot] = create(slot, value, own) if given is None else given
    return components


def component_given(kind: str, value: Any, keys: Iterable[str]) -> Any:
    """The instance that a keyword holds, or the stack that it lists; None if it holds a name.

    `keys` are those of the other keywords.
    """
    if isinstance(value, Sequence) and not isinstance(value, str) and kind != "algorithm":
        value = stack_of(kind, value)
    if inspect.isclass(value):
        raise UsageError(f"{kind} takes a name or an instance: write {value.__name__}()")
    methods = [call.method for call in kind_named(kind).calls]
    if isinstance(value, str) or not any(hasattr(value, name) for name in ("__call__", *methods)):
        return None
    check_signature(kind, name_of(kind, value), value)
    for key in keys:
        if key.startswith(f"{kind}."):
            raise UsageError(f"{key} cannot change a {kind} that is given as an instance")
    return value


def get_problem(
    suite: str, function: int = 1, dim: int | None = None, *, run: int = 1, **parameters: object
) -> Problem:
    """Gives one function of a benchmark suite, to evaluate or to pass to an optimiser.

    Args:
        suite: The suite's name, such as `"cec2022"` or `"bbob"`; see docs/reference/suites.md.
        function: The function's number in the suite.
        dim: The dimension. None means 10, or the function's own dimension if it has one.
        run: The run's number, from 1. It matters where runs use different instances, as in BBOB.
        **parameters: The suite's parameters.

    Returns:
        A `Problem`, which you can call on one point or on many.

    Examples:
        >>> import myco_lab
        >>> problem = myco_lab.get_problem("bbob", function=1, dim=2)
        >>> problem.bounds.tolist()
        [[-5.0, 5.0], [-5.0, 5.0]]
        >>> result = myco_lab.minimize(problem, problem.bounds, budget=500, preset="practical")
        >>> result.fun - problem.optimum < 1e-6
        True
    """
    source: Suite = configure("suite", suite, **parameters)
    function = convert("function", function, int)
    if dim is None:
        dim = _dims_of(source, function)[0] if hasattr(source, "case") else 10
    dim = convert("dim", dim, int)
    check_case(source, function, dim)
    return problem_of(source, function, dim, convert("run", run, Annotated[int, Range(1)]))


def problem_of(suite: Suite, function: int, dim: int, run: int) -> Problem:
    """What the suite returns, if that is the problem that was asked for."""
    problem = suite(function, dim, run)
    title = f'suite "{name_of("suite", suite)}"'
    if not isinstance(problem, Problem):
        raise ComponentError(
            f"{title} returned {type(problem).__name__} for function {function}; "
            "expected a myco_lab.Problem"
        )
    if problem.dim != dim:
        raise ComponentError(
            f"{title} returned a problem of dimension {problem.dim} for function {function}, but "
            f"was asked for dimension {dim}. If each function has its own, the suite's method "
            "case(function) must return its dimension and budget"
        )
    return problem


def check_case(suite: Suite, function: int, dim: int | None = None) -> None:
    """Refuses a function or a dimension that the suite does not have."""
    dims = _dims_of(suite, function)
    if dim is not None:
        _check_choice(suite, "dimension", dim, dims)


def _dims_of(suite: Suite, function: int) -> Sequence[int]:
    """A suite whose functions each have their own dimension and budget gives them as `case`."""
    _check_choice(suite, "function", function, suite.functions)
    return [suite.case(function)[0]] if hasattr(suite, "case") else suite.dims


def _check_choice(suite: Suite, what: str, value: int, valid: Sequence[int]) -> None:
    if value not in valid:
        raise UsageError(
            f"suite {name_of('suite', suite)} has no {what} {value}. Choices: {spell(valid)}."
        )


def spell(numbers: Sequence[int]) -> str:
    if isinstance(numbers, range) and numbers.step == 1 and len(numbers) > 3:
        return f"{numbers[0]} to {numbers[-1]}"
    return ", ".join(map(str, numbers))
