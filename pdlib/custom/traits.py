"""Read what is given for a trait: the shares of players who have it, or the word "uniform"."""

from collections.abc import Mapping

import numpy as np

from pdlib.model.graphs import Graph
from pdlib.model.population import UNIFORM
from pdlib.support import inputs
from pdlib.support.errors import InputError, InputWarning, warn

SMALLEST_SIDE = 3  # of a lattice
_ADVICE = (
    "A trait takes the shares of players who have it, and pdlib draws who they are. For a number "
    f'from 0 to 1 for each player, give "{UNIFORM}". To set each player\'s value yourself, make it '
    "a node attribute of a networkx graph"
)


def is_uniform(given: object) -> bool:
    """Say whether a trait is given as the word "uniform", alone or as a list's only item."""
    if isinstance(given, list | tuple) and len(given) == 1:
        given = given[0]
    return isinstance(given, str) and given.strip().lower() == UNIFORM


def uniform_traits(traits: Mapping[str, object] | None) -> tuple[str, ...]:
    """Name the traits that are a number for each player."""
    return tuple(sorted(name for name, given in (traits or {}).items() if is_uniform(given)))


def shares_of(name: str, given: object, graph: Graph) -> list[float]:
    """Read the shares of one trait, which a value for each player must not pass for."""
    if not isinstance(given, str | Mapping):
        shape = np.asarray(given, object).shape
        if sum(side >= SMALLEST_SIDE for side in shape) > 1:
            size = " x ".join(map(str, shape))
            raise InputError(f"trait {name} is given as an array of {size}. {_ADVICE}")
    try:
        shares = inputs.numbers(f"the share of trait {name}", given, 0, 1)
    except InputError as error:
        raise InputError(f"{str(error)[:200]}. {_ADVICE}") from None
    steps = np.diff(shares)
    is_an_axis = (steps > 0).all() or (steps < 0).all()
    if len(shares) == graph.players and not is_an_axis:
        message = f"trait {name} has as many values as there are players, but each runs as a share"
        warn(f"{message}. {_ADVICE}", InputWarning)
    return shares
