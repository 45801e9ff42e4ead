"""A user's own objective, as a suite of one function."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path
from types import ModuleType
from typing import Annotated, Any, ClassVar

from myco_lab.core.box import MAX_DIM, read_bounds
from myco_lab.core.errors import UsageError, unknown
from myco_lab.core.problem import Problem
from myco_lab.core.slots.parameters import NonNegative, Range
from myco_lab.core.slots.registry import register
from myco_lab.problems.noise import MAX_REPEATS, check_judging
from myco_lab.user_code.loading import import_file, import_named, is_live, offer_to_imports
from myco_lab.user_code.ownership import file_of
from myco_lab.user_code.tracebacks import explain

Pair = tuple[float, float]


@register("suite", "custom")
@dataclass(frozen=True)
class CustomSuite:
    """Your own objective: `objective=file.py:function` or `module:function`, with `bounds`."""

    objective: str = ""
    bounds: Pair | tuple[Pair, ...] = ()  # One pair stands for every coordinate.
    optimum: float | None = None
    batch: bool = False
    noise_free: str = ""  # For a noisy objective: a function beside it that gives the true value.
    repeats: Annotated[int, Range(0, MAX_REPEATS)] = 0  # Or: judge by the mean of so many values.
    constraints: str = ""  # The name of scipy's constraint, or of a list of them, in that file.
    equality_tolerance: NonNegative | None = None  # 1e-4
    integrality: bool | tuple[bool, ...] = False  # One truth stands for every coordinate.
    log_scale: bool | tuple[bool, ...] = False

    functions: ClassVar = (1,)
    is_constrained: ClassVar = True  # It may be, even if only by a Problem as its objective.

    def __post_init__(self) -> None:
        source, _, name = self.objective.rpartition(":")
        if not source or not name:
            raise UsageError(
                "suite=custom needs objective=file.py:function or objective=module:function"
                + (f', not "{self.objective}"' if self.objective else "")
            )
        if not self.bounds:
            raise UsageError(
                "suite=custom needs bounds=[low,high] with dims, or bounds=[[low,high],...]"
            )
        for key, what in (("noise_free", "a function"), ("constraints", "a variable")):
            if ":" in getattr(self, key):
                raise UsageError(
                    f"suite.{key} is the bare name of {what} in {Path(source).name}, "
                    f'not "{getattr(self, key)}"'
                )
        if not self.constraints:  # Their matrix may fit only the dimension that is yet to come.
            self(1, self.dims[0], 1)

    @property
    def dims(self) -> Sequence[int]:
        if isinstance(self.bounds[0], tuple):
            return (len(self.bounds),)
        objective = self._function(self.names()[0])
        if isinstance(objective, Problem):
            return (objective.dim,)
        for truths in (self.integrality, self.log_scale):
            if isinstance(truths, tuple) and len(truths) > 1:
                return (len(truths),)
        return range(1, MAX_DIM + 1)

    def budget(self, dim: int) -> int:
        return 2_000 * dim

    def source_files(self) -> list[Path]:
        """The files whose contents decide the objective's values."""
        module = self.module()
        file = None if is_live(module.__name__) else file_of(module)
        return [Path(file)] if file else []

    def names(self) -> list[str]:
        """Of all that it takes from the module."""
        names = self.objective.rpartition(":")[2], self.noise_free, self.constraints
        return [name for name in names if name]

    def __call__(self, function: int, dim: int, run: int) -> Problem:
        problem = Problem(
            self._function(self.names()[0]),
            read_bounds(self.bounds, dim),
            optimum=self.optimum,
            batch=self.batch,
            noise_free=self._function(self.noise_free) if self.noise_free else None,
            repeats=self.repeats,
            constraints=self._constraints() if self.constraints else None,
            equality_tolerance=self.equality_tolerance,
            integrality=self.integrality,
            log_scale=self.log_scale,
        )
        check_judging(problem)
        return problem

    def module(self) -> ModuleType:
        source = self.objective.rpartition(":")[0]
        if source.endswith(".py"):
            return import_file(source)
        offer_to_imports(Path.cwd())
        try:
            return import_named(source)
        except (Exception, SystemExit) as error:
            raise UsageError(
                f"cannot import the objective's module {source}: {explain(error)}"
            ) from error

    def _constraints(self) -> Any:
        defined = vars(self.module())
        if self.constraints not in defined:
            names = [name for name in defined if not name.startswith("_")]
            raise unknown(f"name in {self.objective.rpartition(':')[0]}", self.constraints, names)
        if isinstance(defined[self.constraints], Iterator):
            raise UsageError(f"{self.constraints} can be read only once; make it a list")
        return defined[self.constraints]

    def _function(self, name: str) -> Any:
        module = self.module()
        if not callable(getattr(module, name, None)):
            defined = [
                key
                for key, value in vars(module).items()
                if callable(value) and getattr(value, "__module__", "") == module.__name__
            ]
            raise unknown(f"function of {self.objective.rpartition(':')[0]}", name, defined)
        return getattr(module, name)
