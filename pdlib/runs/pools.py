"""Run jobs on threads, and deliver what they yield to the calling thread.

`cluster.py` does the same on Dask.
"""

import contextlib
import queue
from collections.abc import Callable, Iterable, Sequence
from concurrent.futures import CancelledError, Future, ThreadPoolExecutor
from functools import partial
from typing import TypeVar

from pdlib.runs.interrupts import uninterrupted
from pdlib.runs.tasks import Stop
from pdlib.support.errors import PdlibError

Result = TypeVar("Result")
# Hears of the work that is done, as `Task.work` counts it, and of 0 while there is no news.
Advance = Callable[[int], object]
PAUSE = 0.2  # seconds; an endless wait would miss Ctrl-C on some systems


class ClusterError(PdlibError):
    """A Dask cluster could not finish its work."""


def on_threads(
    workers: int,
    jobs: Sequence[Callable[[Advance, Stop], Iterable[Result]]],
    advance: Advance,
    deliver: Callable[[Result], object],
) -> None:
    """Run the `jobs`. After Ctrl-C or an error, still deliver what those under way yield last."""
    stop, pool = Stop(), ThreadPoolExecutor(workers)
    calls: queue.SimpleQueue[Callable[[], object]] = queue.SimpleQueue()  # for this thread to make
    unfinished = set(range(len(jobs)))
    under_way = set()  # the others have nothing to save, and may be compiling for a while

    def hear(done: int) -> None:
        if not stop.is_asked:
            advance(done)

    def work(number: int) -> None:
        def report(done: int) -> None:
            under_way.add(number)
            calls.put(partial(hear, done))

        try:
            for result in jobs[number](report, stop):
                calls.put(partial(deliver, result))
        finally:
            under_way.discard(number)

    def close(number: int, future: Future[None]) -> None:
        unfinished.discard(number)
        with contextlib.suppress(CancelledError):
            future.result()

    def finished(number: int, done: Future[None]) -> None:
        calls.put(partial(close, number, done))

    def serve(timeout: float) -> None:
        with uninterrupted():
            try:
                call = calls.get(timeout=timeout)
            except queue.Empty:
                call = partial(hear, 0)
            call()

    try:
        for number in range(len(jobs)):
            pool.submit(work, number).add_done_callback(partial(finished, number))
        while unfinished:
            serve(PAUSE)
    finally:
        stop.ask()
        pool.shutdown(wait=False, cancel_futures=True)
        while under_way or not calls.empty():
            with contextlib.suppress(Exception):  # the first failure is the one to report
                serve(PAUSE / 10)
