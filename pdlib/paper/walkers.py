"""The cost below which defectors die out, where a lone one outlives any simulation.

At low noise the last defectors are random walkers that seldom branch and very seldom die. The time
scales are so far apart that each can be treated on its own.

1. A walker is a lone defector or two adjacent ones. This chain of two states gives exactly its rate
   of death mu, its diffusion constant D, and the rate J at which it gains a third defector.
2. Three defectors mostly merge again. Trials give the chance p(R) that two get R sites apart first.
   A walk in a plane always returns, but ever later, and so 1 / p = a + b ln R.
3. Two walkers will not meet again once they are further apart than one travels in its life. So
   births balance deaths where J p(R) = mu, at R = c sqrt(D / mu).

Only the constant c has to be fitted, and it enters through a logarithm alone.
"""

import math
from collections.abc import Callable, Collection, Iterable
from functools import cache
from statistics import fmean
from typing import NamedTuple

import numpy as np
import pandas as pd

from pdlib.clusters.patterns import Site, around
from pdlib.model.rules import RULES
from pdlib.paper.escapes import escapes
from pdlib.support.hints import Floats

NEAR, FAR = 8, 24  # the distances that give a and b. At shorter ones defectors are no walkers yet.
NOISES = 0.01, 0.2  # below this range too few trials escape, and above it time scales overlap
CONSTANTS = np.geomspace(0.1, 1000, 401)  # the values of c that are tried
UNKNOWN = np.full(len(CONSTANTS), np.nan), np.full(len(CONSTANTS), np.nan)
RARE = 10_000  # where hardly any trial escapes, 1 / p is at least this
ESCAPES = 150  # wanted at each of the two costs between which a boundary is interpolated


class Walker(NamedTuple):
    """Rates per Monte Carlo step."""

    death: float  # mu
    diffusion: float  # D
    branching: float  # J


class Constant(NamedTuple):
    """The fitted c, and the range of it that the errors cover."""

    best: float
    low: float
    high: float


def switch_rate(rule: str, K: float, r: float, defectors: Collection[Site], x: Site) -> float:
    """Return the chance per step that player `x` switches, if all but `defectors` cooperate."""
    cooperates = {z: z not in defectors for z in [x, *around(x)]}
    payoff = {
        z: sum(w not in defectors for w in around(z)) + (0 if cooperates[z] else 4 * r)
        for z in cooperates
    }
    chance: Callable[..., float] = RULES[rule]  # a pair of numbers can name a player too
    return fmean(chance(x, y, around(x), cooperates, payoff, K) for y in around(x))


def walker(rule: str, K: float, r: float) -> Walker:
    """Solve the chain of two states (step 1)."""
    lone, pair = {(0, 0)}, {(0, 0), (0, 1)}

    def rates(defectors: set[Site]) -> tuple[float, float]:
        """Sum the rates of losing a defector, and those of gaining one."""
        beside = {z for x in defectors for z in around(x)} - defectors
        lose = math.fsum(switch_rate(rule, K, r, defectors, x) for x in defectors)
        gain = math.fsum(switch_rate(rule, K, r, defectors, x) for x in beside)
        return lose, gain

    dies, doubles = rates(lone)
    halves, triples = rates(pair)
    time_as_pair = doubles / (doubles + halves)
    # Either of a pair may give in, so half of all pairs end in a hop. A hop adds 1 to 4 D t.
    hops = time_as_pair * halves / 2
    return Walker((1 - time_as_pair) * dies, hops / 4, time_as_pair * triples)


def growth(rule: str, K: float, r: float, wanted: int, seed: int) -> tuple[Floats, Floats]:
    """Return ln(J p / mu) and its error for each of `CONSTANTS`; NaN if too few trials escape."""
    death, diffusion, branching = walker(rule, K, r)
    reached = escapes(rule, K, r, FAR, wanted, seed)
    if reached[FAR] < wanted / 10:
        return UNKNOWN
    R = np.maximum(CONSTANTS * math.sqrt(diffusion / death), NEAR)
    # 1 / p(R) = (1 + lost * further) / p(NEAR), which is the straight line in ln R through both.
    lost = reached[NEAR] / reached[FAR] - 1
    further = np.log(R / NEAR) / math.log(FAR / NEAR)
    p = reached[NEAR] / reached[0] / (1 + lost * further)
    error_of_lost = math.sqrt(lost * (1 + lost) / reached[FAR])
    error = np.hypot(reached[NEAR] ** -0.5, error_of_lost * further / (1 + lost * further))
    return np.log(branching * p / death), error


@cache
def balance(rule: str, K: float, seed: int) -> tuple[Floats, Floats]:
    """Return the r at which J p = mu and its error, for each of `CONSTANTS`; NaN if not found."""
    if not NOISES[0] <= K <= NOISES[1]:
        return UNKNOWN
    r, gap = -1 / 8, K / 8
    # Newton's method from below, on few trials. Up to three barriers each add 4 / K to the slope.
    for _attempt in range(20):
        excess = float(np.median(growth(rule, K, r, ESCAPES // 10, seed)[0]))
        if math.isnan(excess):  # hardly any trial escapes, so r is too low
            death, _, branching = walker(rule, K, r)
            r += max(gap, math.log(RARE * death / branching) * K / 12)
        else:
            r -= excess * K / 12
        if abs(excess) < 1:
            break
    r = round(r, 4)  # or its last bit, which may differ between machines, would pick the trials
    below, error_below = growth(rule, K, r - gap, ESCAPES, seed)
    above, error_above = growth(rule, K, r + gap, ESCAPES, seed)
    share = below / (below - above)  # of the way from the lower cost to the higher
    error = np.hypot((1 - share) * error_below, share * error_above) / np.abs(above - below)
    return r + gap * (2 * share - 1), 2 * gap * error


def fit_constant(measured: pd.DataFrame, seed: int) -> Constant:
    """Fit c by least squares to rows of `threshold`, which are boundaries of defectors.

    Its range takes in every c that puts at least one of them within its error.
    """
    found = [balance(rule, K, seed)[0] for rule, K in zip(measured.rule, measured.K, strict=True)]
    misses = (np.array(found) - measured[["r_c"]].to_numpy()) / measured[["r_c_err"]].to_numpy()
    if np.isnan(misses).all():
        return Constant(math.nan, math.nan, math.nan)
    best = CONSTANTS[np.nansum(misses**2, axis=0).argmin()]
    allowed = [best, *CONSTANTS[(np.abs(misses) <= 1).any(axis=0)]]
    return Constant(float(best), float(min(allowed)), float(max(allowed)))


def predict(cases: Iterable[tuple[str, float]], c: Constant, seed: int) -> pd.DataFrame:
    """Give the defectors' boundary for each (rule, K), in the columns of `threshold`.

    The error adds that of the trials, and the furthest that the range of `c` moves the boundary.
    It leaves out the error of the theory itself.
    """
    rows = []
    for rule, K in cases:
        costs, errors = balance(rule, K, seed)
        r_c, *ends = np.interp(c, CONSTANTS, costs)
        statistical = np.interp(c.best, CONSTANTS, errors)
        error = math.hypot(statistical, max(abs(end - r_c) for end in ends))
        kind = "none" if math.isnan(r_c) else "theory"
        rows.append((rule, K, "D", r_c, error, kind, statistical, "walkers"))
    columns = ["rule", "K", "strategy", "r_c", "r_c_err", "kind", "statistical", "method"]
    return pd.DataFrame(rows, columns=columns)
