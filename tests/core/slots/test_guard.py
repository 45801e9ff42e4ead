"""What a user's component returns is checked before any kernel reads it."""

import re
from pathlib import Path

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from hypothesis.extra import numpy as arrays

from myco_lab import ComponentError, configure, minimize
from myco_lab.core.slots.interfaces import DEFAULTS, SLOTS


def run(**settings):
    return minimize(lambda x: (x**2).sum(axis=1), [(-5, 5)] * 3, budget=500, batch=True, **settings)


def yields_one_point(colony, rng):
    yield colony.best_position


def changes_velocities(colony, rng):
    colony.velocities[0] = 1


def replaces_positions(colony, rng):
    colony.positions = np.zeros((1, 1))


@pytest.mark.parametrize(
    ("slot", "component", "message"),
    [
        ("kappa", lambda progress: None, "returned None in place of a steepness"),
        ("kappa", lambda progress: np.nan, "NaN or infinity"),
        ("init", lambda c, rng: np.full((30, 3), 101), r"outside \[-100, 100\]"),
        ("kick", lambda c, rng: c.velocities[1:], r"shape \(29, 3\); expected shape \(30, 3\)"),
        ("kick", changes_velocities, "tried to change its input"),
        ("kick", replaces_positions, "tried to change its input"),
        ("community", lambda c, rng: [0] * 30, r"expected shape \(31,\)"),
        ("community", lambda c, rng: np.full(31, 0.5), "not whole numbers"),
        ("community", lambda c, rng: [{0, 1}, {2}], "in place of labels"),
        ("selection", lambda c, rng: c.values, "true or false for each tip"),
        ("selection", lambda c, rng: [True], r"expected shape \(30,\)"),
        ("restart", lambda c, rng: np.zeros((2001, 3)), "from 2 to 2,000 tips"),
        ("restart", lambda c, rng: np.full((5, 3), 101), r"outside \[-100, 100\]"),
        ("population", lambda c, rng: [0], "colony of 1;"),
        ("population", lambda c, rng: [0, 30], "whole numbers from 0 to 29"),
        ("population", lambda c, rng: [0, -1], "whole numbers from 0 to 29"),
        ("population", lambda c, rng: c.values < 20, "whole numbers from 0 to 29"),
        ("topology", lambda c, rng: [(0, 1)], "colony.connect"),
        ("topology", lambda c, rng: c.graph, "graph of 0 nodes"),
        ("anchors", lambda c, rng: (c.positions[:2], [1.0]), "anchor values of shape"),
        ("plasticity", lambda c, rng: np.ones(3), "colony.cords.set"),
        ("boundary", lambda c, rng: c.positions, "a pair"),
        ("roi", yields_one_point, r"yielded points of shape \(3,\); expected shape \(n, 3\)"),
        ("kick", configure("potential", "minmax"), "velocities of shape"),
    ],
)
def test_a_bad_result_names_the_component(slot, component, message):
    with pytest.raises(ComponentError, match=f'{slot} ".*{message}'):
        run(**{slot: component})


@pytest.mark.parametrize("pairs", [[(0, 31)], [(-1, 2)], [(0.5, 1)], [(0, 1, 2)]])
def test_pairs_that_name_no_node_are_refused(pairs):
    with pytest.raises(ValueError, match=r'(?s)pairs.*Raised in topology "<lambda>"'):
        run(topology=lambda colony, rng: colony.connect(pairs))


def test_any_whole_numbers_serve_as_labels():
    def extreme(colony, rng):
        return np.where(np.arange(len(colony.nodes)) % 2, 2**62, -(2**62))

    assert run(community=extreme).fun == run(community=lambda c, r: np.arange(len(c.nodes)) % 2).fun


@pytest.mark.parametrize("slot", SLOTS)
def test_a_subclass_of_a_built_in_gives_its_results(slot):
    subclass = type("Mine", (type(configure(slot, DEFAULTS[slot])),), {"__module__": __name__})
    assert np.array_equal(run(**{slot: subclass()}).x, run().x)


def test_a_component_sees_every_attribute_that_the_manual_lists():
    manual = (Path(__file__).parents[3] / "docs/reference/slots.md").read_text("utf-8")
    table = manual.partition("| Attribute |")[2].partition("\n\n")[0]
    names = re.findall(r"`(\w+)`", " ".join(re.findall(r"^\|(.*?)\|", table, re.M)))
    seen = {}

    def kick(colony, rng):
        seen.update({name: getattr(colony, name) for name in names})
        return colony.velocities

    run(kick=kick)
    assert len(seen) == 34
    assert not any(v.flags.writeable for v in seen.values() if isinstance(v, np.ndarray))


def test_a_components_state_does_not_leak_between_runs():
    class Counting:
        calls = 0

        def __call__(self, progress):
            self.calls += 1
            return float(self.calls)

    kappa = Counting()
    assert run(kappa=kappa).fun == run(kappa=kappa).fun
    assert kappa.calls == 0


SHAPES = st.sampled_from([(), (3,), (30,), (31,), (30, 3), (3, 30), (31, 3), (0, 3), (2, 30, 3)])
JUNK = arrays.arrays(st.sampled_from([np.float64, np.float32, np.int64, np.uint8, bool]), SHAPES)


@pytest.mark.parametrize("slot", [slot for slot in SLOTS if slot != "kappa"])
@given(junk=st.one_of(JUNK, st.tuples(JUNK, JUNK)))
def test_any_array_is_either_refused_or_harmless(slot, junk):
    try:
        outcome = np.isfinite(run(**{slot: lambda colony, rng: junk}).x).all()
    except ComponentError as error:
        outcome = str(error).startswith(f'{slot} "<lambda>"')
    assert outcome
