from importlib import import_module

import numpy as np
import pytest
from dial_lab import DIAL, use_dials
from lab_harness import ROOT, results

from myco_lab import UsageError, load_runs
from myco_lab.analysis import Analysis
from myco_lab.cli.run import sweep_and_print
from myco_lab.config.composition import compose_sweep, hydra_session
from myco_lab.studies.allocation import Goal, guard_cost, next_round
from myco_lab.studies.precision import goal_of, run_to_precision
from myco_lab.studies.runner import Runner

PAIR = "algorithm.bonus=0,1"


@pytest.fixture
def auto(lab, monkeypatch):
    use_dials(monkeypatch)

    def call(*words, say=len):
        with hydra_session():
            sweep = compose_sweep([*DIAL, "store=auto", "runs=auto", *words], multirun=True)
            return run_to_precision(Runner(sweep), goal_of(sweep), say)

    return call


@pytest.fixture
def simulation(monkeypatch):
    monkeypatch.syspath_prepend(ROOT / "experiments")
    monkeypatch.setattr("myco_lab.analysis.contrasts.RESAMPLES", 299)
    return import_module("auto_runs")


@pytest.fixture
def after_ten(simulation):
    """Ten runs of two variants. On each function, one run of the second is so far from the rest."""

    def state(*jumps, shift=0):
        errors = np.zeros((2, len(jumps), 10))
        errors[1, :, 0] = jumps
        errors[1] += shift
        runs = dict.fromkeys(range(len(jumps)), 10)
        return simulation.Drawn(errors, runs), [{f: {0: -1, 1: 1} for f in runs}], runs

    return state


def counts(store="auto"):
    return list(load_runs(store).groupby("function")["run"].max())


def test_runs_go_to_the_noisy_function_and_are_the_same_after_a_kill(auto):
    words = (PAIR, "precision=0.2", "max_runs=40")
    outcome = auto(*words)
    (effect,) = Analysis("auto").table("effects").itertuples()
    assert 0.15 < (effect.high - effect.low) / 2 <= 0.2
    # By hand: 1.96² × 2 / 9 / 0.2² = 21 runs of the function whose deviation is 1.
    # The others get the floor for rare results, which is a third of max_runs here.
    assert counts()[:2] == [13, 13] and 15 < counts()[2] <= 40  # noqa: PT018
    assert (outcome.is_reached, len(outcome.plan.tasks)) == (True, 2 * sum(counts()))

    def kill(_):
        raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        auto(*words, "store=other", say=kill)
    assert counts("other") == [10, 10, 10]
    auto(*words, "store=other", "workers=2")
    assert results("other") == results("auto")


@pytest.mark.parametrize("sweep", [PAIR, "algorithm=dial", "algorithm=dial,random"])
def test_max_runs_ends_it_and_is_reported(sweep, auto):
    outcome = auto(sweep, "functions=[3]", "precision=0.01", "max_runs=13")
    assert (outcome.is_reached, counts()) == (False, [13])
    assert "max_runs=13 stopped it short of precision=0.01" in outcome.lines[0]


def test_runs_that_all_fail_end_it(auto):
    outcome = auto("algorithm.fragile=true", PAIR, "functions=[1]")
    assert (outcome.is_reached, counts()) == (False, [10])
    assert "too few runs succeeded" in outcome.lines[0]


def test_the_size_of_an_effect_plays_no_part(simulation):
    errors = simulation.pair(simulation.student).draw(np.random.default_rng(0), 10)
    runs = dict.fromkeys(range(12), 10)
    contrasts = [dict.fromkeys(runs, {0: -1, 1: 1})]  # noqa: RUF024
    null, huge = (
        next_round(simulation.Drawn(own, runs), contrasts, runs, Goal(0.4, 300))
        for own in (errors, errors + np.array([0, 30])[:, None, None])
    )
    assert null == huge
    assert null.for_guard


@pytest.mark.parametrize("shift", [0, -7])
def test_the_light_guard_follows_the_range_within_a_variant(after_ten, shift):
    # By hand: a jump of J in one of 4 functions needs J / 4 / (0.82 / 10) runs. That is 13 for
    # the 4 decades that are always expected, and 19 for 6. The interval is only ±0.29.
    coming = next_round(*after_ten(0, 1, 0, -6, shift=shift), Goal(0.82, 300))
    assert coming == ({0: 13, 1: 13, 2: 13, 3: 19}, [], [0, 1, 2, 3])


def test_the_light_guard_at_most_doubles_the_runs(after_ten):
    assert next_round(*after_ten(0, -8), Goal(0.1, 300)).runs == {0: 20, 1: 20}


def test_a_guard_costs_the_runs_that_variance_does_not_ask_for(after_ten):
    state = after_ten(0, 0, 0)
    assert guard_cost(*state, Goal(0.1, 300)) == 3 * (20 - 10)
    assert guard_cost(*state, Goal(0.1, 300, has_full_guard=True)) == 3 * (100 - 10)


def test_quiet_functions_stop_at_twenty_runs_and_the_full_guard_goes_on(auto):
    heard = []
    light = auto(PAIR, "functions=[1,2]", "precision=0.2", say=heard.append)
    assert counts() == [20, 20]
    assert heard == [
        "Adding 40 runs, for 80 in all. For the guard against rare results on every function."
    ]
    assert "cost about 20 of these 40. For about 160 more, runs_guard=full" in light.lines[0]
    full = auto(PAIR, "functions=[1,2]", "precision=0.2", "runs_guard=full")
    assert counts() == [100, 100]
    assert "cost about 180 of these 200. runs_guard=light would save about 160" in full.lines[0]
    assert {task.run_id for task in light.plan.tasks} < {task.run_id for task in full.plan.tasks}


def test_a_round_gives_each_reason_with_its_functions(auto):
    heard = []
    auto(PAIR, "precision=0.2", "max_runs=40", say=heard.append)
    assert heard[0].endswith("For variance on F3; for the guard against rare results on F1, F2.")


def test_the_command_ends_with_the_verdict_on_its_own_runs(auto, capfd):
    words = (PAIR, "functions=[1,2]")
    auto(*words, "store=alone")
    auto("algorithm.bonus=2", "functions=[1]")
    with hydra_session():
        sweep_and_print(compose_sweep([*DIAL, "store=auto", "runs=auto", *words], multirun=True))
    assert capfd.readouterr().out.endswith(f"\n{Analysis('alone').verdicts()}\n")


@pytest.mark.slow
def test_the_full_guard_covers_where_a_function_is_rarely_solved(simulation):
    world, rng = (
        simulation.pair(simulation.student, ((), (0.02, 0.05, 0.1))),
        np.random.default_rng(0),
    )
    question = simulation.ask(world, rng)
    found = [simulation.trial(question, world.draw(rng, 300), True)[0] for _ in range(100)]
    assert np.mean([own["covered"] for own in found]) >= 0.87  # 93% less two standard errors
    assert all(own["reached"] for own in found)


@pytest.mark.parametrize(
    ("words", "message"),
    [
        (["runs=5", "precision=0.1"], "belong to runs=auto"),
        (["runs=5", "runs_guard=full"], "belong to runs=auto"),
        (["runs=auto", "runs_guard=heavy"], "light"),
        (["runs=auto,5"], "a whole sweep"),
        (["runs=auto", "max_runs=4"], "at least 5"),
    ],
)
def test_bad_input_is_refused(words, message):
    with hydra_session(), pytest.raises(UsageError, match=message):
        goal_of(compose_sweep(words, multirun=True))


def test_a_rival_whose_interval_is_not_narrowed_is_named(auto):
    words = PAIR, "functions=[1]", "max_runs=10"
    assert "leaves out" not in auto(*words).lines[0]
    with_rival = auto(*words, "algorithm=dial,random")
    assert "leaves out every comparison with random." in with_rival.lines[0]
