"""Let each of 64 lanes look its own decision up in a table. Both engines for tables use this.

A row of the table stands for what a player sees, and holds each lane's *limit*: the number of
tickets that leave the player a cooperator. A rule that reads traits of the player or of the drawn
neighbour has all rows once for each *variant*, whose bit k is the answer to its k-th question.
"""

from typing import NamedTuple

import numpy as np
from numba import uint64
from numpy.typing import NDArray

from pdlib.engines.vectors import (
    LANES,
    Vector,
    aligned_rows,
    as_bits,
    as_lanes,
    compare_each,
    first_lane,
    load,
    store_places,
    where,
)
from pdlib.model.stream import TICKETS
from pdlib.support.hints import Bools, Floats, Indices, Ints
from pdlib.support.jit import inline

COARSE = 37  # a ticket's top 16 bits start here


class Traits(NamedTuple):
    """The answers to what a rule asks about traits."""

    bits: NDArray[np.uint64]  # by question and site, with a bit for each lane
    is_about_y: Bools  # by question: whether it is about the drawn neighbour, or the player

    def variants(self, lane: int, links: Indices) -> NDArray[np.uint8]:
        """Return one lane's variant for each player and each neighbour that it may draw."""
        variants = np.zeros(links.shape, np.uint8)
        for k, bits in enumerate(self.bits):
            has = (bits >> np.uint64(lane)).astype(np.uint8) & 1
            answers = has.take(links, mode="clip") if self.is_about_y[k] else has[:, None]
            variants |= answers << k
        return variants


NO_TRAITS = Traits(np.empty((0, 0), np.uint64), np.empty(0, np.bool_))


class Lookup(NamedTuple):
    limits: Ints  # by lane and row
    coarse: NDArray[np.int16]  # their top bits, by row and lane, which fit the processor's cache
    quiet: Ints  # by variant, the range of tickets with which no player switches in any lane
    bits: NDArray[np.uint64]  # this and the next are the `Traits`
    is_about_y: Bools
    strides: NDArray[np.int16]  # by question, how many rows a yes moves on
    in_use: np.uint64  # a bit for each lane
    places: Indices  # of the lanes' entries in `coarse`, with a slot for each of two steps


def limits_of(chances: Floats, cooperates: Bools) -> Ints:
    """Turn the chances of a switch into limits, as `stream.switches` does."""
    winning = np.rint(chances * TICKETS).astype(np.int64)
    return np.where(cooperates, TICKETS - winning, winning)


def lookup_of(limits: Ints, rows: int, quiet: Ints, traits: Traits, stride: int) -> Lookup:
    """Keep the top bits of the first `rows`. Each variant has `stride` rows.

    `quiet` holds each lane's own ranges.
    """
    coarse = aligned_rows(rows, LANES, np.int16)
    tops = np.minimum(limits[:, :rows] >> COARSE, 2**16 - 1) - 2**15
    coarse[:, : len(limits)] = tops.astype(np.int16).T
    common = np.column_stack([quiet[:, :, 0].max(axis=0), quiet[:, :, 1].min(axis=0)])
    strides = aligned_rows(len(traits.bits), LANES, np.int16)
    for k, row in enumerate(strides):
        row[:] = stride << k
    in_use = np.uint64(2 ** len(limits) - 1)
    places = aligned_rows(2, LANES, np.uint32)
    return Lookup(limits, coarse, common, *traits, strides, in_use, places)


@inline
def _answer(lookup: Lookup, k: int, x: int, y: int) -> int:
    """Return the lanes in which the answer to question k is yes."""
    return lookup.bits[uint64(k), uint64(where(lookup.is_about_y[uint64(k)], y, x))]


@inline
def can_be_quiet(lookup: Lookup) -> bool:
    found = False
    for variant in range(len(lookup.quiet)):
        found |= lookup.quiet[variant, 0] < lookup.quiet[variant, 1]
    return found


@inline
def is_quiet(lookup: Lookup, x: int, y: int, ticket: int) -> bool:
    """Say whether the ticket switches nobody who has the traits of x and y, in any lane."""
    restless = uint64(0)
    for variant in range(len(lookup.quiet)):
        low, end = lookup.quiet[variant, 0], lookup.quiet[variant, 1]
        lanes = lookup.in_use * uint64((ticket < low) | (ticket >= end))
        for k in range(len(lookup.bits)):
            yes = _answer(lookup, k, x, y)
            lanes &= yes if variant >> k & 1 else ~yes
        restless |= lanes
    return not restless


@inline
def aim(lookup: Lookup, slot: int, rows: Vector, x: int, y: int) -> None:
    """Point a slot at these rows, each in its lane's variant for x and y.

    The processor is slow to read places that it has only just written. So each step of an engine
    aims the next one's slot, which is aimed again only if the cells change in between.
    """
    moved = rows
    for k in range(len(lookup.bits)):
        moved = moved + (as_lanes(_answer(lookup, k, x, y)) & load(lookup.strides, k))
    store_places(lookup.places, slot, moved)


@inline
def roughly(lookup: Lookup, slot: int, first: int, ticket: int) -> tuple[int, int]:
    """Return the lanes in which the top bits make a cooperator, and those that they leave open.

    Both have a bit for each lane in use. Masking them also makes LLVM treat them as plain words:
    without AVX-512, it would take 64 truth values apart at the branch that follows.
    """
    lead = compare_each(lookup.coarse, first, lookup.places[slot], (ticket >> COARSE) - 2**15)
    return as_bits(lead > 0) & lookup.in_use, as_bits(lead == 0) & lookup.in_use


@inline
def exactly(lookup: Lookup, slot: int, first: int, ticket: int, lanes: int) -> int:
    """Return those of the `lanes` in which the whole ticket makes a cooperator."""
    waiting, ends_C = lanes, uint64(0)
    while waiting:
        lane = first_lane(waiting)
        waiting ^= uint64(1) << lane
        row = first + lookup.places[slot, lane] // LANES
        ends_C |= uint64(ticket < lookup.limits[lane, row]) << lane
    return ends_C
