"""Check the arguments that a user gave, and make an `Experiment` of them."""

import functools
from collections.abc import Callable, Hashable, Mapping, Sequence
from typing import Any, Unpack

import numpy as np

from pdlib._released.identities import released_identity
from pdlib.custom.arguments import check_degree, read_attribute, read_parameters, read_shares
from pdlib.custom.files import is_in_a_file, load_function
from pdlib.custom.identity import digest, read_rule
from pdlib.custom.numbering import warn_of_empty_sites
from pdlib.custom.traits import uniform_traits
from pdlib.model.experiment import LARGEST_SEED, OF_GAME, Experiment, Windows, asked_for
from pdlib.model.options import ExperimentOptions, RuleLike
from pdlib.networks.reading import is_built_in, read_graph
from pdlib.support import inputs
from pdlib.support.errors import InputError
from pdlib.support.hints import Bools, Count
from pdlib.support.options import Arguments, Result, part, takes


@takes(ExperimentOptions)
def read_experiment(
    rule: RuleLike,
    *,
    snapshots: Count = 0,
    windows: Windows = "even",
    **options: Unpack[ExperimentOptions],
) -> Experiment:
    """Check what a user gave."""
    given = part(ExperimentOptions, options)
    function = load_function(str(rule)) if is_in_a_file(rule) else rule
    L, N, initial = given["L"], given["N"], given["initial"]
    if L is None and N is None and is_built_in(given["graph"]) and inputs.dimensions(initial) == 2:
        L = len(np.asarray(initial))
    graph = read_graph(given["graph"], L, N, given["columns"])
    relax, steps = inputs.count("relax", given["relax"], 0), inputs.count("steps", given["steps"])
    if (relax + steps) * graph.players > 2**61:
        raise InputError("relax + steps is too long for this many players: the stream would repeat")
    copy, identity = read_rule(function)
    parameters = read_parameters(copy, given["parameters"])
    traits, sites = read_shares(copy, graph, parameters, given["traits"], given["occupancy"])
    uniform = uniform_traits(given["traits"])
    asked = asked_for(copy, [*parameters, *traits, *uniform, "degree"])
    if "degree" in asked_for(copy, parameters):
        check_degree(graph)
    of_game = [name for name in asked if name in OF_GAME and name not in graph.attributes]
    attributes = tuple(read_attribute(copy, graph, name) for name in asked if name not in of_game)
    experiment = Experiment(
        copy,
        f"{identity}({','.join(parameters)})" if parameters else identity,
        graph=graph,
        normalise=inputs.flag("normalise", given["normalise"]),
        initial=(
            read_state("initial", initial, graph.shape, graph.nodes).ravel()
            if inputs.dimensions(initial)
            else inputs.number("initial", initial, 0, 1)
        ),
        relax=relax,
        steps=steps,
        seed=inputs.count("seed", given["seed"], 0, LARGEST_SEED),
        snapshots=inputs.count("snapshots", snapshots, 0, steps),
        windows=windows,
        synchronous=inputs.flag("synchronous", given["synchronous"]),
        released_rule_id=None if parameters else released_identity(function),
        parameters=dict(sorted((parameters | traits | sites).items())),
        attributes=digest(attributes) if attributes else None,
        traits=(*traits, *uniform),
        uniform=uniform,
        diluted=bool(sites),
        numbers=(*parameters, *of_game),
    )
    warn_of_empty_sites(experiment)
    return experiment


def for_equal_players(method: Callable[Arguments, Result]) -> Callable[Arguments, Result]:
    """Make a method refuse `traits` and `occupancy` with the reason, and not as unknown names."""

    @functools.wraps(method)
    def checked(*args: Arguments.args, **keywords: Arguments.kwargs) -> Result:
        for name in ("traits", "occupancy"):
            if keywords.pop(name, None) is not None:
                raise InputError(
                    f"{method.__name__} assumes equal players, one on every site, so it takes no "
                    f"{name}; use sweep, simulate, threshold or time_course"
                )
        return method(*args, **keywords)

    return checked


def read_state(
    name: str, state: Any, shape: tuple[int, ...], nodes: Sequence[Hashable] | None = None
) -> Bools:
    """Check an array of strategies. One with labels is put in the order of the `nodes`."""
    if hasattr(state, "columns"):
        rows, columns = (sorted(each) == list(range(len(each))) for each in state.axes)
        state = state.sort_index() if rows else state
        state = state.sort_index(axis=1) if columns else state
    elif hasattr(state, "items") and len(shape) == 1:
        state = _by_node(name, state, range(shape[0]) if nodes is None else nodes)
    try:
        array = np.asarray(state)
    except ValueError:
        raise InputError(f"{name} must have shape {shape}, but its rows differ in length") from None
    if array.shape != shape:
        raise InputError(f"{name} must have shape {shape}, not {array.shape}")
    if array.dtype != np.bool_ and not np.isin(array, (0, 1)).all():
        raise InputError(f"{name} must hold true or 1 for cooperators and false or 0 for defectors")
    return array.astype(np.bool_)


def _by_node(name: str, state: Any, nodes: Sequence[Hashable]) -> list[object]:
    strategies = dict(state.items())
    if len(state) == len(nodes) and strategies.keys() == set(nodes):
        return [strategies[node] for node in nodes]
    if not isinstance(state, Mapping) and list(strategies) == list(range(len(nodes))):
        return list(strategies.values())  # the index that pandas gives a plain list
    stray = next(iter(strategies.keys() ^ set(nodes)), "a repeated label")
    raise InputError(
        f"{name} must have the graph's nodes as its labels, but they differ in {stray}"
    )
