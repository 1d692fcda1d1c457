"""One run in full: its time series and its snapshots."""

import base64
import html
from collections.abc import Hashable, Sequence
from dataclasses import dataclass, field, replace
from itertools import pairwise
from typing import TYPE_CHECKING, Unpack

import numpy as np
from numpy.typing import NDArray

import pdlib
from pdlib.calls.labels import rule_labels
from pdlib.calls.reading import read_experiment
from pdlib.engines.batch import Batch
from pdlib.model.experiment import Experiment
from pdlib.model.graphs import Graph, adjacency
from pdlib.model.options import ExperimentOptions, GameOptions, RuleLike
from pdlib.model.points import Point, read_points
from pdlib.model.population import Population
from pdlib.runs import memory
from pdlib.runs.options import SimulateOptions
from pdlib.runs.progress import progress_bar
from pdlib.runs.stationarity import is_stationary, warn_of_short_runs
from pdlib.runs.times import read_times
from pdlib.support import inputs
from pdlib.support.errors import InputError
from pdlib.support.hints import Bools, Count, Flag, Floats, Ints, Number, Numbers
from pdlib.support.options import part, takes

if TYPE_CHECKING:
    from scipy import sparse

LONGEST_REPLAY = 10**9  # elementary steps
PER_STATE = 200  # bytes that a kept state takes beyond one for each site


@dataclass(frozen=True, eq=False)
class Trajectory:
    """A run. A state is true for cooperators: an L x L grid, or one value a node of a graph.

    It is false on an empty site, and densities are shares of the players.
    """

    rho: float  #: the mean density of cooperators over the measured steps
    absorbed_at: int | None  #: when one strategy took over for good, if it did
    density: Floats = field(repr=False)  #: at times 0, 1, ..., relax + steps
    final: Bools = field(repr=False)  #: the last state
    snapshots: dict[int, Bools] = field(repr=False)  #: states by time
    _experiment: Experiment = field(repr=False)
    _replica: int = field(repr=False)
    _point: Point = field(default=Point(0, 0), repr=False)

    @property
    def graph(self) -> Graph:
        return self._experiment.graph

    @property
    def occupied(self) -> Bools:
        """Where there is a player, in the shape of a state."""
        return self._population.occupied.reshape(self.graph.shape)

    @property
    def traits(self) -> dict[str, NDArray[np.generic]]:
        """Who has each trait, in the shape of a state. A uniform one is 0 on an empty site."""
        names, shape = self._experiment.traits, self.graph.shape
        return {name: self._population.by_site(name).reshape(shape) for name in names}

    @property
    def _population(self) -> Population:
        return Population(self._experiment, self._point, self._replica)

    @property
    def title(self) -> str:
        """The rule and the point, in a few words."""
        return f"{rule_labels(self._experiment)['variant']}, {self._point}"

    def replay(self, times: Numbers) -> dict[int, Bools]:
        """Play this very run again, and return its states at these times."""
        moments = read_times("times", times, len(self.density) - 1, self.graph.players)
        return _states(Batch(self._experiment, [self._point], self._replica), moments)

    def _repr_mimebundle_(self, **_: object) -> dict[str, str]:
        """Show as a film in a notebook, unless that means a long wait."""
        if len(self.snapshots) < 2 and len(self.density) * self.graph.players > LONGEST_REPLAY:
            return {}
        film = base64.b64encode(pdlib.animate(self)).decode()  # by name, as plots/ builds on runs/
        image = f'<img src="data:image/gif;base64,{film}" alt="{html.escape(self.title)}">'
        return {"text/html": f"{image}<pre>{self!r}</pre>"}

    @property
    def nodes(self) -> Sequence[Hashable]:
        """The label of each node, in the order of a state."""
        return self._experiment.graph.nodes

    @property
    def adjacency(self) -> "sparse.csr_array":
        """The graph of this run, as a scipy sparse matrix. An empty site has no links."""
        return adjacency(self._population.links)


@takes(SimulateOptions)
def simulate(
    rule: RuleLike,
    K: Number,
    r: Number | None = None,
    *,
    replica: Count = 0,
    snapshot_times: Numbers | None = None,
    progress: Flag = True,
    **options: Unpack[SimulateOptions],
) -> Trajectory:
    """Run one replica at one point, and keep the density after every Monte Carlo step.

    It is the very run that `sweep` makes for this `seed` and `replica`, and the arguments are
    those of `sweep`. `snapshot_times` lists the times at which to keep the whole state. They are
    rounded to whole steps, and time 0 is the start. With ``steps=0`` it plays the `relax` steps and
    measures nothing, so `rho` is NaN.
    """
    given = part(ExperimentOptions, options)
    steps = inputs.count("steps", given["steps"], least=0)
    experiment = replace(read_experiment(rule, **(given | {"steps": steps or 1})), steps=steps)
    cost = None if r is None else inputs.number("r", r)
    points = read_points(inputs.number("K", K, least=0), cost, **part(GameOptions, options))
    points = experiment.varied(points)
    if len(points) > 1:
        raise InputError(
            "simulate takes one value of T, S, a parameter or a share; use sweep for several"
        )
    replica = inputs.count("replica", replica, least=0)
    end = experiment.relax + experiment.steps
    sites, shape = experiment.graph.players, experiment.graph.shape
    times = []
    if snapshot_times is not None:
        times = read_times("snapshot_times", snapshot_times, end, bytes_each=sites + PER_STATE)
    size = memory.batch_bytes(experiment, points) + 16 * end + len(times) * sites
    memory.require(size, "this run with its time series", "L, relax, steps or snapshot_times")

    with progress_bar(experiment.rule.__name__, end, inputs.flag("progress", progress)) as bar:
        batch = Batch(experiment, points, replica, bar.update)
        counts = np.full((end + 1, 1), batch.cooperators)
        snapshots = _states(batch, times, counts)
        batch.advance_to(end, counts)

    (players,) = batch.sizes
    density = counts[:, 0] / players
    windows = [density[a + 1 : b + 1].mean() for a, b in pairwise(experiment.window_edges())]
    absorbed_at = batch.absorbed_at.get(0)
    was_over = not steps or (absorbed_at is not None and absorbed_at <= experiment.relax)
    warn_of_short_runs([] if was_over or is_stationary(np.array([windows])) else points)
    rho = int(counts[experiment.relax + 1 :].sum()) / (steps * players) if steps else np.nan
    final = batch.state(0).reshape(shape)
    return Trajectory(rho, absorbed_at, density, final, snapshots, experiment, replica, points[0])


def _states(batch: Batch, times: list[int], counts: Ints | None = None) -> dict[int, Bools]:
    states = {}
    for time in times:
        batch.advance_to(time, counts)
        states[time] = batch.state(0).reshape(batch.experiment.graph.shape)
    return states
