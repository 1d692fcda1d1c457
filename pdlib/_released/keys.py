"""Find the runs that earlier releases stored, and leave out those that they may have run wrongly.

- 1.0 compared a rule's bytecode without the names of keywords and of inner functions' arguments.
- 1.0 and 1.1 gave rules unsigned players. 1.2 marked the key of a rule that could tell.
- Up to 1.2, numpy's functions had the key of their namesakes in math, a graph's function was known
  by its bytecode, unsigned attributes wrapped round, and no rule was checked against Python.
"""

import inspect
from functools import partial
from numbers import Number
from types import CodeType, FunctionType

import numpy as np

from pdlib._released.identities import UpTo12
from pdlib.custom.arguments import call_of
from pdlib.custom.identity import MARK
from pdlib.custom.unsigned import takes_unsigned
from pdlib.engines.general import GeneralEngine
from pdlib.model.experiment import Description, Experiment
from pdlib.model.points import Point
from pdlib.model.rules import NAMED_RULES


def of(experiment: Experiment) -> list[Description]:
    """Return each key under which a store may hold these runs, with today's last."""
    today, graph = experiment.describe(), experiment.graph
    rules, graphs = [experiment.released_rule_id], [graph.name]
    if experiment.rule_id not in NAMED_RULES:
        parameters = "".join(experiment.rule_id.partition("(")[1:])
        rules += [UpTo12().identity(experiment.rule, mark) + parameters for mark in ("", MARK)]
    if hasattr(graph, "function") and hasattr(graph, "sample"):
        from pdlib.networks.ensembles import name_of  # slow to import, and seldom needed

        graphs.insert(0, name_of(_recipe(graph.function), graph.sample))
    keys = [
        today | {"rule": rule, "graph": name}
        for rule in dict.fromkeys([*rules, experiment.rule_id])
        for name in graphs
        if rule
    ]
    return [*(key for key in keys if key != today), today]


def is_sound(experiment: Experiment, key: Description, version: str) -> bool:
    """Say whether what this `version` of pdlib stored under such a key is this experiment."""
    if not is_earlier(version):
        return key == experiment.describe()
    if experiment.rule_id in NAMED_RULES:
        return True
    for name in experiment.asked:
        values = experiment.graph.attributes.get(name)
        if isinstance(values, np.ndarray) and values.dtype.kind == "u":
            return False
    return version.startswith("1.2") or takes_unsigned(call_of(experiment))


def is_earlier(version: str) -> bool:
    return version.split(".")[:2] in (["1", "0"], ["1", "1"], ["1", "2"])


def check_rule(experiment: Experiment, point: Point) -> None:
    """Stop a rule that does not do what Python would, although its runs are there."""
    if experiment.rule_id not in NAMED_RULES and not experiment.spreading:
        GeneralEngine(experiment, point, 0, experiment.initial_state(0)).check(0)


def _recipe(value: object, depth: int = 8) -> str:
    """Write out a graph's function as version 1.2 did."""
    if isinstance(value, Number | str | bytes):
        return repr(value)
    module = str(getattr(value, "__globals__", {}).get("__name__"))
    if isinstance(value, partial):
        value = value.func, value.args, value.keywords
    elif isinstance(value, FunctionType) and not module.startswith("networkx."):
        seen = inspect.getclosurevars(value)
        reach = sorted({**seen.globals, **seen.nonlocals}.items())
        value = value.__code__, value.__defaults__, value.__kwdefaults__, *reach
    elif isinstance(value, CodeType):
        value = value.co_code, value.co_names, value.co_consts
    parts = tuple(value.items()) if isinstance(value, dict) else value
    if isinstance(parts, tuple) and depth:
        return f"({', '.join(_recipe(part, depth - 1) for part in parts)})"
    return getattr(value, "__name__", "")
