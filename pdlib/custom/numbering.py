"""Which rules can tell how the players are numbered.

A rule's arrays leave the empty sites out, so the players behind an empty site move up. That
changes nothing for a local rule, nor for one that sums up all players. But a rule that takes `x`
for a place, or for an index into an array of its own, then finds another player there.
"""

import operator
from itertools import product

import numpy as np

from pdlib.custom.arguments import call_of
from pdlib.custom.locality import NOT_LOCAL, obstacle
from pdlib.custom.proof import BY_PLAYER, EVERYONE, PLAIN, PLAYERS
from pdlib.model.experiment import Experiment
from pdlib.model.rules import NAMED_RULES
from pdlib.support.errors import InputWarning, warn

_ORDER = operator.lt, operator.le, operator.gt, operator.ge
_ARITHMETIC = operator.add, operator.sub, operator.mul, operator.truediv, operator.pow
_ELEMENTWISE = *_ORDER, *_ARITHMETIC, operator.eq, operator.ne, operator.and_, operator.or_
_OF_ALL = (
    *(len, sum, min, max, np.count_nonzero, np.median, operator.invert, "getiter"),
    *(np.sum, np.mean, np.max, np.min, np.std, np.var, np.any, np.all),
    *(".sum", ".mean", ".max", ".min", ".std", ".var", ".any", ".all", ".size", ".shape"),
)
_HARMLESS = frozenset(
    {
        *product(_ORDER, [PLAYERS], [PLAYERS]),  # the players keep their order
        *product(_OF_ALL, [BY_PLAYER]),
        *product(_ELEMENTWISE, [BY_PLAYER], (BY_PLAYER, int, float, bool)),
        *product(_ELEMENTWISE, (int, float, bool), [BY_PLAYER]),
        *product((*_ORDER, operator.eq, operator.ne), [BY_PLAYER], [PLAIN]),
        (operator.getitem, BY_PLAYER, BY_PLAYER),
        (range, EVERYONE),
    }
)


def use_of_numbers(experiment: Experiment) -> str | None:
    """Say where the rule may use a player as a number; None if it does not."""
    if experiment.rule_id in NAMED_RULES:
        return None
    return obstacle(call_of(experiment), _HARMLESS)


def warn_of_empty_sites(experiment: Experiment) -> None:
    """Warn if some sites are empty, and the rule may take a player's number for that of a site."""
    if not experiment.diluted or min(experiment.parameters["occupancy"]) == 1:
        return
    cause = use_of_numbers(experiment)
    if cause and cause.startswith(NOT_LOCAL):  # code that cannot be read gets an error of its own
        warn(
            f"rule {experiment.rule.__name__} may use a player as a number "
            f"({cause.removeprefix(NOT_LOCAL)}). With an occupancy below 1, x, y and neighbours "
            "count the players and not the sites, so they give no place on the graph. Tell "
            "players apart by a trait, or by a node attribute of a networkx graph",
            InputWarning,
        )
