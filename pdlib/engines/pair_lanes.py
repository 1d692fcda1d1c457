"""Up to 64 points of a rule that depends on two cells, on any graph of degree eight or less.

A player has a byte in each lane, which holds its cell as `pairs.py` numbers them. A switch adds to
or takes from the cells of the player and of its neighbours, so nothing is ever counted again.
"""

from collections.abc import Iterable, Sequence
from typing import NamedTuple

import numpy as np
from numba import int64, uint32, uint64
from numpy.typing import NDArray

from pdlib.engines.lanes import AHEAD, BLOCK, count_block
from pdlib.engines.lookup import (
    Lookup,
    Traits,
    can_be_quiet,
    exactly,
    is_quiet,
    limits_of,
    lookup_of,
    roughly,
    with_traits,
)
from pdlib.engines.pairs import PairTable, cell_count, first_cell
from pdlib.engines.vectors import (
    LANES,
    aligned_rows,
    as_bits,
    every_lane,
    load,
    prefetch,
    store,
    where,
    widened,
)
from pdlib.model.graphs import Links
from pdlib.model.stream import draw, scale
from pdlib.support.hints import Bools, Indices, Ints
from pdlib.support.jit import kernel

DRAWS = 4 * BLOCK  # steps drawn at a time


class _World(NamedTuple):
    cells: NDArray[np.int8]  # a row for each site, and a spare one that nobody reads
    next_cells: NDArray[np.int8]  # the same array, unless steps are synchronous
    links: Indices  # a row for each site; a short one is filled up with the spare site
    degrees: NDArray[np.uint8]
    cell_count: int
    synchronous: bool


class _Steps(NamedTuple):
    xs: Indices
    ys: Indices
    tickets: Ints


class PairLanes:
    def __init__(
        self,
        tables: Sequence[PairTable],
        links: Links,
        states: Iterable[Bools],
        traits: Traits,
        synchronous: bool,
    ) -> None:
        possible, count = tables[0].degrees, cell_count(tables[0].degrees)
        degrees = np.diff(links[0]).astype(np.uint8)
        rows = _as_rows(links[1], degrees, possible[-1])
        cells = next_cells = aligned_rows(len(degrees) + 1, LANES)
        for lane, state in enumerate(states):
            cells[:-1, lane] = state
        first_cells = np.zeros(possible.stop, np.int8)
        first_cells[possible] = [first_cell(degree, possible) for degree in possible]
        _count_neighbours(cells, rows, first_cells[degrees])
        if synchronous:  # then switches gather in a copy, until all have decided
            next_cells = aligned_rows(len(cells), LANES)
            next_cells[:] = cells
        self.world = _World(cells, next_cells, rows, degrees, count, synchronous)

        self.tables, self.traits = tables, traits
        cooperates = np.arange(count)[:, None] % 2 == 1
        limits = np.array([limits_of(table.chances, cooperates) for table in tables])
        of_D, of_C = limits[:, :, 0::2], limits[:, :, 1::2]
        quiet = np.stack([of_D.max(axis=(2, 3)), of_C.min(axis=(2, 3))], axis=-1)
        limits = limits.reshape(len(tables), -1)
        self.lookup = lookup_of(limits, limits.shape[1], quiet, traits, count**2)

    def advance(self, key: np.uint64, first: int, updates: int, tally: Ints) -> None:
        _advance(self.world, self.lookup, key, first, updates, tally)

    def is_stuck(self, lane: int = 0) -> bool:
        cells, links = self.world.cells[:, lane].copy(), self.world.links
        can_switch = self.tables[lane].chances != 0
        for side in range(links.shape[1]):
            models = links[:, side : side + 1]
            has_one = side < self.world.degrees
            variants = self.traits.variants(lane, models)[has_one, 0]
            if can_switch[variants, cells[:-1][has_one], cells[models[has_one, 0]]].any():
                return False
        return True

    def state(self, lane: int) -> Bools:
        return self.world.cells[:-1, lane] & 1 == 1


def _as_rows(neighbours: Indices, degrees: NDArray[np.uint8], width: int) -> Indices:
    """Give all sites equally many links, so that the processor can predict the loop over them."""
    sites = len(degrees)
    if len(neighbours) == sites * width:
        return neighbours.reshape(sites, width)
    rows = np.full((sites, width), sites, np.uint32)
    rows[np.arange(width) < degrees[:, None]] = neighbours
    return rows


@kernel
def _count_neighbours(
    cells: NDArray[np.int8], links: Indices, first_cells: NDArray[np.int8]
) -> None:
    """Turn strategies into cells. That leaves the lowest bit alone, so it can work in place."""
    for x in range(len(links)):
        cell = load(cells, x) + first_cells[x]
        for side in range(links.shape[1]):
            cell = cell + 2 * (load(cells, links[x, side]) & 1)
        store(cells, x, cell)


@kernel
def _draw(world: _World, key: np.uint64, first: int, count: int, steps: _Steps) -> int:
    """Draw `count` steps from `first` on. Keep and count those of players with a neighbour."""
    xs, ys, tickets = steps
    links, degrees, sites = world.links, world.degrees, len(world.links)
    for n in range(count):
        bits, tickets[n] = draw(key, sites, first + n)
        xs[n], ys[n] = scale(bits, sites)
    if world.synchronous:
        x = first % sites
        for n in range(count):
            xs[n], x = x, where(x + 1 == sites, 0, x + 1)
    kept = uint64(0)
    for n in range(count):
        player = xs[n]
        degree = uint64(degrees[player])
        model = links[player, ys[n] * degree >> uint64(32)]
        xs[kept], ys[kept], tickets[kept] = player, model, tickets[n]
        kept += uint64(degree > 0)
    return int64(kept)


@kernel
def _without_quiet(lookup: Lookup, count: int, steps: _Steps) -> int:
    """Keep the steps whose ticket may switch somebody, and count them."""
    xs, ys, tickets = steps
    kept = uint64(0)
    for n in range(count):
        x, y, ticket = xs[n], ys[n], tickets[n]
        xs[kept], ys[kept], tickets[kept] = x, y, ticket
        kept += uint64(not is_quiet(lookup, x, y, ticket))
    return int64(kept)


@kernel
def _play(world: _World, lookup: Lookup, count: int, steps: _Steps, tally: Ints) -> None:
    cells, next_cells, links = world.cells, world.next_cells, world.links
    xs, ys, tickets = steps
    for start in range(0, count, BLOCK):
        gained = switched = every_lane(0)
        for n in range(uint32(start), uint32(min(start + BLOCK, count))):
            x, y, ticket, later = xs[n], ys[n], tickets[n], xs[n + uint32(AHEAD)]
            own = load(cells, x)
            rows = with_traits(lookup, widened(own) * world.cell_count + load(cells, y), x, y)
            lead = roughly(lookup, 0, rows, ticket)
            if as_bits(lead == 0):
                lead = exactly(lookup, 0, rows, ticket)
            change = ((lead > 0) & 1) - (own & 1)
            store(next_cells, x, load(next_cells, x) + change)
            prefetch(cells, later)
            for side in range(links.shape[1]):
                z = links[x, side]
                store(next_cells, z, load(next_cells, z) + 2 * change)
                prefetch(cells, links[later, side])
            gained = gained + change
            switched = switched + (change & 1)
        count_block(gained, switched, lookup.scratch, tally)


@kernel
def _advance(
    world: _World, lookup: Lookup, key: np.uint64, first: int, updates: int, tally: Ints
) -> None:
    room = DRAWS + AHEAD
    steps = _Steps(np.zeros(room, np.uint32), np.zeros(room, np.uint32), np.zeros(room, np.int64))
    for t in range(len(tally)):
        for done in range(0, updates, DRAWS):
            count = _draw(world, key, first + t * updates + done, min(DRAWS, updates - done), steps)
            if can_be_quiet(lookup):
                count = _without_quiet(lookup, count, steps)
            _play(world, lookup, count, steps, tally[t])
        if world.synchronous and (first + (t + 1) * updates) % len(world.links) == 0:
            for x in range(len(world.links)):
                store(world.cells, x, load(world.next_cells, x))
