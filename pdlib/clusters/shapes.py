"""Do for every small cluster what the paper's Fig. 5 does for two: find where it is frozen."""

from collections.abc import Mapping
from itertools import product

import pandas as pd

from pdlib.calls.reading import for_equal_players, read_experiment
from pdlib.clusters.keeping import Range, keeping
from pdlib.clusters.patterns import Pattern, Site, around, drawing, where_all_keep
from pdlib.model.options import RuleLike
from pdlib.model.rules import NAMED_RULES, RULES
from pdlib.support import inputs
from pdlib.support.hints import Count

LARGEST = 12


def _images(pattern: Pattern) -> list[list[Site]]:
    """Return a shape's eight rotations and reflections, each moved to the corner, in order."""
    images: list[list[Site]] = []
    sites = list(pattern)
    for _ in range(4):
        sites = [(column, -row) for row, column in sites]
        top, left = map(min, zip(*sites, strict=True))
        sites = [(row - top, column - left) for row, column in sites]
        images += sorted(sites), sorted([(column, row) for row, column in sites])
    return sorted(images)


def canonical(pattern: Pattern) -> Pattern:
    """Pick the same one of a shape's eight rotations and reflections, whichever is given."""
    return frozenset(_images(pattern)[0])


@for_equal_players
def polyominoes(
    largest: Count = 10,
    rule: RuleLike | None = None,
    *,
    parameters: Mapping[str, float] | None = None,
) -> pd.DataFrame:
    """List all connected clusters of up to `largest` (at most 12) cooperators, up to symmetry.

    `rule` is any local rule; by default both of the paper's are listed. There is a row for each
    cluster and rule, with its `size`, its `pattern`, the ends `low` and `high` of its
    `frozen_range`, and whether that range holds any r (`frozen`). If a rule tells directions apart,
    a cluster gets a further row for each orientation with another range.
    """
    listed = RULES if rule is None else [rule]
    experiments = [read_experiment(each, parameters=parameters) for each in listed]
    rules = {experiment.rule.__name__: keeping(experiment) for experiment in experiments}
    is_symmetric = all(experiment.rule_id in NAMED_RULES for experiment in experiments)
    shapes, rows = {frozenset({(0, 0)})}, []
    for size in range(1, inputs.count("largest", largest, 1, LARGEST) + 1):
        if size > 1:
            grown = {shape | {z} for shape in shapes for x in shape for z in around(x)}
            shapes = {canonical(shape) for shape in grown if len(shape) == size}
        for shape, (name, keeps) in product(sorted(shapes, key=sorted), rules.items()):
            found: dict[Range, Pattern] = {}
            images = [shape] if is_symmetric else map(frozenset, _images(shape))
            for image in images:
                found.setdefault(where_all_keep(image, keeps), image)
            rows += [(size, drawing(found[ends]), name, *ends, not ends.is_empty) for ends in found]
    return pd.DataFrame(rows, columns=["size", "pattern", "rule", "low", "high", "frozen"])
