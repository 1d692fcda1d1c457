"""Who plays in one run: the sites that hold a player, and the players' traits.

Each site draws one number for its occupation and one for each trait, from streams of their own.
So the dynamics keep their random numbers, and who has a trait at one share has it at any higher.
A uniform trait is that number itself.
"""

from dataclasses import dataclass, replace
from functools import lru_cache

import numpy as np
from numba import uint64
from numpy.typing import NDArray

from pdlib.model.experiment import Experiment
from pdlib.model.graphs import Graph, Links, adjacency
from pdlib.model.points import Point
from pdlib.model.stream import TICKETS, random_state, stream_key, word
from pdlib.support.errors import InputError
from pdlib.support.hints import Bools, Floats, Ints
from pdlib.support.jit import kernel

UNIFORM = "uniform"  # stands in the place of a trait's shares


@dataclass(frozen=True)
class Population:
    """A state has a value for each site, and is false where nobody plays."""

    experiment: Experiment
    point: Point
    replica: int

    @property
    def occupied(self) -> Bools:
        return _occupied(*self._layout)

    @property
    def numbered(self) -> Bools:
        """The sites that take up a place in a rule's arrays."""
        if not self.experiment.keeps_numbers:
            return self.occupied
        return replace(self, experiment=replace(self.experiment, trimmed=False)).occupied

    @property
    def size(self) -> int:
        """The number of players."""
        graph, _, _, occupancy, trimmed = self._layout
        return graph.players if occupancy == 1 and not trimmed else _players(*self._layout)

    @property
    def links(self) -> Links:
        """The links between players. An empty site keeps its number, and has no neighbours."""
        return _among(
            self.experiment.graph.links(self.experiment.seed, self.replica), self.occupied
        )

    @property
    def _layout(self) -> tuple[Graph, int, int, float, bool]:
        model = self.experiment
        return model.graph, model.seed, self.replica, model.occupancy(self.point), model.trimmed

    def by_site(self, name: str) -> NDArray[np.generic]:
        """Return a trait, the degrees, or a node attribute."""
        if name in self.experiment.traits:
            key = stream_key(self.experiment.seed, self.replica, f"trait {name}")
            occupied = self.occupied
            if name in self.experiment.uniform:
                return np.where(occupied, _uniform_numbers(key, len(occupied)), 0.0)
            share = dict(self.point.parameters)[name]
            return random_state(key, len(occupied), share) & occupied
        if name == "degree":
            return np.diff(self.links[0]).astype(np.int64)
        values = self.experiment.graph.attribute(name, self.experiment.seed, self.replica)
        # In a narrow or an unsigned type, a rule's arithmetic would wrap round.
        is_narrow = values.dtype.kind in "iu" and values.max() < 2**63
        return values.astype(np.int64) if is_narrow else values

    def by_player(self, name: str) -> NDArray[np.generic]:
        """Do the same, but leave the empty sites out."""
        return self.by_site(name)[self.occupied]

    def payoffs(self, state: Bools) -> Floats:
        """Return what each player earns in a `state`."""
        R, S, T, P = self.point.payoffs
        links = self.links
        degree, with_C = np.diff(links[0]), count_around(links, state)
        earned = np.where(state, R, T) * with_C + np.where(state, S, P) * (degree - with_C)
        games = np.maximum(degree, 1) if self.experiment.normalise else 1.0
        return (earned / games)[self.occupied]


@kernel
def _uniform_numbers(key: np.uint64, sites: int) -> Floats:
    """Return the numbers that `random_state` compares with a share."""
    numbers = np.empty(sites)
    for x in range(sites):
        numbers[x] = (word(key, x) >> uint64(11)) / TICKETS
    return numbers


def _occupied(graph: Graph, seed: int, replica: int, occupancy: float, trimmed: bool) -> Bools:
    occupied = np.ones(graph.players, np.bool_)
    if occupancy < 1:
        occupied = random_state(stream_key(seed, replica, "occupancy"), graph.players, occupancy)
    if trimmed:  # leave out the components that have less than half the size of the largest
        from scipy.sparse.csgraph import connected_components  # slow to import, and seldom needed

        _, component = connected_components(adjacency(_among(graph.links(seed, replica), occupied)))
        sizes = np.bincount(component, occupied)
        occupied &= 2 * sizes[component] >= sizes.max()
    return occupied


@lru_cache(maxsize=4096)  # every row of a table asks
def _players(graph: Graph, seed: int, replica: int, occupancy: float, trimmed: bool) -> int:
    if not (count := np.count_nonzero(_occupied(graph, seed, replica, occupancy, trimmed))):
        raise InputError(
            f"occupancy {occupancy:g} leaves no player in replica {replica}; raise it, or take a "
            "larger graph"
        )
    return int(count)


def _among(links: Links, occupied: Bools) -> Links:
    if occupied.all():
        return links
    starts, neighbours = links
    is_kept = np.repeat(occupied, np.diff(starts)) & occupied[neighbours]
    return np.append(0, is_kept.cumsum())[starts].astype(np.uint32), neighbours[is_kept]


def count_around(links: Links, state: Bools) -> Ints:
    """Count each site's cooperating neighbours."""
    starts, neighbours = links
    return np.diff(np.append(0, np.cumsum(state[neighbours]))[starts])
