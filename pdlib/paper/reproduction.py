"""Regenerate figures by running their notebooks through papermill."""

import os
import shutil
import sys
import tempfile
from collections.abc import Iterator, Mapping, Sequence
from itertools import groupby
from pathlib import Path

from pdlib.paper import notebooks as known
from pdlib.paper.checking import like
from pdlib.paper.notebooks import Values
from pdlib.paper.parameter_files import read_file
from pdlib.support import inputs
from pdlib.support.errors import InputError, PdlibError
from pdlib.support.folders import is_writable
from pdlib.support.hints import FilePath, Flag, Names


def reproduce(
    figures: Names | FilePath | None = None,
    *,
    profile: str = "quick",
    parameters: Mapping[str, object] | None = None,
    file: FilePath | None = None,
    out: FilePath = "figures",
    fresh: Flag = False,
) -> list[Path]:
    """Run notebooks, and return the files that they made in `out`.

    Each gives NAME.png, NAME.pdf, the plotted numbers in NAME.csv, the caption and any verdicts in
    NAME.json, and the executed NAME.ipynb. They replace earlier ones only when it has finished.
    If it fails after it has made some of them, they are kept in the folder NAME-unfinished.

    Parameters
    ----------
    figures : name or list of names
        By default fig1 to fig5; "all" adds the checks and the studies. The path of an .ipynb or
        .py file runs your own copy.
    profile : "quick" or "paper"
        Small runs, or those of the book. A copy of your own runs with the values that stand in it.
    parameters : mapping
        Overrides. Each goes to the chosen notebooks that have it, and one of them must.
    file : path
        A YAML file of overrides, for all the notebooks or in sections by notebook. `parameters`
        wins over it.
    fresh : bool
        Ignore every stored result.
    """
    is_one_file = isinstance(figures, os.PathLike) or _is_file(str(figures))
    asked = (
        [str(figures)]
        if is_one_file
        else inputs.words("figures", known.FIGURES if figures is None else figures)
    )
    chosen = [
        name
        if name.endswith(known.SUFFIXES)
        else inputs.choice("figure", name, (*known.OURS, "all"))
        for name in asked
    ]
    names = known.NAMES if "all" in chosen else list(dict.fromkeys(chosen))
    profile = inputs.choice("profile", profile, known.PROFILES)
    given, is_fresh = inputs.labelled(parameters) or {}, inputs.flag("fresh", fresh)
    plans = _plan(names, profile, read_file(file) if file else {}, given)
    folder = Path(out if str(out).strip() else "figures").expanduser().absolute()
    is_new = not folder.exists()
    if not is_writable(folder):
        raise InputError(f"out must be a folder that can be written to, not {str(out)!r}")

    folders = {}
    for name, values in plans.items():
        defaults = known.defaults(name)
        standing = defaults | known.injected(name)
        if defaults.get("name") in known.OURS:  # a copy's files are called after the copy
            values.setdefault("name", Path(name).stem)
        folders[name] = folder
        if "out" in defaults and isinstance(standing.get("name"), str):
            stem = known.file_stem(values.get("name", standing["name"]), Path(name).stem)
            values["name"] = stem.name
            folders[name] = Path(os.path.normpath(folder / stem.parent))
        values |= {"out": "."} if "out" in defaults else {}
        values |= {"fresh": True} if is_fresh and "fresh" in defaults else {}
        own_store = standing["store"] if isinstance(standing.get("store"), str) else None
        if isinstance(store := inputs.folder("store", values.get("store", own_store)), str):
            values["store"] = str(Path(store).expanduser().absolute())  # it runs in another folder
    try:
        return list(_run(plans, folder, folders))
    finally:
        if is_new and not any(folder.iterdir()):
            folder.rmdir()


def _is_file(text: str) -> bool:
    """Tell one path, which may have spaces or commas in it, from a list of names."""
    return text.endswith(known.SUFFIXES) and (Path(text).exists() or "," not in text)


def _plan(
    names: Sequence[str], profile: str, from_file: Values, given: Values
) -> dict[str, Values]:
    """Return what each notebook is to be given, and refuse a name that none of them has."""
    sections = {key: from_file.pop(key) for key in known.OURS if key in from_file}
    defaults = {name: known.defaults(name) for name in (*names, *sections)}
    allowed = {name: [key for key in defaults[name] if key != "out"] for name in defaults}
    checks = [(from_file | given, [key for name in names for key in allowed[name]])]
    for name, section in sections.items():
        if not isinstance(section, dict):
            raise InputError(f"the section {name} must hold lines of the form NAME: VALUE")
        checks.append((section, allowed[name]))
    for values, keys in checks:
        if unknown := [key for key in values if key not in keys]:
            raise inputs.unknown("parameter", unknown[0], dict.fromkeys(keys))
    plans = {}
    for name in names:
        values = known.profile(profile, name) | from_file | sections.get(name, {}) | given
        plans[name] = {
            key: like(None if key in known.RUNNING else defaults[name][key], key, values[key], name)
            for key in allowed[name]
            if key in values
        }
    return plans


def _run(plans: dict[str, Values], folder: Path, folders: dict[str, Path]) -> Iterator[Path]:
    """Notebooks of one folder share a kernel, which finds the modules beside them."""
    from pdlib.paper.execution import Kernel  # slow to import, and a refusal should be quick

    for home, group in groupby(plans, lambda name: known.path_of(name).absolute().parent):
        names = list(group)
        if any(home.resolve() == folders[name].resolve() for name in names):
            raise InputError(f"out must be another folder than {home}, where the notebook is")
        # The kernel ends first, since Windows cannot delete a folder in which a process stands.
        with (
            tempfile.TemporaryDirectory(prefix=".pdlib-", dir=folder) as new,
            Kernel(home) as kernel,
        ):
            targets = {
                name: Path(new, str(at), Path(name).stem + ".ipynb")
                for at, name in enumerate(names)
            }
            for name, target in targets.items():
                target.parent.mkdir()
                if name in known.OURS:  # a bad value is refused before any of them starts
                    kernel.run(known.opening(name), plans[name], target)
            for name, target in targets.items():
                print(f"[{list(plans).index(name) + 1}/{len(plans)}] {name}", file=sys.stderr)
                try:
                    kernel.run(known.read(name), plans[name], target)
                except PdlibError as error:
                    place = "".join(f" ({note})" for note in getattr(error, "__notes__", ()))
                    raise type(error)(f"{error}{place}{_keep(target, folder)}") from None
                except KeyboardInterrupt:
                    print(_keep(target, folder), end="", file=sys.stderr)
                    raise
                yield from _deliver(target, folders[name], folder)


def _deliver(notebook: Path, destination: Path, out: Path) -> list[Path]:
    """Move all that a `notebook` has made beside it. On Windows, an open file is in the way."""
    moved, failures = [], []
    for made in sorted(notebook.parent.iterdir()):
        try:
            destination.mkdir(parents=True, exist_ok=True)
            moved.append(made.replace(destination / made.name))
        except OSError as error:
            failures.append(f"cannot replace {destination / made.name} ({error.strerror})")
    if failures:
        kept = _set_aside(notebook, out)
        raise PdlibError(
            f"{'; '.join(failures)}. Is it open in another program? "
            f"What could not be moved is kept in {kept}"
        )
    return moved


def _keep(notebook: Path, out: Path) -> str:
    """Keep the files of a `notebook` that did not finish, if it made any, and say where."""
    made = sorted(path.name for path in notebook.parent.iterdir())
    if made in ([], [notebook.name]):
        return ""
    return f"\n  kept in {_set_aside(notebook, out)}: {', '.join(made)}"


def _set_aside(notebook: Path, out: Path) -> Path:
    """Move the files beside a `notebook` to a new folder, where they replace nothing."""
    kept, number = out / f"{notebook.stem}-unfinished", 1
    while kept.exists():
        number += 1
        kept = out / f"{notebook.stem}-unfinished-{number}"
    kept.mkdir()
    for made in list(notebook.parent.iterdir()):
        shutil.move(made, kept / made.name)
    return kept
