"""Up to 64 points of a rule that depends on two cells, on any graph of degree eight or less.

A player has a byte in each lane, which holds its cell as `pairs.py` numbers them. A switch adds to
or takes from the cells of the player and of its neighbours, so nothing is ever counted again.
"""

from collections.abc import Iterable, Sequence
from typing import NamedTuple

import numpy as np
from numba import int64, uint32, uint64
from numpy.typing import NDArray

from pdlib.engines.lanes import BLOCK, count_block
from pdlib.engines.lookup import (
    Lookup,
    Traits,
    aim,
    can_be_quiet,
    exactly,
    is_quiet,
    limits_of,
    lookup_of,
    roughly,
)
from pdlib.engines.pairs import PairTable, cell_count, first_cell
from pdlib.engines.vectors import (
    LANES,
    Vector,
    aligned_rows,
    as_bits,
    as_lanes,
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
from pdlib.support.jit import inline, kernel

DRAWS = 4 * BLOCK  # steps drawn at a time
AHEAD = 16  # steps between asking for a cell and using it
Cells = NDArray[np.int8]
Words = NDArray[np.uint64]


class _World(NamedTuple):
    cells: Cells  # a row for each site, and a spare one that nobody reads
    next_cells: Cells  # the same array, unless steps are synchronous
    links: Indices  # a row for each site; a short one is filled up with the spare site
    degrees: NDArray[np.uint8]
    cell_count: int
    synchronous: bool


class _Steps(NamedTuple):
    xs: Indices
    ys: Indices
    tickets: Ints
    upcoming: Indices  # the players of the next draw, whose links are fetched meanwhile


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
        strategies = np.zeros(len(cells), np.uint64)  # a bit for each lane
        for lane, state in enumerate(states):
            _add_lane(strategies, state, lane)
        first_cells = np.zeros(possible.stop, np.int8)
        first_cells[possible] = [first_cell(degree, possible) for degree in possible]
        _fill_cells(cells, strategies, rows, first_cells[degrees])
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
def _add_lane(strategies: Words, state: Bools, lane: int) -> None:
    for x in range(len(state)):
        strategies[x] |= uint64(state[x]) << uint64(lane)


@kernel
def _fill_cells(cells: Cells, strategies: Words, links: Indices, first_cells: Cells) -> None:
    for x in range(len(links)):
        cell = first_cells[x] + (as_lanes(strategies[x]) & 1)
        for side in range(links.shape[1]):
            cell = cell + (as_lanes(strategies[links[x, side]]) & 2)
        store(cells, x, cell)


@kernel
def _draw(world: _World, key: np.uint64, first: int, count: int, steps: _Steps) -> int:
    """Draw `count` steps from `first` on. Keep and count those of players with a neighbour.

    The loops are short, so that the processor can wait for many players' links at once.
    """
    xs, ys, tickets, upcoming = steps
    links, degrees, sites = world.links, world.degrees, len(world.links)
    for n in range(count):
        bits, tickets[n] = draw(key, sites, first + n)
        xs[n], ys[n] = scale(bits, sites)
    if world.synchronous:
        x = first % sites
        for n in range(count):
            xs[n], x = x, where(x + 1 == sites, 0, x + 1)
    else:
        for n in range(count):
            bits, _ = draw(key, sites, first + count + n)
            upcoming[n], _ = scale(bits, sites)
    for n in range(count):  # from 32 random bits to one of the links
        ys[n] = ys[n] * uint64(degrees[xs[n]]) >> uint64(32)
    for n in range(count):
        ys[n] = links[xs[n], ys[n]]
    kept = uint64(0)
    for n in range(count):
        y = ys[n]
        xs[kept], ys[kept], tickets[kept] = xs[n], y, tickets[n]
        kept += uint64(y != sites)
    return int64(kept)


@kernel
def _without_quiet(lookup: Lookup, count: int, steps: _Steps) -> int:
    """Keep the steps whose ticket may switch somebody, and count them."""
    xs, ys, tickets, _ = steps
    kept = uint64(0)
    for n in range(count):
        x, y, ticket = xs[n], ys[n], tickets[n]
        xs[kept], ys[kept], tickets[kept] = x, y, ticket
        kept += uint64(not is_quiet(lookup, x, y, ticket))
    return int64(kept)


@inline
def _rows(world: _World, x: int, y: int) -> Vector:
    """Return each lane's row of the table."""
    return widened(load(world.cells, x)) * world.cell_count + load(world.cells, y)


@kernel
def _play(world: _World, lookup: Lookup, count: int, steps: _Steps, tally: Ints) -> None:
    """Play the first `count` steps."""
    cells, next_cells, links = world.cells, world.next_cells, world.links
    xs, ys, tickets, upcoming = steps
    flat_links, width = links.reshape(-1), links.shape[1]
    one, last = uint32(1), uint32(count - 1)  # unsigned indices need no test for negative ones
    aimed_at, scratch = widened(every_lane(-1)), np.empty((2, LANES), np.int8)
    for start in range(0, count, BLOCK):
        gained = switched = every_lane(0)
        for n in range(uint32(start), uint32(min(start + BLOCK, count))):
            x, y, ticket, slot = xs[n], ys[n], tickets[n], n & one
            rows = _rows(world, x, y)
            if as_bits(rows != aimed_at):
                aim(lookup, slot, rows, x, y)
            following = min(n + one, last)
            aimed_at = _rows(world, xs[following], ys[following])
            aim(lookup, slot ^ one, aimed_at, xs[following], ys[following])

            ends_C, undecided = roughly(lookup, slot, 0, ticket)
            if undecided:
                ends_C |= exactly(lookup, slot, 0, ticket, undecided)
            change = (as_lanes(ends_C) & 1) - (load(cells, x) & 1)
            gained = gained + change
            switched = switched + (change & 1)

            later = xs[n + uint32(AHEAD)]
            store(next_cells, x, load(next_cells, x) + change)
            for side in range(width):
                z = links[x, side]
                store(next_cells, z, load(next_cells, z) + 2 * change)
                prefetch(cells, links[later, side])
            prefetch(cells, later)
            prefetch(flat_links, upcoming[n] * width)
            prefetch(world.degrees, upcoming[n])
        count_block(gained, switched, scratch, tally)


@kernel
def _advance(
    world: _World, lookup: Lookup, key: np.uint64, first: int, updates: int, tally: Ints
) -> None:
    sites = np.zeros((3, DRAWS + AHEAD), np.uint32)
    steps = _Steps(sites[0], sites[1], np.zeros(DRAWS, np.int64), sites[2])
    for t in range(len(tally)):
        for done in range(0, updates, DRAWS):
            count = _draw(world, key, first + t * updates + done, min(DRAWS, updates - done), steps)
            if can_be_quiet(lookup):
                count = _without_quiet(lookup, count, steps)
            _play(world, lookup, count, steps, tally[t])
        if world.synchronous and (first + (t + 1) * updates) % len(world.links) == 0:
            for x in range(len(world.links)):
                store(world.cells, x, load(world.next_cells, x))
