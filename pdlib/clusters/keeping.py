"""The range of r in which one player of the square lattice keeps its strategy at K = 0.

A cooperator earns the number of its cooperating neighbours, and a defector that number plus 4r.
This is the arithmetic of the paper's Eqs. (1) to (4), by which it arrives at r < 5/24.
"""

import math
from collections.abc import Callable
from fractions import Fraction
from functools import cache, partial
from typing import NamedTuple, cast

import numpy as np

from pdlib.custom.arguments import call_of
from pdlib.custom.neighbourhoods import local_chances, obstacle
from pdlib.model.experiment import OF_GAME, Experiment
from pdlib.model.games import prisoners_dilemma
from pdlib.model.rules import RULES, mean_payoffs
from pdlib.support.errors import InputError
from pdlib.support.hints import Floats

# For the four neighbours and then the player: whether it cooperates, and how many round it do.
Star = tuple[tuple[bool, int], ...]
# The rule's own source, which runs as well on fractions as on floats.
_exact_means = cast(Callable[..., tuple[Fraction, Fraction]], mean_payoffs)
# From -1000 to 1000, about 0.001 apart where |r| < 1, and on no simple fraction.
COSTS = np.tan(np.linspace(-1, 1, 4096) * math.atan(1000))


class Range(NamedTuple):
    """The open interval low < r < high. At either end there is a tie."""

    low: Fraction | float = -math.inf
    high: Fraction | float = math.inf

    @property
    def is_empty(self) -> bool:
        return self.low >= self.high

    def __str__(self) -> str:
        if self.is_empty:
            return "no r"
        if self.high == math.inf:
            return "any r" if self.low == -math.inf else f"r > {self.low}"
        return f"r < {self.high}" if self.low == -math.inf else f"{self.low} < r < {self.high}"


@cache
def comparison(rule: str, star: Star) -> tuple[Fraction, Fraction] | None:
    """Return the C and the D payoff at r = 0 in the hardest comparison of the paper's `rule`."""
    cooperates, earned = [each for each, _ in star], [Fraction(around) for _, around in star]
    if not (unlike := [z for z in range(4) if cooperates[z] != cooperates[4]]):
        return None
    if rule == "local":
        own, other = _exact_means(4, range(4), cooperates, earned)
    else:
        own, other = earned[4], max(earned[z] for z in unlike)
    return (own, other) if cooperates[4] else (other, own)


def keeping(experiment: Experiment) -> Callable[[Star], Range]:
    """Return the function that gives a player's range under the experiment's rule."""
    if experiment.rule_id in RULES:
        return cache(partial(solved, experiment.rule_id))
    name = experiment.rule.__name__
    if cause := obstacle(call_of(experiment)):
        raise InputError(f"rule {name} has no frozen range, which needs a local rule: {cause}")
    if len(experiment.settings()) > 1:
        raise InputError("parameters must have one value each here, as in {'mu': 0.1}")
    return cache(partial(_searched, experiment))


def solved(rule: str, star: Star) -> Range:
    """The paper's rules make one comparison, which holds on one side of one value of r."""
    if not (payoffs := comparison(rule, star)):
        return Range()
    tie = (payoffs[0] - payoffs[1]) / 4
    return Range(high=tie) if star[4][0] else Range(low=tie)


def _searched(experiment: Experiment, star: Star) -> Range:
    """Any other rule is tried at all the `COSTS`, and each end is then narrowed to rounding."""
    cooperates, around = np.array(star).T
    name, (setting,) = experiment.rule.__name__, experiment.settings()

    def chances(costs: Floats) -> Floats:
        games = np.array([(*prisoners_dilemma(r), r) for r in costs.tolist()], float)
        known = dict(zip(OF_GAME, games.T, strict=True)) | dict(setting)
        rule = local_chances(experiment, [(each, known[each]) for each in experiment.numbers])
        payoff = around + 4 * np.outer(costs, 1 - cooperates)
        return rule(np.tile(cooperates == 1, (len(costs), 1)), payoff, 0.0)

    def end(inside: float, outside: float) -> Fraction | float:
        while abs(outside - inside) > 1e-14 * max(1, abs(inside)):
            costs = np.linspace(inside, outside, 200)
            first_switch = int(chances(costs).any(axis=1).argmax())
            inside, outside = costs[first_switch - 1 : first_switch + 1]
        return _as_fraction(float(inside))

    tried = chances(COSTS)
    in_dilemma, kept = tried[(COSTS > 0) & (COSTS < 1)], np.flatnonzero(~tried.any(axis=1))
    if not 0 <= in_dilemma.min() <= in_dilemma.max() <= 1:
        raise InputError(
            f"rule {name} must return a probability at K = 0 for all 0 < r < 1, but its values "
            f"reach from {in_dilemma.min():g} to {in_dilemma.max():g}; pdlib.fermi allows K = 0"
        )
    if not len(kept):
        return Range(math.inf, -math.inf)
    first, last = kept[0], kept[-1]
    if last - first >= len(kept):
        raise InputError(
            f"rule {name} lets a player keep its strategy in several separate ranges of r, so one "
            "frozen range cannot describe it; simulate the pattern at K = 0, from pdlib.place"
        )
    return Range(
        end(COSTS[first], COSTS[first - 1]) if first else -math.inf,
        end(COSTS[last], COSTS[last + 1]) if last + 1 < len(COSTS) else math.inf,
    )


def _as_fraction(value: float) -> Fraction | float:
    """Return the fraction that `value` is, if one lies far closer than chance would bring it."""
    near = Fraction(value).limit_denominator(50_000)
    return near if abs(near - value) < min(1e-10, 1e-3 / near.denominator**2) else value
