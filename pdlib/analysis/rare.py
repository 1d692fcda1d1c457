"""Bracket the r below which defectors die out, where a lone one outlives any run of a lattice.

Follow lone defectors, and ask how many of those that found a population of 16 go on to 64. Well
above the threshold nearly all do, and well below it none. At the threshold the share is 0.40 for
directed percolation and 0.25 in mean-field theory. A value of r is decided only when the share is
clear of both by a margin, with 99% confidence, so the result is a bracket and not a fit.
"""

from collections.abc import Callable
from dataclasses import replace
from functools import partial
from typing import Literal

import numpy as np
from scipy.special import betaincinv

from pdlib.analysis.search import Found, Range
from pdlib.engines.spreading import CannotSpreadError, lone_lifetime
from pdlib.model.experiment import Experiment, Spreading
from pdlib.model.points import Point
from pdlib.networks.reading import read_graph
from pdlib.runs.measure import Row
from pdlib.runs.runner import Runner, progress_bar
from pdlib.runs.spreading import SIDE

SEEN_DEATHS = 64  # lifetimes of a lone defector that a run must span, for its decay to be trusted
RARE_DEATHS = 20  # steps; with a shorter life defectors come in clusters, and 16 are no population
DYING, LIVING, RISK = 0.15, 0.55, 0.01
TRIALS, REPLICAS = 8, (2, 4, 6, 8, 12, 16, 24, 32, 48, 64)
ENOUGH = 48  # populations; if they leave the question open, r is close to the threshold
# At a threshold about one trial in four founds a population, and one in ten quadruples it. So it
# means death if none of so many trials does the first, or none of twice as many the second.
NONE_OF = 96
STEP = 0.003  # the half-width that is sought
FLANKS = {"close": (STEP, STEP), "fading": (0.002, 0.006)}  # how far below and above to try next
# For each size of population, the lifetimes of a lone defector that a trial must be able to last.
# The larger one sharpens the test, where that is needed and can be afforded.
LIFETIMES = {16: 40, 64: 2000}

Fate = Literal["dies", "fading", "close", "lives", "too slow"]
Trials = Callable[[float, int], list[Row]]  # from r and a number of replicas


def by_spreading(
    decay: Found,
    lattice: Experiment,
    horizon: int | None,
    point: Callable[[float], Point],
    span: Range,
    runner: Runner,
) -> Found:
    """Follow lone defectors instead, if they outlive too much of the runs that gave `decay`."""
    if decay.kind == "none" or lattice.graph.name != "square" or lattice.synchronous:
        return decay
    if (guess := point(-decay.x)).K == 0 or lattice.traits or lattice.occupancy(guess) < 1:
        return decay

    def fate_at(population: int, r: float, is_patient: bool) -> Fate:
        trials, at = from_lone_defectors(lattice, population, horizon), point(r)
        if lone_lifetime(trials, at) > trials.steps / LIFETIMES[population]:
            return "too slow"
        # Nobody knows how long the trials take, so their bar shows only the time gone.
        with progress_bar(f"lone defectors at {at}", None, runner.progress) as bar:
            rows = partial(runner.rows, trials, [at], on_progress=lambda _: bar.update(0))
            return fate(r, lambda _, replicas: rows(replicas)[at], is_patient)

    def narrowed(known: Range, within: Range, population: int) -> Range:
        ends = max(within[0], span[0], known[0]), min(within[1], span[1], known[1])
        dies, lives = bracket(*ends, partial(fate_at, population))
        return max(known[0], dies), min(known[1], lives)

    low, high = -decay.x - decay.error, -decay.x + decay.error
    margin = 4 * STEP if decay.kind == "estimate" else 0
    dies, lives = -np.inf, np.inf
    try:
        lifetime = lone_lifetime(from_lone_defectors(lattice, 1, horizon), guess)
        if not (lifetime > max(lattice.steps / SEEN_DEATHS, RARE_DEATHS) and low < high):
            return decay
        for population in LIFETIMES:
            dies, lives = narrowed((dies, lives), (low - margin, high + margin), population)
            if lives < low or dies > high:  # a small lattice loses its few defectors by chance
                (low, high), decay = span, Found("bounds", error=np.inf)
                dies, lives = narrowed((dies, lives), span, population)
            if not np.isfinite(lives - dies):
                break
    except CannotSpreadError:
        return decay
    if (half := (lives - dies) / 2) < decay.error:
        kind = "estimate" if half < 2.1 * STEP else "bounds"
        return Found(kind, -(dies + half), half, half / np.sqrt(3), 0, method="spreading")
    if decay.kind == "bounds" and (dies > low or lives < high):
        low, high = max(low, dies), min(high, lives)
        return Found("bounds", -(low + high) / 2, (high - low) / 2, method="both")
    return decay


def from_lone_defectors(lattice: Experiment, population: int, steps: int | None) -> Experiment:
    """Return the trials of a search. By default one may cost as much as a run of `lattice`."""
    steps = steps or min(max(lattice.steps * lattice.graph.players // 32, 1), 10**9)
    seeds = Spreading("D", "C", TRIALS, 4 * population)
    graph = read_graph("square", SIDE)
    return replace(lattice, graph=graph, steps=steps, initial=0.5, windows="even", spreading=seeds)


def fate(r: float, trials: Trials, is_patient: bool = True) -> Fate:
    """Add trials until they show whether defectors die or live at `r`.

    Just below the threshold that takes longest: populations are common, and linger. Without
    patience such an r is left as "fading".
    """
    for replicas in REPLICAS:
        rows = trials(r, replicas)
        few, many = (sum(row.by_size[at] for row in rows) for at in (-3, -1))
        unfinished = sum(row.by_time[-1][0] - row.by_time[-1][1] for row in rows)
        # An unfinished trial counts against whichever answer is being tested.
        started = few + unfinished
        if many and betaincinv(many, started - many + 1, RISK) > LIVING:
            return "lives"
        if few > many + unfinished and (
            betaincinv(many + unfinished + 1, few - many - unfinished, 1 - RISK) < DYING
        ):
            return "dies"
        if TRIALS * replicas >= NONE_OF * (2 if few else 1) and not many + unfinished:
            return "dies"
        if unfinished > max(2, few / 4):
            return "too slow"
        is_common = few >= max(ENOUGH, TRIALS * replicas) / 4
        if not is_patient and is_common and many + unfinished < DYING * few:
            return "fading"
        if few >= ENOUGH or (many >= 2 and few - many >= ENOUGH / 4):  # both outcomes are common
            return "close"
    return "close"


def bracket(low: float, high: float, fate_at: Callable[[float, bool], Fate]) -> Range:
    """Return the highest r found to be deadly and the lowest found safe; infinite if none was."""
    dies, lives = -np.inf, np.inf
    while high - low > 2.5 * STEP:
        r = round((low + high) / 2, 3)
        found = fate_at(r, False)
        if found in FLANKS:
            down, up = FLANKS[found]
            below = np.arange(r - down, low, -STEP).round(3)
            above = np.arange(r + up, high, STEP).round(3)
            dies = next((each for each in below[:4] if fate_at(each, True) == "dies"), dies)
            lives = next((each for each in above[:4] if fate_at(each, True) == "lives"), lives)
            break
        if found == "dies":
            low = dies = r
        else:
            high, lives = r, r if found == "lives" else lives
    return float(dies), float(lives)
