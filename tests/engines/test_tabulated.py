"""Lanes on any regular graph, and tables for any local rule, make the general engine's runs."""

import math
from functools import partial

import networkx as nx
import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import pdlib
from pdlib.calls.reading import read_experiment
from pdlib.engines import batch, choice, lookup
from pdlib.engines.batch import Batch
from pdlib.engines.plain import play
from pdlib.model.games import prisoners_dilemma
from pdlib.model.hybrids import averaging
from pdlib.model.points import Point
from pdlib.runs.measure import measure

GRAPHS = {
    "square": {"L": 7},
    "kagome": {"graph": "kagome", "L": 3},
    "honeycomb": {"graph": "honeycomb", "L": 4},
    "small world": {"graph": "small-world:0.4", "L": 6},
    "ring": {"graph": nx.cycle_graph(21)},
    "own": {"graph": nx.random_regular_graph(4, 31, seed=1)},
    "complete": {"graph": nx.complete_graph(4)},
}
graphs = st.sampled_from(list(GRAPHS.values()))
noises = st.sampled_from([0.0, 0.1, 0.83]) | st.floats(0.01, 5)
games = st.tuples(*[st.sampled_from([0.0, 1.0, 0.25]) | st.floats(-2, 2)] * 4)
SIGNATURE = "def rule(x, y, neighbours, cooperates, payoff, K):\n    "


def defined(body):
    exec(SIGNATURE + body, scope := {"np": np, "math": math, "pdlib": pdlib})
    return scope["rule"]


def ordered(x, y, neighbours, cooperates, payoff, K, lead):
    """Heeds the order of the neighbours, the drawn one, and mutates where all earn much."""
    first, richest = neighbours[0], y
    for z in neighbours[1:]:
        if payoff[z] > payoff[richest] and z != first:
            richest = z
    gain = lead * payoff[first] + payoff[neighbours[-1]] + payoff[richest] - 2 * payoff[x]
    unlike = (cooperates[neighbours] != cooperates[x]).mean()
    return max(unlike * pdlib.fermi(gain, K), 0.01 * (payoff[x] > 3))


def assert_as_on_the_general_engine(experiment, points, engine):
    expected = measure(experiment, points, 1, engine="general")
    assert measure(experiment, points, 1, engine=engine) == expected


@given(
    st.sampled_from(["pairwise", "local"]),
    st.sampled_from([GRAPHS[name] for name in ("square", "kagome", "small world", "own")]),
    st.booleans(),
    st.lists(st.tuples(noises, st.floats(-0.3, 0.3)), min_size=1, max_size=9),
)
def test_identical_lanes_on_graphs_of_degree_four(rule, graph, synchronous, pairs):
    job = {"relax": 3, "steps": 24, "snapshots": 2, "synchronous": synchronous}
    points = [Point(*pair) for pair in pairs]
    assert_as_on_the_general_engine(read_experiment(rule, **graph, **job), points, "lanes")


@pytest.mark.parametrize(
    ("rule", "synchronous"),
    [("pairwise", False), ("best", True), (averaging, False), (partial(ordered, lead=0.5), False)],
    ids=["pairwise", "best", "averaging", "ordered"],
)
@settings(max_examples=14)
@given(graphs, st.booleans(), st.sampled_from([4, 9, 65]), st.data())
def test_identical_tables(rule, synchronous, graph, normalise, lanes, data):
    job = {"relax": 3, "steps": 24, "snapshots": 2, "synchronous": synchronous}
    points = [Point(data.draw(noises), None, data.draw(games)) for _ in range(lanes)]
    experiment = read_experiment(rule, **graph, **job, normalise=normalise)
    assert_as_on_the_general_engine(experiment, points, "tables")


def test_tickets_that_switch_nobody_are_skipped():
    rule = defined("return 0.2 * pdlib.model.rules.local(x, y, neighbours, cooperates, payoff, K)")
    experiment = read_experiment(rule, L=16, relax=0, steps=200)
    assert_as_on_the_general_engine(experiment, [Point(0, 0.1), Point(0.83, 0.05)], "tables")


def test_a_long_run_meets_ties():
    experiment = read_experiment("local", L=40, relax=0, steps=1000)
    living = [Point(0.83, r, prisoners_dilemma(r)) for r in np.linspace(0, 0.15, 8)]
    assert experiment.steps * 40**2 * len(living) > 100 * (2**53 >> lookup.COARSE)
    assert_as_on_the_general_engine(experiment, living, "tables")


@pytest.mark.parametrize("graph", ["square", "honeycomb", "moore", "scale-free"])
@pytest.mark.parametrize("chunk", [7, 2**22])
def test_synchronous_steps_equal_the_plain_ones(graph, chunk, monkeypatch):
    monkeypatch.setattr(batch, "CHUNK", chunk)
    experiment = read_experiment("local", graph=graph, L=5, relax=0, steps=8, synchronous=True)
    points = [Point(0.5, r) for r in (0, 0.05, 0.1, -0.1)]
    expected = [play(experiment, point)[-1] for point in points]
    for kind in choice.able(experiment, points):
        run = Batch(experiment, points, 0, engine=kind.name)
        run.advance_to(8)
        np.testing.assert_array_equal([run.state(lane) for lane in range(4)], expected)


def test_a_synchronous_step_reads_only_the_state_before_it():
    shift = defined("return 1.0 * (cooperates[neighbours[0]] != cooperates[x])")  # copy the east
    job = {"L": 9, "relax": 0, "steps": 3, "snapshot_times": 0}
    for synchronous in (True, False):
        run = pdlib.simulate(shift, 1, 0, synchronous=synchronous, **job)
        assert np.array_equal(run.final, np.roll(run.snapshots[0], -3, axis=1)) == synchronous


def test_a_rule_that_fails_only_where_no_run_goes_still_runs():
    rule = defined("return 0.0 if not cooperates[x] else math.nan")
    table = pdlib.sweep(rule, 1, "0:1:64", L=5, initial=0, relax=10**6, steps=8, workers=1)
    assert (table.rho == 0).all()
    assert "no probability" in table.attrs["engines"]["general"]
