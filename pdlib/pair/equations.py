"""The pair approximation: Eqs. (10) to (25), in the paper's section "Pair approximations".

These are rate equations for the densities of CC, CD and DD links on a graph of degree k. `printed`
has them as the paper prints them, for its local rule. `averaged` has them for any local rule, and
gives the usual equations of the pairwise rule, for which the paper refers to earlier work.

The paper follows p_C and p_CC. Our state is (log p_CC / p_CD, log p_DD / p_CD), which says the
same. Every point of that plane is a valid state, and a strategy can become very rare and recover
without the solver losing it.

Throughout, the focal player has strategy s (1 for C) and n cooperating neighbours, which the paper
calls k_C. ``q[2 * Y + X]`` is its q_X|Y, the probability that a neighbour of a Y player plays X.
With n cooperating neighbours, strategy s earns ``earned[2 * n + s]``. The notebook `method`
derives the equations of both rules, and the chapter "The theory" the rates that `averaged` sums.
"""

import math
from collections.abc import Callable
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from pdlib.model.experiment import Experiment
from pdlib.model.games import earnings
from pdlib.model.points import Point
from pdlib.model.rules import RULES, fermi
from pdlib.pair import stars
from pdlib.support.hints import Floats, Ints
from pdlib.support.jit import inline, kernel

D, C = 0, 1
FAR = 200.0  # beyond this the rates no longer depend on the state, and exp would soon overflow
Chances = tuple[float, float, float, float]
Change = tuple[float, float]  # numba returns a tuple much sooner than an array


class Equations(NamedTuple):
    """``change(state, time, *arguments)`` is the rate of change, for each Monte Carlo step."""

    change: Callable[..., Change | Floats]
    arguments: tuple[object, ...]


@inline
def _neighbours(state: Floats) -> Chances:
    """Return q_D|D, q_C|D, q_D|C and q_C|C."""
    odds_C = math.exp(min(max(state[0], -FAR), FAR))
    odds_D = math.exp(min(max(state[1], -FAR), FAR))
    return odds_D / (1 + odds_D), 1 / (1 + odds_D), 1 / (1 + odds_C), odds_C / (1 + odds_C)


@inline
def _in_logarithms(change_CC: float, change_DD: float, q: Chances) -> Change:
    """Turn the changes of p_CC and p_DD, both divided by p_CD, into that of the state.

    log(p_CC / p_CD) changes by dp_CC / p_CC - dp_CD / p_CD, and p_CD / p_CC is q_D|C / q_C|C.
    """
    D_at_D, C_at_D, D_at_C, C_at_C = q
    change_CD = -(change_CC + change_DD) / 2  # since p_CC + 2 p_CD + p_DD = 1
    return change_CC * D_at_C / C_at_C - change_CD, change_DD * C_at_D / D_at_D - change_CD


@kernel
def _printed(state: Floats, _time: float, k: int, K: float, earned: Floats) -> Change:
    q, change_CC, change_DD = _neighbours(state), 0.0, 0.0
    for s in (D, C):  # Eqs. (10) to (16) are for a defector, and (17) to (23) for a cooperator
        sign = 1 - 2 * s  # of the cooperators that its switch gains
        unlike = q[2 * s + 1 - s]  # which is p_CD / p_s
        ways = sign / unlike  # times the binomial coefficient from here on
        for n in range(k + 1):
            if n != s * k:  # there is somebody to copy
                # The mean number of cooperating neighbours in each group gives its mean payoff:
                # Eqs. (13), (14), (20) and (21), closed by putting q_X|Y in place of q_X|YZ.
                around_C = (n * (s + (k - 1) * q[3]) + s * n) / (n + s)
                around_D = ((k - n) * (s + (k - 1) * q[1]) + (1 - s) * n) / (k - n + 1 - s)
                mean_C = earned[C] + around_C * (earned[2 + C] - earned[C])
                mean_D = earned[D] + around_D * (earned[2 + D] - earned[D])
                rate = fermi(mean_D - mean_C if s == C else mean_C - mean_D, K)  # Eq. (9)
                # One term of Eq. (15) or (22), with the frequency of Eq. (10) or (17).
                gained = ways * q[2 * s + C] ** n * q[2 * s + D] ** (k - n) * rate
                change_CC += 2 * n / k * gained  # Eq. (25)
                change_DD -= 2 * (k - n) / k * gained  # with it, the same as Eq. (24)
            ways *= (k - n) / (n + 1)
    return _in_logarithms(change_CC, change_DD, q)


def printed(experiment: Experiment, point: Point, k: int) -> Equations:
    """The paper's closure for its local rule: the Fermi function of the mean payoffs."""
    return Equations(_printed, (k, point.K, earnings(point.payoffs, k, experiment.normalise)))


@kernel
def _averaged(state: Floats, _time: float, most: int, exponents: Ints, factors: Floats) -> Change:
    """Sum the terms of `_polynomial`, each a factor times a product of powers of the four q."""
    q, change_CC, change_DD = _neighbours(state), 0.0, 0.0
    powers = np.empty((4, most + 2))  # the last is the power -1
    for link in range(4):
        powers[link, 0], powers[link, -1] = 1.0, 1 / q[link]
        for n in range(most):
            powers[link, n + 1] = powers[link, n] * q[link]
    for term in range(len(exponents)):
        weight = 1.0
        for link in range(4):
            weight *= powers[link, exponents[term, link]]
        change_CC += weight * factors[0, term]
        change_DD += weight * factors[1, term]
    return _in_logarithms(change_CC, change_DD, q)


@lru_cache(maxsize=4)
def _polynomial(
    k: int, papers_rule: str | None, reads_two: bool
) -> tuple[stars.Listing, Ints, Ints, Floats]:
    """Write the density of each star, over p_CD, as a product of powers of the q.

    Return the stars, the distinct exponents, each star's place among them, and the CC and DD links
    that its player's switch makes.
    """
    if papers_rule:
        listing = stars.for_the_papers_rule(k, papers_rule)
    else:
        listing = stars.for_two_payoffs(k) if reads_two else stars.for_any_rule(k)
    listed, ways, beyond, _ = listing
    s, n = (each[:, k].astype(int) for each in listed)
    own_links = [(1 - s) * (k - n), (1 - s) * (n - 1), s * (k - n - 1), s * n]
    exponents = beyond + np.column_stack(own_links)  # p_s / p_CD is one power of q less
    digits = (k * k + 2) ** np.arange(4)
    _, first, term = np.unique(exponents @ digits, return_index=True, return_inverse=True)
    return listing, exponents[first], term, ways * (1 - 2 * s) * 2 / k * [n, n - k]


def averaged(experiment: Experiment, point: Point, k: int) -> Equations:
    """Any local rule, averaged over its neighbourhoods. That is a polynomial in the q."""
    papers_rule = experiment.rule_id if experiment.rule_id in RULES else None
    reads_two = not papers_rule and stars.reads_two_payoffs(experiment)
    listing, exponents, term, links_made = _polynomial(k, papers_rule, reads_two)
    rates = stars.rates(listing.stars, experiment, point, listing.drawn)
    factors = np.array([np.bincount(term, rates * each) for each in links_made])
    return Equations(_averaged, (int(exponents.max()), exponents, factors))
