"""The stars on which a rule is called: a player and its neighbours, with the player last.

They are the neighbourhoods that the paper sums over in Eqs. (15) and (22). It tells them apart only
by their cooperating neighbours. For `equations.averaged`, each neighbour's payoff counts too.
"""

from functools import lru_cache
from itertools import product
from typing import NamedTuple

import numpy as np
from scipy.special import comb

from pdlib.custom import locality
from pdlib.custom.arguments import call_of
from pdlib.custom.neighbourhoods import local_chances, neighbourhoods
from pdlib.model.experiment import Experiment
from pdlib.model.games import earnings
from pdlib.model.points import Point
from pdlib.support.errors import InputError
from pdlib.support.hints import Bools, Floats, Ints

Stars = tuple[Bools, Ints]  # who cooperates, and how many neighbours of each do
_chances = lru_cache(maxsize=1)(local_chances)  # wanted anew at every point


class Listing(NamedTuple):
    """Stars that together stand for every neighbourhood."""

    stars: Stars
    ways: Floats  # how many each stands for
    beyond: Ints  # the D and the C beyond its D neighbours, and then those beyond its C neighbours
    drawn: Bools | None = None  # the neighbours whose drawing it stands for, if not all


def reads_two_payoffs(experiment: Experiment) -> bool:
    """Say whether a local rule provably reads no payoffs but those of x and y."""
    return locality.beyond_pair(call_of(experiment), ("payoff",)) is None


def rates(stars: Stars, experiment: Experiment, point: Point, drawn: Bools | None = None) -> Floats:
    """Return the chance that each star's player draws one of the neighbours `drawn`, and switches.

    By default any neighbour will do.
    """
    cooperates, around = stars
    k, rule = around.shape[1] - 1, _chances(experiment, experiment.values(point))
    payoff = earnings(point.payoffs, k, experiment.normalise)[2 * around + cooperates]
    chances = rule(cooperates, payoff, point.K)
    if not 0 <= chances.min() <= chances.max() <= 1:
        at, y = np.argwhere(~((chances >= 0) & (chances <= 1)))[0]
        raise InputError(
            f"rule {experiment.rule.__name__} returns {chances[at, y]:g} at {point} for a "
            f"{'cooperator' if cooperates[at, k] else 'defector'} with {around[at, k]} cooperating "
            "neighbours, but an approximation needs a probability for every neighbourhood"
        )
    if drawn is not None:
        chances = chances * drawn
    return np.einsum("ij->i", chances) / k


def for_any_rule(k: int) -> Listing:
    """List the neighbourhoods one by one, and so with the neighbours in every order."""
    cooperates, around = neighbourhoods(k)
    around = around.astype(np.int8)  # there are millions at k = 6
    theirs, beyond = cooperates[:, :k], around[:, :k] - cooperates[:, k:]
    totals = [(n * side).sum(1) for side, n in product((~theirs, theirs), (k - 1 - beyond, beyond))]
    ways = comb(k - 1, np.arange(k))[beyond].prod(axis=1)
    return Listing((cooperates, around), ways, np.column_stack(totals))


def for_two_payoffs(k: int) -> Listing:
    """List far fewer for a rule that `reads_two_payoffs`, with the neighbours in every order.

    Only the players beyond the drawn neighbour matter, since the chances of all others sum to 1.
    So a star gives all neighbours the same count, and stands for drawing one of a given strategy.
    """
    model, own, *others, count = np.indices((2, 2, *[2] * k, k)).reshape(k + 3, -1)
    theirs = np.column_stack(others)
    cooperates = np.column_stack([theirs, own]).astype(np.bool_)
    around = np.column_stack([*[count + own] * k, theirs.sum(axis=1)])
    beyond = [side * n for side, n in product((1 - model, model), (k - 1 - count, count))]
    drawn = theirs == model[:, None]
    return Listing((cooperates, around), comb(k - 1, count), np.column_stack(beyond), drawn)


def for_the_papers_rule(k: int, rule: str) -> Listing:
    """List far fewer, since these rules see only totals.

    The local rule sees the cooperators beyond all the neighbours of each strategy, and the pairwise
    rule those beyond one unlike neighbour. So one star can stand for all with the same totals.
    """
    rows = []
    for own, n in product((0, 1), range(k + 1)):
        seen_D, seen_C = (k - n, n) if rule == "local" else (own, 1 - own)
        totals = product(range(seen_D * (k - 1) + 1), range(seen_C * (k - 1) + 1))
        rows += [(own, n, seen_D, seen_C, *each) for each in totals]
    own, n, seen_D, seen_C, of_D, of_C = np.array(rows).T[:, :, None]
    theirs = np.arange(k) < n
    seen = np.maximum(np.where(theirs, seen_C, seen_D), 1)
    shared_out = (np.where(theirs, of_C, of_D) + np.arange(k) % seen) // seen
    beyond = np.hstack([seen_D * (k - 1) - of_D, of_D, seen_C * (k - 1) - of_C, of_C])
    ways = comb(k, n) * comb(seen_D * (k - 1), of_D) * comb(seen_C * (k - 1), of_C)
    listed = np.hstack([theirs, own == 1]), np.hstack([shared_out + own, n])
    return Listing(listed, ways[:, 0], beyond)
