"""What is certainly wrong in a rule stops it, and a doubt gets one warning.

tests/release/test_typed_rules.py has the ordinary rules, which no guard may stop.
"""

import warnings
from itertools import permutations

import networkx as nx
import numpy as np
import pytest
from test_custom import SIGNATURE, defined

import pdlib
from pdlib.calls.reading import read_experiment
from pdlib.custom import agreement
from pdlib.custom.compiling import Call
from pdlib.custom.identity import read_rule
from pdlib.custom.order import USUAL
from pdlib.model.points import Point
from pdlib.runs.measure import measure

pytestmark = pytest.mark.filterwarnings("ignore::pdlib.ShortRunWarning")
JOB = {"K": 0.5, "r": 0.02, "relax": 0, "steps": 20, "replicas": 1}
SQUARED = f"{SIGNATURE}\n    c = cooperates[neighbours]\n    return abs((~(c * c)).sum()) / 20"
DECLARED = f"""
@numba.njit("int64(float64)")
def whole(value): return value
{SIGNATURE}
    return whole(payoff[x]) / 5
"""
UNSET_LATER = f"""{SIGNATURE}
    for _ in range(2 * K):
        sign = (payoff[y] > payoff[x]) - (payoff[y] < payoff[x])
    if sign > 0:
        chance = 0.5
    return chance
"""


@pytest.mark.parametrize(
    ("source", "cause"),
    [
        ("def rule(i, j, nb, pay, coop, K): return 0", "line 1 .* pay stands in the place"),
        ("def rule(x, neighbors, cooperates, payoff, K, mu): return 0", "neighbors stands in"),
        (UNSET_LATER, "line 6 .* UnboundLocalError.*'chance'"),
        (SQUARED, "line 3 .* Python returns"),
        (DECLARED, "line 5 .* Python returns"),
    ],
)
def test_what_is_certainly_wrong_is_stopped(source, cause):
    with pytest.raises(pdlib.InputError, match=cause):
        pdlib.sweep(defined(source), L=10, **JOB)


def test_the_usual_names_in_any_other_order_are_refused_unless_x_and_y_change_places():
    orders = list(permutations(USUAL))
    orders.remove(USUAL)
    orders.remove(("y", "x", *USUAL[2:]))
    for names in orders:
        with pytest.raises(pdlib.InputError, match="stands in the place"):
            read_rule(defined(f"def rule({', '.join(names)}): return 0"))


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        ("y, x, neighbours, cooperates, payoff, K", "y stands in the place of x"),
        ("i, j, others, payoffs, s, K", "payoffs stands in the place of cooperates"),
        ("x, y, n, c, p, R, S, T, P", "R gets the noise"),
        ("x, y, n, c, p, T, S", "T gets the noise"),
        ("y, x, n, c, p, r=0.1", "y stands in the place of x"),
    ],
)
def test_a_doubtful_name_gets_one_warning(arguments, cause):
    with pytest.warns(pdlib.InputWarning, match=cause) as caught:
        read_rule(defined(f"def rule({arguments}): return 0"))
    assert len(caught) == 1


def judged(body, value, *further, arguments=""):
    """Return the warnings, had the compiled rule returned `value` in one neighbourhood."""
    rule = defined(f"def rule(x, y, neighbours, c, payoff, K, {arguments}): return {body}")
    call = Call(rule, f"{body} {value}", asked=(arguments,) if arguments else ())
    arrays = np.arange(4), np.array([True, True, False, True, True]), np.arange(5.0)
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        for _ in range(2):
            agreement.require(call, [agreement.Case(4, 0, *arrays, 0.5, further, value)])
    return [str(each.message) for each in caught]


@pytest.mark.parametrize(
    "two",
    [
        "(np.exp(K) > 1) + (np.log(K) < 0)",
        "np.array([True])[0] + np.zeros(2, dtype=np.float64).all() + np.isfinite(K)",
        "np.where(c[x], True, False) + (payoff.max() > payoff.mean())",
        "(np.nonzero(c)[0][1] > 0) + (np.divmod(payoff, 2)[1][1] > 0)",
        "(payoff @ payoff > 1) + (payoff @ payoff > 2)",
        "max(c) + min(c[:2])",
        "len(range(4 * K))",
        "(c[x] is True) + (c[y] is True)",
    ],
)
def test_truth_values_count_as_1_and_0_wherever_they_come_from(two):
    assert judged(f"({two}) / 4", 0.5) == []


def test_a_value_that_neither_reading_gives_stops_only_if_the_two_agree():
    with pytest.raises(agreement.DisagreementError, match=r"returns 0\.5 where .* returns 0\.75"):
        judged("(1 * c[x] + c[y]) / 4", 0.75)
    (message,) = judged("(c[x] + c[y]) / 4", 0.75)
    assert "The run goes on" in message


@pytest.mark.parametrize(
    ("body", "value"),
    [
        ("np.exp(c[x]) / 4", np.e / 4),
        ("0.5 * (x + 999 is y + 1003)", 0.5),
        ("0 * (~c).sum() + 0.5 * (~c[2] + ~c[2] == 2)", 0.5),
    ],
)
def test_what_may_be_a_quirk_of_python_gets_one_warning(body, value):
    (message,) = judged(body, value)
    assert "Python returns" in message


@pytest.mark.parametrize("body", ["1 % (x - 4)", "(c[:2] // (x - 4))[0]", "1 // int(c[2])"])
def test_a_whole_division_by_zero_gets_one_warning(body):
    (message,) = judged(body, 0.0)
    assert "ZeroDivisionError" in message


def test_a_tie_among_whole_numbers_may_be_sorted_either_way():
    body = "0.1 * np.argsort(degree[neighbours])[-1]"
    for value in (0.0, 0.3):
        assert judged(body, value, np.array([4, 1, 2, 4, 3]), arguments="degree") == []


def test_a_tie_at_zero_may_be_sorted_either_way():
    body = "0.1 * np.argsort(degree[neighbours])[0]"
    for value in (0.1, 0.2):
        assert judged(body, value, np.array([4, 0, 0, 4, 3]), arguments="degree") == []


def test_a_branch_for_a_lower_degree_is_checked_before_a_table_is_used():
    rule = defined(f"{SIGNATURE}\n    if len(neighbours) != 3:\n        w = 0.5\n    return w")
    with pytest.raises(pdlib.InputError, match="set it first"):
        pdlib.sweep(rule, K=1, r="0:1:64", occupancy=0.8, L=30, relax=300, steps=300, replicas=1)


def test_the_tables_and_the_approximations_are_checked_too():
    rule = defined(SQUARED)
    with pytest.raises(pdlib.InputError, match="Python returns"):
        measure(read_experiment(rule, L=5, steps=1), [Point(1, 0)], 0, engine="tables")
    with pytest.raises(pdlib.InputError, match="Python returns"):
        pdlib.approximate(rule, 1, 0)


ORDINARY = """
@numba.njit("float64(float64)")
def logistic(z): return 1 / (1 + math.exp(-z))
def rule(i, j, others, s, earned, noise=0.1):
    random = s[i] + s[j] == 1 and s[i] - s[j] != 0  # two strategies count as numbers
    if random:
        gain = earned[j] - earned[i]
    if random:
        return logistic(gain / noise)
    return 0.0
"""


@pytest.mark.parametrize("K", [0.5, 1e-4])
def test_what_ran_rightly_still_runs(K):
    job = JOB | {"L": 10, "K": K}
    assert pdlib.sweep(defined(ORDINARY), **job).rho[0] == pdlib.sweep("pairwise", **job).rho[0]


def test_a_tie_that_rounding_breaks_is_no_disagreement():
    rule = defined(f"{SIGNATURE} return 1.0 * (payoff[neighbours].mean() > payoff[x])")
    job = JOB | {"graph": "complete", "N": 50, "initial": 0, "r": np.linspace(0.01, 0.3, 12)}
    assert len(pdlib.sweep(rule, **job)) == 12


def older(x, y, neighbours, cooperates, payoff, K, age):
    return 1.0 * (age[y] - age[x] > 0 and cooperates[y] != cooperates[x])


def ring(**attributes):
    graph = nx.cycle_graph(30)
    for name, values in attributes.items():
        nx.set_node_attributes(graph, dict(enumerate(values)), name)
    return graph


def test_an_unsigned_attribute_does_not_wrap_round():
    narrow, wide = (ring(age=np.arange(30, dtype=kind)) for kind in (np.uint8, np.int64))
    assert (
        pdlib.sweep(older, graph=narrow, **JOB).rho[0]
        == pdlib.sweep(older, graph=wide, **JOB).rho[0]
    )


@pytest.mark.parametrize(
    ("rule", "graph", "cause"),
    [
        (older, ring(age=np.float32([1] * 29 + [np.nan])), "missing at node 29"),
        (older, ring(age=[[1, np.nan]] * 30), "missing at node 0"),
        ("local", nx.Graph([(1, 2), (2, np.nan)]), "node that is NaN"),
        (lambda x, y, n, c, p, K, degree: 0.0, ring(degree=range(30)), "rename or delete"),
    ],
)
def test_values_that_would_pass_unseen_are_refused(rule, graph, cause):
    with pytest.raises(pdlib.InputError, match=cause):
        pdlib.sweep(rule, graph=graph, **JOB)
