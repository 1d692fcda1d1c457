"""A rule gives what Python would give, or it stops and names the line."""

import gzip
import json

import networkx as nx
import numpy as np
import pytest
from test_custom import SIGNATURE, defined

import pdlib
from pdlib.calls.reading import read_experiment
from pdlib.custom import agreement
from pdlib.model.points import Point
from pdlib.runs import store
from pdlib.runs.measure import measure

pytestmark = pytest.mark.filterwarnings("ignore::pdlib.ShortRunWarning")
JOB = {"K": 0.5, "r": 0.02, "relax": 0, "steps": 20, "replicas": 1}
RICHEST = f"""{SIGNATURE}
    most = payoff[x]
    for z in neighbours:
        if payoff[z] > most:
            most, best = payoff[z], z
    return 1.0 * (cooperates[best] != cooperates[x])
"""
SQUARED = f"{SIGNATURE}\n    c = cooperates[neighbours]\n    return abs((~(c * c)).sum()) / 20"
DECLARED = f"""
@numba.njit("int64(float64)")
def whole(value): return value
{SIGNATURE}
    return whole(payoff[x]) / 5
"""


@pytest.mark.parametrize(
    ("source", "cause"),
    [
        ("def rule(x, y, neighbours, payoff, cooperates, K): return 0", "line 1 .* place of coop"),
        ("def rule(i, j, others, payoffs, s, K): return 0", "payoffs stands in the place"),
        ("def rule(x, y, n, c, p, beta=10.0): return 0", "line 1 .* beta would get K"),
        ("def rule(x, y, nb, pay, coop, K): return 0", "pay stands in the place"),
        ("def rule(x, y, n, c, p, R, S, T, P): return 0", "R would get the noise"),
        ("def rule(x, y, n, c, p, T, S): return 0", "T would get the noise"),
        (f"{SIGNATURE} return min(1.0, math.sqrt(payoff[y] - payoff[x]))", "line 1 .* ValueError"),
        (RICHEST, "line 6 .* UnboundLocalError.*'best'"),
        (SQUARED, "line 3 .* Python returns"),
        (DECLARED, "line 5 .* Python returns"),
        (f"{SIGNATURE} return 1.0 * (1 // int(cooperates[x]))", "line 1 .* divided by zero"),
        (f"{SIGNATURE} return 1.0 * (1 % cooperates[neighbours].sum())", "divided by zero"),
    ],
)
def test_what_python_would_not_give_is_stopped(source, cause):
    with pytest.raises(pdlib.InputError, match=cause):
        pdlib.sweep(defined(source), L=10, **JOB)


def test_the_tables_and_the_approximations_are_checked_too():
    rule = defined(SQUARED)
    with pytest.raises(pdlib.InputError, match="Python returns"):
        measure(read_experiment(rule, L=5, steps=1), [Point(1, 0)], 0, engine="tables")
    with pytest.raises(pdlib.InputError, match="Python returns"):
        pdlib.approximate(rule, 1, 0)


def test_runs_that_an_earlier_release_stored_do_not_hide_the_fault(tmp_path, monkeypatch):
    with monkeypatch.context() as earlier:
        earlier.setattr(agreement, "sample_size", lambda call: 0)
        earlier.setattr(agreement, "_passed", set())
        earlier.setattr(store, "_software", lambda: {"pdlib": "1.2.0"})
        pdlib.sweep(defined(RICHEST), L=10, store=tmp_path, **JOB)
    (entry,) = tmp_path.glob("*/*.gz")
    assert json.loads(gzip.decompress(entry.read_bytes()))["software"]["pdlib"] == "1.2.0"
    with pytest.raises(pdlib.InputError, match="UnboundLocalError"):
        pdlib.sweep(defined(RICHEST), L=10, store=tmp_path, **JOB)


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


def test_a_temperature_and_the_logarithm_of_zero_still_run():
    ratio = "math.log(p[y]) - math.log(p[x] + 1)"
    rule = defined(f"def rule(x, y, n, c, p, T): return (c[x] != c[y]) * 1.0 * ({ratio} > T)")
    assert 0 < pdlib.sweep(rule, L=10, **JOB).rho[0] < 1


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
