"""What was written against one of the `RELEASES`, or stored by it, keeps working.

The files in their folders are those releases' own. Add to them; never edit them to pass.
"""

import json
import runpy
import shutil
import sys
from pathlib import Path

import pandas as pd
import pytest
from cells import run_cells
from releases import assert_extends

from pdlib.runs.runner import Ledger

HERE = Path(__file__).parent
RELEASES = "ec7d2af", "ec9c766", "fc4573f"
CALLS = {each: runpy.run_path(str(HERE / each / "study.py"))["CALLS"] for each in RELEASES}
NOTEBOOKS = [path for each in RELEASES for path in sorted(HERE.glob(f"{each}/notebooks/*.py"))]
SMALL = {"L": 10, "relax": 16, "steps": 32, "replicas": 2, "largest": 5, "points": 6, "K": 0.83}
SMALL |= {"follow": 100, "trials": 4, "duration": 32}


@pytest.mark.parametrize(
    ("release", "name"), [(each, name) for each in CALLS for name in CALLS[each]]
)
def test_a_users_stored_study_is_found_and_repeats(release, name, tmp_path):
    (function, job), ledger = CALLS[release][name], Ledger()
    store = shutil.copytree(HERE / release / "study-store", tmp_path / "store")
    table = function(**job, store=store, ledger=ledger)
    # That release keyed a graph function by its bytecode, which only the same Python repeats.
    by_bytecode = name == "graph function"
    if not by_bytecode or sys.version_info[:2] == (3, 11):
        assert "simulated" not in ledger.origins()
    released = json.loads((HERE / release / "study.json").read_text())[name]
    digests = ["graph", "network", "experiment"] if by_bytecode else []
    as_released = {key: released["data"][0][released["columns"].index(key)] for key in digests}
    assert_extends(table.assign(**as_released), released)
    pd.testing.assert_frame_equal(table, function(**job, store=False), check_exact=True)


@pytest.mark.parametrize("path", NOTEBOOKS, ids=lambda path: f"{path.parts[-3]}-{path.stem}")
def test_a_readers_copy_of_a_notebook_runs(path, common_store):
    assert len(NOTEBOOKS) == 52
    # From ec9c766 on, that notebook refuses a threshold from smaller runs as too rough.
    is_fussy = path.stem == "universality" and path.parts[-3] != "ec7d2af"
    small = {"trials": 4} if is_fussy else SMALL
    scope = run_cells(path, lambda key: small.get(key.partition("_")[0]))
    assert scope["report" if "report" in scope else "record"].summary["caption"]


@pytest.mark.parametrize("release", ["ec7d2af", "ec9c766"])
def test_a_readers_copy_still_gives_verdicts_at_its_paper_profile(release, common_store):
    path = HERE / release / "notebooks" / "fig3.py"
    profile = run_cells(path, SMALL.get)["PAPER"]
    summary = run_cells(path, profile.get)["report"].summary
    assert summary["claims"]
    assert "simulated" not in summary["provenance"]


@pytest.mark.parametrize("name", ["fig1", "fig3", "fig4", "fig5"])
def test_a_readers_copy_still_gives_verdicts_as_it_stands(name):
    path = HERE / "fc4573f" / "notebooks" / f"{name}.py"
    summary = run_cells(path, {}.get, skip={"hide-cell"})["record"].summary
    assert summary["claims"]
    assert "simulated" not in summary["provenance"]
