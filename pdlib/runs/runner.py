"""Get rows: from a store where they exist, and else from threads or a Dask cluster."""

import math
import os
from collections.abc import Callable, Sequence
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING

from pdlib._released import keys
from pdlib.model.experiment import Experiment
from pdlib.model.graphs import draws_as_released
from pdlib.model.points import Point
from pdlib.runs import memory
from pdlib.runs.checkpoints import Checkpoints
from pdlib.runs.cluster import on_cluster
from pdlib.runs.gathering import Gathering
from pdlib.runs.ledger import Ledger, Runs
from pdlib.runs.measure import Checkpoint, Row, drawn_alike
from pdlib.runs.pools import ClusterError, on_threads
from pdlib.runs.progress import progress_bar
from pdlib.runs.store import Store
from pdlib.runs.tasks import Outcome, Pieces, share_out
from pdlib.support import inputs
from pdlib.support.errors import InputError, StoreWarning, warn
from pdlib.support.folders import SHIPPED, cache_folder, is_writable
from pdlib.support.hints import Count, FilePath, Flag

if TYPE_CHECKING:
    from distributed import Client

SHIPPED_FAMILIES = ("small-world", "scale-free")
INTERVAL = 30.0  # seconds between checkpoints


class Runner:
    """Where runs are computed and kept. No choice here changes a number.

    Parameters
    ----------
    workers : int, optional
        Threads to simulate on; by default one a core.
    client : dask.distributed.Client, optional
        Simulate on this cluster. The store stays with the calling process.
    store : path or bool
        A folder for finished runs, and for checkpoints of unfinished ones. True is the default
        folder. False reads and writes nothing, not even the results that ship with the package.
    fresh : bool
        Ignore every stored result and checkpoint. New ones are still kept.
    progress : bool
        Show a bar on standard error.
    ledger : Ledger, optional
        Gets a record of where each run came from.
    """

    def __init__(
        self,
        workers: Count | None = None,
        client: "Client | None" = None,
        store: FilePath | bool | None = True,
        fresh: Flag = False,
        progress: Flag = True,
        ledger: Ledger | None = None,
    ) -> None:
        self.workers = _cores() if workers is None else inputs.count("workers", workers, 1, 4096)
        if client is not None and not hasattr(client, "get_executor"):
            raise InputError(f"client must be a dask.distributed.Client, not {client!r}")
        self.client = client
        self.progress = inputs.flag("progress", progress)
        self.ledger = ledger or Ledger()
        self.known: dict[Experiment, Runs] = {}
        self.unchecked: dict[Experiment, list[tuple[str, list[Row]]]] = {}  # read, by origin
        self.engines: dict[str, str] = {}  # each that has run, with the reason
        self.sources: dict[str, Store] = {}
        self.store = None
        folder = False if store is None else inputs.folder("store", store)
        if folder is not False:
            self.store = _open_store(folder)
            if not inputs.flag("fresh", fresh):
                self.sources = {"shipped": Store(SHIPPED, read_only=True), "stored": self.store}

    def rows(
        self,
        experiment: Experiment,
        points: Sequence[Point],
        replicas: int,
        on_progress: Callable[[float], object] | None = None,
    ) -> dict[Point, list[Row]]:
        """Return the rows of each point, in order of replica.

        A caller with a bar of its own passes `on_progress`, which hears of each share that is done.
        """
        points = list(dict.fromkeys(points))
        self.require_memory(experiment, points, replicas)
        found = self._stored(experiment, replicas)

        missing = {
            replica: [point for point in points if (point, replica) not in found]
            for replica in range(replicas)
        }
        checkpoints = Checkpoints(self.store, experiment) if self.store else None
        if any(missing.values()):
            self._compute(experiment, missing, checkpoints, on_progress)
        if checkpoints and self.sources:  # a process that was killed may have left some behind
            checkpoints.load()
            checkpoints.drop(found.keys())
        used = {point: [found[point, replica] for replica in range(replicas)] for point in points}
        self.ledger.record(experiment, (each for runs in used.values() for each in runs))
        return {point: [row for _, row in runs] for point, runs in used.items()}

    def require_memory(
        self, experiment: Experiment, points: Sequence[Point], replicas: int
    ) -> None:
        """Refuse what cannot fit here. Dask's workers judge their own share when they get it."""
        if self.client:
            memory.require_for_table(experiment, len(points) * replicas)
        else:
            memory.require_for_runs(experiment, points, replicas)

    def _stored(self, experiment: Experiment, replicas: int) -> Runs:
        """Return the runs that need no simulation. Only the first `replicas` are ever checked."""
        if experiment not in self.known:
            read = [(origin, self._read(origin, experiment)) for origin in reversed(self.sources)]
            recent = [row for _, row in self.ledger.simulated_for(experiment).values()]
            self.known[experiment], self.unchecked[experiment] = {}, [*read, ("simulated", recent)]
        for origin, waiting in self.unchecked[experiment]:
            rows = [row for row in waiting if row.replica < replicas]
            waiting[:] = [row for row in waiting if row.replica >= replicas]
            # For these rows, three small networks answer for hundreds of large ones.
            is_vouched = origin == "shipped" and experiment.graph.name.startswith(SHIPPED_FAMILIES)
            if rows and not (is_vouched and draws_as_released()):
                rows = drawn_alike(experiment, rows)
            self.known[experiment] |= _runs(origin, rows)
        return self.known[experiment]

    def _read(self, origin: str, experiment: Experiment) -> list[Row]:
        rows, unchecked = [], None
        for key in keys.of(experiment):
            entries = list(self.sources[origin].entries_of(key))
            # The last row of a run counts, and `fresh` must be able to replace an old release's.
            entries.sort(key=lambda entry: not keys.is_earlier(entry.software["pdlib"]))
            for entry in entries:
                if keys.is_sound(experiment, key, version := entry.software["pdlib"]):
                    rows += entry.rows
                    if origin != "shipped" and keys.is_earlier(version):
                        unchecked = entry.rows[0].point
        if unchecked:
            keys.check_rule(experiment, unchecked)
        return rows

    def _compute(
        self,
        experiment: Experiment,
        missing: dict[int, list[Point]],
        checkpoints: Checkpoints | None,
        on_progress: Callable[[float], object] | None,
    ) -> None:
        """Simulate the `missing` points of each replica, and add them to what is known."""
        saved = checkpoints.load() if checkpoints and self.sources else []
        starts = [
            each
            for each in saved
            if missing.get(each.rows[0].replica) and drawn_alike(experiment, each.rows)
        ]
        threads = None if self.client else self.workers
        tasks, choices = share_out(experiment, missing, threads, starts)
        self.engines.update(choices)
        store, pieces = self._store_for(experiment), Pieces(tasks)

        def keep(rows: list[Row]) -> None:
            new = _runs("simulated", rows)
            if store and checkpoints:
                store.add(experiment.describe(), rows)
                checkpoints.drop(new.keys())  # only now, as the rows are on the disk
                store.merge(experiment.describe())
            self.known[experiment].update(new)
            self.ledger.simulated_for(experiment).update(new)

        gathering = Gathering(keep)

        def deliver(outcome: Outcome) -> None:
            if isinstance(outcome, Checkpoint):
                if store and checkpoints:
                    checkpoints.save(outcome)
            elif rows := pieces.whole(outcome):
                gathering.add(rows)

        def advance(work: int) -> None:
            gathering.keep_if_due()
            if on_progress:
                on_progress(work / total)
            else:
                bar.update(work)

        size = "spreading" if experiment.spreading else f"{experiment.graph.players:,} players"
        label = f"{experiment.rule.__name__}, {size}"
        total = sum(task.work(experiment) for task in tasks) or 1  # only snapshots may be left
        with progress_bar(label, total, self.progress and not on_progress) as bar, gathering:
            if not self.client:
                interval = INTERVAL if store else math.inf
                jobs = [partial(task.run, experiment, interval) for task in tasks]
                widest = max((task.points for task in tasks), key=len)
                on_threads(self.threads_for(experiment, widest), jobs, advance, deliver)
                return
            try:
                on_cluster(self.client, experiment, tasks, INTERVAL, advance, deliver)
            except ClusterError as error:
                left = self._what_is_left(store, gathering.batches, len(pieces.expected))
                raise ClusterError(f"{error}. {left}") from None

    def _what_is_left(self, store: Store | None, ended: int, batches: int) -> str:
        missing = f"{batches - ended} batches of runs are still missing"
        if not ended:
            return missing
        if not store:
            return f"{missing}; the {ended} that had ended had no store"
        again = "Run the same call again" if self.sources else "Run it again without fresh"
        kept = f"the {ended} that had ended are kept in {store.folder}"
        return f"{missing}; {kept}. {again} to continue"

    def threads_for(self, experiment: Experiment, points: Sequence[Point]) -> int:
        """Count the workers whose batches of so many `points` fit in memory together."""
        fitting = memory.available() // memory.batch_bytes(experiment, points)
        return max(1, min(self.workers, fitting))

    def _store_for(self, experiment: Experiment) -> Store | None:
        """Return the store if it can keep new runs, and else say that they will be lost."""
        if not self.store or self.store.takes(experiment.describe()):
            return self.store
        warn(
            f"cannot write to {self.store.folder}, so new results are not kept; to keep them, "
            "set store or PDLIB_STORE to another folder",
            StoreWarning,
        )
        return None


def _runs(origin: str, rows: list[Row]) -> Runs:
    return {(row.point, row.replica): (origin, row) for row in rows}


def _cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


def _open_store(store: str | bool | None) -> Store:
    """Open a folder that exists or can be made. One that cannot be written is still read."""
    if not isinstance(store, str):
        chosen = os.environ.get("PDLIB_STORE", "").strip()
        return Store(Path(chosen or cache_folder() / "store").expanduser())
    folder = Path(store).expanduser()
    if not os.path.isdir(folder) and not is_writable(folder):  # noqa: PTH112
        raise InputError(f"store must be a folder that exists or can be made, not {store!r}")
    return Store(folder)
