"""Cut the missing runs into tasks for the workers, and put the pieces of a run together again."""

import math
import time
from collections import Counter, defaultdict
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import CancelledError
from dataclasses import replace
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from pdlib.engines.batch import cut
from pdlib.engines.choice import KINDS, Choice, choose, sharing
from pdlib.engines.vectors import LANES
from pdlib.model.experiment import Experiment
from pdlib.model.points import Point
from pdlib.runs.measure import Checkpoint, Measurement, Row, measure

SMALL_LATTICE = 500**2
ROUNDS = 16  # for each worker, in a call for spreading
CHEAP = 0.4  # seconds; a checkpoint that costs more is taken less often, in proportion
GRACE = 0.7  # seconds that a task gets to end its Monte Carlo step, once it is asked to stop

Outcome = list[Row] | Checkpoint


class Stop:
    """A request that tasks end early."""

    def __init__(self) -> None:
        self.asked_at = math.inf

    def ask(self) -> None:
        self.asked_at = min(self.asked_at, time.monotonic())

    @property
    def is_asked(self) -> bool:
        return self.asked_at < math.inf

    def enforce(self, grace: float = 0.0) -> None:
        """End the calling task, if it was asked more than `grace` seconds ago."""
        if time.monotonic() >= self.asked_at + grace:
            raise CancelledError


class Task(NamedTuple):
    points: list[Point]
    replica: int
    trials: range | None = None  # of a spreading run
    start: Checkpoint | None = None

    def work(self, experiment: Experiment) -> int:
        """Count the trials, or else the Monte Carlo steps that all the points have left."""
        steps = experiment.relax + experiment.steps - (self.start.time if self.start else 0)
        return (len(self.trials) if self.trials else steps) * len(self.points)

    def run(
        self, experiment: Experiment, interval: float, advance: Callable[[int], object], stop: Stop
    ) -> Iterator[Outcome]:
        """Yield a checkpoint every `interval` seconds, and then the rows.

        Asked to stop, it ends with a checkpoint, unless the `interval` is infinite.
        """
        can_save = interval < math.inf and not self.trials

        def report(steps: int) -> None:
            if steps:
                advance(steps * len(self.points))
            if not (steps and can_save):  # after a whole step, a checkpoint is within reach
                stop.enforce(GRACE if can_save else 0)

        if self.trials:
            yield measure(experiment, self.points, self.replica, report, trials=self.trials)
            return
        began, cost = time.thread_time(), self.start.cost if self.start else 0.0
        measurement = Measurement(experiment, self.points, self.replica, report, start=self.start)
        # A cluster starts the engines anew at each checkpoint, which adds to its cost.
        cost += time.thread_time() - began if cost else 0.0
        saved_at = time.monotonic()
        for _ in measurement.stages():
            is_last = can_save and stop.is_asked
            if is_last or time.monotonic() - saved_at >= interval * max(1, cost / CHEAP):
                checkpoint = measurement.checkpoint()
                yield checkpoint
                if is_last:
                    return
                cost, saved_at = checkpoint.cost, time.monotonic()
        yield measurement.rows()


def share_out(
    experiment: Experiment,
    missing: dict[int, list[Point]],
    threads: int | None,
    checkpoints: Iterable[Checkpoint] = (),
) -> tuple[list[Task], list[Choice]]:
    """Make tasks of each replica's missing points, for so many threads or else for a cluster.

    A run that is in a checkpoint goes on from the latest, in the batch that it has there.
    """
    tasks, missing = [], dict(missing)
    for checkpoint in sorted(checkpoints, key=lambda each: -each.time):
        replica = checkpoint.rows[0].replica
        start = checkpoint.only(set(missing.get(replica, ())))
        if points := [row.point for row in start.rows]:
            tasks.append(Task(points, replica, start=start))
            missing[replica] = [point for point in missing[replica] if point not in points]
    resumed = [choose(experiment, task.points) for task in tasks]
    groups = [
        (replica, [points[index] for index in alike])
        for replica, points in missing.items()
        for alike in sharing(experiment, points)
    ]
    per_thread = (len(tasks) + len(groups)) / threads if threads else 1
    # In a wide batch the survivors of several engines can share one, as other points die out.
    widest = LANES * (4 if per_thread >= 2 and experiment.graph.players <= SMALL_LATTICE else 1)
    # The choice is for one thread's share, as few points end sooner side by side than together.
    choices: dict[tuple[int, float], Choice] = {}
    for replica, points in groups:
        if (case := (len(points), experiment.occupancy(points[0]))) not in choices:
            share = min(math.ceil(len(points) * per_thread), widest)
            choices[case] = choose(experiment, points[:share])
        width = widest if KINDS[choices[case].engine].width > 1 else 1
        for trials in _ranges(experiment, ROUNDS * (threads or 4) / len(groups)):
            tasks += [Task(batch, replica, trials) for batch in cut(points, width)]
    return tasks, [*resumed, *choices.values()]


def _ranges(experiment: Experiment, pieces: float) -> list[range] | list[None]:
    """Cut a spreading run's trials into ranges.

    Trials differ vastly in length, and so do points. With short ranges no worker is left alone with
    a long task, and as the points take turns, the trials that have ended are a fair sample of all.
    """
    if not experiment.spreading:
        return [None]
    trials = experiment.spreading.trials
    count = min(trials, math.ceil(pieces))
    return [range(*ends) for ends in pairwise(trials * n // count for n in range(count + 1))]


class Pieces:
    """Passes the tasks' rows on, but adds up those of a spreading run once all have come."""

    def __init__(self, tasks: list[Task]) -> None:
        self.expected = Counter((task.points[0], task.replica) for task in tasks)
        self.waiting: dict[tuple[Point, int], list[Row]] = defaultdict(list)

    def whole(self, rows: list[Row]) -> list[Row]:
        """Take the rows of one task, and return those that are now complete."""
        run = rows[0].point, rows[0].replica
        self.waiting[run].append(rows[0])
        if len(self.waiting[run]) < self.expected[run]:
            return []
        pieces = self.waiting.pop(run)
        return rows if len(pieces) == 1 else [_added(pieces)]


def _added(pieces: list[Row]) -> Row:
    return replace(
        pieces[0],
        by_time=np.sum([piece.by_time for piece in pieces], axis=0).tolist(),
        by_size=np.sum([piece.by_size for piece in pieces], axis=0).tolist(),
        seconds=float(f"{sum(piece.seconds for piece in pieces):.3g}"),
    )
