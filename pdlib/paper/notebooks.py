"""Find a notebook, the parameters that it declares, and their values under each profile."""

import ast
import contextlib
import json
import os
from pathlib import Path
from typing import TYPE_CHECKING, Any

from pdlib.paper.parameter_files import read_file
from pdlib.support.errors import InputError
from pdlib.support.folders import PACKAGE

if TYPE_CHECKING:
    from nbformat import NotebookNode

# Inside the package once installed, and beside it in a checkout.
NOTEBOOKS = next(PACKAGE.glob("notebooks"), PACKAGE.parent / "notebooks")
_FOUND = sorted(path.stem for path in NOTEBOOKS.glob("quick/[!.]*.yml"))
FIGURES = tuple(name for name in _FOUND if name.startswith("fig"))
NAMES = (*FIGURES, *(name for name in _FOUND if name not in FIGURES))
RENAMED = {"small_noise": "limits"}
OURS = (*NAMES, *RENAMED)
SUFFIXES = ".ipynb", ".py"
PROFILES = "quick", "paper"
RUNNING = {"name", "out", "store", "fresh", "workers"}  # these parameters change no number
INJECTED = "injected-parameters"  # the tag of the cell that papermill adds
WHAT_RAN = "what ran, by series"  # its key in the file that `judged_at` names

Values = dict[str, Any]  # as a notebook's first cells assign them


def path_of(name: str) -> Path:
    """Return a user's file, or of one of our pairs of files the one that was edited last."""
    if name not in OURS:
        return Path(name).expanduser()
    pair = (NOTEBOOKS / f"{RENAMED.get(name, name)}{suffix}" for suffix in SUFFIXES)
    return max(filter(Path.exists, pair), key=lambda path: path.stat().st_mtime)


def read(name: str) -> "NotebookNode":
    """Read a notebook, which is given by its name or its path."""
    import jupytext  # slow to import, and a refusal should be quick

    path = path_of(name)
    try:
        notebook = jupytext.reads(path.read_text("utf-8-sig"), path.suffix[1:])
    except Exception as error:  # of the file, of JSON, of YAML or of nbformat
        raise InputError(f"cannot read the notebook {name}: {error}") from None
    if name in OURS:  # a profile means the same, even if papermill has written over our file
        notebook.cells = [cell for cell in notebook.cells if INJECTED not in tags(cell)]
    return notebook


def file_stem(name: object, default: str) -> Path:
    """Read a notebook's `name` for its files. It may start with folders; a blank is the default."""
    text = "" if name is None else str(name).strip()
    folder, stem = os.path.split(text)
    if not stem.strip(". "):
        return Path(text, default).expanduser()
    return Path(folder, stem).expanduser()


def tags(cell: "NotebookNode") -> set[str]:
    return set(cell.metadata.get("tags", ()))


def opening(name: str) -> "NotebookNode":
    """Return one of our notebooks as far as the cell that checks its parameters."""
    notebook = read(name)
    at = next(at for at, cell in enumerate(notebook.cells) if "parameters" in tags(cell))
    del notebook.cells[at + 2 :]
    return notebook


def _assigned(name: str, tag: str) -> Values | None:
    """Return what the cell with this tag assigns. A value that is computed stands as `...`."""
    cell = next((cell for cell in read(name).cells if tag in tags(cell)), None)
    if cell is None:
        return None
    try:
        statements = ast.parse(cell.source).body
    except SyntaxError as error:
        raise InputError(f"the cell {tag} of {name} is not plain Python: {error}") from None
    values: Values = {}
    for line in statements:
        if isinstance(line, ast.Assign | ast.AnnAssign) and line.value:
            value = ...
            with contextlib.suppress(ValueError):
                value = ast.literal_eval(line.value)
            targets = line.targets if isinstance(line, ast.Assign) else [line.target]
            values |= {each.id: value for each in targets if isinstance(each, ast.Name)}
    return values


def defaults(name: str) -> Values:
    """Return the parameters of a notebook with the values that it gives them."""
    if (values := _assigned(name, "parameters")) is None:
        raise InputError(f"the notebook {name} has no cell with the tag parameters")
    return {key: value for key, value in values.items() if (key, value) != ("read", ...)}


def injected(name: str) -> Values:
    """Return the values that an earlier run through papermill has left in a notebook."""
    return _assigned(name, INJECTED) or {}


def profile(which: str, name: str) -> Values:
    """Return what a profile changes. A user's file is quick as it stands."""
    if which == "quick":
        is_ours = name in OURS
        return read_file(NOTEBOOKS / "quick" / f"{path_of(name).stem}.yml") if is_ours else {}
    # The defaults are the paper profile, unless a notebook sets another beside them.
    if (cell := _assigned(name, "paper-profile")) is None:
        return {}
    paper = cell.get("PAPER")
    if not isinstance(paper, dict) or not paper.keys() <= defaults(name).keys():
        raise InputError(f"PAPER in {name} must be a dict of its parameters, with literal values")
    return paper


def judged_at(name: str) -> Path:
    """Return the file with a page's parameters and `WHAT_RAN`. `make notebooks` writes it.

    It is apart from the notebook so that a reader who edits that gets no verdicts.
    """
    return NOTEBOOKS / "judged" / f"{name}.json"


def of_the_book(name: str) -> Values:
    """Return the parameters at which the book runs a notebook."""
    path = judged_at(name)
    return json.loads(path.read_bytes()) if path.exists() else {}
