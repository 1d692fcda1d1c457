import networkx as nx
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from hypothesis.extra.numpy import array_shapes, arrays
from scipy import ndimage

import pdlib

SHORT = {"relax": 0, "steps": 20}


def sizes_by_labelling(grid):
    """Label the open grid with scipy's image tools, then join labels across its edges."""
    labels, count = ndimage.label(grid)
    joined = nx.empty_graph(range(1, count + 1))
    edges = zip([*labels[0], *labels[:, 0]], [*labels[-1], *labels[:, -1]], strict=True)
    joined.add_edges_from(pair for pair in edges if all(pair))
    return sorted(
        (np.isin(labels, list(part)).sum() for part in nx.connected_components(joined)),
        reverse=True,
    )


@given(arrays(bool, array_shapes(min_dims=2, max_dims=2, max_side=12), fill=st.nothing()))
def test_cluster_sizes_match_an_independent_method(grid):
    assert pdlib.cluster_sizes(grid).tolist() == sizes_by_labelling(grid)


def test_clusters_on_empty_full_and_wrapped_lattices():
    grid = np.zeros((5, 5), bool)
    assert pdlib.cluster_statistics(grid) == (0, 0, 0)
    assert pdlib.cluster_statistics(~grid) == (1, 25, 25)
    grid[::4, ::4] = grid[1, 1] = True  # four corners make one cluster; a diagonal does not join
    assert pdlib.cluster_statistics(grid) == (2, 4, 17 / 5)


def test_clusters_on_a_network():
    run = pdlib.simulate("local", 0.5, 0.1, graph="small-world:0.3", L=12, **SHORT)
    cooperators = nx.from_scipy_sparse_array(run.adjacency).subgraph(np.flatnonzero(run.final))
    expected = sorted(map(len, nx.connected_components(cooperators)), reverse=True)
    assert len(expected) > 1
    assert pdlib.cluster_sizes(run.final, run.adjacency).tolist() == expected


@pytest.mark.parametrize("occupancy", [None, 0.7])
@pytest.mark.parametrize("lattice", ["square", "moore", "triangular", "honeycomb", "kagome"])
def test_each_lattice_has_its_own_clusters(lattice, occupancy):
    model = {"graph": lattice, "L": 9, "occupancy": occupancy, "initial": 0.35}
    run = pdlib.simulate("local", 1, 0, relax=0, steps=0, **model)
    cooperators = nx.from_scipy_sparse_array(run.adjacency).subgraph(np.flatnonzero(run.final))
    expected = sorted(map(len, nx.connected_components(cooperators)), reverse=True)
    assert len(expected) > 1
    for graph in (run.adjacency, run.graph, lattice):
        assert pdlib.cluster_sizes(run.final, graph).tolist() == expected
        assert pdlib.cluster_statistics(run.final.ravel(), graph).clusters == len(expected)


def test_a_diagonal_joins_on_the_moore_lattice_and_one_of_the_two_on_the_triangular():
    falling, rising = np.eye(5, dtype=bool), np.eye(5, dtype=bool)[::-1]
    for lattice, counts in {"square": [5, 5], "triangular": [5, 1], "moore": [1, 1]}.items():
        assert [len(pdlib.cluster_sizes(each, lattice)) for each in (falling, rising)] == counts


def test_a_grid_is_read_row_by_row_only_if_the_nodes_are_in_that_order():
    grid, graph = np.array([[1, 1, 0], [0, 0, 1]]), nx.grid_2d_graph(2, 3)
    assert pdlib.cluster_sizes(grid, graph).tolist() == [2, 1]
    with pytest.raises(pdlib.InputError, match="shape"):
        pdlib.cluster_sizes(grid.T, graph)
    with pytest.raises(pdlib.InputError, match="shape"):
        pdlib.cluster_sizes(np.ones((4, 9)), "moore")


def test_a_random_family_is_not_the_network_of_a_run():
    run = pdlib.simulate("local", 1, 0, graph="scale-free", L=5, replica=1, relax=0, steps=0)
    with pytest.warns(pdlib.InputWarning, match="pass the adjacency"):
        pdlib.cluster_sizes(run.final, run.graph)
