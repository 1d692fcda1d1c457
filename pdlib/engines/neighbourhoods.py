"""Call a local rule once for each neighbourhood that a regular graph can have.

A neighbourhood's code has three bits for each neighbour, the last neighbour lowest: its strategy
(4), plus how many of its other neighbours cooperate. The player's own strategy is the bit above
them. That fixes every payoff that a local rule can read.

A rule that reads traits gets all codes once for each variant, which `lookup.py` explains.
"""

from functools import lru_cache
from typing import NamedTuple

import numpy as np

from pdlib.custom import neighbourhoods
from pdlib.custom.agreement import DisagreementError
from pdlib.custom.arguments import call_of
from pdlib.custom.compiling import Call
from pdlib.custom.locality import traits_read
from pdlib.custom.proof import Read
from pdlib.engines.lookup import COARSE, limits_of
from pdlib.engines.pairs import PairTable, note
from pdlib.model.experiment import Experiment
from pdlib.model.games import earnings
from pdlib.model.points import Point
from pdlib.support.errors import InputError
from pdlib.support.hints import Bools, Floats, Ints

MOST_NEIGHBOURS = 4
MOST_READS = 2  # of traits; each doubles the tables


class Table(NamedTuple):
    limits: Ints  # the tickets that give a cooperator, by drawn neighbour (if it matters) and code
    by_pair: PairTable | None  # if two cells turn out to be enough, although that was not proven
    is_stuck: Bools  # among its own kind, by variant, drawn neighbour and strategy
    quiet: Ints  # by variant, the range of tickets with which no player switches
    is_symmetric: bool  # in the top bits: the drawn neighbour can change places with the first


def obstacle(experiment: Experiment) -> str | None:
    """Say why the experiment's rule cannot be tabulated; None if it can."""
    if experiment.uniform:
        return f"its trait {experiment.uniform[0]} is a number, and not yes or no"
    if cause := neighbourhoods.obstacle(call_of(experiment)):
        return cause
    if len(reads(experiment)) > MOST_READS:
        return f"it looks up more than {MOST_READS} traits"
    return None


def reads(experiment: Experiment) -> tuple[Read, ...]:
    return traits_read(call_of(experiment)) or ()


def table(experiment: Experiment, point: Point) -> Table | None:
    """Return None if the rule fails in some neighbourhood, which a run may well never meet."""
    if obstacle(experiment):
        return None
    point = point._replace(parameters=experiment.values(point))
    return _table(call_of(experiment), experiment.graph.degree, experiment.normalise, point)


@lru_cache(maxsize=256)
def _table(call: Call, degree: int, normalise: bool, point: Point) -> Table | None:
    cooperates, around = _by_code(degree)
    cells = 2 * around + cooperates
    payoff = earnings(point.payoffs, degree, normalise)[cells]
    variants = []
    for held in neighbourhoods.variants_of(call):
        chances_in = neighbourhoods.chances_of(call, point.parameters, held)
        try:
            variants.append(chances_in(cooperates, payoff, point.K).T.reshape(degree, 2, -1))
        except DisagreementError:
            raise
        except InputError:  # the general engine reports what the rule raises, if it comes to that
            return None
    chances = np.ascontiguousarray(np.stack(variants, axis=1))
    if not ((chances >= 0) & (chances <= 1)).all():
        return None
    all_cooperate = (3 + degree) * int("1" * degree, 8)
    is_stuck = chances[:, :, (0, 1), (0, all_cooperate)].swapaxes(0, 1) == 0
    limits = limits_of(chances, np.array([[False], [True]]))
    quiet = np.column_stack([limits[:, :, 0].max(axis=(0, 2)), limits[:, :, 1].min(axis=(0, 2))])
    tops = (limits >> COARSE).reshape(degree, -1, *[8] * degree)
    is_symmetric = all((tops[n].swapaxes(1, 1 + n) == tops[0]).all() for n in range(1, degree))
    limits = limits.reshape(degree, -1)
    return Table(
        limits[:1].copy() if (limits == limits[0]).all() else limits,
        _by_pair(degree, cells, variants),
        is_stuck,
        quiet,
        is_symmetric,
    )


def _by_pair(degree: int, cells: Ints, variants: list[Floats]) -> PairTable | None:
    count = 2 * (degree + 1)
    places = cells[:, -1].astype(np.intp) * count + cells[:, :-1].T
    chances = np.zeros((len(variants), count, count))
    for of_variant, found in zip(chances, variants, strict=True):
        if not note(of_variant.ravel(), places, found.reshape(degree, -1)):
            return None
    return PairTable(range(degree, degree + 1), chances)


@lru_cache
def _by_code(degree: int) -> tuple[Bools, Ints]:
    """Return the row of `neighbourhoods` for each code."""
    own, *digits = np.indices((2, *[8] * degree)).reshape(degree + 1, -1)
    narrowed = [degree * (each >> 2) + np.minimum(each & 3, degree - 1) for each in digits]
    rows = np.ravel_multi_index([own, *narrowed], (2, *[2 * degree] * degree))
    cooperates, around = neighbourhoods.neighbourhoods(degree)
    return cooperates[rows], around[rows]
