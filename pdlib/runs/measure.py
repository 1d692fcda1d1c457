"""Turn a batch of runs into rows of whole numbers: the unit of work, and what the store keeps."""

import time
from bisect import bisect
from collections.abc import Callable, Container, Iterator, Sequence
from dataclasses import dataclass, field

import numpy as np

from pdlib.clusters.labelling import sizes_on
from pdlib.engines.batch import Batch, Midway
from pdlib.engines.spreading import follow
from pdlib.model.experiment import MODEL_VERSION, Experiment
from pdlib.model.graphs import draws_as_released
from pdlib.model.points import Point
from pdlib.support.errors import PdlibError
from pdlib.support.hints import Bools


@dataclass  # not frozen, which would treble the time to load one
class Row:
    """One run. Equal rows are the same result, however long each took."""

    point: Point
    replica: int
    sums: list[int]  # cooperators, summed over the steps of each window
    switches: int  # in the last window
    final: int  # cooperators at the end
    absorbed_at: int | None
    clusters: list[list[int]]  # in each snapshot: count, largest, sum of sizes, sum of squares
    seconds: float = field(compare=False)  # its share of the batch's processor time
    drawing: str | None = field(default=None, compare=False)  # the digest of a random graph
    # For spreading. At each time: trials alive, trials stopped, players, their squared distances.
    by_time: list[list[int]] = field(default_factory=list)
    by_size: list[int] = field(default_factory=list)  # trials that reached 1, 2, 4, ... players


@dataclass(frozen=True)
class Checkpoint:
    """Unfinished runs of one replica: their rows so far, and their states at `time`."""

    time: int
    rows: list[Row]
    states: list[bytes]  # a bit for each player
    cost: float = 0.0  # the processor time that went into stopping here; it is not stored

    def only(self, points: Container[Point]) -> "Checkpoint":
        kept = [at for at, row in enumerate(self.rows) if row.point in points]
        return Checkpoint(
            self.time, [self.rows[at] for at in kept], [self.states[at] for at in kept]
        )

    def midway(self, players: int) -> Midway:
        def state_of(index: int) -> Bools:
            packed = np.frombuffer(self.states[index], np.uint8)
            return np.unpackbits(packed, count=players).view(np.bool_)

        ends = enumerate(row.absorbed_at for row in self.rows)
        absorbed_at = {index: end for index, end in ends if end is not None}
        return Midway(self.time, state_of, [row.final for row in self.rows], absorbed_at)


def measure(
    experiment: Experiment,
    points: Sequence[Point],
    replica: int,
    on_progress: Callable[[int], object] = lambda steps: None,
    engine: str | None = None,
    trials: range | None = None,
) -> list[Row]:
    """Run `points` for one replica: on the `engine` named, and of spreading only these `trials`."""
    if experiment.spreading:
        _require_this_model(experiment)
        started = time.thread_time()
        tallies = [follow(experiment, point, replica, on_progress, trials) for point in points]
        seconds = _rounded((time.thread_time() - started) / len(points))
        return [
            Row(point, replica, [], 0, 0, None, [], seconds, None, times.tolist(), sizes.tolist())
            for point, (times, sizes) in zip(points, tallies, strict=True)
        ]
    measurement = Measurement(experiment, points, replica, on_progress, engine)
    for _ in measurement.stages():
        pass
    return measurement.rows()


class Measurement:
    """A batch, and what has been measured of it. It begins at time 0, or at a checkpoint."""

    def __init__(
        self,
        experiment: Experiment,
        points: Sequence[Point],
        replica: int,
        on_progress: Callable[[int], object],
        engine: str | None = None,
        start: Checkpoint | None = None,
    ) -> None:
        _require_this_model(experiment)
        self.experiment, self.replica, self.started = experiment, replica, time.thread_time()
        self.edges = experiment.window_edges()
        empty = [0] * (len(self.edges) - 1)
        blank = [Row(point, replica, empty, 0, 0, None, [], 0.0) for point in points]
        self.earlier = start.rows if start else blank
        self.sums = np.array([row.sums for row in self.earlier], np.int64)
        self.switches = np.array([row.switches for row in self.earlier], np.int64)
        self.clusters = [list(row.clusters) for row in self.earlier]
        midway = start.midway(experiment.graph.players) if start else None
        self.batch = Batch(experiment, points, replica, on_progress, engine, midway)

    def stages(self) -> Iterator[None]:
        """Run to the end, and yield wherever a checkpoint can be taken."""
        snapshots = {moment: n for n, moment in enumerate(self.experiment.snapshot_times())}
        for moment in sorted(snapshots.keys() | self.edges):
            while self.batch.time < moment:
                self._advance_towards(moment)
                yield
            if moment not in snapshots:
                continue
            for index, found in enumerate(self.clusters):
                if len(found) == snapshots[moment]:  # or else the checkpoint had this one
                    found.append(self._snapshot(index))
                    yield

    def rows(self) -> list[Row]:
        """Return what has been measured so far."""
        drawing = self.experiment.graph.drawing(self.experiment.seed, self.replica)
        seconds = (time.thread_time() - self.started) / len(self.earlier)
        return [
            Row(
                earlier.point,
                self.replica,
                sums=self.sums[index].tolist(),
                switches=int(self.switches[index]),
                final=int(self.batch.cooperators[index]),
                absorbed_at=self.batch.absorbed_at.get(index),
                clusters=list(self.clusters[index]),
                seconds=_rounded(earlier.seconds + seconds),
                drawing=drawing,
            )
            for index, earlier in enumerate(self.earlier)
        ]

    def checkpoint(self) -> Checkpoint:
        began, rows = time.thread_time(), self.rows()
        states = [np.packbits(self.batch.state(index)).tobytes() for index in range(len(rows))]
        return Checkpoint(self.batch.time, rows, states, time.thread_time() - began)

    def _advance_towards(self, moment: int) -> None:
        batch = self.batch
        window = bisect(self.edges, batch.time) - 1  # -1 during the relaxation
        summed, switches = batch.summed.copy(), batch.switches.copy()
        batch.advance_towards(moment)
        if window >= 0:
            self.sums[:, window] += batch.summed - summed
        if window == len(self.edges) - 2:
            self.switches += batch.switches - switches

    def _snapshot(self, index: int) -> list[int]:
        sizes = sizes_on(self.batch.replica.links, self.batch.state(index))
        moments = len(sizes), sizes.max(initial=0), sizes.sum(), sizes @ sizes
        return [int(value) for value in moments]


def _require_this_model(experiment: Experiment) -> None:
    if experiment.model != MODEL_VERSION:
        raise PdlibError(
            f"this pdlib has model version {MODEL_VERSION} and cannot run {experiment.model}; "
            "install the same release on every machine"
        )


def _rounded(seconds: float) -> float:
    return float(f"{seconds:.3g}")


def drawn_alike(experiment: Experiment, rows: Sequence[Row]) -> list[Row]:
    """Leave out the rows that ran on another network than their replica draws here and now."""
    graph = experiment.graph
    if not graph.is_random:
        return list(rows)
    replicas = {row.replica for row in rows if row.drawing}
    drawings = {replica: graph.drawing(experiment.seed, replica) for replica in replicas}
    is_released = any(row.drawing is None for row in rows) and draws_as_released()
    return [
        row
        for row in rows
        if (row.drawing == drawings[row.replica] if row.drawing else is_released)
    ]
