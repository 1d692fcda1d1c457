"""What is proven of a rule: that it is local, and whose payoffs and traits it reads."""

from collections.abc import Collection
from functools import cache

from pdlib.custom.compiling import Call, compiled
from pdlib.custom.copying import python
from pdlib.custom.proof import (
    BY_PLAYER,
    PLAIN,
    PLAYERS,
    Kind,
    NotLocalError,
    OfPair,
    Operations,
    Proof,
    Read,
    X,
    Y,
    settled,
)
from pdlib.model import rules
from pdlib.support.errors import InputWarning, warn

NOT_LOCAL = "it is not provably local: "
USUAL = X, Y, PLAYERS, BY_PLAYER, BY_PLAYER, PLAIN  # the first six arguments


@cache
def obstacle(call: Call, lenient: Operations = frozenset()) -> str | None:
    """Say why the rule is not provably local; None if it is.

    The operations in `lenient` pass too, as if they gave plain values. An operand there is a kind,
    or the type of a constant. With ``(range, EVERYONE)``, a rule may also loop over all players.
    """
    function = python(compiled(call))
    try:
        result = settled(Proof(lenient).result(function, _arguments(call), {}))
    except NotLocalError as error:
        return f"{NOT_LOCAL}{error}"
    except Exception as error:  # the rule does not compile, or numba's front end has changed
        _warn_if_no_rule_can_be_read()
        return f"its code could not be read ({type(error).__name__})"
    return None if result == PLAIN else f"{NOT_LOCAL}it returns {result}"


def beyond_pair(call: Call, arrays: tuple[str, ...]) -> str | None:
    """Say where a local rule may read one of these arrays at a player other than x and y."""
    found = _reads(call, arrays)
    return found if isinstance(found, str) else None


def traits_read(call: Call) -> tuple[Read, ...] | None:
    """List what a local rule reads of its traits; None if that may be more than x's and y's."""
    found = _reads(call, call.traits)
    return None if isinstance(found, str) else found


@cache
def _reads(call: Call, arrays: tuple[str, ...]) -> tuple[Read, ...] | str:
    """List what a local rule reads of these arrays at x and y, or say where it may read more."""
    if not arrays:
        return ()
    proof = Proof()
    try:
        proof.result(python(compiled(call)), _arguments(call, arrays), {})
    except NotLocalError as error:
        return str(error)
    return tuple(sorted(proof.reads))


def _arguments(call: Call, of_pair: Collection[str] = ()) -> list[Kind]:
    """Give each argument its kind. The arrays `of_pair` may be looked up at x and y alone."""
    payoff, *asked = (
        OfPair(name) if name in of_pair else BY_PLAYER for name in ("payoff", *call.asked)
    )
    parameters = [PLAIN] * len(call.parameters)
    return [X, Y, PLAYERS, BY_PLAYER, payoff, PLAIN, *parameters, *asked]


def _warn_if_no_rule_can_be_read() -> None:
    try:
        Proof().result(rules.local, USUAL, {})
    except Exception as error:
        message = (
            f"with this numba, pdlib cannot prove a rule local ({type(error).__name__}: {error}). "
            "Your rules give the same results, but more slowly; upgrade pdlib or downgrade numba"
        )
        warn(message, InputWarning)
