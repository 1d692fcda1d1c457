"""Stationary densities, with error bars, over a grid of (K, r)."""

from collections.abc import Iterator
from itertools import islice
from typing import Unpack

import numpy as np
import pandas as pd

from pdlib.calls.labels import Record, experiment_labels, point_labels
from pdlib.calls.reading import read_experiment
from pdlib.model.columns import TRAILING
from pdlib.model.experiment import OF_GAME, Experiment, further
from pdlib.model.options import ExperimentOptions, GameOptions, PointsLike, RuleLike
from pdlib.model.points import Point, read_listed, read_points, warn_of_ignored_columns
from pdlib.model.population import Population
from pdlib.runs.measure import Row
from pdlib.runs.options import Running, SweepOptions
from pdlib.runs.runner import Runner
from pdlib.runs.stationarity import is_stationary, warn_of_short_runs
from pdlib.support import inputs
from pdlib.support.errors import InputError
from pdlib.support.hints import Count, Floats, Numbers
from pdlib.support.options import declared, part, takes


@takes(SweepOptions)
def sweep(
    rule: RuleLike,
    K: Numbers | None = None,
    r: Numbers | None = None,
    *,
    points: PointsLike | None = None,
    replicas: Count = 4,
    snapshots: Count = 0,
    per: str = "point",
    **options: Unpack[SweepOptions],
) -> pd.DataFrame:
    """Measure the stationary density of cooperators at every pair of `K` and `r`.

    Replicas are independent. Points share their random numbers, so a fit across points has to
    resample whole replicas.

    Parameters
    ----------
    rule : "pairwise", "local", "best", a function or "FILE.py:NAME"
        The update rule; `pdlib.model.rules` says how to write one.
    K, r : number, list or "first:last:how_many"
        The noise (0 or more) and the cost-to-benefit ratio (of either sign).
    points : list or table of (K, r)
        Just these pairs, in place of `K` and `r`. A table of T and S will do too. Other
        columns are ignored, with a warning if they ask for another `L`, `seed` or the like.
    replicas : int
        Independent runs at each point.
    snapshots : int
        Analyse the clusters at this many evenly spaced times in each run.
    per : "point", "replica" or "snapshot"
        What a row of the table is.
    **options

    Returns
    -------
    pandas.DataFrame
        In the order asked, with `rule`, `L`, `K`, `r` and `rho`. A point also has `rho_sem` (NaN
        for one replica), `replicas`, and the shares of them that were `absorbed`, that ended
        `all_C` and `all_D`. A replica has `replica`, `final` (density) and `absorbed_at`. A
        snapshot has `replica`, `time`, `clusters`, `largest` and `weighted_size`. All have the
        `game` (and its payoffs, unless it is the paper's), the `graph`, `synchronous`, `normalise`
        and whether the point is `stationary`. Then come the rule's `variant`, the other settings,
        in `experiment` a digest that tells joined tables apart, and the parameters and shares.
        ``attrs["engines"]`` gives each engine that ran, with the reason.

    Warns
    -----
    ShortRunWarning
        If the density was still drifting at some point.
    """
    per = inputs.choice("per", per, _TABLES)
    snapshots = inputs.count("snapshots", snapshots, least=int(per == "snapshot"))
    experiment = read_experiment(rule, snapshots=snapshots, **part(ExperimentOptions, options))
    games, replicas = part(GameOptions, options), inputs.count("replicas", replicas)
    if points is None:
        asked = read_points(K, r, **games)
    elif r is None:
        if isinstance(points, Iterator):  # it is read twice
            points = list(islice(points, inputs.MOST_VALUES + 1))
        asked = read_listed(points, K, games)
        _check_columns(points, asked, experiment, games, replicas)
    else:
        raise InputError("give either K and r, or points as a list of (K, r) pairs")
    asked = experiment.varied(asked)
    runner = Runner(**part(Running, options))
    rows = runner.rows(experiment, asked, replicas)

    shared, added = (
        experiment_labels(experiment, games["game"]),
        (*TRAILING, *experiment.parameters),
    )
    table, drifting = [], []
    for point in asked:
        label = point_labels(point, shared)
        is_settled = _has_settled(experiment, rows[point])
        first = {name: label[name] for name in ("rule", "K", "r")}
        model = {name: value for name, value in label.items() if name not in added}
        last = model | {"stationary": is_settled} | label
        table += [first | record | last for record in _TABLES[per](experiment, rows[point])]
        if not is_settled:
            drifting.append(point)
    warn_of_short_runs(drifting)
    runner.ledger.note_drift(experiment, drifting)
    result = pd.DataFrame(table)
    result.attrs["engines"] = runner.engines
    return result


def _check_columns(
    points: PointsLike,
    asked: list[Point],
    experiment: Experiment,
    games: GameOptions,
    replicas: int,
) -> None:
    """A table of `points` gives only noises and games, whatever other columns it has."""
    axes = {*further(experiment.rule), *experiment.parameters, "occupancy"} - {*OF_GAME}
    labels = point_labels(asked[0], experiment_labels(experiment, games["game"]))
    arguments = {"rule", "game", *declared(ExperimentOptions)} - {"parameters"}
    shared = {name: value for name, value in labels.items() if name in arguments}
    shared |= {"replicas": replicas, "snapshots": experiment.snapshots}
    ran = [shared]
    if asked[0].r is not None:  # then columns of payoffs were not read either
        ran = [shared | dict(zip("RSTP", point.payoffs, strict=True)) for point in asked]
    warn_of_ignored_columns(points, axes, ran)


def window_densities(experiment: Experiment, rows: list[Row]) -> Floats:
    """Return the mean density of each row in each window."""
    lengths = np.diff(experiment.window_edges())
    players = [players_of(experiment, row) for row in rows]
    return np.array([row.sums for row in rows]) / np.outer(players, lengths)


def players_of(experiment: Experiment, row: Row) -> int:
    """Count the players of a run, which are fewer than the sites if some are empty."""
    return Population(experiment, row.point, row.replica).size


def _has_settled(experiment: Experiment, rows: list[Row]) -> bool:
    ends = [row.absorbed_at for row in rows if row.absorbed_at is not None]
    if len(ends) == len(rows) and max(ends) <= experiment.relax:
        return True
    # Where some replicas have ended and others go on, the mean moves by jumps too rare for a test.
    is_ending = max(ends, default=0) > experiment.relax and len(ends) < len(rows)
    return not is_ending and is_stationary(window_densities(experiment, rows))


def _rho(experiment: Experiment, row: Row) -> float:
    return sum(row.sums) / (experiment.steps * players_of(experiment, row))


def _per_point(experiment: Experiment, rows: list[Row]) -> list[Record]:
    rho = np.array([_rho(experiment, row) for row in rows])
    ends = [row.final > 0 for row in rows if row.absorbed_at is not None]
    return [
        {
            "rho": rho.mean(),
            "rho_sem": rho.std(ddof=1) / np.sqrt(len(rows)) if len(rows) > 1 else np.nan,
            "replicas": len(rows),
            "absorbed": len(ends) / len(rows),
            "all_C": ends.count(True) / len(rows),
            "all_D": ends.count(False) / len(rows),
            "stationary": _has_settled(experiment, rows),
        }
    ]


def _per_replica(experiment: Experiment, rows: list[Row]) -> list[Record]:
    return [
        {
            "replica": row.replica,
            "rho": _rho(experiment, row),
            "final": row.final / players_of(experiment, row),
            "absorbed_at": np.nan if row.absorbed_at is None else float(row.absorbed_at),
        }
        for row in rows
    ]


def _per_snapshot(experiment: Experiment, rows: list[Row]) -> list[Record]:
    times = experiment.snapshot_times()
    return [
        {
            "replica": row.replica,
            "time": time,
            "rho": total / players_of(experiment, row),
            "clusters": count,
            "largest": largest,
            "weighted_size": squares / max(total, 1),
        }
        for row in rows
        for time, (count, largest, total, squares) in zip(times, row.clusters, strict=True)
    ]


_TABLES = {"point": _per_point, "replica": _per_replica, "snapshot": _per_snapshot}
