"""Ask a local rule what it does in each of many neighbourhoods.

A neighbourhood is a row with a column for each neighbour, and a last one for the player.
"""

import zlib
from collections.abc import Callable, Collection, Sequence
from functools import cache
from typing import Protocol

import numpy as np
from numba import uint32
from numba.np.unsafe.ndarray import to_fixed_tuple

from pdlib.custom import agreement, locality
from pdlib.custom.agreement import Case
from pdlib.custom.arguments import call_of
from pdlib.custom.compiling import Call, lent
from pdlib.custom.failures import failure
from pdlib.custom.proof import NotLocalError, Read
from pdlib.model.experiment import Experiment
from pdlib.model.rules import pairwise
from pdlib.support.hints import Bools, Floats, Indices, Ints

Asked = tuple[Ints | Bools, ...]
# The name of each further number, with one value or with a value for each neighbourhood.
Values = Sequence[tuple[str, float | Floats]]
RULE: Callable[..., float] = pairwise  # `Call.inside` replaces it
NUMBERS = 0  # and this, the count of its further numbers
# A rule may branch on degrees, so it is checked against Python at least once for each two of them.
_checked: set[tuple[Call, int, int | None]] = set()


class Chances(Protocol):
    def __call__(
        self, cooperates: Bools, payoff: Floats, K: float, /, their_degree: int | None = None
    ) -> Floats:
        """By default the neighbours have the same degree as the player."""


@cache
def neighbourhoods(degree: int) -> tuple[Bools, Ints]:
    """List all that a regular graph can have: who cooperates, and how many around each of them.

    The rows count through the player's strategy and then a digit for each neighbour, which is
    `degree` times its strategy plus the cooperators among its other neighbours.
    """
    own, *digits = np.indices((2, *[2 * degree] * degree), np.int8).reshape(degree + 1, -1)
    strategies, others = np.divmod(digits, degree)
    cooperates = np.column_stack([*strategies, own]).astype(np.bool_)
    return cooperates, np.column_stack([*(others + own), strategies.sum(axis=0)])


def obstacle(call: Call) -> str | None:
    """Say why a rule's chances do not follow from a neighbourhood; None if they do."""
    if attributes := [name for name in call.asked if name not in ("degree", *call.traits)]:
        return f"it reads the node attribute {attributes[0]}"
    return locality.obstacle(call) or locality.beyond_pair(call, call.traits)


def local_chances(experiment: Experiment, setting: Values = ()) -> Chances:
    """Return a function from (cooperates, payoff, K) to the chance of a switch.

    That has a row for each neighbourhood, and a column for each neighbour that may be drawn.
    """
    return chances_of(call_of(experiment), setting)


def variants_of(call: Call) -> list[list[Read]]:
    """List the traits that x and y hold in each variant, whose bit k answers question k."""
    questions = locality.traits_read(call) or ()
    return [
        [each for k, each in enumerate(questions) if variant >> k & 1]
        for variant in range(2 ** len(questions))
    ]


def chances_of(call: Call, setting: Values, held: Collection[Read] = ()) -> Chances:
    """Do as `local_chances`, where the player and the drawn neighbour have just the traits `held`.

    A rule that is not provably local raises `NotLocalError`.
    """
    if cause := obstacle(call):
        raise NotLocalError(cause)
    evaluate, is_checked = call.inside(_evaluate, NUMBERS=len(setting)), False
    columns = np.broadcast_arrays(*(value for _, value in setting))
    numbers = np.array(np.atleast_2d(np.transpose(columns)), float, order="C")

    def chances(
        cooperates: Bools, payoff: Floats, K: float, their_degree: int | None = None
    ) -> Floats:
        nonlocal is_checked
        rows, degree = len(cooperates), cooperates.shape[1] - 1
        whose = ["y"] * degree + ["x"]
        known = {name: [(name, who) in held for who in whose] for name in call.traits}
        degrees = [their_degree or degree] * degree + [degree]
        asked = [
            np.array(known[name]) if name in known else np.array(degrees, np.int64)
            for name in call.asked
        ]
        arrays = np.ascontiguousarray(cooperates, np.bool_), np.ascontiguousarray(payoff, float)
        result = np.empty((rows, degree))
        neighbours = np.arange(degree, dtype=np.uint32)
        try:
            evaluate(neighbours, *arrays, float(K), numbers, tuple(asked), result)
        except Exception as error:  # numba's errors have no common class
            raise failure(call.rule, error) from None
        if rows and not (is_checked and (call, degree, their_degree) in _checked):
            players = np.arange(degree)
            random = np.random.default_rng(zlib.crc32(arrays[1][-64:].tobytes() + repr(K).encode()))
            sample = random.integers((rows, degree), size=(agreement.sample_size(call), 2))
            cases = []
            for row, y in sample:
                further = (*numbers[min(row, len(numbers) - 1)].tolist(), *asked)
                seen = arrays[0][row], arrays[1][row]
                cases.append(Case(degree, y, players, *seen, K, further, result[row, y]))
            agreement.require(call, cases)
            is_checked = True
            _checked.add((call, degree, their_degree))
        return result

    chances(np.empty((0, 2), np.bool_), np.empty((0, 2)), 0.0)  # a failure to compile shows here
    return chances


def _evaluate(
    players: Indices,
    strategies: Bools,
    payoffs: Floats,
    K: float,
    numbers: Floats,
    arrays: Asked,
    chances: Floats,
) -> None:
    neighbours, cooperates, payoff = lent((players, strategies, payoffs))
    x, asked = uint32(len(neighbours)), lent(arrays)
    for row in range(len(chances)):
        further = to_fixed_tuple(numbers[min(row, len(numbers) - 1)], NUMBERS) + asked
        for y in neighbours:
            chances[row, y] = RULE(x, y, neighbours, cooperates[row], payoff[row], K, *further)
