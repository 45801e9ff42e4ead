"""restart=portfolio, the options that follow its plans, and preset=versatile as a whole."""

import pickle
from itertools import groupby

import numpy as np
import pytest
from colonies import colony_of, snapshots, step
from scipy import stats
from scipy.optimize import rosen

from myco_lab import Optimizer, UsageError, minimize
from myco_lab.components.portfolio.schedule import Schedule
from myco_lab.core.colony import ColonyPlan

WEIGHTS = {"scout": 1, "wide": 3, "difference": 5, "near": 1}


def turns(bests, least_difference=100):
    """Of a budget of 4,500, after a first colony of 500. Every colony spends its allowance."""
    least = {"scout": 10, "wide": 60, "difference": least_difference, "near": 30}
    schedule, spent, taken = Schedule(4500, WEIGHTS, least, favour=3), 500, []
    schedule.note("first", 9.0)
    while spent < 4500:
        kind, allowance = schedule.next_colony(spent)
        schedule.note(kind, bests[kind])
        spent += allowance
        taken.append((kind, allowance))
    return taken


def test_a_quarter_tries_every_kind_and_the_rest_favours_the_best():
    taken = turns({"scout": 5.0, "wide": 4.0, "difference": 3.0, "near": 1.0})
    assert [kind for kind, _ in taken] == [*WEIGHTS] * 2
    assert [allowance for _, allowance in taken] == [100, 300, 500, 100, 150, 450, 2250, 150]


def test_a_tie_favours_scouts():
    taken = turns({"scout": 5.0, "wide": 3.0, "difference": 3.0, "near": 3.0})
    assert [allowance for _, allowance in taken[4:]] == [750, 750, 1250, 250]


def test_a_kind_sits_out_a_small_round_and_none_is_favoured_before_it_has_had_a_turn():
    taken = turns({"scout": 5.0, "wide": 4.0, "difference": 3.0, "near": 3.0}, 600)
    assert [allowance for _, allowance in taken] == [200, 600, 200, 300, 900, 1500, 300]


def test_a_portfolio_needs_a_kind():
    with pytest.raises(UsageError, match="one of scout, wide, difference and near"):
        minimize(rosen, [(0, 1)] * 2, restart="portfolio", **{f"restart.{k}": 0 for k in WEIGHTS})


@pytest.mark.parametrize("kind", WEIGHTS)
def test_any_kind_can_spend_the_budget_alone(kind):
    others = {f"restart.{other}": 0 for other in WEIGHTS if other != kind}
    found = minimize(lambda x: x[0] ** 2, [(-1, 2)], budget=1500, preset="versatile", **others)
    assert (found.nfev, found.fun < 1e-20) == (1500, True)


@pytest.mark.parametrize(
    ("spent", "tips"), [(100, [0, 1, 1, 2, 3, 3]), (175, [1, 2, 3]), (900, [1, 3])]
)
def test_a_planned_colony_drops_its_worst_tips_or_branches_its_best(spent, tips):
    colony = colony_of([[0.0]] * 4, [4, 1, 3, 2])
    assert step("population", "planned", colony) is None
    colony.plan, colony.evaluations = ColonyPlan("difference", 6, 2, 100, 200), spent
    assert step("population", "planned", colony).tolist() == tips


def test_a_long_run_has_colonies_of_both_motions_and_no_edges():
    colonies = snapshots({"preset": "versatile"}, 40_000, every=25)
    motions = [motion for motion, _ in groupby(colony.plan.motion for colony in colonies)]
    assert motions[:2] == ["covariance", "difference"]
    assert {colony.graph.n_edges for colony in colonies} == {0}


def bowl(x):
    return np.square(x - 0.3).sum()


AWKWARD = {
    "one dimension": (lambda x: np.sin(40 * x[0]) + abs(x[0] - 3 * np.pi / 80), 1, 300, -1),
    "twenty evaluations": (bowl, 3, 20, 0),
    "a corner": (lambda x: x.sum() + x[0] * x[1] / 9, 4, 300, -4 + 1 / 9),
    "mostly NaN": (lambda x: bowl(x) if abs(x - 0.3).max() < 0.3 else np.nan, 3, 1000, 0),
    "plateaus": (lambda x: np.floor(8 * abs(x - 0.3)).sum(), 5, 1000, 0),
    "a constant": (lambda x: 2.0, 2, 1000, 2),
    "a kink": (lambda x: abs(np.cumsum(x - 0.3)).max(), 3, 3000, 0),
}


@pytest.mark.parametrize("name", AWKWARD)
def test_the_preset_solves_awkward_problems(name):
    objective, dim, budget, least = AWKWARD[name]
    found = minimize(objective, [(-1, 1)] * dim, budget=budget, preset="versatile")
    assert (found.fun, found.nfev) == (pytest.approx(least, abs=1e-8), budget)


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("factor", [2.0**-900, 2.0**900])
def test_the_preset_ignores_the_objectives_scale(factor):
    def ended(scale):
        def ripples(x):
            return scale * (1 + rosen(x.T) + np.sin(9 * x.sum(axis=1)) ** 2)

        return minimize(ripples, [(-2, 2)] * 2, budget=4000, batch=True, preset="versatile").x

    assert np.array_equal(ended(factor), ended(1))


def test_the_preset_favours_no_part_of_the_box():
    noise, settings = (
        np.random.default_rng(0),
        {"budget": 300, "batch": True, "preset": "versatile"},
    )
    ends = [
        minimize(lambda x: noise.random(len(x)), [(-1, 1)] * 10, seed=seed, **settings).x
        for seed in range(60)
    ]
    assert stats.kstest(np.abs(ends).ravel(), "uniform").pvalue > 0.01


def test_the_preset_decomposes_no_matrix_in_a_thousand_dimensions(monkeypatch):
    monkeypatch.delattr(np.linalg, "eigh")
    settings = {"budget": 9000, "batch": True, "preset": "versatile"}
    found = minimize(lambda x: np.square(x - 0.3).sum(axis=1), [(-1, 1)] * 1000, **settings)
    assert found.fun < 1e-8


def test_ask_and_tell_gives_the_same_run_through_pickling():
    settings = {"budget": 1500, "preset": "versatile"}
    optimizer, asks = Optimizer([(-2, 2)] * 2, **settings), 0
    while not optimizer.done:
        optimizer.tell([rosen(x) for x in optimizer.ask()])
        if (asks := asks + 1) % 37 == 0:
            optimizer = pickle.loads(pickle.dumps(optimizer))
    assert np.array_equal(optimizer.result.x, minimize(rosen, [(-2, 2)] * 2, **settings).x)
