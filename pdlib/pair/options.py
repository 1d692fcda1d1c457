"""The arguments that the approximations share."""

from typing import Annotated

from pdlib.model.options import GameOptions, Games, Parameters
from pdlib.support.hints import Count, Flag, Numbers
from pdlib.support.options import Option


class ThresholdOptions(Games, Parameters, total=False):
    closure: Annotated[
        str,
        Option(
            "printed",
            "The approximation: averaged follows pairs of neighbours, and square 2 x 2 blocks. "
            "Only the paper's local rule has printed; for every other the default is averaged.",
        ),
    ]
    k: Annotated[
        Count,
        Option(
            4,
            "Neighbours of each player: 2 to 6, or to 8 for a rule that reads only the payoffs of "
            "x and y, and 4 for squares. The paper's rules take up to 200, or 16 for the local "
            "rule's averaged closure.",
            None,
        ),
    ]
    start: Annotated[
        Numbers,
        Option("random", "(p_C, q_C|C) at time 0: random is (0.5, 0.5), clustered (0.3, 0.8)."),
    ]
    normalise: Annotated[Flag, Option(False, "Divide each payoff by k.")]


class ApproximationOptions(ThresholdOptions, GameOptions, total=False):
    pass
