"""Rules that depend on two cells make the general engine's runs, and no other rule gets in."""

import tracemalloc

import networkx as nx
import pytest
from own_rules import teaching, various
from test_locality import built

import pdlib
from pdlib.calls.reading import read_experiment
from pdlib.custom.arguments import call_of
from pdlib.custom.locality import beyond_pair
from pdlib.engines import batch, choice, lookup, pairs
from pdlib.engines.batch import Batch
from pdlib.engines.pair_lanes import PairLanes
from pdlib.engines.tabulated import TableEngine
from pdlib.model.hybrids import averaging
from pdlib.model.points import Point, read_points
from pdlib.runs.measure import Measurement, measure

GRAPHS = [
    {"L": 6},
    {"graph": "honeycomb", "L": 4},
    {"graph": "triangular", "L": 5},
    {"graph": "moore", "L": 3},
    {"graph": "moore", "L": 6},
    {"graph": "random-regular:7", "N": 20},
    {"graph": "random-regular:1", "N": 20},
    {"graph": nx.disjoint_union(nx.grid_2d_graph(4, 5), nx.empty_graph(2))},
]


def social(x, y, neighbours, cooperates, payoff, K, mu, degree, a, b):
    """Reads all that a pair may show. A player with `a` mutates if it draws one with `b`."""
    cooperators = 0
    for z in neighbours:
        if cooperates[z]:
            cooperators += 1
    unlike = pdlib.count_unlike(x, neighbours, cooperates) / len(neighbours)
    copies = pdlib.fermi(payoff[y] - payoff[x], K) * (1.0 if b[y] else 0.2)
    if degree[y] < degree[x] or cooperators == 2:
        copies *= 0.7
    return max(unlike * copies, mu * (a[x] and b[y]))


def social_runs(mu=0.01, a=0.3, b=0.5, **job):
    return read_experiment(social, parameters={"mu": mu}, traits={"a": a, "b": b}, **job)


def engines_of(experiment, points):
    return {type(engine) for engine, _ in Batch(experiment, points, 0, engine="tables").engines}


def assert_as_on_the_general_engine(experiment, points):
    assert engines_of(experiment, points) == {PairLanes}
    rows = measure(experiment, points, 1, engine="tables")
    assert rows == measure(experiment, points, 1, engine="general")
    return rows


@pytest.mark.parametrize("graph", GRAPHS)
@pytest.mark.parametrize("occupancy", [None, 0.7])
@pytest.mark.parametrize(("synchronous", "normalise"), [(False, True), (True, False)])
def test_identical_pairs(graph, occupancy, synchronous, normalise):
    job = {"relax": 3, "steps": 24, "snapshots": 2, "synchronous": synchronous}
    experiment = social_runs(b=[0.2, 0.6], occupancy=occupancy, normalise=normalise, **graph, **job)
    points = [Point(0.0, 0.25), Point(0.83, None, (1.0, -0.3, 1.2, 0.1))]
    assert_as_on_the_general_engine(experiment, experiment.varied(points))


@pytest.mark.parametrize("synchronous", [False, True])
def test_more_than_64_points_in_calls_that_end_within_a_step(synchronous, monkeypatch):
    monkeypatch.setattr(batch, "CHUNK", 17)
    job = {"graph": "triangular", "L": 5, "relax": 0, "steps": 8, "synchronous": synchronous}
    experiment = social_runs(a="0:1:5", **job)
    assert_as_on_the_general_engine(experiment, experiment.varied(read_points(0.5, "0:0.1:14")))


def test_a_run_ends_only_if_no_pair_of_its_players_can_mutate():
    job = {"graph": "triangular", "L": 5, "occupancy": 0.8, "relax": 0, "steps": 400}
    experiment = social_runs(mu=[0, 1e-20], a=[0, 0.1, 1], b=[0.05, 0.9], initial=0.1, **job)
    rows = assert_as_on_the_general_engine(experiment, experiment.varied([Point(0.1, 0.9)]))
    ends = {row.absorbed_at is None for row in rows if row.final == 0}
    assert ends == {True, False}


def test_a_long_run_meets_ties_in_the_top_bits_and_skips_quiet_tickets():
    job = {"graph": "moore", "L": 40, "relax": 0, "steps": 500}
    experiment = read_experiment(teaching, traits={"teacher": [0.3, 0.6]}, **job)
    points = experiment.varied(read_points(0.83, "0.4:0.5:4", "snowdrift"))
    assert experiment.steps * 40**2 * len(points) > 90 * (2**53 >> lookup.COARSE)
    rows = assert_as_on_the_general_engine(experiment, points)
    assert all(row.absorbed_at is None for row in rows)


@pytest.mark.parametrize(("first", "then"), [("tables", "general"), ("general", "tables")])
def test_either_engine_goes_on_from_the_checkpoint_of_the_other(first, then):
    experiment = social_runs(graph="triangular", L=6, occupancy=0.8, relax=2, steps=16, snapshots=2)
    points = experiment.varied(read_points([0, 0.5], [0, 0.05]))
    before = Measurement(experiment, points, 0, lambda _: None, first)
    next(_ for _ in before.stages() if before.batch.time > 10)
    after = Measurement(experiment, points, 0, lambda _: None, then, before.checkpoint())
    assert list(after.stages())
    assert after.rows() == measure(experiment, points, 0, engine="general")


@pytest.mark.parametrize(
    ("line", "is_of_pair"),
    [
        ("v += cooperates[neighbours].sum() + np.mean(cooperates[neighbours])", True),
        ("v += sum([cooperates[w] for w in neighbours])", True),
        ("v += pdlib.model.rules.pairwise(x, y, neighbours, cooperates, payoff, K)", True),
        ("z = x if v > 1 else z", True),
        ("z = richer(x, y, payoff)", True),
        ("p = payoff; v += (lambda w: p[w])(x)", True),
        ("z = neighbours[0]", False),
        ("z = x if v > 1 else neighbours[0]", False),
        ("z = richer(y, neighbours[0], payoff)", False),
        ("for w in neighbours: v, z = v + payoff[z], w", False),
        ("for w in neighbours: v, y = v + payoff[y], w", False),
        ("for w in neighbours: v += (lambda u: payoff[u])(w)", False),
        ("v += sum([payoff[w] for w in neighbours])", False),
        ("v += payoff[neighbours].max()", False),
        ("p = (payoff, 1); v += p[0][neighbours[0]]", False),
        ("v += pdlib.mean_payoffs(x, neighbours, cooperates, payoff)[0]", False),
    ],
)
def test_the_proof_follows_the_payoffs(line, is_of_pair):
    cause = beyond_pair(call_of(read_experiment(built(line))), ("payoff",))
    assert cause is None if is_of_pair else "of <string> may read payoff beyond x and y" in cause


@pytest.mark.parametrize(
    ("rule", "which", "reason"),
    [
        (various, 0, "proven"),
        (various, 1, "order of the neighbours"),
        (various, 3, "no probability"),
        (various, 5, "fails"),
        (averaging, None, "line 15 of hybrids.py may read payoff"),
    ],
)
def test_the_reason_names_what_ruled_the_pairs_out(rule, which, reason):
    parameters = {} if which is None else {"which": [0, which]}
    experiment = read_experiment(rule, graph="moore", parameters=parameters)
    chosen = choice.choose(experiment, experiment.varied(read_points(1, [0, 0.1, 0.2])))
    assert chosen.engine == ("tables" if which == 0 else "general")
    assert reason in chosen.reason


def test_at_degree_four_whole_neighbourhoods_take_what_the_pairs_cannot():
    experiment = read_experiment(various, L=5, parameters={"which": [0, 1]})
    assert engines_of(experiment, experiment.varied([Point(1, 0)])) == {TableEngine}


def test_pairs_that_only_the_whole_table_shows_run_as_pairs():
    rule = built("for w in neighbours: v += payoff[w] * (w == y)")
    experiment = read_experiment(rule, L=5, relax=0, steps=16)
    assert_as_on_the_general_engine(experiment, read_points([0, 1], [0, 0.25]))


def test_verify_uses_the_pairs_and_the_general_engine(tmp_path):
    job = {"graph": "moore", "L": 6, "relax": 0, "steps": 16, "replicas": 1, "store": tmp_path}
    pdlib.sweep(teaching, 0.5, [0, 0.1], traits={"teacher": 0.5}, occupancy=0.8, **job)
    audit = pdlib.verify(tmp_path, rules=[teaching], seed=0)
    assert audit[["rows", "different", "engines"]].to_numpy().tolist() == [
        [2, 0, "tables and general"]
    ]


@pytest.mark.parametrize("synchronous", [False, True])
def test_the_budget_covers_the_peak(synchronous):
    job = {"graph": "triangular", "L": 500, "occupancy": 0.9, "synchronous": synchronous}
    experiment = social_runs(**job)
    points = experiment.varied(read_points(1, "0:0.1:4"))
    Batch(experiment, points, 0, engine="tables")  # to compile
    tracemalloc.start()
    Batch(experiment, points, 0, engine="tables")
    _, peak = tracemalloc.get_traced_memory()
    tracemalloc.stop()
    tables = pairs.table_bytes(experiment)
    assert peak <= choice.KINDS["tables"].memory(experiment, 64) - tables <= 4 * peak
