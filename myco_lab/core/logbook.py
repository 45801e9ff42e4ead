"""The numbers that algorithms and components log, and the names that they may take."""

import math
import numbers
import re

import numpy as np

from myco_lab.core.errors import BreachError
from myco_lab.core.slots.names import SLOTS

MAX_NAMES = 20

# What evaluations are counted under. The column for each is `evaluations_<spender>`.
SPENDERS = ("tips", *(slot for slot in SLOTS if slot != "kappa"))
# These always have a count. Any other slot has one if it evaluates.
PURPOSES = ("tips", "anchors", "roi")

# Every other column of a store's runs and traces, and of the report's table of mechanisms. The
# list is closed: a number logged under a newer name gives way when it is loaded.
_COLUMNS = frozenset(
    (
        *("run_id", "variant", "variant_id", "algorithm", *SLOTS, "settings", "source", "suite"),
        *("suite_label", "results_version", "function", "dim", "run", "seed", "budget", "status"),
        *("failure", "value", "error", "aocc", "evaluations", "seconds", "best_x", "checkpoints"),
        *("iterations", "restarts", "roi_tries", "roi_successes", "roi_success_rate", "edges"),
        *("density", "raw_communities", "kept_communities", "mean_conductance", "spread", "tips"),
        *("coarse", "curve", "noisy", "observed_value", "value_sem", "optima"),
        *("optima_values", "peak_ratio", "f1", "versions"),
        *(f"{measure}_{spender}" for measure in ("evaluations", "share") for spender in SPENDERS),
    )
)

_NAME = re.compile(r"[^\W\d_][\w ./-]{0,39}")
_USUAL_TYPES = frozenset((float, int, bool, np.float64, np.int64, np.bool_))

# Samples start at every iteration, where a search changes fastest, and thin out to this many
# over the budget.
_SAMPLES_PER_BUDGET = 50
_EARLY_GROWTH = 0.25


def next_sample(evaluations: int, budget: int) -> float:
    """When a trace's next sample is due, after one at so many evaluations."""
    return evaluations + min(evaluations * _EARLY_GROWTH, budget / _SAMPLES_PER_BUDGET)


class Logbook:
    """Keeps a sum and a count for each name, so that its size does not grow with the run."""

    def __init__(self) -> None:
        self._page: dict[str, list[float]] = {}
        self._earlier: dict[str, list[float]] = {}

    def add(self, name: str, value: float) -> None:
        """NaN and infinity are left out: an objective's values may be either."""
        if type(name) is not str or name not in self._page:
            self._open(name)
        if type(value) not in _USUAL_TYPES:
            _check_number(name, value)
        try:
            number = float(value)
        except OverflowError:
            raise BreachError(f'logged a number too large for a float as "{name}"') from None
        if math.isfinite(number):
            entry = self._page[name]
            entry[0] += number
            entry[1] += 1

    def _open(self, name: object) -> None:
        if not isinstance(name, str) or not _NAME.fullmatch(name):
            raise BreachError(
                f"logged under the name {name!r:.50}; a name starts with a letter, and has up to "
                '40 letters, digits, spaces and "_./-"'
            )
        if name in _COLUMNS:
            raise BreachError(
                f'logged "{name}", which is already a column of the results; choose another name'
            )
        if name not in self._page and len(self._page) == MAX_NAMES:
            raise BreachError(f'logged "{name}", beyond the limit of {MAX_NAMES} names in a run')
        self._page.setdefault(str(name), [0.0, 0])
        self._earlier.setdefault(str(name), [0.0, 0])

    def turn_page(self) -> dict[str, float]:
        """The means since the last turn."""
        means = _means(self._page)
        for name, entry in self._page.items():
            self._earlier[name][0] += entry[0]
            self._earlier[name][1] += entry[1]
            entry[:] = 0.0, 0
        return means

    def means(self) -> dict[str, float]:
        """The means of the whole run."""
        self.turn_page()
        return _means(self._earlier)


class TracedLogbook(Logbook):
    """Turns its own pages, for an algorithm whose iterations the lab cannot see."""

    def __init__(self, budget: int) -> None:
        super().__init__()
        self._budget = budget
        self._samples: dict[int, dict[str, float]] = {}
        self._due = 0.0
        self._latest = -1  # The evaluations spent at the latest entry.

    def add_at(self, evaluations: int, name: str, value: float) -> None:
        # Entries between the same two evaluations belong to one sample.
        if evaluations > self._latest >= self._due:
            self._sample()
        self._latest = evaluations
        self.add(name, value)

    def _sample(self) -> None:
        self._samples[self._latest] = self.turn_page()
        self._due = next_sample(self._latest, self._budget)

    def close(self) -> dict[int, dict[str, float]]:
        """The means since the sample before, by the evaluations spent at each sample."""
        if self._page and self._latest not in self._samples:
            self._sample()
        return self._samples


def _means(entries: dict[str, list[float]]) -> dict[str, float]:
    return {name: total / count if count else math.nan for name, (total, count) in entries.items()}


def _check_number(name: str, value: object) -> None:
    if isinstance(value, np.ndarray) and not value.ndim:
        value = value.item()
    if not isinstance(value, numbers.Real):
        found = f"an array of shape {value.shape}" if isinstance(value, np.ndarray) else repr(value)
        raise BreachError(f'logged {found:.50} as "{name}"; expected one number')
