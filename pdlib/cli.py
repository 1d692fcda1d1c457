"""The `pdlib` command. Each subcommand is a thin call of a public function."""

import argparse
import atexit
import contextlib
import gc
import json
import logging
import os
import re
import sys
import textwrap
import warnings
from collections.abc import Callable, Iterable, Iterator, Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Any, NoReturn, cast

import pdlib
from pdlib.model.columns import HEADLINE, LEADING, MODEL, TRAILING
from pdlib.pair.options import ApproximationOptions, ThresholdOptions
from pdlib.runs.options import (
    CourseOptions,
    SearchOptions,
    SimulateOptions,
    SpreadOptions,
    SweepOptions,
)
from pdlib.support.errors import InputError, PdlibError
from pdlib.support.folders import is_writable, write_whole
from pdlib.support.inputs import flag, folder, numbers, unknown
from pdlib.support.options import declared

if TYPE_CHECKING:
    import pandas as pd
    from matplotlib.figure import Figure

WIDTH = 80
READABLE = {"variant": "rule", "network": "graph"}  # each stands in for the other
Add = Callable[..., argparse.Action]
Typed = dict[str, Any]  # the options as they were typed


class _Parser(argparse.ArgumentParser):
    """Gives one-line errors, and takes -1e-3 and -0.1:0.2:8 for values and not for options."""

    def __init__(self, prog: str, description: str | None, **_: object) -> None:
        # An option that is left out is not passed on, so each default stands in one place.
        super().__init__(
            prog, description=description, allow_abbrev=False, argument_default=argparse.SUPPRESS
        )
        self._negative_number_matcher = re.compile(r"-\.?\d")

    def parse_known_args(  # type: ignore[override]
        self, args: Sequence[str] | None = None, namespace: argparse.Namespace | None = None
    ) -> tuple[argparse.Namespace, list[str]]:
        if self._subparsers is None:  # a misspelt option would be reported as a missing one
            for option in (
                word.partition("=")[0] for word in args or () if re.match(r"--\w", word)
            ):
                if option not in self._option_string_actions:
                    raise unknown("option", option, self._option_string_actions)
        return super().parse_known_args(args, namespace)

    def error(self, message: str) -> NoReturn:
        raise InputError(f"{message} (see {self.prog} --help)")


def build_parser() -> argparse.ArgumentParser:
    parser = _Parser("pdlib", pdlib.__doc__)
    parser.add_argument("--version", action="version", version=f"pdlib {pdlib.__version__}")
    commands = parser.add_subparsers(dest="command", required=True, metavar="COMMAND")

    def command(name: str, purpose: str) -> Add:
        return commands.add_parser(name, help=purpose, description=purpose).add_argument

    add = command("reproduce", "Regenerate figures from their notebooks.")
    add("figures", nargs="*", help="fig1 to fig5 (the default), another notebook, or all")
    add("--profile", help="quick (the default) or paper")
    add("-p", nargs=2, action="append", metavar=("NAME", "VALUE"), help="set a parameter")
    add("-f", dest="file", help="read parameters from a YAML file")
    add("--out", metavar="DIR", help="where to write (default: figures)")
    add("--fresh", action="store_true", help="ignore every stored result")

    def study(name: str, purpose: str, options: type) -> Add:
        add = command(name, purpose)
        _add_point(add, is_search=name.endswith("threshold"))
        _add_options(add, options)
        return add

    study("simulate", "Measure the stationary density of cooperators.", SweepOptions)
    study("approximate", "Solve the pair or the 2 x 2 approximation.", ApproximationOptions)
    study("pair-threshold", "Find where an approximation loses a strategy.", ThresholdOptions)
    add = study("pair-trajectory", "Follow an approximation in time.", ApproximationOptions)
    add("--times", help="Monte Carlo steps at which to report (default: 0:1000:1001)")

    add = study("time-course", "Follow the density of cooperators in time.", CourseOptions)
    add("--times", help="Monte Carlo steps at which to report (default: ten in each decade)")
    add("--steps", help="the last of those (default: 10000)")
    add("--replicas", help="independent runs (default: 4)")
    add("--workers", help="threads to simulate on; one a core by default")

    add = study("threshold", "Find the r at which a strategy dies out.", SearchOptions)
    add("--points", help="values of r in each grid of the search (default: 32)")
    add("--follow", help="steps for a lone defector at low noise (default: steps L^2 / 32)")
    add("--steps", help="Monte Carlo steps (default: 16384, or 32768 for the pairwise rule)")

    add = study("spread", "Follow a seed of one strategy in a sea of the other.", SpreadOptions)
    add("--strategy", help="the seed's: D (the default) or C")
    add("--pattern", help="its shape, such as CC/CC (default: one defector, or 3 x 3 cooperators)")
    add("--L", help="side of the lattice (default: 4096)")
    add("--steps", help="Monte Carlo steps at most (default: 1024)")
    add("--largest", help="end a trial that reaches this many players")
    add("--trials", help="trials in each replica (default: 250)")
    add("--seed", help="seed of the replicas (default: 0)")
    add("--per", help="a row for each point (the default), time or size")

    add = command("verify", "Simulate a sample of the shipped results again, and compare exactly.")
    add("--store", metavar="DIR", help="audit this store instead")
    add("--rule", dest="rules", action="append", help="your own rule's runs too: FILE.py:NAME")
    add("--graph", dest="graphs", action="append", help="the runs on your own network too")
    add("--seconds", help="roughly how long to take (default: 40)")
    add("--seed", help="fix the sample (default: a new one each time)")
    return parser


def _add_point(add: Add, is_search: bool) -> None:
    many = "may repeat, or be a range FIRST:LAST:HOW_MANY"
    add("--rule", required=True, help="pairwise, local, best, or your own as FILE.py:NAME")
    add("--K", action="append", required=True, help=f"noise, 0 or more; {many}")
    if is_search:
        add("--r", help="the range to search (default: [-1, 1])")
        add("--strategy", action="append", help="C (the default) or D; may repeat")
    else:
        add("--r", action="append", help=f"cost-to-benefit ratio; {many}")
    own = "a further argument of your own rule, as in -p mu 0,0.1"
    add("-p", nargs=2, action="append", metavar=("NAME", "VALUES"), help=own)
    add("--json", action="store_true", help="print a JSON list in place of a table")
    add("--plot", metavar="FILE", help="also draw it, as .png, .pdf or .svg; one run also as .gif")


def _add_options(add: Add, options: type) -> None:
    for name, (default, text, action) in declared(options).items():
        shown = "" if default is None or isinstance(default, bool) else f" (default: {default})"
        text = text[0].lower() + text[1:-1] + shown
        if name == "k":  # --k would be taken for a slip of --K
            add("--degree", dest="k", metavar="N", help=text)
        elif action:
            add(f"--{name}", action="store_true" if default is False else action, help=text)
    if "traits" in declared(options):
        trait = (
            "the shares of players with a trait of your own rule, as in --trait teacher 0.1,0.5; "
            "or uniform, for a number from 0 to 1 for each player"
        )
    else:  # the function refuses these two, and says why
        trait = argparse.SUPPRESS
        add("--occupancy", action="append", help=argparse.SUPPRESS)
    add("--trait", nargs=2, action="append", metavar=("NAME", "SHARES"), help=trait)
    if "store" in declared(options):
        add("--replicas", help="independent runs (default: 4)")
        add("--explain", action="store_true", help="say which engine ran, and why")
        add("--no-store", action="store_true", help="read and write no stored run")
        add("--scheduler", metavar="ADDRESS", help="run on the Dask cluster with this scheduler")


@contextlib.contextmanager
def _cluster(address: str | None) -> Iterator[Typed]:
    if address is None:
        yield {}
        return
    try:
        from distributed import Client
    except ImportError:
        raise InputError("--scheduler needs Dask: install pdlib with its [dask] extra") from None
    try:
        client = Client(address, timeout=10)
    except (OSError, ValueError) as error:
        raise InputError(
            f"--scheduler {address} is not a running Dask scheduler: {error}"
        ) from None
    for name in ("distributed.client", "distributed.batched"):  # we say what was lost
        logging.getLogger(name).setLevel(logging.CRITICAL)
    with client:
        yield {"client": client}


def _print_json(table: "pd.DataFrame", command: str) -> None:
    """Leave out the columns that only repeat what was typed."""
    left_out = {*TRAILING} - ({"steps"} if command == "spread" else set())
    left_out |= {*MODEL} - {"R", "P"} if command == "approximate" else set()
    table = table.drop(columns=[*left_out], errors="ignore")
    print(json.dumps(table.astype(object).where(table.notna(), None).to_dict("records")))


def _print(table: "pd.DataFrame", axes: Iterable[str]) -> None:
    """Print the columns that never change as a line above the others, in which the `axes` lead."""
    asked = {*LEADING, *axes}
    readable = {plain: table[name] for name, plain in READABLE.items() if name in table}
    table = table.assign(**readable).drop(
        columns=[*READABLE, "parameters", "experiment"], errors="ignore"
    )
    kept = {*HEADLINE} - ({"r"} if "r" in table and table.r.isna().all() else set())
    same = [name for name in table if name not in kept and table[name].nunique(dropna=False) == 1]
    text = table.astype(str)
    for name in table.select_dtypes("float"):
        digits = 2 if name.endswith(("_sem", "_err", "statistical", "drift")) else 6
        rounded = table[name].map(f"{{:.{digits}g}}".format)
        if name not in asked or rounded.nunique() >= table[name].nunique():  # points stay apart
            text[name] = rounded
    text = text.where(table.notna(), "-")[sorted(text, key=lambda name: name not in asked)]
    given = [f"{name} = {text[name].iloc[0]}" for name in same if table[name].notna().any()]
    unbroken = ", ".join(each.replace(" ", "\0") for each in given)  # a line ends only at a comma
    print(textwrap.fill(unbroken, WIDTH, break_on_hyphens=False).replace("\0", " "))
    print(text.drop(columns=same).to_string(index=False, line_width=WIDTH))


def _run(command: str, options: Typed) -> None:
    if command == "reproduce":
        print(*pdlib.reproduce(parameters=dict(options.pop("p", ())), **options), sep="\n")
    elif command == "verify":
        table = pdlib.verify(**options)
        print(table.to_string(index=False, na_rep="-"))
        if table.different.sum() or table.attrs["damaged"]:
            damaged = len(table.attrs["damaged"])
            raise PdlibError(f"{table.different.sum()} rows differ and {damaged} files are damaged")
        if unreadable := table.attrs["unreadable"]:
            raise PdlibError(f"{len(unreadable)} files could not be read, and are not audited")
        print(f"All {table.rows.sum():,} rows came out exactly as stored.")
    else:
        _compute(command, options)


def _compute(command: str, options: Typed) -> None:
    as_json, explains = options.pop("json", False), options.pop("explain", False)
    picture = _picture_file(options.pop("plot")) if "plot" in options else None
    if options.pop("no_store", False) and options.setdefault("store", False):
        raise InputError("--store and --no-store exclude each other")
    if not command.endswith("threshold") and not options.keys() & {"r", "game", "T", "S"}:
        raise InputError("give --r, or --T and --S, or the payoffs as --game")
    axes = options.keys() & {"K", "r", "T", "S", "occupancy"}
    values = {name: numbers(name, options[name]) for name in axes}
    options |= {name: each[0] if len(each) == 1 else each for name, each in values.items()}
    for option, argument in (("p", "parameters"), ("trait", "traits")):
        if own := options.pop(option, None):
            texts = {name: [text for other, text in own if other == name] for name, _ in own}
            options[argument] = {
                name: each if (option, each) == ("trait", ["uniform"]) else numbers(name, each)
                for name, each in texts.items()
            }
            values |= options[argument]
    is_one_run = command == "simulate" and all(len(each) == 1 for each in values.values())
    if picture and picture.suffix.lower() == ".gif" and not is_one_run:
        raise InputError("--plot makes a .gif of one run: use simulate, with one value of each")

    function = getattr(pdlib, "sweep" if command == "simulate" else command.replace("-", "_"))
    with _cluster(options.pop("scheduler", None)) as cluster:
        table = function(**options, **cluster)
    if as_json:
        _print_json(table, command)
    else:
        _print(table, values)
    if explains:
        lines = [f"engine {name}: {why}" for name, why in table.attrs["engines"].items()]
        print("pdlib:", "; ".join(lines) or "no engine ran: all was stored", file=sys.stderr)
    if picture and is_one_run:
        model = {name: options[name] for name in options.keys() & declared(SimulateOptions).keys()}
        run = pdlib.simulate(options["rule"], *values["K"], *values.get("r", ()), **model)
        _draw(run, picture)
    elif picture:
        _draw(table, picture)


def _picture_file(name: str) -> Path:
    """Refuse before the work what could not be written after it."""
    path = Path(name).expanduser()
    if path.suffix.lower() not in (".png", ".pdf", ".svg", ".eps", ".jpg", ".gif"):
        raise InputError(f"--plot {name} must end in .png, .pdf, .svg, .eps, .jpg or .gif")
    if path.is_dir() or not is_writable(path.parent):
        raise InputError(f"--plot {name} must be a file in a folder that can be written to")
    return path


def _draw(result: "pd.DataFrame | pdlib.Trajectory", path: Path) -> None:
    import matplotlib

    from pdlib.plots.style import render

    matplotlib.use("agg")
    if path.suffix.lower() == ".gif":
        pdlib.animate(result, path)
    else:
        figure = cast("Figure", pdlib.plot(result).figure)
        write_whole(path, render(figure, path.suffix.lower()[1:]))


def _after_ctrl_c(command: str, options: Typed) -> str:
    """Say what a second call would find."""
    given = dict(options.get("p", ())) if command == "reproduce" else {}
    given |= options
    has_store = command in ("reproduce", "simulate", "threshold", "spread")
    if not has_store or given.get("no_store") or folder("store", given.get("store")) is False:
        return "; nothing is kept"
    if flag("fresh", given.get("fresh", False)):
        return "; its runs so far are in the store, and a call without --fresh will use them"
    return "; run it again to continue from the store"


def main(arguments: list[str] | None = None) -> None:
    atexit.register(gc.freeze)  # collecting numba's objects at exit slows a short call by a third
    warnings.formatwarning = lambda message, *_, **__: f"pdlib: warning: {message}\n"
    advice = ""
    try:
        options = vars(build_parser().parse_args(arguments))
        command = options.pop("command")
        advice = _after_ctrl_c(command, options)
        _run(command, options)
    except (PdlibError, OSError) as error:
        print(f"pdlib: error: {error}", file=sys.stderr)
        sys.exit(2 if isinstance(error, InputError) else 1)
    except KeyboardInterrupt:
        print(f"\npdlib: interrupted{advice}", file=sys.stderr)
        sys.stderr.flush()
        os._exit(130)  # a worker may be compiling, and an orderly exit would wait for it
