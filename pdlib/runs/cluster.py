"""Run tasks on a Dask cluster, and deliver what they yield to the calling thread.

A task runs in legs, from one checkpoint to the next. So the workers need not see the store, and one
that dies or is orphaned wastes a single leg.
"""

import contextlib
import pickle
import sys
import time
import uuid
import warnings
from collections import defaultdict
from collections.abc import Callable
from concurrent.futures import CancelledError
from functools import partial
from itertools import chain
from typing import TYPE_CHECKING

import cloudpickle
from tqdm import tqdm

from pdlib.model.experiment import Experiment
from pdlib.runs import memory
from pdlib.runs.interrupts import uninterrupted
from pdlib.runs.measure import Checkpoint, drawn_alike
from pdlib.runs.pools import Advance, ClusterError
from pdlib.runs.tasks import Outcome, Stop, Task
from pdlib.support.errors import PdlibError

if TYPE_CHECKING:
    from distributed import Client, Future

PAUSE = 0.05  # seconds between two looks at what has arrived
PATIENCE = 2  # seconds of silence before we ask whether a cluster has workers
LAST_CALL = 10  # seconds for a cluster's checkpoints to arrive after Ctrl-C or an error
_stops: dict[str, Stop] = defaultdict(Stop)  # on a Dask worker, by the call that it works for


def on_cluster(
    client: "Client",
    experiment: Experiment,
    tasks: list[Task],
    interval: float,
    advance: Advance,
    deliver: Callable[[Outcome], object],
) -> None:
    """Run the `tasks`. After Ctrl-C or an error, stop them, and still deliver what they yield."""
    try:
        with contextlib.closing(_Legs(client, experiment, interval, deliver)) as legs:
            legs.run(tasks, advance)
    except PdlibError:
        raise
    except Exception as error:  # Dask has many ways to say that something went away
        if client.status != "running" or isinstance(error, OSError | CancelledError):
            raise ClusterError(f"lost the Dask scheduler {_address(client)}") from None
        cause = f"{type(error).__name__}: {str(error).partition('. ')[0][:200]}"
        advice = "each needs enough memory, and the same pdlib as this machine"
        if isinstance(error, ImportError | AttributeError):
            advice = (
                "each needs the same pdlib as this machine, and the modules that your graph or "
                "rule comes from. Install them there, or send a file with client.upload_file"
            )
        raise ClusterError(f"Dask's workers failed ({cause}); {advice}") from None


class _Legs:
    """The legs that one call has on a cluster."""

    def __init__(
        self,
        client: "Client",
        experiment: Experiment,
        interval: float,
        deliver: Callable[[Outcome], object],
    ) -> None:
        self.client, self.experiment, self.deliver = client, experiment, deliver
        self.call = uuid.uuid4().hex
        leg = partial(_leg, experiment, interval=interval, call=self.call)
        self.packed = cloudpickle.dumps(leg)
        self.futures: dict[Future[Outcome | None], Task] = {}

    def run(self, tasks: list[Task], advance: Advance) -> None:
        for task in tasks:
            self._submit(task)
        last_asked, has_workers = time.monotonic(), True
        while self.futures:
            if time.monotonic() > last_asked + PATIENCE:
                had_workers, has_workers = has_workers, bool(self.client.nthreads())
                last_asked = time.monotonic()
                if had_workers and not has_workers:
                    scheduler = f"the Dask scheduler {_address(self.client)}"
                    tqdm.write(f"pdlib: {scheduler} has no workers; waiting for one", sys.stderr)
            time.sleep(PAUSE)
            advance(0)
            for future in self._ended():
                task, outcome = self._collect(future)
                work = task.work(self.experiment)
                if isinstance(outcome, Checkpoint):
                    rest = task._replace(start=outcome)
                    self._submit(rest)
                    work -= rest.work(self.experiment)
                advance(work)

    def close(self) -> None:
        """Stop the legs that are left, and take what they have done."""
        try:
            with contextlib.suppress(Exception):  # the cluster may have had the same Ctrl-C
                if self.futures and self.client.status == "running":
                    self._call_in()
        finally:
            for future in self.futures:
                future.release()

    def _call_in(self) -> None:
        self.client.run(_ask_to_stop, self.call, on_error="ignore")
        running = set(chain(*self.client.processing().values()))
        deadline = time.monotonic() + LAST_CALL
        while True:
            time.sleep(PAUSE)
            for future in self._ended():
                with contextlib.suppress(Exception):  # the first failure is the one to report
                    self._collect(future)
            is_awaited = any(future.key in running for future in self.futures)
            if not is_awaited or time.monotonic() > deadline:
                return

    def _submit(self, task: Task) -> None:
        # A worker dies if it cannot unpickle what Dask hands it, and then the next one does. So
        # it gets only bytes, and this function, which travels by value because it is local.
        def leg(function: bytes, argument: bytes) -> "Outcome | None":
            return pickle.loads(function)(pickle.loads(argument))

        with warnings.catch_warnings():
            warnings.filterwarnings("ignore", "Sending large graph")  # that is the checkpoint
            future = self.client.submit(
                leg, self.packed, pickle.dumps(task), pure=False, priority=bool(task.start)
            )
        self.futures[future] = task

    def _ended(self) -> list["Future[Outcome | None]"]:
        return [future for future in self.futures if future.done()]

    def _collect(self, future: "Future[Outcome | None]") -> tuple[Task, Outcome | None]:
        """Deliver what a leg has yielded, or raise its error."""
        with uninterrupted():
            task, outcome = self.futures.pop(future), future.result()
            if outcome is None:
                return task, None
            rows = outcome.rows if isinstance(outcome, Checkpoint) else outcome
            if drawn_alike(self.experiment, rows) != rows:
                raise ClusterError(
                    "a worker draws other networks; install one networkx on all, and let a "
                    "graph's function depend on its seed alone"
                )
            self.deliver(outcome)
        return task, outcome


def _address(client: "Client") -> str:
    return getattr(client.scheduler, "address", "that was given")


def _ask_to_stop(call: str) -> None:
    _stops[call].ask()


def _leg(experiment: Experiment, task: Task, interval: float, call: str) -> Outcome | None:
    """On a worker, run `task` to its next checkpoint or its end. None means that it was stopped."""
    from distributed import get_worker

    what = f"on a Dask worker, a run with {experiment.graph.players:,} players"
    remedy = f"{memory.size_of(experiment)}, or use larger workers"
    size = memory.batch_bytes(experiment, task.points)
    limit = get_worker().memory_manager.memory_limit
    with memory.reserved(size, what, remedy, limit), contextlib.suppress(CancelledError):
        _stops[call].enforce()
        return next(task.run(experiment, interval, lambda work: None, _stops[call]))
    return None
