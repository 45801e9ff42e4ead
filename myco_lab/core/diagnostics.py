"""What the mechanisms did over a run."""

import math
from dataclasses import dataclass, field

import numpy as np

from myco_lab.core.arrays import Floats, Ints
from myco_lab.core.compiled.kernels import kernel
from myco_lab.core.evaluator import Evaluator
from myco_lab.core.logbook import PURPOSES, next_sample
from myco_lab.core.search import Search


@kernel
def _communities(labels: Ints, least_size: int) -> int:
    sizes = np.zeros(len(labels), np.int64)
    count = 0
    for label in labels:
        sizes[label] += 1
        count += sizes[label] == least_size
    return count


@kernel
def _mean(values: Floats) -> float:
    return float(values.mean()) if len(values) else math.nan


@kernel
def _spread(positions: Floats) -> float:
    """The root of the tips' mean squared distance from their centre."""
    variance = 0.0
    for d in range(positions.shape[1]):
        variance += positions[:, d].var()
    return math.sqrt(variance)


@dataclass(frozen=True)
class Diagnostics:
    """`trace` has a column for each measure. `summary` has totals, and means over the budget.

    `logged` names the measures that the algorithm or its components logged.
    """

    trace: dict[str, list[float]] = field(default_factory=dict)
    summary: dict[str, float] = field(default_factory=dict)
    logged: tuple[str, ...] = ()


def diagnostics_of(evaluator: Evaluator, returned: object) -> Diagnostics:
    """Of a run that is over: what its algorithm returned, and what it gave to `evaluate.log`."""
    found = returned if isinstance(returned, Diagnostics) else Diagnostics()
    samples = evaluator.logbook.close()
    if not samples:
        return found
    means = evaluator.logbook.means()
    rows: dict[float, dict[str, float]] = {at: {"evaluations": at} | samples[at] for at in samples}
    # An algorithm may run Myco, which has samples of its own.
    for values in zip(*found.trace.values(), strict=True):
        row = dict(zip(found.trace, values, strict=True))
        rows[row["evaluations"]] = row | rows.get(row["evaluations"], {})
    names = ["evaluations", *found.trace, *means]
    trace = {name: [rows[at].get(name, math.nan) for at in sorted(rows)] for name in names}
    logged = tuple(dict.fromkeys([*found.logged, *means]))
    return Diagnostics(trace, found.summary | means, logged)


class Recorder:
    """Samples a search between iterations. It draws no random number and changes no result."""

    def __init__(self, search: Search, samples: bool) -> None:
        self.next_sample = 0.0 if samples else math.inf
        self._search = search
        self._states: list[dict[str, float]] = []
        self._totals: list[dict[str, float]] = []
        self._logs: list[dict[str, float]] = []

    def sample(self) -> None:
        colony = self._search.colony
        self.next_sample = next_sample(colony.evaluations, colony.budget)
        if colony.graph.n_nodes:
            self._states.append(self._state())
            self._totals.append(self._running_totals())
            self._logs.append(colony.logbook.turn_page())

    def _state(self) -> dict[str, float]:
        colony = self._search.colony
        graph = colony.graph
        cords = colony.cords.of_ordered(graph.stored_tip_edges)
        return {
            "edges": graph.n_edges,
            "density": 2 * graph.n_edges / (graph.n_nodes * (graph.n_nodes - 1)),
            "raw_communities": _communities(colony.raw_labels, 1),
            "kept_communities": _communities(colony.labels, 2),
            "mean_conductance": _mean(cords),
            "spread": _spread(colony.positions),
            "tips": colony.n_tips,
        }

    def _running_totals(self) -> dict[str, float]:
        search = self._search
        spent_on = dict.fromkeys(PURPOSES, 0) | search.colony.spent_on
        return {
            "evaluations": search.colony.evaluations,
            "iterations": search.colony.iteration,
            "restarts": search.restarts,
            "roi_tries": search.roi_tries,
            "roi_successes": search.roi_successes,
            **{f"evaluations_{purpose}": spent for purpose, spent in spent_on.items()},
        }

    def finish(self, spent: int) -> Diagnostics:
        """`spent` includes the evaluations of the call that ended the run."""
        colony = self._search.colony
        colony.spent_on[colony.spender] += spent - colony.evaluations
        totals, logged = self._running_totals(), colony.logbook.means()
        summary = totals | logged
        del summary["evaluations"]
        if not self._states:
            return Diagnostics({}, summary, tuple(logged))
        trace = {name: [row.get(name, 0) for row in self._totals] for name in totals}
        trace |= {name: [row[name] for row in self._states] for name in self._states[0]}
        trace |= {name: [row.get(name, math.nan) for row in self._logs] for name in logged}
        stretches = np.diff(trace["evaluations"], prepend=0)
        for name in self._states[0]:
            values = np.array(trace[name])
            known = ~np.isnan(values)
            summary[name] = (
                float(np.average(values[known], weights=stretches[known]))
                if known.any()
                else math.nan
            )
        return Diagnostics(trace, summary, tuple(logged))
