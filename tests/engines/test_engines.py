"""Every fast engine makes exactly the run that the plain version makes."""

import os
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import stats

from pdlib.calls.reading import read_experiment
from pdlib.engines import batch as driver
from pdlib.engines.batch import Batch
from pdlib.engines.plain import play
from pdlib.engines.single import SingleEngine
from pdlib.model import stream
from pdlib.model.points import Point

rules = st.sampled_from(["pairwise", "local"])
noises = st.sampled_from([0.0, 1e-9, 0.02, 0.83]) | st.floats(0, 5)
costs = st.sampled_from([0.0, 0.25, -0.25, 5 / 24, 3 / 16, 1 / 12]) | st.floats(-1.2, 1.2)
points = st.builds(Point, noises, costs, st.none(), st.just(()))
seeds = st.integers(0, 2**64)


def history(experiment, points, replica=0, engine=None):
    """Return the cooperators at each time and point, and the batch at its end."""
    batch = Batch(experiment, points, replica, engine=engine)
    counts = np.tile(batch.cooperators, (experiment.steps + 1, 1))
    for time in (experiment.steps // 3, experiment.steps):  # the pause lets lanes regroup
        batch.advance_to(time, counts)
    return counts, batch


def assert_plain(experiment, point, replica, engine=None):
    counts, batch = history(experiment, [point], replica, engine)
    expected = play(experiment, point, replica)
    np.testing.assert_array_equal(counts[:, 0], expected.sum(axis=1))
    np.testing.assert_array_equal(batch.state(0), expected[-1])


@given(rules, st.integers(3, 13), points, seeds, st.integers(0, 99))
def test_identical_one_point_and_plain(rule, L, point, seed, replica):
    assert_plain(read_experiment(rule, L=L, relax=0, steps=8, seed=seed), point, replica)


@given(rules, st.integers(3, 24), st.sampled_from([2, 3, 31, 33, 64, 65, 140]), st.data(), seeds)
def test_identical_lanes_and_one_point(rule, L, lanes, data, seed):
    some = data.draw(st.lists(points, min_size=lanes, max_size=lanes))
    experiment = read_experiment(rule, L=L, relax=0, steps=30, seed=seed)
    counts, together = history(experiment, some)
    for lane, point in enumerate(some):
        expected, alone = history(experiment, [point])
        np.testing.assert_array_equal(counts[:, lane], expected[:, 0])
        np.testing.assert_array_equal(together.state(lane), alone.state(0))
        assert together.switches[lane] == alone.switches[0]
        assert together.absorbed_at.get(lane) == alone.absorbed_at.get(0)


EVERY_KIND_OF_VECTOR = """if True:
    import pdlib
    job = {"K": [0, 1e-9, 0.02, 0.83], "r": "-0.25:0.25:25", "L": 13, "relax": 0, "steps": 30}
    cases = [{"rule": rule} | more for rule in ("pairwise", "local") for more in ({}, {"r": 0.02})]
    for case in (*cases, {"rule": "local", "graph": "moore"}):
        rule = case.pop("rule")
        for K in job["K"] if "r" in case else [job["K"]]:
            table = pdlib.sweep(rule, **job | case | {"K": K}, per="replica", store=False)
            print(table.rho.tolist(), table.final.tolist())

    from own_rules import teaching
    from pdlib.calls.reading import read_experiment
    from pdlib.model.points import read_points
    from pdlib.runs.measure import measure
    model = {"graph": "triangular", "L": 13, "occupancy": 0.9, "traits": {"teacher": [0.3, 0.7]}}
    experiment = read_experiment(teaching, relax=0, steps=200, **model)
    points = experiment.varied(read_points([0, 0.83], "0.3:0.5:16", "snowdrift"))
    print([(row.sums, row.switches) for row in measure(experiment, points, 0, engine="tables")])
"""


@pytest.mark.slow
def test_the_same_holds_on_a_generic_processor(capsys):
    generic = os.environ | {"NUMBA_CPU_NAME": "generic", "NUMBA_CPU_FEATURES": ""}
    generic["PYTHONPATH"] = str(Path(__file__).parents[1])
    command = [sys.executable, "-c", EVERY_KIND_OF_VECTOR]
    result = subprocess.run(command, env=generic, capture_output=True, text=True)
    exec(EVERY_KIND_OF_VECTOR, {})
    assert result.stdout == capsys.readouterr().out != "", result.stderr


@given(
    rules,
    st.sampled_from(["square", "kagome", "small-world:0.5", "scale-free"]),
    st.booleans(),
    st.sampled_from([0.0, 0.1, 2.0]),
    st.tuples(*[st.integers(-8, 8)] * 4),
    seeds,
)
def test_general_engine_equals_plain(rule, graph, normalise, K, quarters, seed):
    experiment = read_experiment(
        rule, L=4, graph=graph, normalise=normalise, relax=0, steps=8, seed=seed
    )
    assert_plain(experiment, Point(K, None, tuple(value / 4 for value in quarters)), 1, "general")


@pytest.mark.parametrize("rule", ["pairwise", "local"])
def test_the_engines_agree_over_a_long_run(rule):
    experiment, point = read_experiment(rule, L=50, relax=0, steps=500), Point(0.3, 0.02)
    expected, _ = history(experiment, [point], engine="general")
    assert 0 < expected[-1, 0] < 50**2
    for engine in ("lanes", "graph lanes"):
        np.testing.assert_array_equal(history(experiment, [point], engine=engine)[0], expected)


@pytest.mark.parametrize("chunk", [37, 400, 1000])
def test_the_size_of_a_chunk_changes_nothing(chunk, monkeypatch):
    experiment = read_experiment("local", L=20, relax=0, steps=40, seed=1)
    some = [Point(0.83, r) for r in (0, 0.1, 0.9)]
    expected, _ = history(experiment, some)
    monkeypatch.setattr(driver, "CHUNK", chunk)
    np.testing.assert_array_equal(history(experiment, some)[0], expected)


def test_absorbed_lanes_stop_costing():
    experiment = read_experiment("local", L=30, relax=0, steps=10**9, seed=1)
    dying = [Point(0.1, r) for r in np.linspace(0.5, 1, 100)]
    batch = Batch(experiment, [*dying, Point(0.83, 0.05)], 0)
    batch.advance_to(200)
    assert [type(engine) for engine, _ in batch.engines] == [SingleEngine]
    batch = Batch(experiment, dying, 0)
    batch.advance_to(10**9)  # would take hours if it were simulated
    assert not batch.engines


def test_the_stream_is_splitmix64():
    assert stream.word(np.uint64(0), 0) == 0xE220A8397B1DCDAF
    assert stream.word(np.uint64(0), 1) == 0x6E789E6AA1B965F4


def test_player_neighbour_and_ticket_are_uniform_and_independent():
    counts = np.zeros((7, 4, 4))
    for step in range(40_000):
        bits, ticket = stream.draw(stream.stream_key(5, 0), 7, step)
        x, rest = stream.scale(np.uint64(bits), 7)
        counts[x, rest >> 30, ticket >> 51] += 1
    assert stats.chisquare(counts.ravel()).pvalue > 0.001
