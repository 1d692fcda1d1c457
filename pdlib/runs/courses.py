"""The density over time, and whatever else a user computes from a state, averaged over replicas."""

import inspect
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import replace
from functools import cache, partial
from typing import TYPE_CHECKING, Unpack

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from pdlib.calls.labels import experiment_labels, point_labels
from pdlib.calls.reading import read_experiment
from pdlib.custom.arguments import check_degree
from pdlib.engines.batch import Batch, cut
from pdlib.engines.choice import KINDS, choose, sharing
from pdlib.model.columns import COLUMNS
from pdlib.model.experiment import Experiment
from pdlib.model.graphs import adjacency
from pdlib.model.options import GameOptions, Model, RuleLike
from pdlib.model.points import Point, read_points
from pdlib.model.population import Population
from pdlib.runs import memory
from pdlib.runs.options import CourseOptions
from pdlib.runs.pools import Advance, on_threads
from pdlib.runs.progress import progress_bar
from pdlib.runs.runner import Runner
from pdlib.runs.tasks import Stop
from pdlib.runs.times import read_times
from pdlib.support import inputs
from pdlib.support.errors import InputError
from pdlib.support.hints import Bools, Count, Flag, Floats, Numbers
from pdlib.support.options import part, takes

if TYPE_CHECKING:
    from scipy.sparse import csr_array

STEPS, TIMES_A_DECADE = 10_000, 10
Observer = Callable[..., object]
Observers = Mapping[str, tuple[Observer, list[str]]]  # each with the arrays that it asks for


@takes(CourseOptions)
def time_course(
    rule: RuleLike,
    K: Numbers,
    r: Numbers | None = None,
    *,
    times: Numbers | None = None,
    steps: Count | None = None,
    replicas: Count = 4,
    observe: Mapping[str, Observer] | None = None,
    per: str = "point",
    workers: Count | None = None,
    progress: Flag = True,
    **options: Unpack[CourseOptions],
) -> pd.DataFrame:
    """Follow the density of cooperators from the start, at every pair of `K` and `r`.

    The runs are those of `sweep` with the same `seed`, but they are never stored.

    Parameters
    ----------
    times : list or "first:last:how_many", optional
        The Monte Carlo steps after which to look, which are rounded to whole steps. By default they
        are 0, 1, and on to `steps` in even steps of the logarithm.
    steps : int
        The last time: by default 10,000, or the last of the `times`.
    observe : mapping
        Plain Python functions, by the name of their column. Each asks by name for `cooperates`,
        `payoff`, `degree`, a trait or a node attribute, which are flat arrays by player, or for
        `adjacency`, which is a scipy sparse matrix of the links between those players. It returns a
        number. If that is NaN in one replica, so is the mean.
    per : "point" or "replica"
        Whether a row is a mean over the replicas, or one of them.
    rule, K, r, replicas, workers, progress
        As in `sweep`.
    **options

    Returns
    -------
    pandas.DataFrame
        A row for each point and `time`, with `rho` and what was observed. A mean has its standard
        error beside it, as `rho_sem`. The last columns say what ran, as in `sweep`.
    """
    per = inputs.choice("per", per, ("point", "replica"))
    replicas = inputs.count("replicas", replicas)
    moments, games = _read_times(times, steps, replicas), part(GameOptions, options)
    experiment = read_experiment(rule, relax=0, steps=moments[-1] or 1, **part(Model, options))
    experiment = replace(experiment, steps=moments[-1])
    observers = _read_observers(observe, experiment)
    points = list(dict.fromkeys(experiment.varied(read_points(K, r, **games))))
    runner = Runner(workers, store=False, progress=progress)
    runner.require_memory(experiment, points, replicas * len(moments))

    groups, engines = [], {}
    for alike in sharing(experiment, points):
        engine, reason = choose(experiment, [points[n] for n in alike])
        engines[engine] = reason
        groups += cut(alike, KINDS[engine].width)
    found = np.empty((replicas, len(points), len(moments), 1 + len(observers)))

    def job(replica: int, group: list[int], advance: Advance, stop: Stop) -> Iterator[None]:
        def report(done: int) -> None:
            stop.enforce()
            advance(done)

        batch = Batch(experiment, [points[n] for n in group], replica, report)
        found[replica, group] = _follow(batch, moments, observers)
        yield

    jobs = [partial(job, replica, group) for replica in range(replicas) for group in groups]
    threads = runner.threads_for(experiment, [points[n] for n in max(groups, key=len)])
    work = len(jobs) * moments[-1] or 1
    with progress_bar(experiment.rule.__name__, work, runner.progress) as bar:
        on_threads(threads, jobs, bar.update, lambda _: None)

    shared, tables = experiment_labels(experiment, games["game"]), []
    for point, values in zip(points, found.swapaxes(0, 1), strict=True):
        columns = _columns(values, ["rho", *observers], moments, per)
        labels = point_labels(point, shared)
        tables.append(pd.DataFrame(dict.fromkeys(("rule", "K", "r")) | columns | labels))
    table = pd.concat(tables, ignore_index=True)
    table.attrs["engines"] = engines
    return table


def _read_times(times: Numbers | None, steps: Count | None, replicas: int) -> list[int]:
    last = None if steps is None else inputs.count("steps", steps)
    if times is not None:
        return read_times("times", times, last or inputs.MOST_STEPS, replicas * memory.PER_ROW)
    last = last or STEPS
    powers = 10 ** np.arange(0, np.log10(last), 1 / TIMES_A_DECADE)
    return sorted({0, *map(round, powers), last})


def _read_observers(observe: Mapping[str, Observer] | None, experiment: Experiment) -> Observers:
    if not isinstance(observe, Mapping | None):
        raise InputError("observe must give functions by name, as in {'teachers': f}")
    filled = ["cooperates", "payoff", "degree", *experiment.traits, *experiment.graph.attributes]
    offered = [*filled, "adjacency"]
    observers = {}
    for name, function in (observe or {}).items():
        is_taken = name in COLUMNS or name in experiment.parameters or name in experiment.traits
        if is_taken or str(name).endswith("_sem"):
            raise InputError(f"tables keep the column {name} for themselves; rename it in observe")
        try:
            arguments = inspect.signature(function).parameters
        except (TypeError, ValueError):
            raise InputError(f"observe needs a function for {name}, not {function!r}") from None
        for each in arguments.values():
            if each.name not in offered and each.default is each.empty:
                raise inputs.unknown(f"argument of {name} in observe:", each.name, offered)
        if "degree" in arguments:
            check_degree(experiment.graph)
        asked = [each for each in arguments if each in filled]
        if "adjacency" in arguments and arguments["adjacency"].default is inspect.Parameter.empty:
            asked.append("adjacency")  # a default would be a matrix of the user's own, and stays
        observers[name] = function, asked
    return observers


def _follow(batch: Batch, times: Sequence[int], observers: Observers) -> Floats:
    """Return the density and each observation, by point and time."""
    found = np.empty((len(batch.points), len(times), 1 + len(observers)))
    for at, time in enumerate(times):
        batch.advance_to(time)
        found[:, at, 0] = batch.cooperators / batch.sizes
        if not observers:
            continue
        for n, population in enumerate(batch.populations):
            batch.on_progress(0)  # lets Ctrl-C in
            array = cache(partial(_array, population, batch.state(n)))
            for column, (name, (function, asked)) in enumerate(observers.items(), 1):
                arrays = {each: array(each).copy() for each in asked}
                found[n, at, column] = _observed(name, partial(function, **arrays), batch.points[n])
    return found


def _array(population: Population, state: Bools, name: str) -> "NDArray[np.generic] | csr_array":
    if name == "cooperates":
        return state[population.occupied]
    if name == "payoff":
        return population.payoffs(state)
    own = (*population.experiment.traits, *population.experiment.graph.attributes)
    if name == "adjacency" and name not in own:
        players = population.occupied
        links = adjacency(population.links)
        return links if players.all() else links[players][:, players]
    return population.by_player(name)


def _observed(name: str, call: Callable[[], object], point: Point) -> float:
    try:
        value = np.asarray(call())
    except Exception as error:
        cause = f"{type(error).__name__}: {error}"
        raise InputError(f"{name} in observe failed at {point} ({cause})") from error
    if value.shape or value.dtype.kind not in "biuf":
        what = f"an array of shape {value.shape}" if value.shape else repr(value.item())
        raise InputError(f"{name} in observe must return one number, not {what}")
    return float(value)


def _columns(values: Floats, names: list[str], times: list[int], per: str) -> dict[str, object]:
    """Make the columns of one point from its `values` by replica, time and name."""
    replicas = len(values)
    if per == "replica":
        places = {"replica": np.repeat(range(replicas), len(times)), "time": times * replicas}
        return {**places, **dict(zip(names, np.concatenate(values).T, strict=True))}
    columns: dict[str, object] = {"time": times}
    for name, each in zip(names, values.T, strict=True):
        error = each.std(axis=1, ddof=1) / np.sqrt(replicas) if replicas > 1 else np.nan
        columns |= {name: each.mean(axis=1), f"{name}_sem": error}
    return columns | {"replicas": replicas}
