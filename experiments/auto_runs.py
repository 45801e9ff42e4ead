"""Simulates `runs=auto`: how often its intervals hold the truth, and how many runs it saves.

    python experiments/auto_runs.py [REPEATS] [SEED]

The rounds, the intervals and the verdicts are the product's own. Only the log errors are drawn,
from laws and recorded runs, whose effects are known. docs/how-to/runs.md shows the table.
"""

import sys
from collections.abc import Callable
from functools import cache
from itertools import combinations
from pathlib import Path
from typing import NamedTuple

import numpy as np
import pandas as pd

from myco_lab import load_runs
from myco_lab.analysis import contrasts as intervals
from myco_lab.analysis.benchmark import Benchmark
from myco_lab.analysis.contrasts import estimate
from myco_lab.analysis.design import read_designs
from myco_lab.analysis.effects import judge, measure_pairs
from myco_lab.analysis.measures import ERROR
from myco_lab.analysis.samples import Sample
from myco_lab.analysis.splitting import split_runs
from myco_lab.studies.allocation import FIRST_RUNS, Goal, next_round
from myco_lab.studies.precision import USUAL_MAX_RUNS, contrast_of

FUNCTIONS = 12
EVEN_RUNS = 50
Z = 1.96
MOST_GROUPS = 100
CLAIMS = ["lowers", "raises", "depends on the function"]
COLUMNS = [
    *("oracle", "runs", "covered", "reached", "false claims"),
    *("full: runs", "full: covered", "left to do"),
]
# Three functions hold most of the variance, as in CEC 2022.
SPREADS = np.array([2, 1.5, 1.2, *np.linspace(0.5, 0.1, FUNCTIONS - 3)])[:, np.newaxis]


class World(NamedTuple):
    """`draw(rng, runs)` gives log errors as (variants, functions, runs), with these `means`."""

    draw: Callable
    means: np.ndarray
    comparisons: list


class Drawn(Benchmark):
    """The first runs of a draw on each function."""

    measure, quantity, at, is_coarse, failed = ERROR, "error", None, False, ()

    def __init__(self, errors, runs):
        self.functions = list(runs)
        self.samples = {
            (variant, f): Sample(np.arange(n), own[f, :n], own[f, :n], own[f, :n])
            for variant, own in enumerate(errors)
            for f, n in runs.items()
        }


def pair(noise, chances=((), ()), spreads=SPREADS):
    """Two variants. Each solves the last functions with its `chances`, ten decades lower."""
    solved = np.array([[0] * (FUNCTIONS - len(own)) + [*own] for own in chances])[..., np.newaxis]

    def draw(rng, runs):
        shape = 2, FUNCTIONS, runs
        return np.where(rng.random(shape) < solved, -8, 2 + spreads * noise(rng, shape))

    return World(draw, (2 - 10 * solved).mean(axis=(1, 2)), [[(1, 0)]])


def normal(rng, shape):
    return rng.standard_normal(shape)


def student(rng, shape):
    return rng.standard_t(3, shape) / np.sqrt(3)


def skewed(rng, shape):
    """The second variant is log-normal, and the first normal, with one mean and variance."""
    noise = rng.standard_normal(shape)
    noise[1] = (np.exp(noise[1]) - np.exp(0.5)) / np.sqrt(np.e * (np.e - 1))
    return noise


@cache
def recorded(store):
    """Each benchmark's errors as (variants, functions, seeds), and the pairs of its effects.

    A variant that lacks some of the runs is left out.
    """
    found = []
    for benchmark in split_runs(load_runs(Path(__file__).parent / store)):
        functions = benchmark.functions
        fewest = {v: min(benchmark.count(v, f) for f in functions) for v in benchmark.variants}
        seeds = max(fewest.values())
        variants = [variant for variant in fewest if fewest[variant] == seeds]
        errors = [[benchmark.samples[v, f].measures[:seeds] for f in functions] for v in variants]
        effects = [
            [(variants.index(one), variants.index(other)) for one, other in comparison.pairs]
            for design in (read_designs(benchmark) if len(variants) == len(fewest) else [])
            for comparison in design.comparisons
        ]
        found.append((np.array(errors), effects))
    return found


def resampled(errors, comparisons, shuffle=False):
    """Draws recorded seeds. With `shuffle`, a seed's runs go to the variants at random."""

    def draw(rng, runs):
        seeds = rng.integers(errors.shape[2], size=(1, errors.shape[1], runs))
        drawn = np.take_along_axis(errors, seeds, axis=2)
        return rng.permuted(drawn, axis=0) if shuffle else drawn

    return World(draw, errors.mean(axis=(1, 2)) * (not shuffle), comparisons)


def rivals(store, size, shuffle=False):
    """Every group of so many variants, of which each pair is compared."""
    every_pair = [[own] for own in combinations(range(size), 2)]
    return [
        resampled(errors[[*group]], every_pair, shuffle)
        for errors, _ in recorded(store)
        for group in combinations(range(len(errors)), size)
    ]


def neighbours(store):
    """Every pair of variants that differ in one factor."""
    ((errors, effects),) = recorded(store)
    return [resampled(errors[[*own]], [[(0, 1)]]) for pairs in effects for own in pairs]


def squares(store):
    """Every two-by-two sweep within a factorial, with its two effects."""
    ((errors, effects),) = recorded(store)
    return [
        resampled(errors[[a, b, c, d]], [[(0, 1), (2, 3)], [(0, 2), (1, 3)]])
        for first, second in combinations(effects, 2)
        for a, b in first
        for c, d in first
        if (a, c) in second and (b, d) in second
    ]


def cases():
    """The worlds of each row. The rule was chosen on the laws and the factorial alone."""
    factorial, swarm = "factorial/runs", "particle_swarm/stores/neighbourhoods"
    ablation, comparison = "paper_ablation/runs", "paper_comparison/runs"
    rare = (0.02, 0.05, 0.1)
    quiet = np.full_like(SPREADS, 0.3)
    return {
        "Pairs: the paper's ablation": rivals(ablation, 2),
        "Pairs: the paper's comparison": rivals(comparison, 2),
        "Pairs: differential evolution": rivals("differential_evolution/stores/presets", 2),
        "Pairs: the swarm": neighbours(swarm),
        "Four: the paper's ablation": rivals(ablation, 4),
        "Four: the paper's comparison": rivals(comparison, 4),
        "Two by two: the swarm": squares(swarm),
        "Pairs: the factorial": neighbours(factorial),
        "Two by two: the factorial": squares(factorial),
        "All 32 of the factorial": [resampled(*own) for own in recorded(factorial)],
        "Pairs of the factorial, shuffled": rivals(factorial, 2, shuffle=True),
        "Normal, no effect": [pair(normal)],
        "Heavy tails (t, 3 degrees), no effect": [pair(student)],
        "Log-normal against normal, equal means": [pair(skewed)],
        "Three functions solved in 2, 5 and 10% of runs by both": [pair(student, (rare, rare))],
        "The same, by one variant only": [pair(student, ((), rare))],
        "One solved in 5% by one variant, and the rest quiet": [pair(normal, ((), [0.05]), quiet)],
    }


class Question(NamedTuple):
    """`precision` is that of the widest effect with 50 runs everywhere.

    `oracle` is the share of those runs that this effect needs if its variances are known.
    """

    world: World
    precision: float
    oracle: float


def ask(world, rng):
    """None if the variants are the same run for run."""
    errors = world.draw(rng, 5000)
    effects = [np.mean([errors[a] - errors[b] for a, b in own], 0) for own in world.comparisons]
    spreads = max((effect.std(axis=1) for effect in effects), key=np.linalg.norm)
    if not spreads.any():
        return None
    precision = Z * np.linalg.norm(spreads) / np.sqrt(EVEN_RUNS) / len(spreads)
    return Question(world, precision, spreads.mean() ** 2 / np.square(spreads).mean())


def automatic(errors, comparisons, goal):
    """The runs that `runs=auto` ends with, its effects, and each function's number of runs."""
    runs, wanted = {}, dict.fromkeys(range(errors.shape[1]), FIRST_RUNS)
    contrasts = [contrast_of(Drawn(errors, wanted), pairs) for pairs in comparisons]
    while wanted != runs:
        runs, benchmark = wanted, Drawn(errors, wanted)
        wanted = next_round(benchmark, contrasts, runs, goal).runs
    return benchmark, contrasts, np.array(list(runs.values()))


def trial(question, errors, has_full_guard):
    """What one sweep came to, and its runs."""
    world, goal = question.world, Goal(question.precision, USUAL_MAX_RUNS, has_full_guard)
    benchmark, contrasts, runs = automatic(errors, world.comparisons, goal)
    means = world.means
    truths = [np.mean([means[a] - means[b] for a, b in own]) for own in world.comparisons]
    outcome = {"runs": runs.mean() / EVEN_RUNS, "oracle": question.oracle}
    if np.any(truths):
        found = [estimate(benchmark, own) for own in contrasts]
    else:
        found = list(judge(measure_pairs(benchmark, world.comparisons)[0]).itertuples())
        outcome["false claims"] = any(row.verdict in CLAIMS for row in found)
    covered = [row.low <= truth <= row.high for row, truth in zip(found, truths, strict=True)]
    reached = all(row.high - row.low <= 2 * goal.precision for row in found)
    return outcome | {"covered": np.mean(covered), "reached": reached}, runs


def simulate(worlds, repeats, rng):
    """A row for each sweep. The full guard is slow, and gets every third draw."""
    chosen = rng.permutation(len(worlds))[:MOST_GROUPS]
    questions = [question for i in chosen if (question := ask(worlds[i], rng))]
    rows = []
    for repeat in range(repeats):
        question = questions[rng.integers(len(questions))]
        errors = question.world.draw(rng, USUAL_MAX_RUNS)
        row, light = trial(question, errors, has_full_guard=False)
        if repeat % 3 == 0:
            other, full = trial(question, errors, has_full_guard=True)
            row |= {f"full: {name}": number for name, number in other.items()}
            row["left to do"] = np.maximum(light - full, 0).sum() / full.sum()
        rows.append(row)
    return pd.DataFrame(rows, columns=COLUMNS, dtype=float)


def main(repeats=900, seed=2):
    intervals.RESAMPLES = 999  # For speed. Fewer resamples make an interval no safer.
    print(f"| Log errors | Repeats | {' | '.join(COLUMNS)} |")
    print("|---" * (len(COLUMNS) + 2) + "|")
    for number, (name, worlds) in enumerate(cases().items()):
        own = max(repeats // min(len(worlds[0].comparisons), 4), 1)  # Each has several intervals.
        found = simulate(worlds, own, np.random.default_rng([seed, number]))
        cells = [
            "–" if np.isnan(share) else f"{100 * share:.1f} ± {100 * error:.1f}"
            for share, error in zip(found.mean(), found.sem(), strict=True)
        ]
        print(f"| {name} | {own} | {' | '.join(cells)} |", flush=True)


if __name__ == "__main__":
    main(*map(int, sys.argv[1:]))
