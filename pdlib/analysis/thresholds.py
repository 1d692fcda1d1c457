"""Find where a strategy dies out, from how its density decays.

From a random start the density of a strategy levels off where it survives, falls exponentially
where it does not, and follows a power law t^-delta in between. So the threshold is the r at which
four times the time leaves 4^-delta of the density. A wrong delta would only slow the convergence.

The search runs at three scales, each with twice the side and four times the duration of the one
before, and each on a grid of r that the one before has narrowed. The estimate's last moves
measure what finite size and time still do to it, and are part of the error.
"""

from dataclasses import replace
from functools import partial
from itertools import chain, product
from typing import NamedTuple, Unpack

import numpy as np
import pandas as pd
from tqdm import tqdm

from pdlib.analysis.decay import FEWEST_STEPS, Decay
from pdlib.analysis.rare import by_spreading
from pdlib.analysis.search import BOUNDING, LARGE, MIDDLE, SMALL, Found, Range, search
from pdlib.calls.labels import experiment_labels, name_of
from pdlib.calls.reading import read_experiment
from pdlib.custom.numbering import use_of_numbers
from pdlib.model.experiment import Experiment
from pdlib.model.options import GameLike, Games, Model, RuleLike
from pdlib.model.points import Point, Setting, read_points
from pdlib.model.population import Population
from pdlib.model.rules import pairwise
from pdlib.networks.reading import is_built_in
from pdlib.runs.options import Running, SearchOptions
from pdlib.runs.runner import Runner, progress_bar
from pdlib.support import inputs
from pdlib.support.errors import InputError, InputWarning, warn
from pdlib.support.hints import Count, Flag, Names, Numbers
from pdlib.support.options import part, takes

_SIGN = {"C": 1, "D": -1}  # a search works in x = sign * r, so that a higher x always kills
Scales = dict[int, tuple[Experiment, int]]  # each with its replicas


class _Case(NamedTuple):
    """What one search is for."""

    setting: Setting
    K: float
    strategy: str

    def point(self, game: GameLike | None, r: float) -> Point:
        return read_points(self.K, r, game)[0]._replace(parameters=self.setting)


@takes(SearchOptions)
def threshold(
    rule: RuleLike,
    K: Numbers,
    strategy: Names = "C",
    *,
    steps: Count | None = None,
    replicas: Count = 4,
    points: Count = 32,
    r: Numbers = (-1, 1),
    resampled: Flag = False,
    follow: Count | None = None,
    **options: Unpack[SearchOptions],
) -> pd.DataFrame:
    """Find the r above which cooperators die out, or below which defectors do.

    The arguments that are not listed are those of `sweep`; `game` has to be a name or a function
    of r. If the players fall into several components, those with less than half the size of the
    largest are left out, with a warning.

    Parameters
    ----------
    strategy : "C", "D", or a list of both
        Whose extinction to find.
    L, steps, replicas : int
        The last and largest scale of the search. By default L is 400 and there are 16,384 steps,
        or twice that for the pairwise rule, which is slower to settle. Keep `steps` below L^2 / 2,
        or L^2 for the pairwise rule; beyond that the lattice's size decides. The smaller scales
        have four times the replicas.
    points : int
        Values of r in each grid. The lanes run 64 for the price of a few. On the general engine
        each costs a run, and 8 will do.
    r : pair of numbers
        The range to search.
    resampled : bool
        Add a column `resampled` with the bootstrap values of `r_c`, for fits across K.
    follow : int, optional
        Steps for which a lone defector is followed at low noise; by default steps L^2 / 32. More
        can turn bounds into an estimate, at a cost that grows in proportion.

    Returns
    -------
    pandas.DataFrame
        For each K, strategy and value of the `parameters`: `r_c`, its error `r_c_err`, the
        `statistical` part of that error, the `drift` since the scale before, and the `kind` of
        result. That is "estimate"; or "bounds" where these runs cannot resolve it, and it lies
        anywhere within `r_c` ± `r_c_err`; or "none", with NaN, where the range holds no threshold.
        The `method` is "decay" as a rule. At low noise on the square lattice, defectors are
        followed as in `spread`: then it is "spreading", and the error is half of a bracket; or
        "both", if that gave only one bound. The last columns say what ran, as in `sweep`,
        and `replicas` is that of the largest scale.
    """
    noises = inputs.numbers("K", K, least=0)
    strategies = inputs.strategies(strategy)
    replicas, points = inputs.count("replicas", replicas), inputs.count("points", points, 6, 1024)
    span = inputs.interval("r", r)
    model, game = part(Model, options), part(Games, options)["game"]
    if name_of(game) == "fixed" and not callable(game):
        raise InputError(
            "game must be a name or a function of r here, or there is no threshold to find"
        )
    if is_built_in(model["graph"]):
        inputs.number("initial (a share, since the search changes L)", model["initial"], 0, 1)
        model["L"] = 400 if model["L"] is None and model["N"] is None else model["L"]
    if steps is None:
        is_pairwise = rule is pairwise or str(rule).strip().lower() == "pairwise"
        steps = 32_768 if is_pairwise else 16_384
    steps = inputs.count("steps", steps, least=FEWEST_STEPS)
    largest = read_experiment(rule, relax=0, steps=steps, windows="doubling", **model)
    horizon = None if follow is None else inputs.count("follow", follow, most=10**9)
    keeps_resamples = inputs.flag("resampled", resampled)
    runner = Runner(**part(Running, options))
    grids = largest.varied(read_points(noises, np.full(points, span[0]), game))
    runner.require_memory(largest, grids, 4 * replicas)

    scales = {
        SMALL: (_shrunk(largest, 4), 4 * replicas),
        MIDDLE: (_shrunk(largest, 2), 4 * replicas),
        LARGE: (largest, replicas),
        BOUNDING: (_shrunk(largest, 2), replicas),
    }
    scales = _without_small_components(scales, largest.varied([Point(0, 0)]))
    cases = [_Case(*each) for each in product(largest.settings(), noises, strategies)]
    with progress_bar(f"{largest.rule.__name__}, thresholds", 1, runner.progress) as bar:
        found = _search_together(cases, span, points, scales, game, runner, bar)
        bar.update(1 - bar.n)
    for case in (case for case in found if case.strategy == "D"):
        point = partial(case.point, game)
        found[case] = by_spreading(found[case], largest, horizon, point, span, runner)

    labels = experiment_labels(largest, game)
    table = pd.DataFrame(
        {
            "rule": labels["rule"],
            "K": case.K,
            "strategy": case.strategy,
            "r_c": _SIGN[case.strategy] * found[case].x,
            "r_c_err": found[case].error,
            "kind": found[case].kind,
            "statistical": found[case].statistical,
            "drift": _SIGN[case.strategy] * found[case].drift,
            "method": found[case].method,
            "resampled": _SIGN[case.strategy] * found[case].resampled,
            **labels,
            **dict(case.setting),
            "replicas": replicas,
        }
        for case in cases
    )
    table.attrs["engines"] = runner.engines
    inputs.warn_of_empty_range(table[table.kind == "none"].to_dict("records"), span)
    return table if keeps_resamples else table.drop(columns="resampled")


def _without_small_components(scales: Scales, points: list[Point]) -> Scales:
    """A small component soon holds one strategy for good, so the density would never decay."""
    largest, replicas = scales[LARGE]
    graph, trimmed = largest.graph, replace(largest, trimmed=True)
    is_joined = not graph.labels and (graph.degree > 2 or graph.name == "scale-free")
    lost = [
        1 - Population(trimmed, point, replica).size / Population(largest, point, replica).size
        for point, replica in product(points, range(replicas))
        if not is_joined or largest.occupancy(point) < 1
    ]
    if not any(lost):
        return scales
    warn(
        "threshold leaves out the components of less than half the size of the largest, since "
        f"they freeze; they hold up to {100 * max(lost):.2g}% of the players",
        InputWarning,
    )
    return {scale: (_trimmed(each, points, n), n) for scale, (each, n) in scales.items()}


def _trimmed(experiment: Experiment, points: list[Point], replicas: int) -> Experiment:
    """Leave the small components out, but let no rule notice that the other players move up."""
    trimmed = replace(experiment, trimmed=True)
    if use_of_numbers(experiment):
        for point, replica in product(points, range(replicas)):
            players = Population(experiment, point, replica).occupied
            is_kept = Population(trimmed, point, replica).occupied[players]
            if not is_kept[: is_kept.sum()].all():
                return replace(trimmed, keeps_numbers=True)
    return trimmed


def _shrunk(experiment: Experiment, factor: int) -> Experiment:
    steps = max(experiment.steps // factor**2, FEWEST_STEPS)
    return replace(experiment, graph=experiment.graph.smaller(factor), steps=steps)


def _search_together(
    cases: list[_Case],
    span: Range,
    points: int,
    scales: Scales,
    game: GameLike | None,
    runner: Runner,
    bar: tqdm,
) -> dict[_Case, Found]:
    """Serve all the searches that wait at the earliest scale with one sweep, until none waits."""
    limits = {"C": span, "D": (-span[1], -span[0])}
    searches = {case: search(limits[case.strategy], points) for case in cases}
    waiting = {case: next(steps) for case, steps in searches.items()}
    costs = {
        scale: each.steps * each.graph.players * count for scale, (each, count) in scales.items()
    }
    found, unchecked = {}, set(cases)
    while waiting:
        earliest = min(scale for scale, _ in waiting.values())
        experiment, replicas = scales[earliest]
        asked = {
            case: [case.point(game, r) for r in _SIGN[case.strategy] * x]
            for case, (scale, x) in waiting.items()
            if scale == earliest
        }
        # A scale often needs another round, and every later scale needs one.
        now = costs[earliest] * len(asked)
        later = sum(costs[scale] for scale in (MIDDLE, LARGE) if scale > earliest) * len(waiting)
        advance = partial(_advance, bar, (1 - bar.n) * now / (1.3 * now + later))
        rows = runner.rows(experiment, list(chain(*asked.values())), replicas, advance)
        for case, grid in asked.items():
            winners = {"DC"[row.final > 0] for row in rows[grid[-1]] if row.absorbed_at is not None}
            if case in unchecked and winners <= {case.strategy}:
                _require_extinction(case.strategy, experiment, grid[-1], runner)
            unchecked.discard(case)
            decay = Decay.of(case.strategy, experiment, [rows[point] for point in grid])
            try:
                waiting[case] = searches[case].send(decay)
            except StopIteration as done:
                found[case] = done.value
                del waiting[case]
    return found


def _require_extinction(
    strategy: str, experiment: Experiment, point: Point, runner: Runner
) -> None:
    """Refuse a rule that brings the strategy back to a population that has lost it."""
    without = replace(experiment, initial=float(strategy == "D"), steps=1)
    if runner.rows(without, [point], 1, lambda _: None)[point][0].absorbed_at is None:
        raise InputError(
            f"under rule {experiment.rule.__name__} strategy {strategy} arises anew after it has "
            f"died out ({point}), so it has no threshold; use sweep to see its density"
        )


def _advance(bar: tqdm, share: float, done: float) -> None:
    bar.update(share * done)
