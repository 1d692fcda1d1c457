"""Run the notebooks, and make exactly the runs that they use the package's shipped results.

Runs that ship already are kept, so delete pdlib/results to compute everything anew. New runs go
through the default store, and an interrupted call continues from there. Given the names of some
notebooks, it adds their runs and removes nothing.
"""

import shutil
import sys
from collections import defaultdict
from pathlib import Path
from typing import Any
from unittest.mock import patch

from pdlib.paper import followers, notebooks
from pdlib.runs.measure import Row
from pdlib.runs.runner import Ledger, Runner
from pdlib.runs.store import Store
from pdlib.support.folders import SHIPPED

sys.path.append(str(Path(__file__).parents[1] / "tests"))
from cells import run_cells

Items = frozenset[tuple[str, Any]]  # of a dict that was read from JSON


def runs_of(name: str) -> Ledger:
    """Run a notebook without the answer to its exercise. If it keeps no record, all runs count."""
    ledger = Ledger()
    with patch("pdlib.runs.runner.Ledger", lambda: ledger):
        scope = run_cells(notebooks.path_of(name), {}.get, skip={"hide-cell"})
    if name == "mixed":  # its time courses are in no store
        followers.ship(scope["runs"])
    return scope["record"].ledger if "record" in scope else ledger


used: set[object] = set()
only = sys.argv[1:]
for name in only or notebooks.NAMES:
    runs = runs_of(name).runs
    used |= {key for key, (origin, _) in runs.items() if not only or origin != "shipped"}

# One file for each experiment and set of versions, so that a checkout stays small.
files: dict[tuple[Items, Items], list[Row]] = defaultdict(list)
for source in Runner().sources.values():
    for entry in (entry for folder in source.experiments() for entry in source.entries(folder)):
        for row in entry.rows:
            if (key := (frozenset(entry.experiment.items()), row.point, row.replica)) in used:
                used.remove(key)
                files[key[0], frozenset(entry.software.items())].append(row)
if used:
    raise SystemExit(f"{len(used)} runs are in no store; set PDLIB_STORE to a writable folder")

staging = SHIPPED.with_name("results.new")
shutil.rmtree(staging, ignore_errors=True)
target = Store(SHIPPED if only else staging)
for (experiment, software), rows in files.items():
    rows.sort(key=lambda row: (row.point.K, row.point.r or 0, row.point.game or (), row.replica))
    target.add(dict(experiment), rows, dict(software))
if not only:
    shutil.rmtree(SHIPPED, ignore_errors=True)
    staging.rename(SHIPPED)
