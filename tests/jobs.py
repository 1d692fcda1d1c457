"""Small sweeps, and the means to watch their stores."""

import contextlib
import io
import time
from functools import cache
from pathlib import Path

import children

import pdlib
from pdlib.cli import main
from pdlib.runs.runner import Ledger
from pdlib.runs.store import Store

JOB = {"rule": "local", "K": 0.83, "r": [0.05, 0.1], "L": 12, "relax": 40, "steps": 40}
LONG = "simulate --rule local --K 0.83 --r 0:0.2:5 --L 60 --relax 200 --steps 200 --json"
ENDLESS = 2000  # replicas of LONG that no test waits for
# The command, with so short a wait that a test need not sit through it.
HASTY = """
from pdlib import cli
from pdlib.runs import gathering
gathering.LONGEST_WAIT = 0.05
cli.main()
"""


def run(store, **changes):
    """Return a sweep's table, and how many of its runs came from where."""
    ledger = Ledger()
    table = pdlib.sweep(**JOB | {"replicas": 3} | changes, store=store, ledger=ledger)
    return table, dict(ledger.origins())


def entries(store):
    return sorted(Path(store).glob("*/*.json.gz"))


def stored_replicas(store):
    source = Store(Path(store))
    found = [entry for folder in source.experiments() for entry in source.entries(folder)]
    return {row.replica for entry in found for row in entry.rows}


def checkpoints(store):
    return sorted(Path(store).glob("*/*.checkpoint"))


def start(replicas, store, *more):
    line = *LONG.split(), "--replicas", replicas, "--workers", 2, "--store", store
    return children.python("-c", HASTY, *line, *more)


@cache
def printed(replicas, *more):
    """Return the output of the same command in this process."""
    with contextlib.redirect_stdout(io.StringIO()) as output:
        main([*LONG.split(), "--replicas", str(replicas), *map(str, more)])
    return output.getvalue()


def wait_for_replicas(store, process, count):
    while len(stored_replicas(store)) < count:
        assert process.poll() is None
        time.sleep(0.01)
