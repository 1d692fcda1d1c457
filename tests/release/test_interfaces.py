"""Each release's import paths, names, arguments and flags are still there."""

import importlib
import inspect
import json
from functools import reduce
from pathlib import Path

import pytest

import pdlib
from pdlib.cli import build_parser

RELEASES = {
    name: json.loads((Path(__file__).parent / name / "interface.json").read_text())
    for name in ("c4bc5f0", "ec7d2af", "ec9c766", "fc4573f")
}


def assert_takes(function, released):
    """Every released argument keeps its name, its place and its default; new ones are optional."""
    now = dict(inspect.signature(getattr(function, "py_func", function)).parameters)
    order, by_position = list(now), True
    for at, argument in enumerate(filter(None, released.split("; "))):
        if argument == "*":
            by_position = False
            continue
        name, _, default = argument.partition("=")
        if name not in now:  # only a ** can stand for a keyword
            assert any(each.kind is each.VAR_KEYWORD for each in now.values()), name
            assert name in inspect.signature(pdlib.Runner).parameters
            continue
        parameter = now.pop(name)
        if by_position and name not in inspect.signature(pdlib.Runner).parameters:
            assert (order[at], parameter.kind) == (name, parameter.POSITIONAL_OR_KEYWORD)
        if default:
            assert parameter.default is not parameter.empty, name
            assert default in ("...", repr(parameter.default)), name
    for each in now.values():
        is_variable = each.kind in (each.VAR_KEYWORD, each.VAR_POSITIONAL)
        assert is_variable or each.default is not each.empty, each.name


@pytest.mark.parametrize(
    ("release", "path"), [(name, path) for name in RELEASES for path in RELEASES[name]["modules"]]
)
def test_import_paths_names_and_arguments(release, path):
    module = importlib.import_module(path)
    for name, arguments in RELEASES[release]["modules"][path].items():
        found = reduce(getattr, name.split("."), module)
        if arguments is not None:
            assert_takes(found, arguments)


@pytest.mark.parametrize("release", RELEASES)
def test_commands_and_flags(release):
    commands = build_parser()._subparsers._group_actions[0].choices
    for name, flags in RELEASES[release]["commands"].items():
        assert set(flags) <= set(commands[name]._option_string_actions)


def test_helpers_that_have_moved_keep_their_old_paths():
    from matplotlib.figure import Figure

    from pdlib.custom import locality, proof
    from pdlib.plots.boundaries import draw_phases
    from pdlib.runs import cluster, pools

    assert pools.on_cluster is cluster.on_cluster
    assert locality.Constant is proof.Constant
    axes = Figure().add_subplot()
    thresholds = pdlib.pair_threshold("local", [0.5, 1])
    draw_phases(axes, thresholds, "K")
    assert thresholds.r_c.tolist() in [list(line.get_ydata()) for line in axes.lines]
