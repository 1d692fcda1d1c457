import pickle
from functools import partial
from unittest import mock

import networkx as nx
import numpy as np
import pytest
from scipy import sparse

import pdlib
from pdlib.calls.reading import read_experiment
from pdlib.model.graphs import adjacency
from pdlib.networks.reading import read_graph
from pdlib.runs.store import Store

SHORT = {"relax": 0, "steps": 20}


def built(name, L, replica=0):
    return nx.from_scipy_sparse_array(adjacency(read_graph(name, L).links(0, replica)))


def test_kagome_has_four_neighbours_and_two_triangles_at_each_site():
    graph = built("kagome", 5)
    assert nx.is_connected(graph)
    assert (len(graph), set(dict(graph.degree).values()), set(nx.triangles(graph).values())) == (
        75,
        {4},
        {2},
    )


@pytest.mark.parametrize("share", [0, 0.1, 0.5, 1])
def test_a_small_world_keeps_its_degrees_and_rewires_the_share_asked(share):
    graph, lattice = built(f"small-world:{share}", 40), built("square", 40)
    assert set(dict(graph.degree).values()) == {4}
    assert np.mean([not lattice.has_edge(*link) for link in graph.edges]) == pytest.approx(
        share, abs=0.02
    )


@pytest.mark.parametrize(
    "name", ["small-world:0.2", "scale-free", "erdos-renyi:4", "random-regular:4"]
)
def test_each_replica_has_its_own_network(name):
    first, second, _, again = (set(built(name, 10, replica).edges) for replica in (0, 1, 2, 0))
    assert first == again != second


def test_labels_and_matrices_give_the_same_run():
    graph = nx.barabasi_albert_graph(60, 2, seed=1)
    named = nx.relabel_nodes(graph, {node: (f"player {-node}", None) for node in graph})
    forms = [
        graph,
        named,
        nx.to_scipy_sparse_array(graph),
        sparse.coo_matrix(nx.to_numpy_array(graph)),
    ]
    assert (
        len(
            {
                pdlib.simulate("local", 0.5, 0.05, graph=form, **SHORT).final.tobytes()
                for form in forms
            }
        )
        == 1
    )


def test_an_isolated_node_keeps_its_strategy_and_counts():
    graph = nx.path_graph(4)
    graph.add_node("alone")
    run = pdlib.simulate(
        "pairwise",
        0.1,
        0.9,
        graph=graph,
        initial=[1, 0, 0, 0, 1],
        normalise=True,
        relax=200,
        steps=8,
    )
    assert (run.final.tolist(), run.rho, run.absorbed_at) == ([0, 0, 0, 0, 1], 0.2, None)


@pytest.mark.parametrize(
    ("graph", "cause"),
    [
        (nx.DiGraph([(0, 1), (1, 0)]), "directed"),
        (sparse.csr_array([[0, 1], [0, 0]]), "directed"),
        (nx.Graph(), "with nodes"),
        (sparse.csr_array((2, 3)), "square"),
        ([(0, 1), (1, 2), (2, 0)], "networkx.Graph"),
        (np.full((2, 2), np.nan), "NaN"),
        (object(), "not object"),
        ("missing.txt", "cannot read missing.txt"),
        ("smallworld:0.1", "Did you mean 'small-world'"),
        ("small-world", "SHARE"),
    ],
)
def test_graphs_that_are_refused(graph, cause):
    with pytest.raises(pdlib.InputError, match=cause):
        pdlib.sweep("local", 1, 0, graph=graph)


@pytest.mark.parametrize(
    ("name", "twin"),
    [("ring:4", nx.circulant_graph(11, [1, 2])), ("complete", nx.complete_graph(11))],
)
def test_the_ring_and_the_complete_graph_are_those_of_networkx(name, twin):
    graph = read_graph(name, N=11)
    assert (adjacency(graph.links()) != nx.to_scipy_sparse_array(twin)).nnz == 0
    assert (graph.degree, graph.link_ends) == (twin.degree[0], 2 * twin.size())


@pytest.mark.parametrize("degree", [3, 6, 37])
def test_a_random_regular_graph_has_its_degree(degree):
    graph = read_graph(f"random-regular:{degree}", N=40)
    assert set(np.diff(graph.links()[0])) == {degree} == {graph.degree}


def test_the_degrees_of_an_erdos_renyi_graph_are_binomial():
    degrees = np.diff(read_graph("erdos-renyi:2.5", N=4000).links()[0])
    assert degrees.mean() == pytest.approx(2.5, abs=4 * (2 * 2.5 / 4000) ** 0.5)
    assert np.mean(degrees == 0) == pytest.approx(np.exp(-2.5), abs=0.02)


@pytest.mark.parametrize(
    ("name", "size", "cause"),
    [
        ("complete", {"N": 1e6}, "499,999,500,000 links.*lower N"),
        ("complete", {}, "lower N"),
        ("ring:3", {}, "even degree"),
        ("ring", {}, "ring:DEGREE"),
        ("random-regular:3", {"N": 11}, "even N"),
        ("erdos-renyi:20", {"N": 20}, "mean degree"),
        ("square", {"N": 100}, "its side L"),
        ("ring:2", {"N": 100, "L": 10}, "not both"),
        (nx.path_graph(3), {"N": 3}, "leave it out"),
    ],
)
def test_sizes_that_are_refused(name, size, cause):
    with pytest.raises(pdlib.InputError, match=cause):
        pdlib.sweep("local", 1, 0, graph=name, **size)


def test_a_smaller_graph_is_of_the_same_family():
    sizes = [("square", {"L": 400}), ("random-regular:3", {"N": 10_002}), ("ring:200", {"N": 999})]
    smaller = [read_graph(name, **size).smaller(4) for name, size in sizes]
    assert [(each.name, each.players) for each in smaller] == [
        ("square", 10_000),
        ("random-regular:3", 624),
        ("ring:200", 800),
    ]
    assert read_graph(nx.path_graph(999)).smaller(4).players == 999


def test_a_complete_graph_settles_at_the_snowdrift_games_mixed_equilibrium():
    T, S = np.array([1.25, 1.75]), 0.5
    model = {"graph": "complete", "N": 300, "normalise": True, "relax": 100, "steps": 300}
    table = pdlib.sweep("pairwise", 0.1, T=T, S=S, replicas=2, **model)
    assert table.rho.to_numpy() == pytest.approx(S / (S + T - 1), abs=0.015)


def test_without_selection_each_player_wins_in_proportion_to_its_degree():
    def star(seed):  # whose hub is player 0 in one replica of four, and else player 1
        return nx.star_graph([0, 1, 2, 3] if seed % 4 == 0 else [1, 0, 2, 3])

    start = {0: 1, 1: 0, 2: 0, 3: 0}
    model = {"graph": star, "initial": start, "game": [0, 0, 0, 0], "relax": 200, "steps": 8}
    table = pdlib.sweep("pairwise", 1, replicas=400, store=False, **model)
    assert table.rho[0] == pytest.approx(1 / 4 * 3 / 6 + 3 / 4 * 1 / 6, abs=0.065)  # three errors


def small_world(seed, rewired=0.3):
    graph = nx.watts_strogatz_graph(30, 4, rewired, seed)
    nx.set_node_attributes(graph, dict(graph.degree), "friends")
    return graph


def rows(graph, replicas=3, **more):
    table = pdlib.sweep(
        "local", 0.5, 0.05, graph=graph, replicas=replicas, per="replica", **SHORT, **more
    )
    return table.rho.tolist()


def test_a_replica_runs_on_what_the_function_draws_for_it():
    ensemble = read_graph(small_world)
    drawn = [adjacency(ensemble.links(0, replica)) for replica in range(3)]
    assert rows(small_world) == [rows(each)[replica] for replica, each in enumerate(drawn)]
    assert len({ensemble.drawing(seed, replica) for seed in (0, 1) for replica in range(3)}) == 6
    for replica, matrix in enumerate(drawn):
        assert (ensemble.attribute("friends", 0, replica) == matrix.sum(axis=0)).all()


def test_stored_runs_are_served_only_for_the_same_networks():
    rewired = [0.3]  # a list, whose change neither the key nor the sample at seed 0 shows

    def draw(seed):
        return small_world(seed, rewired[0] if seed else 0)

    first, name = rows(draw), read_graph(draw).name
    with mock.patch.object(Store, "add", side_effect=AssertionError("simulated again")):
        assert rows(draw) == first
    rewired[0] = 0.9
    assert read_graph(draw).name == name
    assert rows(draw) == rows(draw, store=False) != first


def test_verify_repeats_the_runs_of_a_function(tmp_path):
    rows(small_world, store=tmp_path)
    audit = pdlib.verify(tmp_path, graphs=[small_world])
    assert (audit.rows.sum(), audit.different.sum()) == (3, 0)


def test_a_dask_worker_draws_the_same_networks(tmp_path):
    from distributed import Client

    local = {
        "processes": False,
        "protocol": "tcp://",
        "dashboard_address": None,
        "local_directory": tmp_path,
    }
    with Client(n_workers=1, threads_per_worker=2, host="127.0.0.1", **local) as client:
        assert rows(small_world, client=client, store=False) == rows(small_world)


def test_a_threshold_on_a_function_is_that_on_the_network_which_it_draws():
    graph, search = nx.grid_2d_graph(12, 12, periodic=True), {"steps": 256, "points": 16}
    fixed, drawn = (
        pdlib.threshold("local", 0.5, graph=each, **search) for each in (graph, lambda seed: graph)
    )
    assert np.isfinite(fixed.r_c[0])
    assert (drawn.r_c[0], drawn.r_c_err[0]) == (fixed.r_c[0], fixed.r_c_err[0])


def test_functions_that_draw_the_same_sample_have_their_own_names():
    def closure(rewired):
        return lambda seed: small_world(seed, rewired)

    functions = [partial(small_world, rewired=1e-9), partial(small_world, rewired=2e-9)]
    graphs = [read_graph(each) for each in (*functions, closure(1e-9), closure(2e-9))]
    assert len({graph.name for graph in graphs}) == len({graph.title for graph in graphs}) == 4
    assert graphs[0].title.startswith("small_world(rewired=1e-09) #")
    assert read_graph(closure(1e-9)) == graphs[2]


def test_a_generator_of_networkx_keeps_its_name_once_it_has_been_called():
    function = partial(nx.dual_barabasi_albert_graph, 20, 1, 2, 0.5)
    assert read_graph(function) == read_graph(function)


def test_a_function_in_a_file_survives_the_journey_to_a_worker(tmp_path):
    source = "import networkx as nx\ndef tree(seed): return nx.barabasi_albert_graph(20, 1, seed)"
    (tmp_path / "mine.py").write_text(source)
    experiment = read_experiment("local", graph=f"{tmp_path}/mine.py:tree")
    there = pickle.loads(pickle.dumps(experiment))
    assert there.graph.drawing(0, 1) == experiment.graph.drawing(0, 1) != there.graph.drawing(0, 2)


@pytest.mark.parametrize(
    ("function", "cause"),
    [
        (lambda seed: nx.gnm_random_graph(30, 60), "two different networks from one seed"),
        (lambda seed: nx.path_graph(5 + (seed > 0)), "other nodes than before, such as 5"),
        (lambda seed: None, "called with the seed 0, gave no network"),
        (lambda: nx.path_graph(3), "gave no network .TypeError"),
        (lambda seed: nx.DiGraph([(0, 1)]), "directed"),
        ("nowhere.py:draw", "no file"),
    ],
)
def test_functions_that_are_refused(function, cause):
    with pytest.raises(pdlib.InputError, match=cause):
        rows(function)
