"""On ground that defeats descents, `find_optima` gives the right minima or says why it cannot."""

import numpy as np
import pytest
from scipy.spatial.distance import cdist

from myco_lab import Problem, UsageError, find_optima

SEEDS = range(1, 4)
BOX = [(-6, 6)] * 2
# On the circle x² + y² = 2, the product xy is at most 1.
DIAGONAL = [(1, 1), (-1, -1)]
WELLS = [(1, 2), (1, -2), (-1, 2), (-1, -2)]
TIMES = np.linspace(0, 5, 30)[:, np.newaxis]


def solve(fun, bounds=BOX, **arguments):
    return find_optima(lambda points: fun(*points.T), bounds, batch=True, **arguments)


def is_right(result, minima, within=0.01):
    return len(result.xl) == len(minima) and cdist(minima, result.xl).min(axis=1).max() < within


def on_circle(weight, power):
    return lambda x, y: -x * y + weight * abs(x * x + y * y - 2) ** power


def noisy_wells(size, seed):
    rng = np.random.default_rng(seed)
    return lambda x, y: (x * x - 1) ** 2 + (y * y - 4) ** 2 + rng.normal(0, size, len(x))


@pytest.mark.parametrize("seed", SEEDS)
@pytest.mark.parametrize("tolerance", [0, 1e-3])
def test_a_mild_crease_has_both_its_minima_and_no_more(tolerance, seed):
    result = solve(on_circle(10, 1), tolerance=tolerance, seed=seed)
    assert result.success
    assert is_right(result, DIAGONAL)


@pytest.mark.parametrize("seed", SEEDS)
def test_a_steeper_crease_asks_for_a_larger_budget_and_then_has_both(seed):
    short = solve(on_circle(30, 1), seed=seed)
    assert not short.success
    assert "raise the budget" in short.message
    result = solve(on_circle(30, 1), budget=200_000, seed=seed)
    assert result.success
    assert is_right(result, DIAGONAL)


@pytest.mark.parametrize("seed", SEEDS)
@pytest.mark.parametrize(
    ("fun", "bounds", "minima"),
    [
        *((on_circle(weight, 2), BOX, DIAGONAL) for weight in (1e8, 1e10, 1e12)),
        (
            lambda x, y: 100 * abs(y - 0.01 * x * x) ** 0.5 + 0.01 * abs(x + 10),
            [(-15, -5), (-3, 3)],
            [(-10, 1)],
        ),
    ],
    ids=["1e8", "1e10", "1e12", "Bukin N.6"],
)
def test_a_narrow_curved_valley_gives_its_minima_or_names_the_cause(fun, bounds, minima, seed):
    result = solve(fun, bounds, seed=seed)
    assert is_right(result, minima) if result.success else "steep penalty" in result.message


@pytest.mark.parametrize("seed", range(1, 7))
def test_steps_of_rounding_are_no_minima(seed):
    def rounded(x, y):
        return (100 * (y - x * x) ** 2 + (1 - x) ** 2).round(4)

    assert is_right(solve(rounded, [(-5, 5)] * 2, tolerance=1, seed=seed), [(1, 1)], 0.05)


@pytest.mark.parametrize("seed", SEEDS)
def test_noise_is_refused_unless_the_tolerance_is_above_it(seed):
    strict = solve(noisy_wells(1e-3, seed), budget=10_000, seed=seed)
    assert not strict.success
    assert "noisy" in strict.message
    result = solve(noisy_wells(1e-3, seed), tolerance=0.1, seed=seed)
    assert result.success
    assert is_right(result, WELLS, 0.05)


@pytest.mark.parametrize("seed", SEEDS)
def test_decay_rates_are_found_at_the_edge_of_level_ground(seed):
    def curve(one, other):
        return np.exp(-one * TIMES) + np.exp(-other * TIMES)

    def misfit(*rates):
        return ((curve(*rates) - curve(0.5, 2)) ** 2).sum(axis=0)

    result = solve(misfit, [(0, 1e5)] * 2, seed=seed)
    assert result.message.startswith("The budget is spent. Some minima are only 2e-05 of the")
    assert is_right(result, [(0.5, 2), (2, 0.5)])


def test_ground_that_is_level_for_nearly_all_of_its_bounds_is_no_answer():
    result = solve(lambda x: np.exp(-x), [(0, 1e5)], budget=5000)
    assert not result.success
    assert "narrow the bounds" in result.message
    assert "flat floor" not in result.message


def test_a_short_search_and_rugged_ground_each_get_a_remark():
    short = solve(lambda x, y: (x * x - 1) ** 2 + (y * y - 4) ** 2, budget=1000)
    assert (short.success, "a larger budget may find more" in short.message) == (True, True)
    rugged = solve(lambda *x: sum(v * v - 10 * np.cos(2 * np.pi * v) for v in x), [(-5, 5)] * 5)
    assert "worse minima, so a larger budget may find better ones" in rugged.message


def test_a_log_scale_is_taken_and_constraints_and_integers_are_refused_by_name():
    result = solve(
        lambda x: (np.log10(x) ** 2 - 25) ** 2, [(1e-9, 1e9)], log_scale=True, budget=3000
    )
    assert sorted(result.xl.ravel()) == pytest.approx([1e-5, 1e5], rel=1e-4)
    with pytest.raises(UsageError, match="takes no constraints"):
        solve(np.hypot, constraints={"type": "ineq", "fun": sum})
    with pytest.raises(UsageError, match="takes no integrality"):
        solve(np.hypot, integrality=[False, True])
    with pytest.raises(UsageError, match="takes no integrality"):
        find_optima(Problem(sum, BOX, integrality=True), BOX)


@pytest.mark.parametrize("seed", SEEDS)
def test_crowded_roots_are_no_floor(seed):
    result = solve(lambda x: np.sin(x) ** 2, [(1, 500)], seed=seed)
    assert is_right(result, np.pi * np.arange(1, 160)[:, np.newaxis])
    assert "flat floor" not in result.message


@pytest.mark.parametrize(
    ("fun", "bounds"),
    [
        (lambda x, y: (x + y - 1) ** 2, [(0, 1000)] * 2),
        (lambda x: np.maximum(abs(x) - 0.004, 0) ** 2, [(-100, 100)]),
        (lambda x, y: np.maximum(np.hypot(x, y) - 0.004, 0) ** 2, [(-100, 100)] * 2),
        (lambda x, y: np.maximum(abs(x - 1) - 0.05, 0) ** 2 + y * y, BOX),
        (lambda x, y: np.maximum(abs(x + y - 1) - 0.001, 0) ** 2 + (x - y) ** 2, BOX),
    ],
    ids=["a short floor", "a tiny floor", "a tiny disc", "a dead band", "a slanted dead band"],
)
def test_one_point_that_stands_for_several_does_not_pass_for_unique(fun, bounds):
    assert "may not be unique" in solve(fun, bounds, budget=10_000).message


@pytest.mark.parametrize("seed", SEEDS)
@pytest.mark.parametrize(("roots", "width"), [((1, 1.01), 100), ((1, 1.05, 1.1), 10)])
def test_a_hill_below_the_margin_parts_two_roots(roots, width, seed):
    def slanted(x, y):
        return np.prod([x - root for root in roots], axis=0) ** 2 + (y - x) ** 2

    result = solve(slanted, [(-width, width)] * 2, seed=seed)
    assert result.success
    assert is_right(result, [(root, root) for root in roots], 1e-3)


@pytest.mark.parametrize("seed", SEEDS)
@pytest.mark.parametrize(
    "fun",
    [
        lambda x, y: 1e4 * (y - x * x) ** 2 + (x - 1) ** 4,
        lambda x, y: (x - 1) ** 2 + 1e-3 * (y - 1) ** 2 + 1e-10 * np.sin(1e9 * (x + y)),
    ],
    ids=["a valley's bend", "errors"],
)
def test_what_only_looks_like_a_low_hill_parts_nothing(fun, seed):
    result = solve(fun, [(-2, 2)] * 2, seed=seed)
    assert is_right(result, [(1, 1)], 0.05) if result.success else "Too few" in result.message


@pytest.mark.parametrize("seed", SEEDS)
def test_roots_over_many_decades_ask_for_a_log_scale_and_are_no_floor(seed):
    def decades(x):
        return np.sin(np.pi * np.log10(x)) ** 2

    plain = solve(decades, [(5e-4, 2000)], seed=seed)
    assert "log_scale" in plain.message
    assert "flat floor" not in plain.message
    scaled = solve(decades, [(5e-4, 2000)], log_scale=True, seed=seed)
    assert sorted(scaled.xl.ravel()) == pytest.approx(10.0 ** np.arange(-3, 4), rel=1e-4)


def test_a_list_that_is_still_growing_says_so():
    result = solve(lambda *x: sum((v * v - 1) ** 2 for v in x), [(-2, 2)] * 7, budget=20_000)
    assert (len(result.xl) < 128, "still being found" in result.message) == (True, True)
