"""What the mechanisms did over a run."""

import math
from dataclasses import dataclass

import numpy as np

from myco_lab.core.search import Search

PURPOSES = ("tips", "anchors", "roi")

# Samples start at every iteration, where the graph changes fastest, and thin out to this many
# over the budget.
_SAMPLES_PER_BUDGET = 50
_EARLY_GROWTH = 0.25


@dataclass(frozen=True)
class Diagnostics:
    """`trace` has a column for each measure. `summary` has totals, and means over the budget."""

    trace: dict[str, list[float]]
    summary: dict[str, float]


class Recorder:
    """Samples a search between iterations. It draws no random number and changes no result."""

    def __init__(self, search: Search) -> None:
        self.next_sample = 0.0
        self.spent_on = dict.fromkeys(PURPOSES, 0)
        self._search = search
        self._states: list[dict[str, float]] = []
        self._totals: list[dict[str, float]] = []

    def sample(self) -> None:
        colony = self._search.colony
        spacing = min(colony.evaluations * _EARLY_GROWTH, colony.budget / _SAMPLES_PER_BUDGET)
        self.next_sample = colony.evaluations + spacing
        if colony.graph.n_nodes:
            self._states.append(self._state())
            self._totals.append(self._running_totals())

    def _state(self) -> dict[str, float]:
        colony = self._search.colony
        graph = colony.graph
        cords = graph.tip_edges
        offsets = colony.positions - colony.positions.mean(axis=0)
        return {
            "edges": graph.n_edges,
            "density": 2 * graph.n_edges / (graph.n_nodes * (graph.n_nodes - 1)),
            "raw_communities": int(np.count_nonzero(np.bincount(colony.raw_labels))),
            "kept_communities": int(np.count_nonzero(np.bincount(colony.labels) > 1)),
            "mean_conductance": float(colony.cords.get(cords).mean()) if len(cords) else math.nan,
            "spread": math.sqrt(np.square(offsets).sum() / colony.n_tips),
        }

    def _running_totals(self) -> dict[str, float]:
        search = self._search
        return {
            "evaluations": search.colony.evaluations,
            "iterations": search.colony.iteration,
            "roi_tries": search.roi_tries,
            "roi_successes": search.roi_successes,
            **{f"evaluations_{purpose}": spent for purpose, spent in self.spent_on.items()},
        }

    def finish(self) -> Diagnostics:
        summary = self._running_totals()
        del summary["evaluations"]
        rows = [totals | state for totals, state in zip(self._totals, self._states, strict=True)]
        if not rows:
            return Diagnostics({}, summary)
        trace = {name: [row[name] for row in rows] for name in rows[0]}
        stretches = np.diff(trace["evaluations"], prepend=0)
        for name in self._states[0]:
            values = np.array(trace[name])
            known = ~np.isnan(values)
            summary[name] = (
                float(np.average(values[known], weights=stretches[known]))
                if known.any()
                else math.nan
            )
        return Diagnostics(trace, summary)
