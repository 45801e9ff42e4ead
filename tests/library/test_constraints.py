"""`minimize` with constraints is held to worked optima, and to a log of what it evaluated."""

import math
import pickle
import re
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest
import scipy.optimize
import scipy.sparse
from hypothesis import given
from hypothesis import strategies as st
from scipy.optimize import Bounds, LinearConstraint, NonlinearConstraint

from myco_lab import ComponentError, Optimizer, Problem, UsageError, get_problem, minimize, register
from myco_lab.core.constraints import MAX_CONSTRAINTS
from myco_lab.core.slots.registry import options

BOX = [(-5, 5)] * 3
RULES = list(options("feasibility"))


def bowl(x):
    return ((x - 1) ** 2).sum(axis=-1)


def total(x):
    return x[..., 0] + x[..., 1] + x[..., 2]


# The bowl's minimum below this plane is at the origin, and has the value 3.
PLANE = NonlinearConstraint(total, -np.inf, 0)


def never(x):
    raise AssertionError("the objective was called")


def same(one, other):
    return np.array_equal(one.x, other.x) and (one.fun, one.nfev) == (other.fun, other.nfev)


@pytest.mark.parametrize("rule", RULES)
@pytest.mark.parametrize("algorithm", options("algorithm"))
def test_every_algorithm_returns_the_best_feasible_point_that_it_evaluated(algorithm, rule):
    seen = []

    def logged(points):
        seen.extend(points)
        return bowl(points)

    settings = {"algorithm": algorithm, "feasibility": rule, "integrality": [0, 0, 1]}
    result = minimize(logged, BOX, constraints=PLANE, batch=True, budget=400, **settings)
    assert len(seen) == result.nfev == 400
    assert all(x[2].is_integer() for x in seen)
    best = min((x for x in seen if total(x) <= 0), key=bowl)
    assert (result.x.tolist(), result.fun) == (best.tolist(), bowl(best))
    assert (result.success, result.maxcv, "xl" in result) == (True, 0, False)


@pytest.mark.parametrize(
    "constraints",
    [
        LinearConstraint([1, 1, 1], ub=0),
        LinearConstraint(scipy.sparse.csr_array([[-1.0, -1, -1]]), lb=0),
        NonlinearConstraint(lambda x: [total(x), x[0]], -np.inf, [0, np.inf]),
        {"type": "ineq", "fun": lambda x: -total(x)},
        [{"type": "ineq", "fun": lambda x, a, b: a * total(x) + b, "args": (-1, 0), "jac": None}],
        (PLANE, NonlinearConstraint(lambda x: x, -9, 9)),
        Bounds(-np.inf, 0),
    ],
)
def test_each_of_scipys_forms_gives_the_worked_optimum(constraints):
    result = minimize(bowl, BOX, constraints=constraints, algorithm="jade", budget=12_000)
    assert 3 - 1e-12 <= result.fun < 3 + 1e-5


@pytest.mark.parametrize("rule", ["rules", "lagrangian"])
@pytest.mark.parametrize(("scale", "unit"), [(1e-9, 1), (1e9, 1), (1, 1e-20), (1e40, 1e9)])
def test_no_weight_is_needed_at_any_scale(rule, scale, unit):
    result = minimize(
        lambda x: scale * bowl(x),
        BOX,
        constraints=NonlinearConstraint(lambda x: unit * total(x), -np.inf, 0),
        feasibility=rule,
        algorithm="jade",
        batch=True,
    )
    assert result.fun / scale == pytest.approx(3, rel=1e-6)


FLOATS = st.floats(allow_nan=False, allow_infinity=False)


@given(st.lists(st.tuples(FLOATS, st.floats(-1e300, 1e300)), min_size=2, max_size=6))
def test_the_default_rule_never_reverses_debs_order(points):
    rule = options("feasibility")["rules"]()
    points.sort(key=lambda point: (True, point[1]) if point[1] > 0 else (False, point[0]))
    values = [rule(np.array([f]), np.array([[g]]), 0.0).item() for f, g in points]
    assert values == sorted(values)
    assert not {v for v, p in zip(values, points, strict=True) if p[1] > 0} & {
        v for v, p in zip(values, points, strict=True) if p[1] <= 0
    }


def test_the_penalty_by_hand():
    rule = options("feasibility")["penalty"](weight=10, power=2)
    values = rule(np.array([1.0, 2.0]), np.array([[-1.0, 0.0], [3.0, 0.5]]), 0.0)
    assert values.tolist() == [1, 2 + 10 * (9 + 0.25)]


def test_an_update_of_the_lagrangian_leaves_the_leader_its_value():
    rng, rule = np.random.default_rng(0), options("feasibility")["lagrangian"]()
    objective, constraints = rng.normal(size=20), rng.uniform(0.5, 2, (20, 2))
    first = rule(objective, constraints, 0.0)
    leader = [first.argmin()]
    feasible = []
    for progress in np.linspace(0, 1, 30):
        value = rule(objective[leader], constraints[leader], progress)
        assert value == pytest.approx(first[leader])
        feasible.append(rule(np.array([1e6]), np.zeros((1, 2)), progress).item())
    assert feasible[-1] < feasible[0] - 1  # The rule has hardened meanwhile.


@pytest.mark.parametrize("algorithm", ["jade", "myco"])
def test_the_lagrangian_follows_an_equality(algorithm):
    sphere = NonlinearConstraint(lambda x: (x * x).sum(axis=1), 3, 3)
    settings = {"algorithm": algorithm, "feasibility": "lagrangian", "batch": True}
    result = minimize(total, BOX, constraints=sphere, **settings)
    assert result.fun == pytest.approx(-3, abs=1e-3)
    assert abs(result.x @ result.x - 3) <= 1e-4
    assert "lagrangian" not in result.message
    assert "lagrangian" in minimize(total, BOX, constraints=sphere, batch=True, budget=99).message


@pytest.mark.parametrize(("tolerance", "least"), [(None, 1 - 1e-4), (0.25, 0.75)])
def test_an_equality_holds_within_the_tolerance(tolerance, least):
    line = {"type": "eq", "fun": lambda x: x[0] - 1}
    result = minimize(
        sum, [(0, 2)], constraints=line, equality_tolerance=tolerance, algorithm="jade", budget=9000
    )
    assert (result.fun, result.maxcv) == (pytest.approx(least, abs=1e-9), 0)


def test_a_linear_constraint_holds_to_the_last_bit_in_the_users_own_check():
    for seed in range(5):
        matrix = np.random.default_rng(seed).uniform(0.1, 1, (3, 3))
        limit = LinearConstraint(matrix, ub=1)
        result = minimize(
            lambda x: -matrix.sum(axis=0) @ x.T,  # noqa: B023
            BOX,
            constraints=limit,
            algorithm="jade",
            batch=True,
            budget=40_000,
        )
        assert (matrix @ result.x <= 1).all()


def test_with_no_feasible_point_the_result_is_the_least_violating():
    beyond = [NonlinearConstraint(lambda x: x[0], 7, 8), {"type": "eq", "fun": lambda x: x[1] - 8}]
    result = minimize(bowl, BOX, constraints=beyond, budget=3000, target=100)
    assert (result.success, result.x[:2].tolist(), result.fun) == (False, [5, 5], bowl(result.x))
    assert result.maxcv == pytest.approx(3, abs=1e-12)
    assert re.match(r"No feasible point .*: x breaks a constraint by 3\.", result.message)


def test_a_weak_penalty_does_not_make_the_result_infeasible():
    weak = {"feasibility": "penalty", "feasibility.weight": 1e-6}
    result = minimize(bowl, BOX, constraints=PLANE, budget=2000, target=2, **weak)
    assert (total(result.x) <= 0, result.fun >= 3, result.nfev) == (True, True, 2000)
    assert "was all infeasible" in result.message
    assert "infeasible" not in minimize(bowl, BOX, constraints=PLANE, feasibility="penalty").message


@pytest.mark.parametrize("rule", RULES)
def test_nan_breaks_a_constraint_and_an_undefined_objective_is_never_the_result(rule):
    holey = NonlinearConstraint(lambda x: math.nan if x[0] > 0 else -math.inf, -np.inf, 0)
    settings = {"feasibility": rule, "algorithm": "jade", "budget": 6000}
    result = minimize(
        lambda x: math.nan if x[1] > 0 else bowl(x), BOX, constraints=holey, **settings
    )
    assert result.fun == pytest.approx(2, abs=1e-2)
    assert (result.x[:2] <= 0).all()
    broken = minimize(bowl, BOX, constraints={"type": "eq", "fun": lambda x: math.nan}, **settings)
    assert (broken.success, broken.maxcv, broken.fun) == (False, math.inf, bowl(broken.x))


@pytest.mark.parametrize("rule", RULES)
def test_batches_and_a_map_try_the_same_points(rule):
    settings = {"constraints": PLANE, "feasibility": rule, "budget": 700}
    alone = minimize(bowl, BOX, **settings)
    assert same(alone, minimize(bowl, BOX, batch=True, **settings))
    with ThreadPoolExecutor(2) as pool:
        for batch in (False, True):
            assert same(alone, minimize(bowl, BOX, batch=batch, workers=pool.map, **settings))


@pytest.mark.slow
def test_workers_get_the_constraints():
    limit = 0.5
    settings = {"constraints": {"type": "ineq", "fun": lambda x: limit - x[0]}, "budget": 200}
    assert same(minimize(bowl, BOX, **settings), minimize(bowl, BOX, workers=2, **settings))
    for problem in (get_problem("engineering", 1), get_problem("cec2006", 5)):
        alone, shared = (minimize(problem, problem.bounds, budget=200, workers=n) for n in (1, 2))
        assert same(alone, shared)


def test_one_evaluation_calls_each_constraint_and_then_the_objective_once():
    calls = []

    def noting(name):
        def function(x):
            calls.append((name, x.tolist()))
            x[:] = 0  # It is the function's own copy.
            return 1.0

        return function

    limits = [{"type": "ineq", "fun": noting(name)} for name in "gh"]
    minimize(noting("f"), BOX, constraints=limits, budget=40)
    assert [name for name, _ in calls] == [*"ghf"] * 40
    assert [x for _, x in calls[::3]] == [x for _, x in calls[2::3]]


def test_a_target_and_a_maximum_count_feasible_points_only():
    result = minimize(
        lambda x: -bowl(x), BOX, constraints=PLANE, maximize=True, target=-3.5, batch=True
    )
    assert (result.success, -3.5 <= result.fun <= -3) == (True, True)
    assert result.fun == -bowl(result.x)


def test_an_error_in_a_constraint_keeps_the_best_so_far():
    calls = iter(range(45))
    with pytest.raises(StopIteration) as caught:
        minimize(bowl, BOX, constraints={"type": "ineq", "fun": lambda x: next(calls) - 99.0})
    assert caught.value.myco_result.maxcv == 99 - 44


def test_scipy_hands_over_its_constraints():
    found = scipy.optimize.minimize(
        bowl, [4, 4, 4], method=minimize, bounds=BOX, constraints=PLANE, options={"budget": 500}
    )
    assert same(found, minimize(bowl, BOX, x0=[4, 4, 4], constraints=PLANE, budget=500))


def test_a_problem_brings_its_own_constraints_and_scales():
    problem = Problem(bowl, BOX, batch=True, constraints=PLANE, integrality=True)
    assert minimize(problem, BOX, budget=2000).x.tolist() == [0, 0, 0]
    more = {"type": "ineq", "fun": lambda x: x[0] - 2}
    assert minimize(problem, BOX, constraints=more, budget=2000).x.tolist() == [2, -1, -1]
    copy = pickle.loads(pickle.dumps(problem))
    assert copy.constraints([1, 2, 3]).tolist() == [6]


def test_a_problem_inside_another_keeps_its_terms_and_takes_a_new_tolerance():
    level = {"type": "eq", "fun": lambda x: x[1]}
    inner = Problem(bowl, BOX, constraints=level, equality_tolerance=0.5, integrality=[1, 0, 0])
    outer = Problem(inner, BOX, integrality=[0, 0, 1], name="outer")
    assert outer.integrality.tolist() == [True, False, True]
    assert outer.constraints([0, 2, 0]).tolist() == [-2.5, 1.5]
    result = minimize(outer, BOX, equality_tolerance=0.25, algorithm="jade", budget=8000)
    assert result.x.tolist() == [1, pytest.approx(0.25), 1]


def test_a_subclass_and_an_algorithm_keep_the_names_that_they_had_first():
    class Penalised(Problem):
        def __init__(self):
            super().__init__(bowl, BOX)
            self.constraints = [never]

    @register("algorithm", "mine")
    class Mine:
        log_scale: bool = False

        def __call__(self, evaluate, seed):
            evaluate(np.full((1, 3), 100.0 * self.log_scale))

    assert minimize(Penalised(), BOX, algorithm="mine", log_scale=True).x.tolist() == [5, 5, 5]


@pytest.mark.parametrize("constraints", [PLANE, None])
def test_a_component_and_an_algorithm_can_ask_for_the_constraints(constraints):
    answers, points = [], np.array([[0.0, 0, -40], [20, 20, 20]])

    def refine(colony, rng):
        answers.append(colony.measure(points))

    def algorithm(evaluate, seed):
        answers.append(evaluate.measure(points))

    minimize(bowl, BOX, constraints=constraints, refine=refine, budget=50)
    minimize(bowl, BOX, constraints=constraints, algorithm=algorithm)
    assert len(answers) == 2
    for values, objective, found in answers:
        assert objective.tolist() == [11, 0]
        assert found.tolist() == ([[-2], [3]] if constraints else [[], []])
        assert (values[0], values[1] > 11) == (11, bool(constraints))


def test_a_rule_of_ones_own_is_checked_and_plays_no_part_without_constraints():
    def upside_down(objective, constraints, progress):
        return constraints

    with pytest.raises(ComponentError, match=r'feasibility "upside_down" returned values of shape'):
        minimize(bowl, BOX, constraints=PLANE, feasibility=upside_down)
    plain = minimize(bowl, BOX, budget=300)
    assert same(plain, minimize(bowl, BOX, budget=300, feasibility=upside_down, constraints=[]))


@pytest.mark.parametrize(
    ("constraints", "batch", "cause"),
    [
        (total, False, "bare function.*NonlinearConstraint"),
        ([PLANE, 3], False, "constraint 1 must be a NonlinearConstraint"),
        ({"type": "less", "fun": total}, False, '"ineq" or "eq"'),
        ({"type": "eq", "func": total}, False, 'the key "func"'),
        ({"type": "eq"}, False, "must be callable"),
        (NonlinearConstraint(total, 1, 0), False, "lower limit above its upper"),
        (NonlinearConstraint(total, None, 0), False, "NaN or None"),
        (NonlinearConstraint(total, np.inf, np.inf), False, "no finite value"),
        (NonlinearConstraint(total, [0, 0], [1, 1, 1]), False, "as many of each"),
        (NonlinearConstraint(total, [0, 0], 1), False, "1 values .* limits for 2"),
        (NonlinearConstraint(total, 0, 1, keep_feasible=True), False, "keep_feasible"),
        (LinearConstraint([1, 1], 0, 1), False, r"shape \(1, 2\), but the bounds have 3"),
        (LinearConstraint([1, 1, np.nan], 0, 1), False, "NaN or infinity"),
        (NonlinearConstraint(lambda x: np.eye(2), 0, 1), False, "a number or a vector"),
        (NonlinearConstraint(lambda x: None, 0, 1), False, "real numbers, not None"),
        ({"type": "ineq", "fun": lambda x: x[0] > 0}, False, "true or false"),
        ({"type": "ineq", "fun": lambda x: [x[0] > 0, 1.5]}, False, "true or false"),
        ({"type": "ineq", "fun": lambda x: x.T}, True, r"returned shape \(3, 1\)"),
        ({"type": "ineq", "fun": lambda x: x[0]}, True, r"returned shape \(3,\)"),
        ({"type": "ineq", "fun": np.sum}, True, r"returned shape \(\)"),
        ({"type": "eq", "fun": lambda x: np.zeros(MAX_CONSTRAINTS + 1)}, False, "the limit of"),
    ],
)
def test_a_bad_constraint_is_refused_before_the_objective_is_called(constraints, batch, cause):
    with pytest.raises(UsageError, match=cause):
        minimize(never, BOX, constraints=constraints, batch=batch, n_tips=3)


def test_a_constraint_cannot_change_its_length():
    with pytest.raises(UsageError, match=r"returned \d values for one point, and \d for another"):
        minimize(bowl, BOX, constraints={"type": "ineq", "fun": lambda x: x[x > 0]})


def test_the_optimizer_refuses_constraints_by_name():
    with pytest.raises(UsageError, match="Optimizer takes no constraints"):
        Optimizer(BOX, constraints=PLANE)


def test_counting_the_constraints_does_not_silence_the_advice_on_equalities():
    line = {"type": "eq", "fun": lambda x: x.sum() - 1}
    refine = {"name": "multistart", "sqp": False}
    result = minimize(lambda x: x @ x, [(-5, 5)] * 3, constraints=line, refine=refine, budget=500)
    assert "lagrangian" in result.message
