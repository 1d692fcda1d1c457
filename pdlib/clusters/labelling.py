"""Connected groups of cooperators, as they are counted for the paper's Figs. 3 and 4."""

import math
from collections.abc import Mapping
from typing import NamedTuple

import numpy as np

from pdlib.calls.reading import read_state
from pdlib.model.graphs import Graph, Links, adjacency, torus
from pdlib.model.options import GraphLike, StateLike
from pdlib.networks.reading import is_built_in, read_graph
from pdlib.support.errors import InputError, InputWarning, warn
from pdlib.support.hints import Bools, Ints


class ClusterStatistics(NamedTuple):
    """The clusters of one state. All are 0 where nobody cooperates."""

    clusters: int
    largest: int
    weighted_size: float  # sum(s^2) / sum(s): the size of a random cooperator's cluster


def cluster_sizes(grid: StateLike, graph: GraphLike | None = None) -> Ints:
    """Return the sizes of the clusters of cooperators, largest first.

    Parameters
    ----------
    grid : array of bool
        True for a cooperator. Without `graph` it is a 2-D torus on which each site touches four
        others, as on the square lattice. With `graph` it holds one value a node, in the graph's
        node order, which for a 2-D grid is row by row.
    graph : networkx graph, scipy sparse matrix or the name of a lattice, optional
        For a run on any other graph than the square lattice, pass its `adjacency`.
    """
    if graph is not None:
        shape = (len(grid),) if isinstance(grid, Mapping) else np.asarray(grid, object).shape
        players = _read_graph(graph, math.prod(shape))
        if not _lists_row_by_row(players, shape):
            shape = players.shape
        state = read_state("grid", grid, shape, players.nodes)
        return sizes_on(players.links(), state.ravel())
    shape = np.asarray(grid).shape
    if len(shape) != 2 or 0 in shape:
        raise InputError(f"grid must be a 2-D array, or come with a graph; it has shape {shape}")
    return sizes_on(torus(*shape), read_state("grid", grid, shape).ravel())


def _read_graph(graph: GraphLike, sites: int) -> Graph:
    """Read the graph. A lattice that is given by its name gets so many `sites`."""
    players = read_graph(graph)
    if players.is_random:
        warn(
            f"each replica draws its own {players.title} network, and this is that of seed 0 and "
            "replica 0; pass the adjacency of the run",
            InputWarning,
        )
    elif is_built_in(graph) and players.L:
        in_cell = players.players // players.L**2
        return read_graph(graph, L=max(3, math.isqrt(sites // in_cell)))
    return players


def _lists_row_by_row(graph: Graph, shape: tuple[int, ...]) -> bool:
    """Say whether a state of this `shape` has the nodes in their order, flat or as a grid."""
    if math.prod(shape) != graph.players or len(shape) not in (1, 2):
        return False
    if len(shape) == 1:
        return True
    if graph.labels is None:
        return shape == graph.shape
    return list(graph.nodes) in (list(range(graph.players)), list(np.ndindex(shape)))


def cluster_statistics(grid: StateLike, graph: GraphLike | None = None) -> ClusterStatistics:
    """Return the count, the largest size and the weighted mean size of `cluster_sizes`."""
    sizes = cluster_sizes(grid, graph)
    weighted = float((sizes**2).sum() / max(sizes.sum(), 1))
    return ClusterStatistics(len(sizes), int(sizes.max(initial=0)), weighted)


def sizes_on(links: Links, cooperates: Bools) -> Ints:
    from scipy.sparse.csgraph import connected_components

    if not cooperates.any():
        return np.zeros(0, np.int64)
    among_cooperators = adjacency(links)[cooperates][:, cooperates]
    _, labels = connected_components(among_cooperators, directed=False)
    return -np.sort(-np.bincount(labels))
