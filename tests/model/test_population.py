"""Traits, empty sites and rules that see the game, against exact results."""

import json
import pickle

import networkx as nx
import numpy as np
import pytest
from own_rules import teaching
from scipy import stats

import pdlib
from pdlib.calls.reading import read_experiment
from pdlib.cli import main
from pdlib.custom.arguments import call_of
from pdlib.custom.locality import traits_read
from pdlib.engines import choice
from pdlib.engines.batch import Batch
from pdlib.engines.plain import play
from pdlib.model.points import Point
from pdlib.model.population import Population
from pdlib.model.rules import local, pairwise
from pdlib.runs.ledger import Ledger
from pdlib.runs.measure import measure

JOB = {"L": 8, "relax": 0, "steps": 24, "replicas": 2, "workers": 1, "per": "replica"}
MEASURED = ["rho", "final", "absorbed_at"]
pytestmark = pytest.mark.filterwarnings("ignore::pdlib.ShortRunWarning")


def mixed(x, y, neighbours, cooperates, payoff, K, follows_local):
    if follows_local[x]:
        return local(x, y, neighbours, cooperates, payoff, K)
    return pairwise(x, y, neighbours, cooperates, payoff, K)


def zealous(x, y, neighbours, cooperates, payoff, K, zealot):
    """Zealots take up cooperation, and everyone else gives it up."""
    return 1.0 * (cooperates[x] != zealot[x])


def logit(x, y, neighbours, cooperates, payoff, K, R, S, T, P):
    with_C = cooperates[neighbours].sum()
    gain = (R - T) * with_C + (S - P) * (len(neighbours) - with_C)
    return pdlib.fermi(-gain if cooperates[x] else gain, K)


def populations(rule, replica=0, **model):
    experiment = read_experiment(rule, **model)
    return [Population(experiment, each, replica) for each in experiment.varied([Point(1, 0.1)])]


@pytest.mark.parametrize(("share", "rule"), [(0, "pairwise"), (1, "local")])
def test_shares_of_0_and_1_give_the_runs_of_equal_players(share, rule):
    table = pdlib.sweep(mixed, 0.5, [0, 0.1], traits={"follows_local": share}, **JOB)
    assert table[MEASURED].equals(pdlib.sweep(rule, 0.5, [0, 0.1], **JOB)[MEASURED])


def test_an_occupancy_of_1_gives_the_runs_of_the_full_lattice():
    table = pdlib.sweep("local", 0.5, [0, 0.1], occupancy=[1, 0.7], **JOB)
    full = pdlib.sweep("local", 0.5, [0, 0.1], **JOB)
    assert table[MEASURED][:4].equals(full[MEASURED])
    assert table.occupancy.tolist() == [1] * 4 + [0.7] * 4
    assert table.rho[4:].tolist() != full.rho.tolist()


def test_draws_are_nested_and_independent_of_each_other_and_of_the_start():
    model = {"L": 60, "traits": {"teacher": [0.3, 0.5]}, "occupancy": [0.5, 1]}
    few_sparse, sparse, few, many = populations(teaching, **model)
    teachers = many.by_site("teacher")
    assert (few.by_site("teacher") <= teachers).all()
    assert (few_sparse.occupied == sparse.occupied).all()
    others = populations(teaching, 1, **model)[-1], populations(teaching, seed=1, **model)[-1]
    coins = [teachers, sparse.occupied, many.experiment.initial_state(0)]
    coins += [other.by_site("teacher") for other in others]
    assert stats.chisquare(np.bincount(2 ** np.arange(5) @ coins)).pvalue > 1e-3


def test_the_zealots_are_binomial():
    job = JOB | {"L": 4, "relax": 30, "steps": 1, "replicas": 300}
    zealots = 16 * pdlib.sweep(zealous, 1, 0, traits={"zealot": 0.3}, **job).final
    for share, fits in ((0.3, True), (0.35, False)):
        seen = np.bincount(np.clip(zealots.astype(int), 2, 8))[2:]
        expected = 300 * np.diff([0, *stats.binom.cdf(range(2, 8), 16, share), 1])
        assert (stats.chisquare(seen, expected).pvalue > 1e-3) == fits


def test_the_degrees_of_a_diluted_lattice_are_binomial():
    (population,) = populations("local", L=150, occupancy=0.7)
    apart = np.zeros((150, 150), bool)
    apart[::3, ::3] = True  # these share no neighbour, so their degrees are independent
    seen = np.bincount(population.by_site("degree")[apart.ravel() & population.occupied])
    for share, fits in ((0.7, True), (0.74, False)):
        expected = seen.sum() * stats.binom.pmf(range(5), 4, share)
        assert (stats.chisquare(seen, expected).pvalue > 1e-3) == fits


def test_the_logit_rule_gives_yangs_magnetisation():
    noises = np.array([0.9, 1.0, 1.05])  # Onsager's critical point is at 1.135
    job = {"L": 32, "initial": 1, "relax": 100, "steps": 500, "replicas": 8, "workers": 1}
    table = pdlib.sweep(logit, [*noises, 1.5], game=(1, 0, 0, 1), **job)
    exact = np.append((1 - np.sinh(1 / noises) ** -4) ** (1 / 8), 0)
    assert (abs(2 * table.rho - 1 - exact) < 4 * 2 * table.rho_sem).all()
    assert table.rho_sem[:3].max() < 0.005
    assert table.loc[0, [*"RSTP"]].tolist() == [1, 0, 0, 1]


def test_a_rule_that_sees_the_game_stays_local():
    experiment = read_experiment(logit, L=6, relax=0, steps=16)
    points = [Point(1, 0.1), Point(1, None, (1, 0, 0, 1)), Point(0.3, None, (1, 0.5, 1.5, 0))]
    rows = measure(experiment, points, 0, engine="tables")
    assert rows == measure(experiment, points, 0, engine="general")
    # In the paper's game a defector earns 4r more whatever the others do.
    assert pdlib.approximate(logit, 1, 0.1).rho[0] == pytest.approx(1 / (1 + np.exp(0.4)))


def test_an_attribute_or_a_default_wins_over_the_game():
    def asking(x, y, neighbours, cooperates, payoff, K, r, T, S=7):
        return 0.0

    graph = nx.path_graph(3)
    nx.set_node_attributes(graph, 2.0, "T")
    experiment = read_experiment(asking, graph=graph)
    assert (experiment.values(Point(1, 0.25)), experiment.asked) == ((("r", 0.25),), ("T",))
    with pytest.raises(pdlib.InputError, match="asks for r, but a game that is given by its"):
        pdlib.sweep(asking, 1, game=(1, 0, 0, 1), graph=graph)


@pytest.mark.parametrize(
    ("rule", "model"),
    [
        ("local", {"occupancy": [0.4, 0.8]}),
        ("pairwise", {"occupancy": 0.7, "graph": "moore", "normalise": True, "synchronous": True}),
        (teaching, {"traits": {"teacher": [0.2, 0.7]}}),
        (teaching, {"traits": {"teacher": 0.5}, "occupancy": 0.8, "graph": "scale-free"}),
    ],
)
def test_every_engine_equals_the_plain_one(rule, model):
    experiment = pickle.loads(pickle.dumps(read_experiment(rule, L=5, relax=0, steps=8, **model)))
    points = experiment.varied([Point(0.5, r) for r in (0.05, -0.9)])
    expected = [play(experiment, point, 1)[-1] for point in points]
    for kind in choice.able(experiment, points):
        batch = Batch(experiment, points, 1, engine=kind.name)
        batch.advance_to(8)
        np.testing.assert_array_equal([*map(batch.state, range(len(points)))], expected)
        assert batch.cooperators.tolist() == np.sum(expected, axis=1).tolist()


def stubborn(x, y, neighbours, cooperates, payoff, K, a, b):
    """Among its own kind, only a player with `a` switches, and only on drawing one with `b`."""
    if pdlib.count_unlike(x, neighbours, cooperates) == 0:
        return 0.1 * (a[x] and b[y] and y == neighbours[0])
    return local(x, y, neighbours, cooperates, payoff, K) * (0.3 + 0.7 * b[y])


@pytest.mark.parametrize(
    ("rule", "model"),
    [
        (teaching, {"traits": {"teacher": np.linspace(0, 1, 20)}}),
        (mixed, {"traits": {"follows_local": [0.1, 0.6]}, "graph": "honeycomb"}),
        (stubborn, {"traits": {"a": [0, 0.1, 1], "b": [0.05, 0.2, 0.9]}}),
        (stubborn, {"traits": {"a": [0.2, 0.5], "b": 0.3}, "graph": "ring:2", "synchronous": True}),
    ],
)
def test_traits_in_the_lanes_give_the_rows_of_the_general_engine(rule, model):
    experiment = read_experiment(rule, L=6, relax=0, steps=3000, **model)
    points = experiment.varied([Point(0.5, r) for r in (0.02, 0.9, -0.9)])
    rows = measure(experiment, points, 0, engine="general")
    assert measure(experiment, points, 0, engine="tables") == rows


def test_densities_are_shares_of_the_players():
    job = JOB | {"occupancy": 0.5, "initial": 1, "snapshots": 1}
    point, snapshot = (
        pdlib.sweep("local", 1, 0, **job | {"per": per}) for per in ("point", "snapshot")
    )
    assert (point.rho[0], point.all_C[0], snapshot.rho[0]) == (1, 1, 1)
    assert snapshot.clusters.min() > 1


def test_shares_are_stored_and_verified(tmp_path):
    job = JOB | {"store": tmp_path, "occupancy": [0.8, 1]}
    first, ledger = pdlib.sweep(teaching, 0.5, 0, traits={"teacher": 0.3}, **job), Ledger()
    again = pdlib.sweep(teaching, 0.5, 0, traits={"teacher": [0.3, 0.6]}, ledger=ledger, **job)
    assert ledger.origins() == {"stored": 4, "simulated": 4}
    assert again.rho[again.teacher == 0.3].tolist() == first.rho.tolist()
    audit = pdlib.verify(tmp_path, rules=[teaching], seed=0)
    assert (audit.rows.sum() > 0, audit.different.sum()) == (True, 0)


def test_the_command_takes_both(capsys):
    line = f"simulate --rule {__file__}:mixed --K 0.5 --r 0 --L 8 --relax 0 --steps 24 --json"
    main([*line.split(), "--trait", "follows_local", "0.1,0.5", "--occupancy", "0.9"])
    model = {"traits": {"follows_local": [0.1, 0.5]}, "occupancy": 0.9, "store": False}
    table = pdlib.sweep(mixed, 0.5, 0, L=8, relax=0, steps=24, **model)
    shown = ["follows_local", "occupancy", "rho"]
    printed = [[row[name] for name in shown] for row in json.loads(capsys.readouterr().out)]
    assert printed == table[shown].to_numpy().tolist()


def hoping(x, y, neighbours, cooperates, payoff, K, teacher):
    return teaching(x, y, neighbours, cooperates, payoff, K, teacher < 0.3)


def test_a_uniform_trait_is_the_number_that_decides_a_share(tmp_path):
    model = {"L": 40, "occupancy": 0.8}
    (numbered,) = populations(teaching, traits={"teacher": "uniform"}, **model)
    (shared,) = populations(teaching, traits={"teacher": 0.3}, **model)
    numbers = numbered.by_player("teacher")
    assert np.array_equal(numbers < 0.3, shared.by_player("teacher"))
    assert stats.kstest(numbers, "uniform").pvalue > 1e-3

    table = pdlib.sweep(hoping, 0.5, 0, traits={"teacher": "uniform"}, store=tmp_path, **JOB)
    expected = pdlib.sweep(teaching, 0.5, 0, traits={"teacher": 0.3}, **JOB)
    assert table[MEASURED].equals(expected[MEASURED])
    assert set(table.teacher) == {"uniform"}
    audit = pdlib.verify(tmp_path, rules=[hoping], seed=0)
    assert (audit.rows.sum(), audit.different.sum()) == (2, 0)


def test_the_command_takes_a_uniform_trait(capsys):
    line = f"simulate --rule {__file__}:hoping --K 0.5 --r 0 --L 8 --relax 0 --steps 24 --json"
    main([*line.split(), "--trait", "teacher", "uniform"])
    table = pdlib.sweep(teaching, 0.5, 0, L=8, relax=0, steps=24, traits={"teacher": 0.3})
    (row,) = json.loads(capsys.readouterr().out)
    assert (row["teacher"], row["rho"]) == ("uniform", table.rho[0])


def test_a_uniform_trait_is_never_taken_for_yes_or_no():
    experiment = read_experiment(teaching, traits={"teacher": "uniform"})
    assert choice.choose(experiment, [Point(1, 0.1)] * 64).engine == "general"
    assert experiment.describe() != read_experiment(teaching, traits={"teacher": 1}).describe()


@pytest.mark.filterwarnings("error::pdlib.InputWarning")
def test_as_many_shares_as_players_get_a_warning_unless_they_are_in_order():
    read_experiment(teaching, L=4, traits={"teacher": np.linspace(0, 1, 16)})
    read_experiment(teaching, L=4, traits={"teacher": np.linspace(0, 1, 5)[:, None]})
    with pytest.warns(pdlib.InputWarning, match="each runs as a share"):
        read_experiment(teaching, L=4, traits={"teacher": [0, 1] * 8})


def seeded(x, y, neighbours, cooperates, payoff, K, seed=0, degree=0, club=0):
    return 0.0


@pytest.mark.parametrize(
    ("rule", "model", "message"),
    [
        (teaching, {"traits": {"teacher": 1.5}}, "share of trait teacher"),
        (teaching, {"traits": {"teachers": 0.5}}, "teachers.*teacher"),
        (teaching, {"traits": ["teacher"]}, "traits must give values by name"),
        (teaching, {"traits": {"teacher": np.full((10, 10), 0.5)}}, "10 x 10.*node attribute"),
        (teaching, {"traits": {"teacher": np.ones(25, bool)}, "L": 5}, "node attribute"),
        (teaching, {"traits": {"teacher": "normal"}}, 'give "uniform"'),
        (teaching, {}, "--trait teacher SHARES"),
        ("local", {"traits": {"teacher": 0.5}}, "a trait needs a rule with an argument"),
        (teaching, {"traits": {"teacher": 0}, "parameters": {"teacher": 1}}, "a parameter already"),
        (seeded, {"traits": {"seed": 0.5}}, "a column seed already"),
        (seeded, {"traits": {"degree": 0.5}}, "pdlib's own"),
        (seeded, {"traits": {"club": 0.5}, "graph": nx.karate_club_graph()}, "a node attribute"),
        ("local", {"occupancy": -0.1}, "occupancy"),
        ("local", {"occupancy": 0}, "above 0"),
        ("local", {"occupancy": 1e-9, "L": 5}, "leaves no player"),
    ],
)
def test_bad_shares_and_names(rule, model, message):
    with pytest.raises(pdlib.InputError, match=message):
        pdlib.sweep(rule, 1, 0, **model)


@pytest.mark.parametrize("method", ["approximate", "pair_trajectory", "pair_threshold", "spread"])
@pytest.mark.parametrize("model", [{"traits": {"teacher": 0.5}}, {"occupancy": 0.5}])
def test_methods_for_equal_players_say_so(method, model):
    with pytest.raises(pdlib.InputError, match=f"{method} assumes equal players"):
        getattr(pdlib, method)(teaching, 1, r=0, **model)


def test_the_cluster_analysis_says_so_too():
    for method, first in (pdlib.frozen_range, "CC"), (pdlib.polyominoes, 3):
        with pytest.raises(pdlib.InputError, match="assumes equal players"):
            method(first, teaching, traits={"teacher": 0.5})


def test_a_single_run_is_that_of_the_sweep_and_shows_who_is_where():
    model = {"L": 8, "relax": 0, "steps": 24, "traits": {"zealot": 0.4}, "occupancy": 0.9}
    run = pdlib.simulate(zealous, 1, 0, replica=1, **model)
    row = pdlib.sweep(zealous, 1, 0, replicas=2, per="replica", **model).iloc[1]
    assert (run.rho, run.density[-1]) == (row.rho, row.final)
    has_neighbours = run.adjacency.sum(axis=1).reshape(8, 8) > 0
    assert (run.final == run.traits["zealot"])[has_neighbours].all()
    assert not (run.final | run.traits["zealot"] | has_neighbours)[~run.occupied].any()
    assert 45 < run.occupied.sum() < 64


def test_the_threshold_has_a_row_for_each_share():
    search = {"L": 16, "steps": 128, "replicas": 2, "points": 6, "r": (-0.3, 0.6), "workers": 1}
    table = pdlib.threshold(mixed, 0.5, traits={"follows_local": [0, 1]}, **search)
    equal = [pdlib.threshold(rule, 0.5, **search).r_c[0] for rule in ("pairwise", "local")]
    assert (table.follows_local.tolist(), table.r_c.tolist()) == ([0, 1], equal)


def test_a_frozen_range_can_depend_on_the_game():
    def content(x, y, neighbours, cooperates, payoff, K, T):
        return 1.0 * (cooperates[x] and T > 1.25)

    assert str(pdlib.frozen_range("C", content)) == "r < 1/4"


def through_a_helper(x, y, neighbours, cooperates, payoff, K, elder):
    me, you = x, y
    return teaching(me, you, neighbours, cooperates, payoff, K, elder) * (0.5 + 0.5 * elder[me])


def of_the_richest(x, y, neighbours, cooperates, payoff, K, elder):
    best = x
    for z in neighbours:
        if payoff[z] > payoff[best]:
            best = z
    return 1.0 * elder[best]


def of_all_neighbours(x, y, neighbours, cooperates, payoff, K, elder):
    return elder[neighbours].mean()


def under_another_name(x, y, neighbours, cooperates, payoff, K, elder):
    seen = cooperates if K > 1 else elder
    return 1.0 * seen[neighbours[0]]


@pytest.mark.parametrize(
    ("rule", "reads"),
    [
        (through_a_helper, (("elder", "x"), ("elder", "y"))),
        (of_the_richest, None),
        (of_all_neighbours, None),
        (under_another_name, None),
    ],
)
def test_the_proof_finds_whose_trait_is_read(rule, reads):
    assert traits_read(call_of(read_experiment(rule, traits={"elder": 0.5}))) == reads


def test_teachers_keep_the_density_that_a_separate_program_found():
    def teaching(x, y, neighbours, cooperates, payoff, K, teacher):
        copies = pdlib.fermi(payoff[y] - payoff[x], K) * (cooperates[y] != cooperates[x])
        return copies if teacher[y] else 0.1 * copies

    model = {"game": "weak", "traits": {"teacher": 0.4}, "L": 100}
    found = pdlib.sweep(teaching, 0.5, 0.05, relax=2000, steps=1000, replicas=3, **model)
    assert found.rho[0] == pytest.approx(0.782, abs=0.03)  # one run scatters by about 0.015
