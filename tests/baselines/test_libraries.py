"""The baselines that minionpy and SciPy implement."""

import itertools

import numpy as np
import pytest
from baselines.baseline_runs import batches, bowl, needs_minionpy, points, rugged
from hypothesis import given, settings
from hypothesis import strategies as st

from myco_lab import Evaluator, Problem, UsageError, configure, get_problem
from myco_lab.baselines.libraries import lend, moderate
from myco_lab.problems.protocol import paper_seed, protocol_evaluator


@settings(derandomize=True, deadline=None, database=None)
@given(st.lists(st.floats(allow_nan=False), min_size=2))
def test_moderation_keeps_order_and_ordinary_values(numbers):
    values = np.sort(numbers)
    moderated = values.copy()
    moderate(moderated)
    ordinary = (abs(values) >= 1e-100) & (abs(values) <= 1e100)
    assert (np.diff(moderated) >= 0).all()
    assert (moderated[ordinary] == values[ordinary]).all()
    assert np.isfinite(moderated**2).all()
    assert (np.sign(moderated) == np.sign(values)).all()


def test_a_librarys_own_error_is_not_hidden():
    def broken(objective):
        raise RuntimeError("its own")

    with pytest.raises(RuntimeError, match="its own"):
        lend(bowl, broken)


def test_scipy_de_is_scipys_own_search():
    from scipy.optimize import differential_evolution

    def scipys_best(seed):
        options = {"maxiter": 19, "tol": 0, "polish": False, "updating": "deferred", "rng": seed}
        return differential_evolution(bowl, [(-100, 100)] * 4, **options).fun

    theirs = np.log10([scipys_best(seed) for seed in range(10)])
    ours = np.log10(
        [bowl(points("scipy_de", bowl, dim=4, budget=1200, seed=seed)).min() for seed in range(10)]
    )
    assert ours.mean() == pytest.approx(theirs.mean(), abs=0.5)


def test_scipy_de_starts_from_a_latin_hypercube_and_restarts_once_converged():
    found = batches("scipy_de", bowl, dim=2, budget=6000)
    assert (np.arange(30) == np.sort((found[0] + 100) * 30 // 200, axis=0).T).all()
    spreads = np.array([np.ptp(batch) for batch in found])
    assert ((spreads[:-1] < 1e-6) & (spreads[1:] > 100)).any()


@needs_minionpy
class TestMinionpy:
    @pytest.mark.parametrize(
        ("name", "sizes"),
        [
            ("lshade", [180, 360]),
            ("jso", [182, 334]),
            ("nlshade_rsp", [300, 600]),
            ("lsrtde", [200, 400]),
            ("cmaes", [10, 12]),
            ("abc", [25, 25]),
        ],
    )
    def test_default_populations(self, name, sizes):
        assert [len(batches(name, dim=dim, budget=700)[0]) for dim in (10, 20)] == sizes

    @pytest.mark.parametrize("name", ["lshade", "jso", "nlshade_rsp", "lsrtde"])
    def test_a_converged_population_keeps_shrinking_and_does_not_restart(self, name):
        found = batches(name, bowl, dim=2, budget=20_000)
        sizes = [len(batch) for batch in found]
        assert sizes == sorted(sizes, reverse=True)
        assert sizes[-2] <= 5
        assert bowl(found[-1]).max() < 1e-16

    def test_lshade_reaches_the_organisers_level(self):
        def mean_error(function):
            problem, errors = get_problem("cec2022", function, 10), []
            for run in range(1, 5):
                evaluate = protocol_evaluator(problem, 200_000)
                evaluate.run(configure("algorithm", "lshade"), paper_seed(function, run))
                errors.append(evaluate.best_value - problem.optimum)
            return np.mean(errors)

        # About 2 on F4, with a standard error of 0.5 for four runs.
        assert 0.5 < mean_error(4) < 3.5
        assert mean_error(6) < 0.5

    def test_an_objective_may_use_minionpy_directly(self):
        import minionpy

        def nested(x):
            minionpy.ABC(lambda rows: [0.0] * len(rows), [(0, 1)], maxevals=20, seed=1).optimize()
            return rugged(x)

        np.testing.assert_array_equal(points("lshade", nested), points("lshade"))

    def test_fifty_bees_are_25_sources_abandoned_after_25_failures_a_dimension(self):
        np.testing.assert_array_equal(
            points("abc", dim=2, budget=9000), points("abc", dim=2, budget=9000, limit=50)
        )
        sizes = {len(batch) for batch in batches("abc", dim=2, budget=9000)[:-1]}
        assert sizes == {25, 1}

    def test_cmaes_starts_at_x0_or_anywhere(self):
        near = points("cmaes", budget=9, x0=[80] * 5, initial_step=0.001)
        assert abs(near - 80).max() < 1
        starts = [points("cmaes", budget=1, seed=seed, initial_step=0.001) for seed in range(20)]
        assert np.std(starts) == pytest.approx(200 / 12**0.5, rel=0.2)

    def test_cmaes_restarts_when_it_gets_nowhere(self):
        noise = np.random.default_rng(0)
        found = batches("cmaes", lambda x: noise.random(len(x)), dim=10, budget=100_000)
        runs = [size for size, _ in itertools.groupby(map(len, found))]
        assert runs[:2] == [10, 20]
        assert any(10 <= size < 40 for size in runs[runs.index(40) :])

    @pytest.mark.parametrize(
        ("name", "parameters", "dim", "message"),
        [
            ("cmaes", {}, 1001, "limit of 1,000 for algorithm=cmaes"),
            ("lshade", {}, 746, "lower algorithm.population_size"),
            ("arrde", {"population_size": 50}, 26, "at least 52"),
            ("abc", {"population_size": 25}, 10, "even population_size"),
        ],
    )
    def test_what_cannot_work_is_refused(self, name, parameters, dim, message):
        with pytest.raises(UsageError, match=message):
            configure("algorithm", name, **parameters).check_size(dim)

    def test_a_budget_beyond_32_bits_is_refused(self):
        with pytest.raises(UsageError, match="limit of 2,000,000,000"):
            Evaluator(Problem(sum, [(0, 1)]), 2**31).run(configure("algorithm", "lsrtde"), 1)
