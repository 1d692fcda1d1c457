"""One record for each kind of engine, and the choice among them. No choice changes a number."""

import math
from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import ClassVar, NamedTuple, Protocol

import numpy as np

from pdlib.engines import neighbourhoods, pairs
from pdlib.engines.cells import Layout
from pdlib.engines.general import GeneralEngine
from pdlib.engines.graph_lanes import GraphLanes
from pdlib.engines.lanes import LaneEngine
from pdlib.engines.lookup import NO_TRAITS, Traits
from pdlib.engines.pair_lanes import PairLanes
from pdlib.engines.single import SingleEngine
from pdlib.engines.tabulated import TableEngine
from pdlib.engines.vectors import LANES
from pdlib.model.experiment import Experiment
from pdlib.model.graphs import Links
from pdlib.model.points import Point
from pdlib.model.population import Population
from pdlib.model.rules import NAMED_RULES, RULES
from pdlib.support.hints import Bools, Ints

Points = Sequence[Point]
States = Iterator[Bools]


class Engine(Protocol):
    def advance(self, key: np.uint64, first: int, updates: int, tally: Ints) -> None:
        """Do `updates` steps for each row t of `tally`, from step `first` of the stream on.

        Add to ``tally[t, :, lane]`` the cooperators gained, and the number of switches.
        """

    def is_stuck(self, lane: int = 0) -> bool:
        """Say whether a lane that holds one strategy only will stay that way."""

    def state(self, lane: int) -> Bools:
        """Return a copy of one lane's strategies."""


@dataclass
class Replica:
    """What the engines of one batch share."""

    experiment: Experiment
    number: int

    def population(self, point: Point) -> Population:
        return Population(self.experiment, point, self.number)

    @cached_property
    def links(self) -> Links:
        """The links of all sites, whether or not they hold a player."""
        return self.experiment.graph.links(self.experiment.seed, self.number)

    @cached_property
    def layout(self) -> Layout:
        graph = self.experiment.graph
        if graph.L and not _needs_links(self.experiment):
            return Layout.square(graph.L)
        _, neighbours = self.links
        return Layout(0, neighbours.reshape(graph.players, -1), self.experiment.synchronous)

    def traits(self, points: Points) -> Traits:
        """Answer a tabulated rule's questions about traits, in a lane for each point."""
        if not (reads := neighbourhoods.reads(self.experiment)):
            return NO_TRAITS
        bits = np.zeros((len(reads), self.experiment.graph.players), np.uint64)
        for row, (name, _) in zip(bits, reads, strict=True):
            shares = [dict(point.parameters)[name] for point in points]
            for share in set(shares):  # lanes with the same share have the same players
                lanes = sum(1 << lane for lane, each in enumerate(shares) if each == share)
                population = self.population(points[shares.index(share)])
                row |= population.by_site(name).astype(np.uint64) * np.uint64(lanes)
        is_about_y = np.array([who == "y" for _, who in reads])
        return Traits(bits, is_about_y)


class Kind:
    """What an engine can run, what that costs, and how it starts. Times are rough."""

    name: str
    purpose: str
    width = LANES  # points at once
    set_up = 0.0  # seconds to prepare for a rule
    per_player: int  # bytes

    def takes(self, experiment: Experiment, points: Points) -> bool:
        """Say whether it may run these points, as far as is known without compiling."""
        return not experiment.spreading

    def obstacle(self, experiment: Experiment, points: Points) -> str | None:
        """Say why it cannot run them after all. That may compile the rule."""
        return None

    def filling(self, experiment: Experiment, points: Points) -> float:
        """Estimate the seconds that these points add to `set_up`."""
        return 0.0

    def nanoseconds(self, experiment: Experiment, points: int) -> float:
        """Estimate the time of one elementary step, at degree four."""
        return 25 if experiment.rule_id == "pairwise" else 50

    def seconds(self, experiment: Experiment, points: int, steps_done: int = 0) -> float:
        """Estimate the time that is left for so many points, apart from setting up."""
        graph, steps = experiment.graph, experiment.relax + experiment.steps - steps_done
        updates = steps * max(graph.players, graph.link_ends / 4) * math.ceil(points / self.width)
        return 1e-9 * self.nanoseconds(experiment, points) * updates

    def memory(self, experiment: Experiment, points: int) -> int:
        """Estimate the peak bytes, with the temporary arrays of setting up."""
        return _bytes(experiment, self.per_player)

    def start(self, replica: Replica, points: Points, states: States) -> Engine:
        raise NotImplementedError


class _Lanes(Kind):
    name, purpose = "lanes", "the paper's rule and game, on a graph of degree four"

    def takes(self, experiment: Experiment, points: Points) -> bool:
        return not experiment.spreading and has_tables(experiment, points)

    def nanoseconds(self, experiment: Experiment, points: int) -> float:
        return 15 if points > 1 else 10

    def memory(self, experiment: Experiment, points: int) -> int:
        per_player = 88 if experiment.synchronous else 44 if points > 1 else 8
        return _bytes(experiment, per_player, _needs_links(experiment) or experiment.snapshots > 0)

    def start(self, replica: Replica, points: Points, states: States) -> Engine:
        rule, pairs = replica.experiment.rule_id, [(point.K, point.r or 0.0) for point in points]
        if len(points) == 1 and not replica.experiment.synchronous:
            return SingleEngine(rule, *pairs[0], next(states), replica.layout)
        return LaneEngine(rule, pairs, replica.layout, states)


class _GraphLanes(Kind):
    name, purpose = "graph lanes", "a built-in rule, in any game and on any graph"
    nanoseconds_of: ClassVar = {"pairwise": 40, "local": 70, "best": 125}

    def takes(self, experiment: Experiment, points: Points) -> bool:
        return not experiment.spreading and experiment.rule_id in self.nanoseconds_of

    def nanoseconds(self, experiment: Experiment, points: int) -> float:
        return self.nanoseconds_of[experiment.rule_id]

    def memory(self, experiment: Experiment, points: int) -> int:
        # One hub widens everyone's counts. For a drawn network, the links' budget covers that.
        links = experiment.graph.given
        hub = int(np.diff(links[0]).max()) if links else 0
        return _bytes(experiment, 190 + LANES * np.min_scalar_type(-1 - hub).itemsize)

    def start(self, replica: Replica, points: Points, states: States) -> Engine:
        model, numbers = replica.experiment, [(point.K, *point.payoffs) for point in points]
        options = model.normalise, model.synchronous
        links = replica.population(points[0]).links
        return GraphLanes(model.rule_id, numbers, links, states, *options)


class _Tables(Kind):
    """Tables of pairs where two cells are enough, and else of whole neighbourhoods."""

    name, purpose, set_up = "tables", "the rule is proven to read its neighbourhood alone", 0.6
    degrees = range(2, neighbourhoods.MOST_NEIGHBOURS + 1)  # for whole neighbourhoods

    def takes(self, experiment: Experiment, points: Points) -> bool:
        if experiment.rule_id in NAMED_RULES and _degree(experiment, points) not in self.degrees:
            return False  # the graph lanes need no proof and no table
        return not experiment.spreading

    def obstacle(self, experiment: Experiment, points: Points) -> str | None:
        if cause := pairs.unfit(experiment.graph):
            return cause
        if cause := neighbourhoods.obstacle(experiment):
            return f"the rule cannot be tabulated, as {cause}"
        if not (cause := pairs.obstacle(experiment, points)):
            return None
        if _degree(experiment, points) not in self.degrees:
            return f"on this graph a table has room for two players only, but {cause}"
        if not all(neighbourhoods.table(experiment, point) for point in points):
            return pairs.NO_PROBABILITY
        return None

    def filling(self, experiment: Experiment, points: Points) -> float:
        if pairs.unfit(experiment.graph) or _degree(experiment, points) in self.degrees:
            return 0.0  # `set_up` covers these
        return sum(pairs.seconds_to_fill(experiment, point) for point in points)

    def nanoseconds(self, experiment: Experiment, points: int) -> float:
        if experiment.rule_id in NAMED_RULES:
            return 75
        # A rule of two cells is so cheap on the general engine that two points gain nothing.
        is_narrow = experiment.graph.degree in self.degrees and not experiment.diluted
        return 75 if is_narrow else 140

    def memory(self, experiment: Experiment, points: int) -> int:
        per_player = 152 if experiment.synchronous else 88
        per_player += 16 if experiment.traits else 0
        if experiment.graph.degree in self.degrees:
            tables = 400_000_000 if experiment.traits else 200_000_000
        else:
            tables = pairs.table_bytes(experiment)
        return _bytes(experiment, per_player) + tables

    def start(self, replica: Replica, points: Points, states: States) -> Engine:
        experiment, traits = replica.experiment, replica.traits(points)
        if pairs.obstacle(experiment, points):
            found = (neighbourhoods.table(experiment, point) for point in points)
            whole = [table for table in found if table]
            tables = [table.by_pair for table in whole if table.by_pair]
            if len(tables) < len(points):
                sites = experiment.graph.players
                rows = replica.links[1].reshape(sites, -1) if len(traits.bits) else None
                return TableEngine(whole, replica.layout, states, traits, rows)
        else:
            tables = [pairs.table(experiment, point) for point in points]
        links = replica.population(points[0]).links
        return PairLanes(tables, links, states, traits, experiment.synchronous)


class _General(Kind):
    name, purpose, width, set_up = "general", "too few points or steps to gain from lanes", 1, 0.5
    per_player = 40

    def start(self, replica: Replica, points: Points, states: States) -> Engine:
        return GeneralEngine(replica.experiment, points[0], replica.number, next(states))


class _Spreading(Kind):
    """Trials are another kind of experiment, which `spreading.follow` runs from start to end."""

    name, purpose, width = "spreading", "a rare strategy is followed", 1

    def takes(self, experiment: Experiment, points: Points) -> bool:
        return experiment.spreading is not None

    def memory(self, experiment: Experiment, points: int) -> int:
        return _bytes(experiment, 8, has_links=False)


KINDS = {kind.name: kind() for kind in (_Lanes, _GraphLanes, _Tables, _General, _Spreading)}


def has_tables(experiment: Experiment, points: Points) -> bool:
    """Say whether this is the paper's own model, whose scores are whole numbers."""
    return (
        experiment.rule_id in RULES
        and _degree(experiment, points) == 4
        and not experiment.normalise
        and not any(point.game for point in points)
    )


def _degree(experiment: Experiment, points: Points) -> int:
    """Return the number of neighbours that every player has, or 0 if they differ."""
    is_full = all(experiment.occupancy(point) == 1 for point in points)
    return experiment.graph.degree if is_full and not experiment.trimmed else 0


def sharing(experiment: Experiment, points: Points) -> list[list[int]]:
    """Group the indices of the points that have the same sites empty, and so can share lanes."""
    groups = defaultdict(list)
    for index, point in enumerate(points):
        groups[experiment.occupancy(point)].append(index)
    return list(groups.values())


def _needs_links(experiment: Experiment) -> bool:
    return experiment.synchronous or experiment.graph.name != "square"


def _bytes(experiment: Experiment, per_player: int, has_links: bool = True) -> int:
    graph = experiment.graph
    per_link_end = 200 if graph.is_random else 40  # networkx needs the most, while it draws
    return graph.players * per_player + has_links * graph.link_ends * per_link_end


class Choice(NamedTuple):
    engine: str
    reason: str


def candidates(experiment: Experiment, points: Points) -> list[Kind]:
    """List the kinds that may run these points, the quickest first. That compiles nothing."""
    counts = [len(group) for group in sharing(experiment, points)]

    def seconds(kind: Kind) -> float:
        running = sum(kind.seconds(experiment, count) for count in counts)
        return kind.set_up + kind.filling(experiment, points) + running

    return sorted((kind for kind in KINDS.values() if kind.takes(experiment, points)), key=seconds)


def able(experiment: Experiment, points: Points) -> Iterator[Kind]:
    """Yield every kind that can run these points, the quickest first."""
    kinds = candidates(experiment, points)
    return (kind for kind in kinds if not kind.obstacle(experiment, points))


def choose(experiment: Experiment, points: Points) -> Choice:
    """Name the quickest kind that can run these points, and say why it was chosen."""
    cause = None
    for kind in candidates(experiment, points):
        if not (obstacle := kind.obstacle(experiment, points)):
            break
        cause = obstacle
    return Choice(kind.name, cause if cause and kind.width == 1 else kind.purpose)
