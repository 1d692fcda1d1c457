"""All that decides a run: an `Experiment`, a point and a replica's number."""

import hashlib
import inspect
from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, field
from itertools import product
from typing import Literal, NamedTuple

import cloudpickle
import numpy as np

from pdlib.model.graphs import Graph
from pdlib.model.points import Point, Setting, require_few
from pdlib.model.rules import Rule
from pdlib.model.stream import random_state, stream_key
from pdlib.support.errors import InputError
from pdlib.support.hints import Bools

MODEL_VERSION = 1  # raise it with any change to the rules, the stream or a built-in graph
WINDOWS = 8
LARGEST_SEED = 2**64
OF_GAME = ("R", "S", "T", "P", "r")  # what a rule may ask to see of the game

Description = dict[str, str | float | None]
Windows = Literal["even", "doubling"]


class Spreading(NamedTuple):
    """Trials from a small seed. They use the random numbers in their own way, so have own keys."""

    strategy: str
    pattern: str
    trials: int
    largest: int

    @classmethod
    def from_text(cls, text: str) -> "Spreading":
        strategy, pattern, trials, largest = text.split()
        return cls(strategy, pattern, int(trials), int(largest))


@dataclass(frozen=True, eq=False)
class Experiment:
    """What all the runs of a sweep share."""

    rule: Rule
    rule_id: str
    graph: Graph
    normalise: bool
    initial: float | Bools
    relax: int
    steps: int
    seed: int
    snapshots: int = 0
    windows: Windows = "even"
    model: int = MODEL_VERSION
    released_rule_id: str | None = None  # runs stored under this identity count too
    synchronous: bool = False
    spreading: Spreading | None = None
    parameters: Mapping[str, list[float]] = field(default_factory=dict)  # axes beside K and r
    attributes: str | None = None  # a digest of the node attributes that the rule asks for
    traits: tuple[str, ...] = ()  # each has its share among the `parameters`, or is `uniform`
    diluted: bool = False  # whether the one called occupancy is the share of sites with a player
    numbers: tuple[str, ...] = ()  # the rule's further arguments that get a number of the point
    trimmed: bool = False  # whether small components count as empty sites
    keeps_numbers: bool = False  # whether their players still take up a place in the rule's arrays
    uniform: tuple[str, ...] = ()  # those of the `traits` that are a number from 0 to 1

    def __reduce__(self) -> tuple[object, ...]:
        """Pickle a user's rule by value: it is a copy, which no module holds."""
        return _unpickled, (cloudpickle.dumps(vars(self)),)

    @property
    def asked(self) -> tuple[str, ...]:
        """The names of the arrays by player that the rule asks for."""
        return tuple(dict.fromkeys([*asked_for(self.rule, self.numbers), *self.traits]))

    def values(self, point: Point) -> Setting:
        """Return the rule's `numbers` at a point."""
        if point.r is None and "r" in self.numbers:
            raise InputError(
                f"rule {self.rule.__name__} asks for r, but a game that is given by its payoffs "
                "has none; let the rule ask for R, S, T or P"
            )
        known = dict(zip(OF_GAME, (*point.payoffs, point.r or 0), strict=True))
        known |= dict(point.parameters)
        return tuple((name, float(known[name])) for name in self.numbers)

    def occupancy(self, point: Point) -> float:
        return dict(point.parameters)["occupancy"] if self.diluted else 1.0

    def settings(self) -> list[Setting]:
        """Return each combination of values of the `parameters`."""
        combinations = product(*self.parameters.values())
        return [tuple(zip(self.parameters, each, strict=True)) for each in combinations]

    def varied(self, points: Sequence[Point]) -> list[Point]:
        """Return each of the `points` at each of the `settings`."""
        require_few("the game, K and parameters", points, *self.parameters.values())
        return [point._replace(parameters=each) for each in self.settings() for point in points]

    def window_edges(self) -> list[int]:
        """Return the times that bound the windows over which cooperators are summed."""
        if self.windows == "doubling":
            return sorted({self.relax + (self.steps >> n) for n in range(WINDOWS + 1)})
        return sorted({self.relax + self.steps * n // WINDOWS for n in range(WINDOWS + 1)})

    def snapshot_times(self) -> list[int]:
        """Return evenly spaced times, the last of them the end of the run."""
        return [self.relax + self.steps * (n + 1) // self.snapshots for n in range(self.snapshots)]

    def spreading_times(self) -> list[int]:
        """Return the end of the run, and each half of it down to one step, in rising order."""
        return [self.steps >> n for n in reversed(range(self.steps.bit_length()))]

    def initial_state(self, replica: int) -> Bools:
        if isinstance(self.initial, np.ndarray):
            return self.initial
        return random_state(stream_key(self.seed, replica), self.graph.players, self.initial)

    def describe(self) -> Description:
        """Return the experiment as plain data: its key in the store."""
        initial = (
            "given:" + hashlib.sha256(np.packbits(self.initial).data).hexdigest()
            if isinstance(self.initial, np.ndarray)
            else self.initial
        )
        plain = ("model", "normalise", "relax", "steps", "seed", "snapshots", "windows")
        described: Description = {"rule": self.rule_id, "graph": self.graph.name, "L": self.graph.L}
        optional: Description = {  # left out unless they apply, so that older keys stay the same
            "N": self.graph.N,
            "synchronous": self.synchronous,
            "spreading": " ".join(map(str, self.spreading or ())),
            "attributes": self.attributes,
            "traits": " ".join(self.traits),
            "diluted": self.diluted,
            "trimmed": self.trimmed,
            "keeps_numbers": self.keeps_numbers,
            "uniform": " ".join(self.uniform),
        }
        described |= {name: value for name, value in optional.items() if value}
        return described | {"initial": initial} | {name: getattr(self, name) for name in plain}

    def keys(self) -> list[Description]:
        """Return the key of these runs, after that of the `released_rule_id`."""
        identities = dict.fromkeys([self.released_rule_id or self.rule_id, self.rule_id])
        return [self.describe() | {"rule": identity} for identity in identities]


def _unpickled(fields: bytes) -> Experiment:
    return Experiment(**cloudpickle.loads(fields))


def further(rule: Rule) -> dict[str, bool]:
    """Return the arguments beyond the usual six, and for each whether it has a value already."""
    arguments = inspect.signature(rule, follow_wrapped=False)
    usual = arguments.bind_partial(*range(6)).arguments
    return {
        name: each.default is not each.empty
        for name, each in arguments.parameters.items()
        if name not in usual and each.kind in (each.POSITIONAL_OR_KEYWORD, each.KEYWORD_ONLY)
    }


def asked_for(rule: Rule, parameters: Collection[str]) -> list[str]:
    """Return the further arguments that neither a default nor one of the `parameters` fills."""
    return [name for name, is_set in further(rule).items() if not is_set and name not in parameters]
