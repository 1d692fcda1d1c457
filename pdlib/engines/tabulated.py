"""Up to 64 points of any local rule and any game, on a regular graph of small degree.

The lanes are those of `lanes.py`, but each looks its decision up in a table of neighbourhoods.
"""

from collections.abc import Iterable, Sequence
from typing import NamedTuple

import numpy as np
from numba import int64, uint64
from numpy.typing import NDArray

from pdlib.engines.cells import COOPERATOR, DRAWS, EAST, MODEL, PLAYER, SITES, Layout, draw_block
from pdlib.engines.lanes import AHEAD, BLOCK, Lanes, count_block, end_step
from pdlib.engines.lookup import (
    NO_TRAITS,
    Lookup,
    Traits,
    aim,
    can_be_quiet,
    exactly,
    is_quiet,
    lookup_of,
    roughly,
)
from pdlib.engines.neighbourhoods import Table
from pdlib.engines.vectors import (
    LANES,
    Vector,
    add_packed,
    as_bits,
    as_lanes,
    every_lane,
    load_packed,
    prefetch_packed,
    where,
    widened,
)
from pdlib.support.hints import Bools, Indices, Ints
from pdlib.support.jit import inline, kernel


class _World(NamedTuple):
    cells: NDArray[np.int8]
    next_cells: NDArray[np.int8]
    layout: Layout
    is_turned: bool  # whether one table of top bits serves for every drawn neighbour
    stride: int  # from one drawn neighbour's table to the next


class TableEngine(Lanes):
    """`links` has a row for each player, and is needed only with `traits`."""

    def __init__(
        self,
        tables: Sequence[Table],
        layout: Layout,
        states: Iterable[Bools],
        traits: Traits = NO_TRAITS,
        links: Indices | None = None,
    ) -> None:
        super().__init__(layout, states)
        self.traits, self.links = traits, links
        self.stuck = [table.is_stuck for table in tables]
        shape = directions, codes = max(table.limits.shape for table in tables)
        limits = np.stack([np.broadcast_to(table.limits, shape).ravel() for table in tables])
        is_turned = directions > 1 and all(table.is_symmetric for table in tables)
        rows = codes if is_turned else directions * codes
        quiet = np.array([table.quiet for table in tables])
        self.lookup = lookup_of(limits, rows, quiet, traits, codes >> len(traits.bits))
        stride = codes if directions > 1 else 0
        self.world = _World(self.cells, self.next_cells, layout, is_turned, stride)

    def advance(self, key: np.uint64, first: int, updates: int, tally: Ints) -> None:
        _advance(self.world, self.lookup, key, first, updates, tally)

    def is_stuck(self, lane: int = 0) -> bool:
        stuck = self.stuck[lane][..., int(self.state(lane)[0])]
        if stuck.all() or self.links is None:
            return bool(stuck.all())
        variants = self.traits.variants(lane, self.links)  # only those that the players have count
        return bool(stuck[variants, np.arange(self.links.shape[1])].all())


@inline
def _code(
    cells: NDArray[np.int8], sites: Indices, n: int, degree: int, is_turned: bool
) -> tuple[Vector, int]:
    """Return the code of step n's neighbourhood, and who of it was drawn.

    If it `is_turned`, the drawn neighbour comes first, so that one table serves for all of them.
    """
    was_C = load_packed(cells, sites[PLAYER + n]) >= COOPERATOR
    high, low, drawn = was_C & 1, every_lane(0), 0
    model, first = sites[MODEL + n], sites[EAST + n]
    for side in range(degree):
        z = sites[uint64(EAST + side * DRAWS + n)]
        if is_turned:
            z = model if side == 0 else first if z == model else z
        cell = load_packed(cells, z)
        digit = where(cell >= COOPERATOR, cell - 4, cell) + was_C
        if side < degree - 2:
            high = 8 * high + digit
        else:
            low = 8 * low + digit
        drawn += side * (z == model)
    return 64 * widened(high) + low, drawn


@inline
def _list_steps(lookup: Lookup, length: int, sites: Indices, tickets: Ints, listed: Indices) -> int:
    """List and count the steps whose ticket may switch somebody. Some to look ahead to follow."""
    count, can_skip = uint64(0), can_be_quiet(lookup)
    for n in range(length):
        listed[count] = n
        is_skipped = can_skip and is_quiet(lookup, sites[PLAYER + n], sites[MODEL + n], tickets[n])
        count += uint64(not is_skipped)
    for n in range(AHEAD):
        listed[count + uint64(n)] = length + n
    return int64(count)


@kernel
def _advance(
    world: _World, lookup: Lookup, key: np.uint64, first: int, updates: int, tally: Ints
) -> None:
    cells, next_cells, layout, is_turned, stride = world
    degree = layout.links.shape[1]
    sites, tickets = np.empty(SITES, np.uint32), np.empty(DRAWS, np.int64)
    listed, scratch = np.empty(DRAWS, np.uint32), np.empty((2, LANES), np.int8)
    for t in range(len(tally)):
        for done in range(0, updates, BLOCK):
            draw_block(key, layout, first + t * updates + done, sites, tickets)
            count = _list_steps(lookup, min(BLOCK, updates - done), sites, tickets, listed)
            gained = switched = every_lane(0)
            aimed_at = widened(every_lane(-1))
            for at in range(count):
                n, following, slot = listed[at], listed[at + 1], at & 1
                for side in range(PLAYER, MODEL, DRAWS):
                    prefetch_packed(cells, sites[side + listed[at + AHEAD]])
                x, y, ticket = sites[PLAYER + n], sites[MODEL + n], tickets[n]
                code, drawn = _code(cells, sites, n, degree, is_turned)
                if as_bits(code != aimed_at):
                    aim(lookup, slot, code, x, y)
                aimed_at, _ = _code(cells, sites, following, degree, is_turned)
                aim(lookup, slot ^ 1, aimed_at, sites[PLAYER + following], sites[MODEL + following])

                ends_C, undecided = roughly(lookup, slot, drawn * stride, ticket)
                if undecided:
                    if is_turned:  # the last bits may depend on the order of the neighbours
                        code, drawn = _code(cells, sites, n, degree, False)
                        aim(lookup, slot, code, x, y)
                    ends_C |= exactly(lookup, slot, drawn * stride, ticket, undecided)
                was_C = load_packed(cells, x) >= COOPERATOR  # true is -1
                change = was_C - as_lanes(ends_C)
                add_packed(next_cells, x, COOPERATOR * change)
                for side in range(degree):
                    add_packed(next_cells, sites[uint64(EAST + side * DRAWS + n)], change)
                gained = gained + change
                switched = switched + (change & 1)
            count_block(gained, switched, scratch, tally[t])
        end_step(cells, next_cells, layout, first + (t + 1) * updates)
