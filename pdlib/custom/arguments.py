"""A rule's further arguments: parameters and traits to sweep, and what else it asks to see."""

from collections.abc import Mapping

import numpy as np
from numpy.typing import NDArray

from pdlib.custom.compiling import Call
from pdlib.custom.traits import is_uniform, shares_of
from pdlib.model.columns import COLUMNS
from pdlib.model.experiment import Experiment, further
from pdlib.model.graphs import Graph
from pdlib.model.rules import Rule
from pdlib.support import inputs
from pdlib.support.errors import InputError

Axes = dict[str, list[float]]


def call_of(experiment: Experiment) -> Call:
    """Return how the rule of an experiment is called."""
    numbers, arrays = experiment.numbers, experiment.asked
    # Compiled code is kept under this name, and depends on which arguments come in which order.
    identity = f"{experiment.rule_id} {numbers} {arrays} {experiment.traits}"
    return Call(experiment.rule, identity, numbers, arrays, experiment.traits)


def read_parameters(rule: Rule, given: object) -> Axes:
    """Return the values of each parameter, in the order of the alphabet."""
    parameters = _by_argument("parameter", rule, given)
    return {name: inputs.numbers(name, each, -np.inf, np.inf) for name, each in parameters.items()}


def read_shares(
    rule: Rule, graph: Graph, parameters: Axes, traits: object, occupancy: object
) -> tuple[Axes, Axes]:
    """Return the shares of each trait that has some, and those of occupied sites if given."""
    shares = _by_argument("trait", rule, traits)
    taken = dict.fromkeys(graph.attributes, "a node attribute of the graph")
    taken |= dict.fromkeys(parameters, "a parameter")
    taken |= dict.fromkeys(("degree", "cooperates", "payoff", "occupancy"), "pdlib's own")
    for name in sorted(shares.keys() & taken):
        raise InputError(f"the name {name} is {taken[name]} already; rename that trait")
    sites = {} if occupancy is None else {"occupancy": inputs.numbers("occupancy", occupancy, 0, 1)}
    if sites.keys() & parameters:
        raise InputError("tables have a column occupancy already; rename that parameter")
    if 0 in sites.get("occupancy", ()):
        raise InputError("occupancy must be above 0, or nobody plays")
    shares = {name: each for name, each in shares.items() if not is_uniform(each)}
    return {name: shares_of(name, each, graph) for name, each in shares.items()}, sites


def _by_argument(kind: str, rule: Rule, given: object) -> dict[str, object]:
    """Check the names of the parameters or the traits, and sort them."""
    values = {} if given is None else given
    if not isinstance(values, Mapping):
        example = "teacher" if kind == "trait" else "mu"
        raise InputError(f"{kind}s must give values by name, as in {{'{example}': [0, 0.1]}}")
    allowed = further(rule)
    for name in values:
        if not allowed:
            raise InputError(
                f"rule {rule.__name__} has no further argument, so {name} is unknown; a {kind} "
                "needs a rule with an argument of that name"
            )
        if name not in allowed:
            raise inputs.unknown(f"{kind} of rule {rule.__name__}:", name, allowed)
        if name in COLUMNS:
            raise InputError(f"tables have a column {name} already; rename that {kind}")
    return {name: values[name] for name in sorted(values)}


def read_attribute(rule: Rule, graph: Graph, name: str) -> NDArray[np.generic]:
    """Return the node attribute that `rule` asks for, in the order of the players."""
    try:
        return graph.attribute(name)
    except InputError as error:
        message = f"rule {rule.__name__} asks for {name}, but {error}"
        if name not in graph.attributes and name not in COLUMNS:
            message += (
                f". If {name} is a number, put it in parameters (-p {name} VALUES), and if it is a "
                f"trait, in traits (--trait {name} SHARES)"
            )
        raise InputError(message) from None


def check_degree(graph: Graph) -> None:
    """Refuse a node attribute that would be taken for the number of neighbours, but is not."""
    given = graph.attributes.get("degree")
    if given is not None and not np.array_equal(given, np.diff(graph.links()[0])):
        raise InputError(
            "an argument called degree gets the number of neighbours, but the graph has a node "
            "attribute degree with other values; rename or delete that attribute"
        )
