"""Refuse a job that cannot fit in memory before any of it starts."""

import contextlib
import threading
from collections.abc import Iterator, Sequence
from pathlib import Path

import psutil

from pdlib.engines.choice import candidates, sharing
from pdlib.model.experiment import Experiment
from pdlib.model.points import Point
from pdlib.support.errors import InputError

PER_ROW, PER_SNAPSHOT = 1500, 600  # bytes
# By the version of control groups: the mount, the limit, the use, and the prefix of statistics.
_FILES = {
    1: ("memory", "memory.limit_in_bytes", "memory.usage_in_bytes", "total_"),
    2: ("", "memory.max", "memory.current", ""),
}
_reserved: list[int] = []
_turn = threading.Condition()


def available(limit: int | None = None) -> int:
    """Return the free memory, within the limits of a container, a batch job and this process."""
    process = psutil.Process()
    held = process.memory_info().rss
    rooms = [int(psutil.virtual_memory().available), *_rooms(held), *_under_ulimit(process)]
    if limit:
        rooms.append(limit - held)
    return max(0, min(rooms))


def _under_ulimit(process: psutil.Process) -> Iterator[int]:
    """Yield what `ulimit -v` and `ulimit -d` leave, on the systems that enforce them."""
    if not hasattr(process, "rlimit"):
        return
    used = process.memory_info()
    for kind, taken in ((psutil.RLIMIT_AS, used.vms), (psutil.RLIMIT_DATA, used.data)):
        with contextlib.suppress(psutil.Error, OSError):  # a sandbox may not say
            limit, _ = process.rlimit(kind)
            if limit != psutil.RLIM_INFINITY:
                yield limit - taken


def _rooms(held: int, root: Path = Path("/")) -> Iterator[int]:
    """Yield what is left in each control group that this process is in, and in those above."""
    groups = ["0::/"]
    with contextlib.suppress(OSError):
        groups += (root / "proc/self/cgroup").read_text().splitlines()
    for _, controllers, name in (group.split(":", 2) for group in groups):
        if controllers and "memory" not in controllers.split(","):
            continue
        own = Path(name.lstrip("/"))
        mount, limit, usage, prefix = _FILES[1 if controllers else 2]
        for group in (own, *own.parents):
            folder, used = root / "sys/fs/cgroup" / mount / group, held
            with contextlib.suppress(OSError, ValueError, KeyError):
                lines = (folder / "memory.stat").read_text().splitlines()
                counts = dict(line.split() for line in lines)
                # Cached files count as used, but give way when their room is needed.
                cached = sum(int(counts[f"{prefix}{age}_file"]) for age in ("active", "inactive"))
                used = int((folder / usage).read_text()) - cached
            with contextlib.suppress(OSError, ValueError):  # "max" is no limit
                yield int((folder / limit).read_text()) - used


def batch_bytes(experiment: Experiment, points: Sequence[Point]) -> int:
    """Estimate what one worker needs for a batch of `points`."""
    batches = ([points[index] for index in alike] for alike in sharing(experiment, points))
    return max(candidates(experiment, each)[0].memory(experiment, len(each)) for each in batches)


def size_of(experiment: Experiment) -> str:
    """Name what sets the number of players."""
    return "N" if experiment.graph.N else "L" if experiment.graph.L else "the size of the graph"


@contextlib.contextmanager
def reserved(size: int, what: str, remedy: str, limit: int | None = None) -> Iterator[None]:
    """Wait until `size` bytes fit beside those of other threads. Refuse what does not fit alone."""
    with _turn:
        _turn.wait_for(lambda: not _reserved or sum(_reserved) + size <= available(limit))
        if not _reserved:
            require(size, what, remedy, available(limit))
        _reserved.append(size)
    try:
        yield
    finally:
        with _turn:
            _reserved.remove(size)
            _turn.notify_all()


def require(size: int, what: str, remedy: str, free: int | None = None) -> None:
    """Raise an `InputError` unless `size` bytes are `free`, which by default is in this process."""
    free = available() if free is None else free
    if size > free:
        raise InputError(
            f"{what} needs about {size / 1e9:,.1f} GB of memory, but {free / 1e9:.1f} GB is free; "
            f"lower {remedy}"
        )


def require_for_runs(experiment: Experiment, points: Sequence[Point], replicas: int) -> None:
    """Check that one worker's batch and the table of results fit."""
    players = experiment.graph.players
    require(batch_bytes(experiment, points), f"a run with {players:,} players", size_of(experiment))
    require_for_table(experiment, len(points) * replicas)


def require_for_table(experiment: Experiment, runs: int) -> None:
    table = runs * (PER_ROW + PER_SNAPSHOT * experiment.snapshots)
    require(table, f"a table of {runs:,} runs", "replicas, snapshots or the number of points")
