"""Bring each notebook's two files into step, and run it for the outputs that nbval compares.

The file that was edited last counts. If the other one differs, a copy goes to notebooks/.replaced.
"""

import json
import shutil
import sys
import tempfile
from datetime import datetime
from pathlib import Path

import jupytext
import nbformat
from jupytext.config import load_jupytext_configuration_file
from nbformat import NotebookNode

from pdlib.paper import notebooks
from pdlib.paper.execution import Kernel, tidy
from pdlib.paper.fingerprint import IN_OUTPUTS
from pdlib.paper.notebooks import INJECTED, NAMES, NOTEBOOKS, RUNNING, SUFFIXES, WHAT_RAN
from pdlib.paper.ran import Settings

CONFIG = load_jupytext_configuration_file(str(NOTEBOOKS / "jupytext.toml"))


def inputs(notebook: NotebookNode) -> list[object]:
    return [(cell.source, notebooks.tags(cell)) for cell in notebook.cells]


def note(name: str, ran: dict[str, Settings] | None) -> None:
    """Write down the parameters and the runs that get verdicts."""
    noted = {key: value for key, value in notebooks.defaults(name).items() if key not in RUNNING}
    if ran is not None:
        noted[WHAT_RAN] = ran
    lines = [f' "{key}": {json.dumps(value)}' for key, value in noted.items()]
    notebooks.judged_at(name).parent.mkdir(exist_ok=True)
    notebooks.judged_at(name).write_text("{\n" + ",\n".join(lines) + "\n}\n", "utf-8")


def run(notebook: NotebookNode, kernel: Kernel, target: Path) -> dict[str, Settings] | None:
    """Run a notebook as it stands, and return what ran if it keeps a record of that."""
    kernel.run(notebook, {"out": "."}, target, first=IN_OUTPUTS)
    executed = nbformat.read(target, 4)
    executed.cells = [cell for cell in executed.cells if INJECTED not in notebooks.tags(cell)]
    nbformat.write(tidy(executed), target)
    summary = target.with_suffix(".json")
    return json.loads(summary.read_bytes()).get("ran") if summary.exists() else None


def refresh(name: str, kernel: Kernel, folder: Path) -> None:
    executed, script = pair = [NOTEBOOKS / f"{name}{suffix}" for suffix in SUFFIXES]
    notebook = notebooks.read(name)
    before = notebooks.of_the_book(name).get(WHAT_RAN)
    note(name, before)
    ran = run(notebook, kernel, folder / executed.name)
    if ran != before:  # so that run has given no verdicts
        note(name, ran)
        run(notebook, kernel, folder / executed.name)
    if inputs(notebooks.read(name)) != inputs(notebook):
        raise SystemExit(f"{name} was edited while it ran, and is left as it is; run this again")

    for path in pair:
        if path.exists() and inputs(notebooks.read(str(path))) != inputs(notebook):
            kept = NOTEBOOKS / ".replaced" / f"{datetime.now():%Y%m%d-%H%M%S}-{path.name}"
            kept.parent.mkdir(exist_ok=True)
            path.replace(kept)
            print(f"  {path.name} was the older file, and is kept as .replaced/{kept.name}")
    shutil.copyfile(folder / executed.name, executed)
    if not script.exists():
        jupytext.write(notebook, script, fmt="py:percent", config=CONFIG)


with tempfile.TemporaryDirectory() as temporary, Kernel(NOTEBOOKS) as shared:
    for each in sys.argv[1:] or NAMES:
        print(each)
        refresh(each, shared, Path(temporary))
