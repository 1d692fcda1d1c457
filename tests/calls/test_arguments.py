"""A rule's own parameters, what it sees of the graph, and the columns that tell tables apart."""

import pickle
from functools import partial

import networkx as nx
import numpy as np
import pandas as pd
import pytest

import pdlib
from pdlib.calls.labels import experiment_labels
from pdlib.calls.reading import read_experiment
from pdlib.custom.arguments import call_of
from pdlib.engines.plain import play
from pdlib.model.points import Point
from pdlib.model.rules import pairwise
from pdlib.runs.measure import measure
from pdlib.runs.runner import Ledger

JOB = {"L": 8, "relax": 0, "steps": 24, "replicas": 2, "workers": 1}


def mutating(x, y, neighbours, cooperates, payoff, K, degree, mu=0.5):
    copies = pdlib.fermi(payoff[y] - payoff[x], K) * (cooperates[x] != cooperates[y])
    return mu + (1 - 2 * mu) * copies * degree[y] / (degree[x] + degree[y])


def loyal(x, y, neighbours, cooperates, payoff, K, zealot, club):
    if zealot[x]:
        return 1.0 * (cooperates[x] != (club[x] == "Officer"))
    return pairwise(x, y, neighbours, cooperates, payoff, K)


def karate(*zealots):
    graph = nx.relabel_nodes(nx.karate_club_graph(), lambda node: f"member {node}")
    marks = {node: int(node.split()[1]) in zealots for node in graph}
    nx.set_node_attributes(graph, marks, "zealot")
    return graph


def test_each_value_of_a_parameter_gives_the_run_with_that_value_fixed(tmp_path):
    table = pdlib.sweep(mutating, 0.5, [0, 0.1], parameters={"mu": "0,0.05"}, store=tmp_path, **JOB)
    assert table[["mu", "r"]].to_numpy().tolist() == [[0, 0], [0, 0.1], [0.05, 0], [0.05, 0.1]]
    fixed = pdlib.sweep(partial(mutating, mu=0.05), 0.5, [0, 0.1], **JOB)
    assert table.rho[2:].tolist() == fixed.rho.tolist() != table.rho[:2].tolist()
    assert (table.variant[0], fixed.variant[0]) == ("mutating", "mutating(mu=0.05)")

    ledger, more = Ledger(), {"parameters": {"mu": [0.05, 0.2]}, "store": tmp_path}
    assert pdlib.sweep(mutating, 0.5, 0.1, ledger=ledger, **more, **JOB).rho[0] == table.rho[3]
    assert ledger.origins() == {"stored": 2, "simulated": 2}
    audit = pdlib.verify(tmp_path, rules=[mutating])
    assert (audit.rows.sum(), audit.different.sum()) == (10, 0)
    assert set(audit.engines) == {"tables and general"}


def test_values_share_tables_and_one_compilation_and_travel_by_pickle():
    experiment = read_experiment(mutating, L=8, relax=0, steps=8, parameters={"mu": "0:0.1:5"})
    points = experiment.varied([Point(0.5, 0.1)])
    rows = measure(pickle.loads(pickle.dumps(experiment)), points, 0, engine="tables")
    assert rows == measure(experiment, points, 0, engine="general")
    assert len({row.sums[-1] for row in rows}) > 2
    assert call_of(experiment) == call_of(read_experiment(mutating, parameters={"mu": 0.3}))
    assert experiment.rule_id != read_experiment(mutating).rule_id


def test_a_point_unpacks_into_three_unless_it_has_parameters():
    plain = Point(0.5, 0.1)
    K, r, game = plain
    assert plain == (K, r, game) == (0.5, 0.1, None)
    varied = plain._replace(parameters=(("mu", 0.2),))
    assert varied._replace(K=1) == Point(1, r, game, (("mu", 0.2),)) != plain._replace(K=1)
    assert varied._replace(parameters=()) == plain


def test_a_column_of_points_that_does_not_reach_the_rule_is_reported():
    points = pd.DataFrame({"K": [0.5], "r": [0.1], "mu": [0.3]})
    with pytest.warns(pdlib.InputWarning, match="column mu of points is ignored"):
        pdlib.sweep(mutating, points=points, parameters={"mu": 0.05}, **JOB)


def test_parameters_degrees_and_attributes_reach_a_dask_worker():
    from distributed import Client

    calls = [
        partial(pdlib.sweep, mutating, 0.5, 0.1, parameters={"mu": [0, 0.05]}, **JOB),
        partial(pdlib.sweep, loyal, 0.1, 0.9, graph=karate(9), relax=40, steps=8),
    ]
    local = {"host": "127.0.0.1", "dashboard_address": None, "processes": False}
    with Client(n_workers=1, protocol="tcp", **local) as client:  # tcp, so that all is pickled
        for call in calls:
            remote = call(store=False, client=client)
            pd.testing.assert_frame_equal(remote, call(store=False), check_exact=True)
            assert remote.rho.is_unique


def test_degrees_on_an_irregular_graph_are_those_of_the_plain_run():
    job = {"graph": karate(), "relax": 0, "steps": 12, "parameters": {"mu": 0.01}}
    experiment = read_experiment(mutating, **job)
    expected = play(experiment, *experiment.varied([Point(0.5, 0.1)]))
    np.testing.assert_array_equal(pdlib.simulate(mutating, 0.5, 0.1, **job).final, expected[-1])


def test_attributes_go_by_label_and_are_part_of_the_key(tmp_path):
    job = {"relax": 40, "steps": 8, "initial": 0}
    run = pdlib.simulate(loyal, 0.1, 0.9, graph=karate(0, 9, 26), **job)
    assert {node for node, cooperates in zip(run.nodes, run.final, strict=True) if cooperates} == {
        "member 9",
        "member 26",
    }
    graphs = karate(9), karate(9, 26)
    one, two = (pdlib.sweep(loyal, 0.1, 0.9, graph=each, store=tmp_path, **job) for each in graphs)
    assert one.rho[0] < two.rho[0]
    assert one.experiment[0] != two.experiment[0]
    audit = pdlib.verify(tmp_path, rules=[loyal], graphs=[nx.karate_club_graph(), *graphs])
    assert (audit.rows.sum(), audit.different.sum()) == (8, 0)


@pytest.mark.parametrize(
    ("rule", "given", "cause"),
    [
        (loyal, {"graph": nx.karate_club_graph()}, "asks for zealot, .* it has club"),
        (loyal, {}, "it has none. If zealot is a number, put it in parameters"),
        (mutating, {"parameters": {"nu": 1}}, "Choose from: degree, mu"),
        (mutating, {"parameters": {"mu": []}}, "mu is empty"),
        (mutating, {"parameters": {"mu": "0,1"}}, "decimal comma"),
        (mutating, {"parameters": [0.1]}, "values by name"),
        (mutating, {"parameters": {"mu": "0:1:1000"}, "K": "0:1:1000"}, "more than 100,000"),
        ("local", {"parameters": {"mu": 1}}, "no further argument"),
        (lambda x, y, n, c, p, K, rho: rho, {"parameters": {"rho": 1}}, "a column rho"),
    ],
)
def test_refusals(rule, given, cause):
    with pytest.raises(pdlib.InputError, match=cause):
        pdlib.sweep(rule, **{"K": 1, "r": 0} | given)


def test_all_that_decides_a_run_changes_its_experiment_column():
    def donation(benefit):
        return lambda r: (benefit - r, -r, benefit, 0)

    start = pdlib.place("CC", 100)
    changes = [{}, {"seed": 1}, {"relax": 1}, {"steps": 1}, {"L": 9}, {"normalise": True}]
    changes += [{"initial": each} for each in (0.1, start, start.T)]
    changes += [{"graph": "ring:4", "N": N} for N in (10, 20)]
    columns = [experiment_labels(read_experiment("local", **each), None) for each in changes]
    games = "weak", donation(1), donation(2), partial(donation(1))
    columns += [experiment_labels(read_experiment("local"), game) for game in games]
    bound = [partial(mutating, mu=mu) for mu in (0.1, 0.2)]
    columns += [experiment_labels(read_experiment(rule), None) for rule in bound]
    assert pd.DataFrame(columns).experiment.is_unique
    assert experiment_labels(read_experiment("local"), donation(2)) in columns
