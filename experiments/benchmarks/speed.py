"""Measures the speed and memory of runs, and prints the tables of docs/explanation/performance.md.

    python experiments/benchmarks/speed.py [SECTION ...]

Rivals take turns in one process, and each figure is the median of the turns' CPU times.
"""

import argparse
import platform
import statistics
import subprocess
import sys
import time
from collections import defaultdict
from dataclasses import dataclass
from functools import partial
from importlib.util import find_spec
from unittest import mock

import numpy as np
import scipy.linalg  # noqa: F401 (so that its BLAS is limited too)
from threadpoolctl import threadpool_limits

from myco_lab import Evaluator, Problem, get_problem, minimize
from myco_lab.core.slots.interfaces import SLOTS
from myco_lab.library.algorithm import make_algorithm

BUDGETS = {10: 200_000, 20: 1_000_000}
WRITTEN_BASELINES = ("sap_de", "jade", "clpso", "ga", "gwo", "woa", "sma", "mgo")
REST = "loop, evaluator and stopwatches"


def medians(rivals, turns):
    """Each rival's median time. A rival takes the turn's number as its seed; turn 0 warms up."""
    times = defaultdict(list)
    for turn in range(turns + 1):
        for name, rival in rivals.items():
            start = time.process_time()
            rival(turn)
            times[name].append(time.process_time() - start)
    return {name: statistics.median(taken[1:]) for name, taken in times.items()}


def heading(*titles):
    print(f"\n| {' | '.join(titles)} |\n|{'---|' * len(titles)}")


def row(measure, *figures):
    cells = ("" if figure is None else f"{figure:.3g}" for figure in figures)
    print(f"| {measure} | {' | '.join(cells)} |", flush=True)


def warmed_up(run, budget, seed):
    return run(budget if seed else 3000, seed)


def runner(problem, budget, **settings):
    """One run with the whole budget spent, as a function of its seed."""
    algorithm = make_algorithm(settings, problem.dim)
    return partial(warmed_up, lambda n, seed: Evaluator(problem, n).run(algorithm, seed), budget)


def f4(dim=10):
    return get_problem("cec2022", 4, dim)


def run_pycma(problem, budget, seed):
    import cma

    spent, rng = 0, np.random.default_rng(seed)
    while spent < budget:  # Restarts, so that it spends the whole budget too.
        options = {"bounds": [-100, 100], "seed": seed + spent + 1, "verbose": -9}
        search = cma.CMAEvolutionStrategy(rng.uniform(-80, 80, problem.dim), 60, options)
        while spent < budget and not search.stop():
            points = search.ask()
            search.tell(points, problem(points).tolist())
            spent += len(points)


def square(x):
    return np.dot(x, x)


def squares(points):
    return np.einsum("ij,ij->i", points, points)


def run_minion(function, batch, bounds, budget, seed):
    """L-SHADE with its paper's settings, and no code of ours between it and the objective."""
    from minionpy import LSHADE

    def objective(rows):
        points = np.array(rows)
        return function(points).tolist() if batch else [function(x) for x in points]

    options = {"population_size": 18 * len(bounds), "memory_size": 6, "archive_size_ratio": 2.6}
    options |= {"bound_strategy": "reflect-random", "x_tol": -1.0}
    found = LSHADE(objective, bounds, maxevals=budget, seed=seed, options=options).optimize()
    assert found.nfev > 0.99 * budget, "it stopped early, so its time would mislead"


def run_sade(function, bounds, budget, seed):
    import pygmo

    class Objective:
        def fitness(self, x):
            return (function(x),)

        def get_bounds(self):
            return tuple(zip(*bounds, strict=True))

    size = 50
    search = pygmo.algorithm(pygmo.sade(budget // size - 1, ftol=0, xtol=0, seed=seed))
    problem = pygmo.cec2014(8, len(bounds)) if function is None else Objective()
    assert search.evolve(pygmo.population(problem, size, seed=seed)).problem.get_fevals() == budget


def run_ours(settings, function, batch, bounds, budget, seed):
    minimize(function, bounds, batch=batch, budget=budget, seed=seed, **settings)


def peers(turns):
    """`minimize` as users call it, against minionpy's C++ L-SHADE called directly."""
    box = [(-5.0, 5.0)] * 10
    cases = {
        "`np.dot(x, x)`, a point at a time": (square, False, box, 50_000),
        "The same in batches": (squares, True, box, 50_000),
        **{
            f"Official F4 in batches, D = {dim}": (f4(dim), True, [(-100.0, 100.0)] * dim, budget)
            for dim, budget in BUDGETS.items()
        },
    }
    ours = {f"`{name}`": {"preset": name} for name in ("paper", "strong", "versatile", "practical")}
    ours["`lshade`"] = {"algorithm": "lshade"}
    heading("Time over L-SHADE's", *ours, "pygmo's `sade`", "L-SHADE, µs an evaluation")
    for case, (function, batch, bounds, budget) in cases.items():
        runs = {name: partial(run_ours, ours[name], function, batch, bounds) for name in ours}
        bare = getattr(function, "values_at", function)
        runs["minion"] = partial(run_minion, bare, batch, bounds)
        if not batch and find_spec("pygmo"):
            runs["sade"] = partial(run_sade, function, bounds)
        rivals = {name: partial(warmed_up, run, budget) for name, run in runs.items()}
        took = medians(rivals, turns if budget < 10**6 else min(turns, 3))
        ratios = [took[name] / took["minion"] if name in took else None for name in (*ours, "sade")]
        row(case, *ratios, took["minion"] / budget * 1e6)


def others(turns):
    budget = 20_000
    rivals = {
        "SciPy's differential evolution, vectorised": runner(f4(), budget, algorithm="scipy_de")
    }
    if find_spec("cma"):
        rivals["pycma"] = partial(warmed_up, partial(run_pycma, f4()), budget)
    if find_spec("pygmo"):
        rivals["pygmo's `sade` on its own C++ Rastrigin, with no Python at all"] = partial(
            run_sade, None, [(-100, 100)] * 10, budget
        )
    heading("Other optimisers, 20,000 evaluations", "µs an evaluation")
    for name, seconds in medians(rivals, min(turns, 2)).items():
        row(name, seconds / budget * 1e6)


def suite(turns):
    from minionpy import CEC2022Functions

    def repeat(function, points, _):
        for _ in range(200):
            function(points)

    heading("Our official suite, batches of 30", "Time over minionpy's")
    for dim in BUDGETS:
        points, ratios = np.random.default_rng(0).uniform(-100, 100, (30, dim)), []
        for function in range(1, 13):
            rivals = {
                "ours": partial(repeat, get_problem("cec2022", function, dim), points),
                # Lists are its fastest input.
                "theirs": partial(repeat, CEC2022Functions(function, dim), points.tolist()),
            }
            took = medians(rivals, turns)
            ratios.append(took["ours"] / took["theirs"])
        row(f"D = {dim}", statistics.mean(ratios))


@dataclass(frozen=True)
class NumpyKick:
    """Eq. 11 as a user would write it."""

    def __call__(self, colony, rng):
        lonely = colony.graph.degrees[: colony.n_tips] <= 1
        if not lonely.any():
            return colony.velocities
        push = rng.uniform(-1, 1, colony.velocities.shape) * 0.05 * colony.radius
        return colony.velocities + lonely[:, None] * push


def components(turns):
    run = partial(runner, f4(), 50_000)
    myco = make_algorithm({}, 10)
    rivals = {
        "default": run(),
        "`community=greedy`": run(community="greedy"),
        "`community=leiden`": run(community="leiden"),
        "`refine=nelder_mead`": run(refine="nelder_mead"),
        "`refine=quasi_newton`": run(refine="quasi_newton"),
        "A kick in plain NumPy": run(kick=NumpyKick()),
        "A stack of two built-in kicks": run(kick=["levy", "gaussian"]),
        "No diagnostics, as in `minimize`": run(algorithm=lambda *both: myco(*both, record=False)),
    }
    took = medians(rivals, turns)
    heading("Changed from `paper`", "Time over `paper`'s")
    for name in list(rivals)[1:]:
        row(name, took[name] / took["default"])


class Stopwatch:
    """Adds up the time spent in a component, a generator's steps included."""

    def __init__(self, function):
        self.function, self.seconds = function, 0.0

    def __call__(self, *arguments):
        start = time.perf_counter()
        try:
            return self.function(*arguments)
        finally:
            self.seconds += time.perf_counter() - start

    def stepping(self, *arguments):
        steps, values = self.function(*arguments), None
        while True:
            start = time.perf_counter()
            try:
                points = steps.send(values)
            except StopIteration as end:
                return end.value
            finally:
                self.seconds += time.perf_counter() - start
            values = yield points


def time_shares(preset, seed):
    """Each part's share of one run, in per cent."""
    problem, myco = f4(), make_algorithm({"preset": preset}, 10)
    busy = [slot for slot in SLOTS[1:] if not hasattr(vars(myco)[slot], "idle_result")]
    watches = {slot: Stopwatch(vars(myco)[slot]) for slot in busy}
    for slot, watch in watches.items():
        vars(myco)[slot] = watch.stepping if slot in ("anchors", "roi") else watch
    problem.values_at = watches["objective"] = Stopwatch(problem.values_at)
    with mock.patch.multiple("myco_lab.core.search", guarded=lambda _, c: c, deepcopy=lambda c: c):
        whole = Stopwatch(Evaluator(problem, BUDGETS[10]).run)
        whole(myco, seed)
    seconds = {name: watch.seconds for name, watch in watches.items()}
    seconds[REST] = whole.seconds - sum(seconds.values())
    return {name: 100 * value / whole.seconds for name, value in seconds.items()}


def profile(turns):
    columns = []
    for preset in ("paper", "strong"):
        runs = [time_shares(preset, seed) for seed in range(turns)]
        columns.append({name: statistics.median(run[name] for run in runs) for name in runs[0]})
    heading("% of a run", "`paper`", "`strong`")
    for name in (*SLOTS, "objective", REST):
        if any(name in column for column in columns):
            row(name, *(column.get(name) for column in columns))


def baselines(turns):
    budget, problem = 50_000, f4()
    points = np.random.default_rng(0).uniform(-100, 100, (budget, 10))
    rivals = {name: runner(problem, budget, algorithm=name) for name in WRITTEN_BASELINES}
    took = medians(rivals | {"objective": lambda _: problem(points)}, turns)
    heading("Baselines", *WRITTEN_BASELINES)
    over = [(took[name] - took["objective"]) / budget * 1e6 for name in WRITTEN_BASELINES]
    row("µs an evaluation over the objective", *over)


def scaling(turns):
    iterations = {}

    def knn(n_tips, seed):
        summary = runner(f4(), 60_000, topology="knn", n_tips=n_tips)(seed).summary
        iterations[n_tips] = summary["iterations"]

    took = medians({n: partial(knn, n) for n in (300, 3000)}, min(turns, 3))
    each = {n: took[n] / iterations[n] for n in took}
    heading("Growth", "Figure")
    row("`topology=knn`, an iteration at N = 3,000 / N = 300", each[3000] / each[300])
    row("`topology=knn`, ms an iteration at N = 3,000", each[3000] * 1e3)

    spheres = {dim: Problem(squares, [(-100, 100)] * dim, batch=True) for dim in (100, 1000)}
    took = medians({dim: runner(sphere, 20_000) for dim, sphere in spheres.items()}, min(turns, 3))
    row("A sphere, an evaluation at D = 1,000 / D = 100", took[1000] / took[100])


_PEAK_OF_ONE_RUN = """
import sys
from pathlib import Path
import myco_lab.execution.worker
from myco_lab import get_problem
from myco_lab.config.variants import resolve_variant
from myco_lab.problems.protocol import protocol_evaluator
evaluator = protocol_evaluator(get_problem("cec2022", 4, 10), int(sys.argv[1]))
evaluator.run(resolve_variant({}).create(), 1)
print(Path("/proc/self/status").read_text().split("VmHWM:")[1].split()[0])
"""


def memory(turns):
    """Linux only: elsewhere a child's peak includes its parent's."""

    def peak_megabytes(budget):
        command = [sys.executable, "-c", _PEAK_OF_ONE_RUN, str(budget)]
        return int(subprocess.check_output(command)) * 1024 / 1e6

    _, once, tenfold = map(peak_megabytes, (3000, BUDGETS[10], 10 * BUDGETS[10]))
    heading("Peak memory", "Figure")
    row("A process that does one `paper` run, MB", once)
    row("At ten times the budget / at the budget", tenfold / once)


SECTIONS = {
    f.__name__: f for f in (peers, others, suite, components, profile, baselines, scaling, memory)
}


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("sections", nargs="*", help=f"any of {', '.join(SECTIONS)} (default: all)")
    parser.add_argument("--turns", type=int, default=5)
    arguments = parser.parse_args()
    if unknown := set(arguments.sections) - set(SECTIONS):
        parser.error(f"unknown section {unknown.pop()}")
    print(f"Python {platform.python_version()}, NumPy {np.__version__}, {platform.machine()}")
    threadpool_limits(1)  # As in workers. Idle threads spin, and that would count as CPU time.
    for name in arguments.sections or SECTIONS:
        SECTIONS[name](arguments.turns)


if __name__ == "__main__":
    main()
