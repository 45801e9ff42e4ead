import numpy as np
import pytest
from colonies import reference_cases
from numpy.testing import assert_allclose

from myco_lab import UsageError, get_problem
from myco_lab.problems.cec_common import read_data


def test_both_suites_match_the_reference_values():
    cases = reference_cases("function_values.jsonl")
    ours = [get_problem(c["suite"], c["function"], c["dim"])(c["x"]) for c in cases]
    assert len(cases) == 92
    assert_allclose(ours, [case["f"] for case in cases], rtol=1e-10)


@pytest.mark.parametrize("dim", [10, 20])
@pytest.mark.parametrize("function", range(1, 13))
def test_the_official_suite_matches_minionpy(function, dim):
    oracle = pytest.importorskip("minionpy").CEC2022Functions(function, dim)
    problem, rng = get_problem("cec2022", function, dim), np.random.default_rng(function)
    optimum = read_data(f"shift_data_{function}")[0, :dim]
    near = optimum + rng.normal(size=(200, dim)) * np.logspace(-9, 1, 200)[:, None]
    # ROI's probes leave the box.
    points = np.vstack([rng.uniform(-100, 100, (500, dim)), near, rng.normal(0, 300, (50, dim))])
    assert_allclose(problem(points), oracle(points.tolist()), rtol=1e-10)
    assert problem(optimum) == pytest.approx(problem.optimum, abs=1e-9)


def test_a_value_does_not_depend_on_the_batch_around_it():
    points = np.random.default_rng(0).uniform(-100, 100, (19, 10))
    for function in range(1, 13):
        problem = get_problem("cec2022", function, 10)
        assert problem(points).tolist() == [problem(point) for point in points]


def test_a_problem_has_bounds_and_takes_any_array():
    problem = get_problem("cec2022", function=4, dim=10)
    assert problem.bounds.tolist() == [[-100, 100]] * 10
    assert problem.optimum == 800
    assert problem([1] * 10) == problem(np.ones((10, 3), np.float32).T)[0]
    assert problem(np.empty((0, 10))).shape == (0,)
    with pytest.raises(UsageError, match=r"\(10,\) or \(n, 10\)"):
        problem(np.zeros(9))


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (("cec2022", 13, 10), "no function 13. Choices: 1 to 12"),
        (("cec2022_simplified", 12, 10), "Choices: 1 to 11"),
        (("cec2022", 1, 7), "no dimension 7. Choices: 10, 20"),
        (("cec222", 1, 10), 'Did you mean "cec2022"'),
    ],
)
def test_a_case_that_does_not_exist_is_refused(arguments, message):
    with pytest.raises(UsageError, match=message):
        get_problem(*arguments)
