from decimal import Decimal, localcontext

import numpy as np
import pytest

from myco_lab import Problem
from myco_lab.problems import protocol


@pytest.mark.parametrize(("dim", "budget", "first"), [(10, 200_000, 200), (20, 1_000_000, 125)])
def test_checkpoints_are_exact(dim, budget, first):
    with localcontext(prec=60):
        expected = [int(Decimal(dim) ** (Decimal(k) / 5 - 3) * budget) for k in range(16)]
    assert protocol.checkpoints(dim, budget) == tuple(expected)
    assert (expected[0], expected[-1]) == (first, budget)


def test_tiny_budgets_have_no_checkpoint_before_the_first_evaluation():
    assert protocol.checkpoints(10, 5) == (1,) * 14 + (3, 5)


def test_the_papers_seeds_extend_past_thirty_runs_without_repeats():
    assert [protocol.paper_seed(*case) for case in [(1, 1), (4, 30), (1, 31)]] == [2, 121, 1032]
    assert len({protocol.paper_seed(3, run) for run in range(1, 3000)}) == 2999


def test_the_competitions_seeds_come_from_its_list():
    pytest.importorskip("minionpy")
    # The list starts 958, 128, 512.
    assert [protocol.competition_seed(1, 10, run) for run in (1, 2)] == [128, 512]
    assert protocol.competition_seed(1, 20, 1) == protocol.competition_seed(2, 10, 1)


@pytest.mark.parametrize("optimum", [0.0, 300.0, -92.65])
def test_a_run_stops_at_the_first_error_under_the_tolerance(optimum):
    errors = np.array([5, 1.001e-8, 0.999e-8, 0])
    problem = Problem(lambda x: optimum + errors, [(0, 1)], optimum=optimum, batch=True)
    evaluator = protocol.protocol_evaluator(problem, 100)
    evaluator.run(lambda evaluate, seed: evaluate(np.zeros((4, 1))), 0)
    assert evaluator.spent == 3
    assert protocol.error_of(evaluator.best_value, optimum) == 0
    assert protocol.error_of(optimum + errors[1], optimum) > 0
