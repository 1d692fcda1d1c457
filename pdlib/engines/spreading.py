"""Follow a small seed in a sea of the other strategy, drawing only contested players.

Under the rules that this takes, a player among its own kind never switches, so drawing it would
change nothing. Each of the M players on a list of the others is drawn at rate 1, and the wait for
the next draw is exponential with mean 1 / M. That is the lattice's own process in continuous time,
at a cost that does not depend on the lattice's size.

A cell is as in `cells.py`, but for the seed's strategy, so that the sea is all zeros. A player
that is no longer contested leaves the list when it is next drawn.
"""

import math
from collections.abc import Callable
from functools import lru_cache
from typing import NamedTuple

import numpy as np
from numba import int64, uint64
from numpy.typing import NDArray

from pdlib.clusters.patterns import extent, read_pattern
from pdlib.custom.neighbourhoods import local_chances
from pdlib.custom.proof import NotLocalError
from pdlib.engines import neighbourhoods
from pdlib.model.experiment import Experiment
from pdlib.model.games import earnings
from pdlib.model.points import Point
from pdlib.model.stream import TICKETS, scale, stream_key, word
from pdlib.support.errors import InputError
from pdlib.support.hints import Floats, Indices, Ints
from pdlib.support.jit import inline, kernel

SEED, LISTED = 8, 16
DRAWS = 2**21  # in one call, which cannot be interrupted
WORDS_A_TRIAL = 2**42
LONE_SEED = 8**4  # the code of a player with no neighbour of its kind
# What a trial carries from one call to the next.
TRIAL, DRAWN, LENGTH, SIZE, PEAK, SQUARES, REACH, MOMENT, COUNTERS = range(9)


class CannotSpreadError(InputError):
    """The rule does not allow the drawing of contested players alone."""


class _World(NamedTuple):
    cells: NDArray[np.uint8]
    listed: Indices
    counters: Ints
    L: int


@lru_cache(maxsize=128)  # a run asks again for each range of its trials
def switch_tickets(experiment: Experiment, point: Point) -> Ints:
    """Count the tickets that switch a player, by drawn neighbour and code; the seed's bit is 1."""
    assert experiment.spreading
    if (table := neighbourhoods.table(experiment, point)) is None:
        cause = neighbourhoods.obstacle(experiment) or "it fails in some neighbourhoods"
        raise CannotSpreadError(f"spreading needs a rule that can be tabulated, but {cause}")
    of_D, of_C = np.hsplit(np.broadcast_to(table.limits, (4, 2 * LONE_SEED)), 2)
    tickets, code = np.hstack([of_D, TICKETS - of_C]), np.arange(2 * LONE_SEED)
    if tickets[:, np.isin(code & 0o14444, (0, 0o14444))].any():
        raise CannotSpreadError(
            "spreading needs a rule under which a player among its own kind stays"
        )
    # Turning every bit of a code swaps the strategies.
    return tickets if experiment.spreading.strategy == "C" else tickets[:, ::-1].copy()


def lone_lifetime(experiment: Experiment, point: Point) -> float:
    """Return the mean time for which a single seed player would last, if it stayed single."""
    assert experiment.spreading
    is_C = experiment.spreading.strategy == "C"
    cooperates = np.array([[not is_C] * 4 + [is_C]])
    around = np.array([1, 1, 1, 1, 0] if is_C else [3, 3, 3, 3, 4])
    payoff = earnings(point.payoffs, 4, experiment.normalise)[2 * around + cooperates]
    try:
        chances = local_chances(experiment, experiment.values(point))
        chance = chances(cooperates, payoff, point.K).mean()
    except (InputError, NotLocalError) as error:
        raise CannotSpreadError(f"spreading cannot use this rule: {error}") from None
    return 1 / chance if chance else math.inf


def follow(
    experiment: Experiment,
    point: Point,
    replica: int,
    on_progress: Callable[[int], object],
    trials: range | None = None,
) -> tuple[Ints, Ints]:
    """Run one replica's `trials`, by default all, and return `Row.by_time` and `Row.by_size`.

    Each trial has its own stretch of the stream, so the counts of several ranges add up.
    `on_progress` hears of the trials that have ended.
    """
    L, seeds = experiment.graph.L, experiment.spreading
    assert L
    assert seeds
    sites = np.array(sorted(read_pattern(seeds.pattern)))
    rows, columns = (sites - sites.min(axis=0) + L // 2 - extent(seeds.pattern) // 2).T
    world = _World(
        np.zeros(L * L, np.uint8), np.empty(L * L + 1, np.uint32), np.zeros(COUNTERS, np.int64), L
    )
    times = np.array(experiment.spreading_times())
    by_time, by_size = (
        np.zeros((len(times), 4), np.int64),
        np.zeros(seeds.largest.bit_length(), np.int64),
    )
    trials = trials or range(seeds.trials)
    plan = switch_tickets(experiment, point), rows * L + columns, times, trials.stop, seeds.largest
    key, clock = stream_key(experiment.seed, replica, "spreading"), np.zeros(1)
    world.counters[TRIAL] = trials.start
    while (before := int(world.counters[TRIAL])) < trials.stop:
        _advance(world, clock, key, DRAWS, *plan, by_time, by_size)
        on_progress(int(world.counters[TRIAL]) - before)
    return by_time, by_size


@inline
def _around(x: int, L: int) -> tuple[int, int, int, int]:
    """Return the east, west, south and north."""
    column, players = int64(np.uint32(x) % np.uint32(L)), L * L
    east, west = x + (1 if column < L - 1 else 1 - L), x - (1 if column > 0 else 1 - L)
    return (
        east,
        west,
        x + (L if x < players - L else L - players),
        x - (L if x >= L else L - players),
    )


@inline
def _switch(world: _World, x: int, around: tuple[int, int, int, int]) -> None:
    cells, listed, counters, L = world
    change = -1 if cells[uint64(x)] & SEED else 1
    cells[uint64(x)] ^= SEED
    for z in around:
        cell = cells[uint64(z)]
        cells[uint64(z)] = (cell + change) | LISTED
        listed[uint64(counters[LENGTH])] = z  # beyond the end, unless the next line takes it in
        counters[LENGTH] += cell < LISTED
    row = int64(np.uint32(x) // np.uint32(L))
    down, right = row - L // 2, x - row * L - L // 2
    counters[SIZE] += change
    counters[PEAK] = max(counters[PEAK], counters[SIZE])
    counters[SQUARES] += change * (down * down + right * right)
    counters[REACH] = max(counters[REACH], abs(down), abs(right))


@kernel
def _sow(world: _World, sites: Ints) -> None:
    """Clear the square that the last trial reached, and plant the seed."""
    cells, listed, counters, L = world
    reach = counters[REACH] + 1
    low, high = (L // 2 - reach, L // 2 + reach + 1) if reach < L // 2 else (0, L)
    cells.reshape(L, L)[low:high, low:high] = 0
    counters[DRAWN:] = 0
    for x in sites:
        if cells[x] < LISTED:
            cells[x] |= LISTED
            listed[counters[LENGTH]] = x
            counters[LENGTH] += 1
        _switch(world, x, _around(x, L))


@kernel
def _advance(
    world: _World,
    clock: Floats,
    key: np.uint64,
    draws: int,
    tickets: Ints,
    sites: Ints,
    times: Ints,
    trials: int,
    largest: int,
    by_time: Ints,
    by_size: Ints,
) -> None:
    cells, listed, counters, L = world
    for _ in range(draws):
        if counters[DRAWN] == 0:
            _sow(world, sites)
            clock[0] = 0.0
        index = counters[TRIAL] * WORDS_A_TRIAL + 2 * counters[DRAWN]
        counters[DRAWN] += 1
        place, rest = scale(word(key, index), counters[LENGTH])
        is_going = 0 < counters[SIZE] < largest and counters[LENGTH] > 0
        # The top two bits of the rest pick the neighbour, and the other 30 the wait.
        wait = -math.log(((rest & (2**30 - 1)) + 0.5) / 2**30) / max(counters[LENGTH], 1)
        clock[0] = clock[0] + wait if is_going else math.inf
        while counters[MOMENT] < len(times) and clock[0] > times[counters[MOMENT]]:
            tally = by_time[counters[MOMENT]]
            tally[0] += counters[SIZE] > 0
            tally[1] += counters[SIZE] >= largest
            tally[2] += counters[SIZE]
            tally[3] += counters[SQUARES]
            counters[MOMENT] += 1
        if counters[MOMENT] == len(times):
            for power in range(len(by_size)):
                by_size[power] += counters[PEAK] >= 2**power
            counters[TRIAL], counters[DRAWN] = counters[TRIAL] + 1, 0
            if counters[TRIAL] == trials:
                return
            continue

        x = int64(listed[uint64(place)])
        cell = cells[uint64(x)]
        if cell in (LISTED, LISTED + SEED + 4):
            cells[uint64(x)] = cell - LISTED
            counters[LENGTH] -= 1
            listed[uint64(place)] = listed[uint64(counters[LENGTH])]
            continue
        around, own = _around(x, L), int64(cell >> 3 & 1)
        code = own
        for z in around:
            code = 8 * code + (cells[uint64(z)] >> 1 & 4) + (cells[uint64(z)] & 7) - own
        if int64(word(key, index + 1) >> uint64(11)) < tickets[uint64(rest >> 30), uint64(code)]:
            _switch(world, x, around)
