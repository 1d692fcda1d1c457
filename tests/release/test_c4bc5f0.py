"""What was written against commit c4bc5f0, or stored by it, keeps working.

The files in its folder are that release's own. Add to them; never edit them to pass.
"""

import gzip
import json
import runpy
import shutil
import sys
from pathlib import Path

import jupytext
import pandas as pd
import papermill
import pytest
import yaml
from cells import run_cells
from pdlib.runner import Ledger
from releases import assert_extends

import pdlib

HERE = Path(__file__).parent / "c4bc5f0"
TABLES = json.loads((HERE / "study.json").read_text())
STUDY = runpy.run_path(str(HERE / "study.py"))
NOTEBOOKS = sorted(HERE.glob("notebooks/*.py"))
SMALL = {"L": 10, "relax": 16, "steps": 32, "replicas": 2, "largest": 5, "points": 6}


def loaded_and_repeated(store, job):
    ledger = Ledger()
    table = pdlib.sweep(**job, store=store, ledger=ledger)
    pd.testing.assert_frame_equal(table, pdlib.sweep(**job, store=False), check_exact=True)
    return table, set(ledger.origins())


@pytest.mark.parametrize("name", STUDY["CASES"] | STUDY["BY_BYTECODE"])
def test_a_users_stored_study_is_found_and_repeats(name, tmp_path):
    store = shutil.copytree(HERE / "study-store", tmp_path / "store")
    job = STUDY["JOB"] | (STUDY["CASES"] | STUDY["BY_BYTECODE"])[name]
    table, origins = loaded_and_repeated(store, job)
    was_findable = name in STUDY["CASES"] or sys.version == TABLES["python"]
    assert origins == {"stored" if was_findable else "simulated"}
    assert_extends(table, TABLES[name])


def test_a_store_in_format_1_opens_whole_and_repeats(tmp_path):
    store = shutil.copytree(HERE / "format-1", tmp_path / "store")
    files = store.glob("*/*.json.gz")
    assert {json.loads(gzip.decompress(path.read_bytes()))["format"] for path in files} == {1}
    job = {"K": 0.83, "r": [0.05, 0.1], "L": 12, "relax": 40, "steps": 40, "replicas": 3}
    for changes in (
        {"rule": "local", "snapshots": 2},
        {"rule": "pairwise", "game": lambda r: (1, -r, 1 + r, 0)},
    ):
        assert loaded_and_repeated(store, job | changes)[1] == {"stored"}


@pytest.mark.parametrize("path", NOTEBOOKS, ids=lambda path: path.stem)
def test_a_readers_copy_of_a_notebook_runs(path, tmp_path, common_store):
    assert len(NOTEBOOKS) == 13
    values = SMALL | {"K": 0.83, "out": str(tmp_path)}
    run_cells(path, lambda key: values.get(key.partition("_")[0]))
    assert {each.suffix for each in tmp_path.glob(f"{path.stem}.*")} == {
        ".png",
        ".pdf",
        ".csv",
        ".json",
    }


def test_a_readers_copy_still_gives_verdicts_at_its_paper_profile(tmp_path):
    profile = yaml.safe_load((HERE / "notebooks" / "paper.yml").read_text())["fig3"]
    run_cells(HERE / "notebooks" / "fig3.py", (profile | {"out": str(tmp_path)}).get)
    summary = json.loads((tmp_path / "fig3.json").read_text())
    assert summary["claims"]
    assert "simulated" not in summary["provenance"]


def test_a_readers_copy_runs_under_papermill_with_typed_values(tmp_path):
    typed = {"L": 12.0, "K": "5e-1", "r": "[0.01, 0.02]", "relax": "1e1", "steps": 20}
    notebook = jupytext.read(HERE / "notebooks" / "fig3.py")
    papermill.execute_notebook(notebook, None, typed | {"out": str(tmp_path)}, progress_bar=False)
    summary = json.loads((tmp_path / "fig3.json").read_text())
    assert "12 × 12 lattice at K = 0.5, after 30 steps" in summary["caption"]
    assert summary["parameters"]["r"] == [0.01, 0.02]
