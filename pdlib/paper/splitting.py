"""The r below which defectors die out as K goes to 0, in exact fractions.

A switch against a payoff difference c then takes a time of about exp(c / K), and one with it is
free. A lone defector wanders for free. Defectors last if its cheapest way to become two groups
that are out of each other's reach costs less than its death.
"""

import heapq
import math
from collections.abc import Iterator
from fractions import Fraction
from itertools import count
from typing import NamedTuple

from pdlib.clusters.keeping import comparison
from pdlib.clusters.patterns import Pattern, drawing, stars
from pdlib.clusters.shapes import canonical
from pdlib.model.rules import RULES
from pdlib.support.errors import InputWarning, warn

LONE = frozenset({(0, 0)})
REACH = 3  # defectors that are further apart have no part in each other's comparisons
LARGEST = 7  # defectors at a time, on the way


class Way(NamedTuple):
    """A series of switches. Near the r for which it was found, it costs ``fixed + slope * r``."""

    fixed: Fraction | float  # NaN if the way is not known
    slope: int
    shapes: tuple[str, ...]

    def __str__(self) -> str:
        if math.isnan(self.fixed):
            return "not known"
        return f"{self.fixed} {'+' if self.slope > 0 else '−'} {abs(self.slope)}r"


def cheapest_ways(rule: str, r: Fraction | float) -> tuple[Way, Way]:
    """Return a lone defector's way to die, and by Dijkstra's search its cheapest way to split."""
    order, seen, start = count(), set(), Way(Fraction(0), 0, ())
    dying = next(way for shape, way in _switches(LONE, start, rule, r) if not shape)
    heap = [(start.fixed, 1, next(order), LONE, start)]
    while True:
        *_, shape, way = heapq.heappop(heap)
        if not _is_one_group(shape):
            return dying, way
        if (shape := canonical(shape)) not in seen:
            seen.add(shape)
            for new, further in _switches(shape, way, rule, r):
                if 0 < len(new) <= LARGEST:
                    cost = further.fixed + further.slope * r
                    heapq.heappush(heap, (cost, len(new), next(order), new, further))


def _switches(
    shape: Pattern, way: Way, rule: str, r: Fraction | float
) -> Iterator[tuple[Pattern, Way]]:
    shapes = *way.shapes, drawing(shape).replace("C", "D")
    for x, star in sorted(stars(shape, in_defectors=False).items()):
        if not (payoffs := comparison(rule, star)):
            continue
        of_C, of_D = payoffs
        sign = 1 if x in shape else -1
        is_free = sign * (of_D + 4 * r - of_C) <= 0
        fixed, slope = (0, 0) if is_free else (sign * (of_D - of_C), 4 * sign)
        yield shape ^ {x}, Way(way.fixed + fixed, way.slope + slope, shapes)


def limit_without_noise(rule: str) -> tuple[Way, Way, Fraction | float]:
    """Return the two ways at the r where they cost the same, and that r; NaN for other rules."""
    if rule not in RULES:
        warn("the limit without noise is known only for the paper's two rules", InputWarning)
        unknown = Way(math.nan, 0, ())
        return unknown, unknown, math.nan
    r: Fraction | float = Fraction(-1, 16)
    while True:  # Newton's method, on costs that are piecewise linear
        dying, splitting = cheapest_ways(rule, r)
        balance = (splitting.fixed - dying.fixed) / (dying.slope - splitting.slope)
        if balance == r:
            return dying, splitting, r
        r = balance


def _is_one_group(shape: Pattern) -> bool:
    group = [min(shape)]
    for row, column in group:
        near = [z for z in shape if abs(z[0] - row) + abs(z[1] - column) <= REACH]
        group += [z for z in near if z not in group]
    return len(group) == len(shape)
