"""Follow three defectors among cooperators, until they merge again or two of them get far apart.

This is step 2 of `walkers.py`. Only the order of the switches matters here, so each is drawn in
proportion to its rate and none is rejected. A walker with no other defector in reach neither dies
nor branches, because step 1 counts those events.
"""

import math
from typing import NamedTuple

import numpy as np

from pdlib.calls.reading import read_experiment
from pdlib.custom.neighbourhoods import local_chances, neighbourhoods
from pdlib.model.games import earnings, prisoners_dilemma
from pdlib.model.stream import stream_key, word
from pdlib.support.hints import Floats, Ints
from pdlib.support.jit import inline, kernel

SIDE = 64  # of a periodic lattice. Rows and columns go on counting past its edges.
REACH = 3  # defectors that are further apart have no part in each other's comparisons
STEPS = (0, 1), (0, -1), (1, 0), (-1, 0)
ROW, COLUMN = 0, 1
PATIENCE = 30_000  # switches, for each escape that is wanted


class _World(NamedTuple):
    rates: Floats  # of a switch, in the order of `neighbourhoods`
    cooperates: Ints  # by cell
    cooperators_around: Ints  # by cell
    defectors: Ints  # their sites, at the start of the array
    candidates: Ints  # the sites of the players who may switch next
    summed_rates: Floats  # of the candidates so far


def escapes(rule: str, K: float, r: float, goal: int, wanted: int, seed: int) -> Ints:
    """Count the trials in which two defectors get 0, 1, 2 ... `goal` sites apart.

    The trials go on until the `wanted` number have reached the goal, or `PATIENCE` runs out.
    """
    if goal > SIDE - 2 * REACH:
        raise ValueError(f"goal must be at most {SIDE - 2 * REACH}, not {goal}")
    cooperates, around = neighbourhoods(4)
    payoff = earnings(prisoners_dilemma(r), 4, False)[2 * around + cooperates]
    cells = SIDE**2
    world = _World(
        rates=local_chances(read_experiment(rule))(cooperates, payoff, K).mean(axis=1),
        cooperates=np.ones(cells, np.int64),
        cooperators_around=np.full(cells, 4, np.int64),
        defectors=np.empty((cells, 2), np.int64),
        candidates=np.empty((5 * cells, 2), np.int64),
        summed_rates=np.empty(5 * cells),
    )
    reached = np.zeros(goal + 1, np.int64)
    _run_trials(world, stream_key(seed, 0, f"escapes {rule} {K} {r}"), wanted, reached)
    return reached


@inline
def _cell(row: int, column: int) -> int:
    return row % SIDE * SIDE + column % SIDE


@inline
def _flip(world: _World, row: int, column: int) -> None:
    world.cooperates[_cell(row, column)] ^= 1
    change = 1 if world.cooperates[_cell(row, column)] else -1
    for down, right in STEPS:
        world.cooperators_around[_cell(row + down, column + right)] += change


@inline
def _rate(world: _World, row: int, column: int) -> float:
    own = world.cooperates[_cell(row, column)]
    code = own
    for down, right in STEPS:
        z = _cell(row + down, column + right)
        code = 8 * code + 4 * world.cooperates[z] + world.cooperators_around[z] - own
    return world.rates[code]


@inline
def _list_candidates(world: _World, size: int, pairs_branch: bool) -> int:
    """List the defectors and their neighbours, with their rates, and return how many that is."""
    defectors = world.defectors
    count, total = 0, 0.0
    for n in range(size):
        row, column = defectors[n, ROW], defectors[n, COLUMN]
        in_reach = 0
        for m in range(size):
            in_reach += abs(defectors[m, ROW] - row) + abs(defectors[m, COLUMN] - column) <= REACH
        is_pair = in_reach == 2 and world.cooperators_around[_cell(row, column)] == 3
        if in_reach > 1 and not pairs_branch:
            total += _rate(world, row, column)
            world.candidates[count, ROW], world.candidates[count, COLUMN] = row, column
            world.summed_rates[count] = total
            count += 1
        if is_pair and not pairs_branch:
            continue
        for down, right in STEPS:
            z = _cell(row + down, column + right)
            if world.cooperates[z]:  # each defector beside it lists it, with a share of its rate
                beside = 4 - world.cooperators_around[z]
                total += _rate(world, row + down, column + right) / beside
                world.candidates[count, ROW] = row + down
                world.candidates[count, COLUMN] = column + right
                world.summed_rates[count] = total
                count += 1
    return count


@kernel
def _run_trials(world: _World, key: np.uint64, wanted: int, reached: Ints) -> None:
    defectors = world.defectors
    size, widest = 0, 0  # the number of defectors, and their greatest squared distance so far
    is_new = True
    for step in range(PATIENCE * wanted):
        if is_new:  # clear the lattice and place a pair, whose first switch is to branch
            for n in range(size):
                _flip(world, defectors[n, ROW], defectors[n, COLUMN])
            size, widest = 2, 0
            for n in range(size):
                defectors[n, ROW], defectors[n, COLUMN] = 0, n
                _flip(world, 0, n)

        count = _list_candidates(world, size, is_new)
        drawn = word(key, step) / 2.0**64 * world.summed_rates[count - 1]
        chosen = 0
        while world.summed_rates[chosen] < drawn:
            chosen += 1
        row, column = world.candidates[chosen, ROW], world.candidates[chosen, COLUMN]
        _flip(world, row, column)

        at = size  # where that player stands among the defectors, if it was one
        for n in range(size):
            square = (defectors[n, ROW] - row) ** 2 + (defectors[n, COLUMN] - column) ** 2
            widest = max(widest, square)
            if square == 0:
                at = n
        if at == size:
            defectors[size, ROW], defectors[size, COLUMN] = row, column
            size += 1
        else:
            size -= 1
            defectors[at, ROW] = defectors[size, ROW]
            defectors[at, COLUMN] = defectors[size, COLUMN]

        touch = world.cooperators_around[_cell(defectors[0, ROW], defectors[0, COLUMN])] < 4
        is_new = size == 1 or (size == 2 and touch) or widest >= (len(reached) - 1) ** 2
        if is_new:
            for distance in range(int(math.sqrt(widest)) + 1):
                reached[distance] += 1
            if reached[-1] == wanted:
                return
