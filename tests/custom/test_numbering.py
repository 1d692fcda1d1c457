"""A rule that goes by the players' numbers, where some sites are empty or left out."""

import warnings
from dataclasses import replace

import networkx as nx
import numpy as np
import pytest
from test_locality import built

import pdlib
from pdlib.analysis import thresholds
from pdlib.calls.reading import read_experiment
from pdlib.engines.batch import Batch
from pdlib.engines.plain import play
from pdlib.model.points import Point
from pdlib.runs.runner import Runner

POINT = Point(0.5, 0.02)
RATE = np.tile([1.0, 0.1, 0.5], 9)
BLIND = [
    "v += 1",
    "v += x < y",
    "v += cooperates.mean() + np.mean(payoff) + len(payoff)",
    "v += payoff[cooperates].mean() + (payoff > payoff[x]).sum()",
    "for w in range(len(payoff)): v += payoff[w] * (w != x)",
]
COUNTING = [
    "v += x // 7",
    "v += MARKED[y]",
    "v += x < 20",
    "v += is_early(y)",
    "v += cooperates[0]",
    "v += cooperates.reshape(7, 7)[0].sum()",
    "v += (MARKED * payoff).sum()",
    "for w in range(len(payoff)): v += MARKED[w] * payoff[w]",
]


def by_own_array(x, y, neighbours, cooperates, payoff, K):
    return RATE[x] * pdlib.fermi(payoff[y] - payoff[x], K) * (cooperates[x] != cooperates[y])


def trimmed(rule, pair_at):
    """Return what a threshold runs on a torus of 25 players, with a loose pair among them."""
    torus = nx.grid_2d_graph(5, 5, periodic=True)
    graph = nx.Graph()
    graph.add_nodes_from([*list(torus)[:pair_at], "a", "b", *list(torus)[pair_at:]])
    graph.add_edges_from([*torus.edges, ("a", "b")])
    experiment = read_experiment(rule, graph=graph, relax=0, steps=8)
    scales = thresholds._without_small_components({thresholds.LARGE: (experiment, 1)}, [POINT])
    return scales[thresholds.LARGE][0]


@pytest.mark.parametrize("line", BLIND + COUNTING)
def test_empty_sites_warn_a_rule_that_uses_a_player_as_a_number(line):
    with warnings.catch_warnings(record=True) as seen:
        warnings.simplefilter("always", pdlib.InputWarning)
        for occupancy in (None, 1, [0.6, 1]):
            read_experiment(built(line), occupancy=occupancy)
    assert len(seen) == (line in COUNTING)
    assert all("of <string> applies" in str(each.message) for each in seen)


def test_leaving_a_pair_out_keeps_the_numbers_of_the_others(tmp_path):
    experiment = trimmed(by_own_array, pair_at=0)
    as_released = replace(experiment, keeps_numbers=False)
    expected = play(experiment, POINT).sum(axis=1)  # the plain engine never renumbers
    for each in (as_released, experiment):
        batch = Batch(each, [POINT], 0)
        counts = np.tile(batch.cooperators, (9, 1))
        batch.advance_to(8, counts)
        assert np.array_equal(counts[:, 0], expected) == (each is experiment)
        runner = Runner(store=tmp_path)
        runner.rows(each, [POINT], 1)
        assert runner.ledger.origins() == {"simulated": 1}


@pytest.mark.parametrize(
    ("rule", "pair_at"), [(by_own_array, 25), ("local", 0), (built(BLIND[2]), 0)]
)
def test_runs_that_no_renumbering_spoilt_keep_their_key(rule, pair_at):
    key = trimmed(rule, pair_at).describe()
    assert key["trimmed"] is True
    assert "keeps_numbers" not in key
