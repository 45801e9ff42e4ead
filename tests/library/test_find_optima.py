"""`find_optima` on functions whose minima are known."""

import itertools
import math
import pickle

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy.optimize import root
from scipy.spatial.distance import cdist
from scipy.stats import ortho_group

from myco_lab import Optimizer, UsageError, configure, find_optima, get_problem, minimize

BOX = [(-5, 5)] * 2
HIMMELBLAU = [(3, 2), (-2.805118, 3.131313), (-3.779310, -3.283186), (3.584428, -1.848127)]
# Along x = 0 the slope of Himmelblau's function is 4y³ - 26y - 22, and here it rises with x.
ON_THE_EDGE = (0, np.roots([4, 0, -26, -22]).max())
CAMEL = np.array([(0.089842, -0.712656), (1.703607, -0.796084), (1.607105, 0.568651)])


def himmelblau(x):
    return (x[0] ** 2 + x[1] - 11) ** 2 + (x[0] + x[1] ** 2 - 7) ** 2


def camel(x):
    a, b = x
    return (4 - 2.1 * a**2 + a**4 / 3) * a**2 + a * b + (4 * b**2 - 4) * b**2


def assert_finds(result, minima, within=1e-4):
    """Each of the minima once, and nothing else."""
    assert result.success
    assert len(result.xl) == len(minima)
    assert cdist(np.array(minima, float), result.xl).min(axis=1).max() < within


@pytest.mark.parametrize("seed", range(3))
def test_the_minima_come_best_first_with_their_values(seed):
    result = find_optima(himmelblau, BOX, budget=2500, seed=seed)
    assert_finds(result, HIMMELBLAU)
    assert result.funl.tolist() == sorted(map(himmelblau, result.xl))
    assert (result.x.tolist(), result.fun) == (result.xl[0].tolist(), result.funl[0])
    assert (result.nfev, result.message) == (2500, "The budget is spent.")


@pytest.mark.parametrize(("tolerance", "pairs"), [(0, 1), (1, 2), (math.inf, 3)])
def test_the_tolerance_admits_local_minima(tolerance, pairs):
    result = find_optima(camel, [(-3, 3), (-2, 2)], budget=8000, tolerance=tolerance)
    assert_finds(result, [*CAMEL[:pairs], *-CAMEL[:pairs]])


@pytest.mark.parametrize(("factor", "offset"), [(1e-12, 0), (1e12, 0), (1, 1e6), (-1, 0)])
def test_units_do_not_matter(factor, offset):
    units = np.array([1e-7, 1e9])
    result = find_optima(
        lambda x: factor * himmelblau(x / units) + offset,
        units[:, np.newaxis] * BOX,
        budget=3000,
        maximize=factor < 0,
    )
    result.xl /= units
    assert_finds(result, HIMMELBLAU)


@pytest.mark.parametrize(
    ("fun", "bounds", "minima"),
    [
        (lambda x: math.cos(x[0]), [(0, 16)], [[math.pi], [3 * math.pi], [5 * math.pi]]),
        (lambda x: -x @ x, [(-1, 1)] * 3, [*itertools.product((-1, 1), repeat=3)]),
        (lambda x: x[0] + (x[1] ** 2 - 1) ** 2, BOX, [(-5, -1), (-5, 1)]),
        (lambda x: himmelblau(x) if x[0] > 0 else math.nan, BOX, [*HIMMELBLAU[::3], ON_THE_EDGE]),
        (lambda x: x @ x if x[0] > 1 else math.nan, BOX, [(1, 0)]),
        (lambda x: min(abs(x - 2).sum(), 1 + abs(x + 2).sum()), BOX, [(2, 2), (-2, -2)]),
        (lambda x: 1 - math.exp(-9 * (abs(x[0]) - 2) ** 2 - 9 * x[1] ** 2), BOX, [(2, 0), (-2, 0)]),
        (lambda x: x[0] ** 2, [(1, 1), (2, 2)], [(1, 2)]),
    ],
    ids=["1-D", "corners", "wall", "NaN", "edge of NaN", "creases", "plateau", "pinned"],
)
def test_awkward_ground_has_just_its_minima(fun, bounds, minima):
    assert_finds(find_optima(fun, bounds, budget=30_000, tolerance=math.inf), minima, 1e-3)


@pytest.mark.parametrize(
    ("fun", "dim", "most"),
    [
        (lambda x: 4.0, 3, 1),
        (lambda x: (x.sum() - 1) ** 2 + 4, 2, 1),
        (lambda x: (x @ x - 9) ** 2 + 4, 2, 25),
        (lambda x: (x @ x - 9) ** 2 + 4, 6, 25),
    ],
    ids=["constant", "line", "ring", "sphere"],
)
def test_a_flat_floor_gives_few_points_and_says_so(fun, dim, most):
    result = find_optima(fun, [(-5, 5)] * dim, budget=8000, tolerance=math.inf)
    assert 1 <= len(result.xl) <= most
    assert result.funl == pytest.approx(4)
    assert "flat floor" in result.message


def tilted(x, tilt):
    return himmelblau(x) + tilt * x[0]


def lowest_tilted(tilt):
    """Where the slope vanishes beside Himmelblau's leftmost minimum."""

    def slope(x):
        a, b = x[0] ** 2 + x[1] - 11, x[0] + x[1] ** 2 - 7
        return 4 * a * x[0] + 2 * b + tilt, 2 * a + 4 * b * x[1]

    return root(slope, HIMMELBLAU[2]).x


@settings(max_examples=25)
@given(
    tilt=st.sampled_from([0, 0.01]),
    scale=st.integers(-12, 12).map(lambda power: 10.0**power),
    offset=st.sampled_from([0, 1, -1e3, 1e6]),
    penalty=st.sampled_from([1e20, 1e100, 1e300, math.inf]),
    width=st.sampled_from([6, 12, 25]),
    seed=st.integers(0, 1000),
)
def test_penalty_scale_and_offset_leave_the_answer_alone(tilt, scale, offset, penalty, width, seed):
    def cost(x):
        return np.where((x**2).sum(axis=1) > 40, penalty, scale * (tilted(x.T, tilt) + offset))

    result = find_optima(cost, [(-width, width)] * 2, budget=10_000, batch=True, seed=seed)
    assert_finds(result, [lowest_tilted(tilt)] if tilt else HIMMELBLAU, 1e-3)
    assert result.message == "The budget is spent."


@pytest.mark.parametrize("scale", [1e-12, 1])
@pytest.mark.parametrize(
    ("width", "wall"), [(1e3, 0), (1e5, 0), (30, 1e20)], ids=["wide", "wider", "steep wall"]
)
def test_high_ground_far_away_neither_merges_minima_nor_levels_them(width, wall, scale):
    def found(tilt):
        def cost(x):
            beyond = np.maximum((x**2).sum(axis=1) - 40, 0)
            return scale * (tilted(x.T, tilt) + wall * beyond**2)

        return find_optima(cost, [(-width, width)] * 2, budget=10_000, batch=True)

    assert_finds(found(0), HIMMELBLAU)
    assert_finds(found(1e-3), [lowest_tilted(1e-3)])


@pytest.mark.parametrize(
    ("size", "rate", "budget"),
    [((-10, 10), (-10, 10), 30_000), ((0, 100), (0, 100), 30_000), ((0, 1e6), (0, 10), 150_000)],
)
def test_a_fit_of_two_exponentials_has_both_its_solutions(size, rate, budget):
    times = np.linspace(0, 5, 30)[:, np.newaxis]

    def curve(a, k, b, m):
        return a * np.exp(-k * times) + b * np.exp(-m * times)

    def misfit(x):
        return ((curve(*x.T) - curve(3, 0.5, 1.5, 2.5)) ** 2).sum(axis=0)

    result = find_optima(misfit, [size, rate] * 2, budget=budget, batch=True)
    assert_finds(result, [(3, 0.5, 1.5, 2.5), (1.5, 2.5, 3, 0.5)], 1e-2)
    assert "flat floor" not in result.message


def squared_polynomial(roots):
    return lambda x: np.prod(x - roots, axis=1) ** 2


@pytest.mark.parametrize("seed", range(4))
@pytest.mark.parametrize(
    ("roots", "bounds"),
    [
        ([1, 2, 1000], (0, 2000)),
        ([1, 2, 50], (-100, 100)),
        ([1, 1.02, 5], (-10, 10)),
        ([1, 2, 3, 4, 5], (-1000, 1000)),
        ([0.3, 0.31, 7, 400], (-50, 500)),
    ],
    ids=str,
)
def test_steep_and_gentle_roots_are_each_found_and_are_no_floor(roots, bounds, seed):
    result = find_optima(squared_polynomial(roots), [bounds], budget=20_000, batch=True, seed=seed)
    assert_finds(result, np.reshape(roots, (-1, 1)))
    gap = np.diff(roots).min() / np.ptp(bounds)
    remark = result.message.removeprefix("The budget is spent.").partition(" of the bounds")[0]
    assert remark == (f" Some minima are only {gap:.0e}" if gap < 1e-4 else "")


@pytest.mark.parametrize("seed", range(4))
def test_a_steep_root_does_not_make_a_local_minimum_global(seed):
    def cost(x):
        return (x * (x - 100) * ((x - 1) ** 2 + 0.01))[:, 0] ** 2

    result = find_optima(cost, [(-10, 110)], budget=8000, batch=True, seed=seed)
    assert_finds(result, [[0], [100]])
    assert result.margin < 2e-6


def test_a_minimum_that_floats_cannot_reach_lets_in_no_other():
    def cost(x):
        cusp = 1e3 * abs(x**2 - 2) ** 0.25  # It is 0.14 at the nearest float.
        return np.where(x > 0, cusp, np.minimum((x + 1) ** 2, 1e-2 + (x + 3) ** 2))[:, 0]

    result = find_optima(cost, [(-5, 5)], budget=8000, batch=True)
    assert result.xl.ravel() == pytest.approx([-1, math.sqrt(2)], abs=1e-3)
    assert not result.success
    assert "may not be the global minima" in result.message


@pytest.mark.parametrize("seed", range(4))
def test_a_straight_narrow_valley_is_no_floor(seed):
    def cost(x):
        a, b = x.T
        return (a**2 - 1) ** 2 + 0.1 * a + 1e10 * (a + b - 1) ** 2

    result = find_optima(cost, [(-6, 6)] * 2, budget=20_000, batch=True, seed=seed)
    assert_finds(result, [(-1.012273, 2.012273)])
    assert result.message == "The budget is spent."


@pytest.mark.parametrize("seed", range(5))
def test_a_curved_narrow_valley_gives_its_least_value_or_no_success(seed):
    def cost(x):
        return -x.prod(axis=1) + 1e12 * ((x**2).sum(axis=1) - 2) ** 2

    result = find_optima(cost, [(-6, 6)] * 2, batch=True, seed=seed)
    assert np.ptp(result.funl) < 1e-5
    assert "flat floor" not in result.message
    assert not result.success or result.funl == pytest.approx(-1, abs=1e-5)


@pytest.mark.parametrize(("offset", "tilt"), [(1e10, 1e-3), (1e13, 0)], ids=["levels", "merges"])
def test_an_answer_that_rests_on_a_wide_margin_says_so(offset, tilt):
    def cost(x):
        return ((x**2 - 1) ** 2 + tilt * x + offset)[:, 0]

    result = find_optima(cost, [(-3, 3)], budget=4000, batch=True)
    assert f"Values count as equal within {result.margin:.2g}" in result.message
    assert result.success == (not tilt)


def test_a_lower_floor_is_told_from_a_higher_one_amid_a_penalty():
    def floors(x):
        return 0 if math.dist(x, (2, 2)) < 1 else 1e-9 if math.dist(x, (-2, -2)) < 2 else 1e20

    result = find_optima(floors, BOX, budget=3000)
    assert result.funl.tolist() == [0]
    assert "flat floor" in result.message


@pytest.mark.parametrize("power", [1, 2], ids=["rough", "smooth"])
@pytest.mark.parametrize(
    "outside",
    [lambda x: 1e3, lambda x: math.nan, lambda x: 1e-3 + x @ x],
    ids=["high", "NaN", "low"],
)
def test_it_descends_from_x0_into_a_well_that_no_sample_would_hit(power, outside):
    def well(x):
        return (abs(x - 1.05) ** power).sum() if math.dist(x, [1] * 4) < 0.2 else outside(x)

    assert_finds(find_optima(well, [(-5, 5)] * 4, x0=[1] * 4, budget=20_000), [[1.05] * 4])


@pytest.mark.parametrize("scale", [1e-12, 1])
def test_minima_that_a_known_point_beats_are_no_success(scale):
    calls = itertools.count(1)

    def last_is_best(x):
        return scale * (-1 if next(calls) == 2000 else himmelblau(x))

    result = find_optima(last_is_best, BOX, budget=2000)
    assert (result.success, result.fun) == (False, -scale)
    assert "x is better than xl" in result.message


def test_the_presets_margin_warns_where_the_first_sample_swells_it():
    with pytest.warns(UserWarning, match="refine.margin=local"):
        minimize(himmelblau, [(-1e3, 1e3)] * 2, budget=300, preset="niching")


@pytest.mark.parametrize(
    "choice", [{"refine": "bfgs"}, {"preset": "paper"}, {"refine": configure("refine", "minima")}]
)
def test_another_refinement_is_run_as_it_is_given(choice):
    result = find_optima(himmelblau, BOX, budget=300, **choice)
    assert result.fun == pytest.approx(
        minimize(himmelblau, BOX, budget=300, **{"preset": "niching"} | choice).fun, abs=1e-6
    )


@pytest.mark.parametrize("budget", [1, 70])
def test_a_tiny_budget_gives_the_best_point_and_says_so(budget):
    result = find_optima(himmelblau, BOX, budget=budget)
    assert (result.xl.tolist(), result.funl.tolist()) == ([result.x.tolist()], [result.fun])
    assert (result.success, result.nfev, result.margin) == (False, budget, 0)
    assert "No descent has ended" in result.message


def test_no_finite_value_gives_no_minima():
    result = find_optima(lambda x: math.nan, BOX, budget=200)
    assert (result.xl.shape, result.funl.shape, result.success) == ((0, 2), (0,), False)


@pytest.mark.parametrize("ripple", [0, 0.3])
def test_narrow_rotated_basins(ripple):
    rng = np.random.default_rng(5)
    centres = rng.uniform(-4, 4, (3, 1, 4))
    frames = ortho_group.rvs(4, size=3, random_state=rng) * np.logspace(0, 1.5, 4)

    def basins(points):
        z = (points - centres) @ frames
        return (z**2 + ripple * (1 - np.cos(2 * np.pi * z))).sum(axis=2).min(axis=0)

    assert_finds(find_optima(basins, [(-5, 5)] * 4, budget=30_000, batch=True), centres[:, 0])


def test_shuberts_18_global_minima_among_760():
    problem = get_problem("cec2013_niching", 6)
    result = find_optima(problem, problem.bounds, budget=25_000, batch=True)
    assert problem.score(result.xl) == {"peak_ratio": 1, "f1": 1}


def test_batches_and_ask_tell_give_the_same_minima():
    alone = find_optima(himmelblau, BOX, budget=1500, seed=7)
    batched = find_optima(lambda x: himmelblau(x.T), BOX, budget=1500, seed=7, batch=True)
    optimizer = Optimizer(BOX, budget=1500, seed=7, preset="niching", **{"refine.margin": "local"})
    while not optimizer.done:
        optimizer.tell(himmelblau(optimizer.ask().T))
    assert batched.xl.tolist() == optimizer.result.xl.tolist()
    assert_finds(alone, batched.xl)


def test_an_exception_carries_the_minima_so_far():
    calls = itertools.count()
    with pytest.raises(ZeroDivisionError) as caught:
        find_optima(lambda x: himmelblau(x) + 0 / (2500 - next(calls)), BOX)
    assert len(caught.value.myco_result.xl) == 4


@pytest.mark.parametrize("algorithm", ["lbfgsb", "shgo", "de_nrand"])
def test_the_baselines_find_himmelblaus_minima(algorithm):
    budget = 20_000 if algorithm == "de_nrand" else 1200
    result = find_optima(
        lambda x: himmelblau(x.T), BOX, budget=budget, batch=True, algorithm=algorithm
    )
    assert cdist(HIMMELBLAU, result.xl).min(axis=1).max() < 0.01
    assert result.nfev == budget


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        ({"tolerance": -1}, "tolerance"),
        ({"tolerance": math.nan}, "tolerance"),
        ({"tolerance": "all"}, "tolerance"),
        ({"target": 0}, "takes no target"),
        ({"bounds": [(0, 1)] * 201}, "up to 200 dimensions"),
        ({"bounds": [(0, 1)] * 6, "algorithm": "shgo"}, "up to 5 dimensions"),
    ],
)
def test_bad_arguments_are_refused_before_any_evaluation(arguments, cause):
    with pytest.raises(UsageError, match=cause):
        find_optima(lambda x: 1 / 0, **{"bounds": BOX} | arguments)


def test_the_local_margin_survives_pickling():
    chosen = {"budget": 700, "x0": [1, 1], "refine.margin": "local", "refine.from_x0": True}
    optimizer = Optimizer(BOX, preset="niching", **chosen)
    steps = itertools.count()
    while not optimizer.done:
        optimizer.tell(himmelblau(optimizer.ask().T))
        if next(steps) % 20 == 0:
            optimizer = pickle.loads(pickle.dumps(optimizer))
    batched = find_optima(lambda x: himmelblau(x.T), BOX, batch=True, **chosen)
    assert optimizer.result.xl.tolist() == batched.xl.tolist()
