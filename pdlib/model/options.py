"""The model's arguments. One that is added here reaches every function and command."""

from collections.abc import Callable, Hashable, Iterable, Mapping
from typing import Annotated, Protocol, TypeAlias, TypedDict

from numpy.typing import ArrayLike

from pdlib.support.hints import Count, FilePath, Flag, Number, Numbers
from pdlib.support.options import Option


class NetworkxGraph(Protocol):
    def is_directed(self) -> bool: ...


class SparseMatrix(Protocol):
    def tocoo(self) -> object: ...


RuleLike: TypeAlias = str | Callable[..., float]
GraphLike: TypeAlias = FilePath | NetworkxGraph | SparseMatrix | ArrayLike | Callable[[int], object]
Columns: TypeAlias = str | Iterable[str | int]  # "A,B", or two names or numbers
StateLike: TypeAlias = ArrayLike | Mapping[int, int] | Mapping[str, int] | Mapping[Hashable, int]
PayoffsLike: TypeAlias = Iterable[Number] | Iterable[Iterable[Number]]  # or labelled R, S, T, P
GameLike: TypeAlias = PayoffsLike | Callable[[float], PayoffsLike]
PointsLike: TypeAlias = Iterable[Iterable[Number]]  # pairs, or a table with labelled columns


class Parameters(TypedDict, total=False):
    parameters: Annotated[
        Mapping[str, Numbers] | None,
        Option(None, "Values to sweep for your rule's further arguments, by name.", None),
    ]


class Model(Parameters, total=False):
    L: Annotated[
        Count | None,
        Option(None, "Side of a built-in graph: 100 by default, and 400 for a threshold."),
    ]
    N: Annotated[
        Count | None, Option(None, "Players of a built-in graph that is no lattice, in place of L.")
    ]
    graph: Annotated[
        GraphLike,
        Option(
            "square",
            "The lattice square, kagome, honeycomb, triangular or moore; small-world:SHARE, "
            "scale-free, erdos-renyi:DEGREE, random-regular:DEGREE, ring:DEGREE or complete; or "
            "your own network, its file, or a function (FILE.py:NAME) that draws one from a seed.",
        ),
    ]
    columns: Annotated[
        Columns | None,
        Option(None, "The two columns that hold the ends of a link, by name or counted from 0."),
    ]
    traits: Annotated[
        Mapping[str, Numbers] | None,
        Option(
            None,
            "For each trait that your rule asks for, the shares of players with it; or "
            '"uniform", which gives each player a number from 0 to 1.',
            None,
        ),
    ]
    occupancy: Annotated[
        Numbers | None,
        Option(None, "Shares of the sites that hold a player; by default all do.", "append"),
    ]
    normalise: Annotated[Flag, Option(False, "Divide each payoff by the player's degree.")]
    synchronous: Annotated[Flag, Option(False, "All players decide on one state, then all switch.")]
    initial: Annotated[
        Number | StateLike,
        Option(0.5, "The probability of starting as a cooperator; in Python also a whole state."),
    ]
    seed: Annotated[Count, Option(0, "Replica n of a seed is the same run in every call.")]


class Duration(TypedDict, total=False):
    relax: Annotated[Count, Option(10_000, "The Monte Carlo steps to discard.")]
    steps: Annotated[Count, Option(10_000, "The Monte Carlo steps to average over.")]


class Games(TypedDict, total=False):
    game: Annotated[
        GameLike | None,
        Option(
            None,
            "Another game than the paper's: weak, snowdrift or stag-hunt; the payoffs "
            "[R, S, T, P] in place of r; or in Python a function from r to them.",
        ),
    ]


class GameOptions(Games, total=False):
    T: Annotated[Numbers | None, Option(None, "Temptations, with R = 1 and P = 0.", "append")]
    S: Annotated[
        Numbers | None,
        Option(None, "Sucker's payoffs. Every T meets every S, in place of r.", "append"),
    ]


class ExperimentOptions(Model, Duration, total=False):
    pass
