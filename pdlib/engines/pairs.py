"""Tabulate a rule whose chance of a switch follows from two cells: the player's and the model's.

The model is the drawn neighbour. A cell is twice the number of cooperating neighbours, plus the
strategy. Where degrees differ, the cells of each degree follow those of the degree below, so a
cell always fixes a payoff.

The proof shows that the rule reads no payoff, degree or trait but those of the two players. That
leaves the strategies of the other neighbours, and the model's place among them. All of these are
tried, and the rule qualifies only if it gives exactly the same chance for the same two cells.
"""

from collections.abc import Sequence
from functools import cache, lru_cache
from itertools import product
from typing import NamedTuple

import numpy as np

from pdlib.custom import locality
from pdlib.custom.arguments import call_of
from pdlib.custom.compiling import Call
from pdlib.custom.neighbourhoods import chances_of, variants_of
from pdlib.model.experiment import Experiment
from pdlib.model.games import earnings
from pdlib.model.graphs import Graph
from pdlib.model.points import Point
from pdlib.support.errors import InputError
from pdlib.support.hints import Bools, Floats, Ints

MOST_NEIGHBOURS = 8
BYTES_A_ROW = 6000  # for the 256 points that are cached, and for four engines as they start
NO_PROBABILITY = "the rule fails or gives no probability in some neighbourhoods"
IN_ORDER = "the rule's value depends on the order of the neighbours, if only by rounding"


class PairTable(NamedTuple):
    degrees: range
    chances: Floats  # by variant, the player's cell and the model's; 0 where the two cannot meet


def first_cell(degree: int, degrees: range) -> int:
    """Count the cells of the lower degrees. A degree k has 2 (k + 1) of them."""
    return degree * (degree + 1) - degrees.start * (degrees.start + 1)


def cell_count(degrees: range) -> int:
    return first_cell(degrees.stop, degrees)


def degrees_at(experiment: Experiment, point: Point) -> range:
    """Return the degrees that a player with neighbours can have; none if they are not known."""
    degrees = degrees_of(experiment.graph)
    if experiment.occupancy(point) < 1 and degrees:
        return range(1, degrees.stop)
    return degrees


@lru_cache(maxsize=2)
def degrees_of(graph: Graph) -> range:
    """Do the same for a graph without empty sites."""
    if graph.degree:
        return range(graph.degree, graph.degree + 1)
    if graph.is_random:
        return range(0)
    degrees = np.diff(graph.links()[0])
    return range(max(int(degrees.min()), 1), int(degrees.max()) + 1)


def unfit(graph: Graph) -> str | None:
    """Say why no rule can be tabulated on this graph; None if some can."""
    if not (degrees := degrees_of(graph)):
        if graph.labels and graph.is_random:
            return "a graph's function may draw players with any number of neighbours"
        return "the players differ in their number of neighbours, with no known limit"
    if degrees[-1] > MOST_NEIGHBOURS:
        return f"tables are for up to {MOST_NEIGHBOURS} neighbours, not {degrees[-1]}"
    return None


def obstacle(experiment: Experiment, points: Sequence[Point]) -> str | None:
    """Say why a rule that is known to be local has no table at some point; None if it has."""
    for point in points:
        if isinstance(found := _table_or_cause(experiment, point), str):
            return found
    return None


def table(experiment: Experiment, point: Point) -> PairTable:
    """Return the table at a point that has no `obstacle`."""
    found = _table_or_cause(experiment, point)
    assert isinstance(found, PairTable)
    return found


def _table_or_cause(experiment: Experiment, point: Point) -> PairTable | str:
    call = call_of(experiment)
    if cause := locality.beyond_pair(call, ("payoff", *call.asked)):
        return cause
    degrees = degrees_at(experiment, point)
    point = point._replace(parameters=experiment.values(point))
    return _table(call, degrees, experiment.normalise, point)


def seconds_to_fill(experiment: Experiment, point: Point) -> float:
    """Estimate what one point's table costs, without reading the rule."""
    degrees = degrees_at(experiment, point)
    calls = sum(2 * 2**degree * degree for degree in degrees) * sum(degrees)
    variants = 4 if experiment.traits else 1
    return variants * (30e-9 * calls + 50e-6 * len(degrees) ** 2)


def table_bytes(experiment: Experiment) -> int:
    """Estimate the memory of the tables, without reading the rule."""
    if unfit(experiment.graph):
        return 0
    degrees = degrees_of(experiment.graph)
    if experiment.diluted:
        degrees = range(1, degrees.stop)
    variants = 4 if experiment.traits else 1
    return BYTES_A_ROW * variants * cell_count(degrees) ** 2


def note(chances: Floats, places: Ints, found: Floats) -> bool:
    """Write what was `found` to its `places` in `chances`; false if a place got two values."""
    chances[places] = found
    return np.array_equal(chances[places], found)


@lru_cache(maxsize=256)
def _table(call: Call, degrees: range, normalise: bool, point: Point) -> PairTable | str:
    earned = np.concatenate([earnings(point.payoffs, degree, normalise) for degree in degrees])
    variants = variants_of(call)
    chances = np.zeros((len(variants), len(earned), len(earned)))
    try:
        for held, of_variant in zip(variants, chances, strict=True):
            chances_in = chances_of(call, point.parameters, held)
            # The highest degrees come first, since each table's first call is checked again.
            for degree, their_degree in product(reversed(degrees), repeat=2):
                cooperates, cells, places = _neighbourhoods(degree, their_degree, degrees)
                found = chances_in(cooperates, earned.take(cells), point.K, their_degree)
                if not (found.min() >= 0 and found.max() <= 1):
                    return NO_PROBABILITY
                if not note(of_variant.ravel(), places, found):
                    return IN_ORDER
    except InputError:  # the general engine reports that, if a run ever comes to it
        return NO_PROBABILITY
    return PairTable(degrees, chances)


@cache
def _neighbourhoods(degree: int, their_degree: int, degrees: range) -> tuple[Bools, Ints, Ints]:
    """List every pattern of strategies, with every count of cooperators beyond the model.

    Return who cooperates, their cells, and for each model the pair's place in a flat table. All
    neighbours in a row have the same count, so that each of them can serve as the model.
    """
    beyond, *strategies = np.indices((their_degree, *[2] * (degree + 1))).reshape(degree + 2, -1)
    *theirs, own = strategies
    own_cell = first_cell(degree, degrees) + 2 * sum(theirs) + own
    their_cells = first_cell(their_degree, degrees) + 2 * (beyond + own) + np.array(theirs)
    places = own_cell * cell_count(degrees) + their_cells
    cooperates = np.column_stack(strategies).astype(np.bool_)
    return cooperates, np.column_stack([*their_cells, own_cell]), np.ascontiguousarray(places.T)
