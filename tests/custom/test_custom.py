"""A user's own rule."""

import math
import runpy
import sys
from functools import partial, wraps

import networkx as nx
import numba
import numpy as np
import pytest

import pdlib
from pdlib.calls.reading import read_experiment
from pdlib.custom import compiling
from pdlib.custom.arguments import call_of
from pdlib.custom.identity import read_rule
from pdlib.custom.powers import guard
from pdlib.engines import general
from pdlib.engines.plain import play
from pdlib.model import hybrids
from pdlib.model.points import Point

JOB = {"K": 0.5, "r": 0.02, "L": 10, "relax": 0, "steps": 20}
SIGNATURE = "def rule(x, y, neighbours, cooperates, payoff, K):"


def defined(source):
    scope = {"math": math, "np": np, "numba": numba, "pdlib": pdlib, "__name__": "user"}
    exec(source, scope)
    return scope["rule"]


def rho(rule):
    return pdlib.sweep(rule, **JOB, replicas=2).rho[0]


@pytest.mark.parametrize("rule", [hybrids.averaging, hybrids.seeking])
def test_compiled_rules_equal_their_plain_run(rule):
    expected = play(read_experiment(rule, L=10, relax=0, steps=20, seed=0), Point(0.5, 0.02))
    np.testing.assert_array_equal(pdlib.simulate(rule, **JOB).density, expected.mean(axis=1))


def test_a_rule_can_build_on_the_papers():
    call = "local(x, y, neighbours, cooperates, payoff, K)"
    assert rho(defined(f"from pdlib.model.rules import local\n{SIGNATURE} return {call}")) == rho(
        "local"
    )


def test_edits_of_body_constant_helper_and_closure_change_the_identity():
    template = (
        "RATE = {}\n@numba.njit\ndef helper(): return {}\n"
        + SIGNATURE
        + " return RATE * helper() * {}"
    )
    variants = [(1, 1, 1), (0.5, 1, 1), (1, 0.5, 1), (1, 1, 0.5), (1, 1, 1)]
    identities = [read_rule(defined(template.format(*each)))[1] for each in variants]
    assert len(set(identities)) == 4
    assert identities[0] == identities[-1]

    def lazy(rate):
        return lambda x, y, neighbours, cooperates, payoff, K: rate

    assert read_rule(lazy(0.1))[1] != read_rule(lazy(0.2))[1]


def test_a_changed_constant_is_neither_loaded_nor_run_stale():
    rule = defined(
        "TOWARDS = 0\n@numba.njit\ndef goal(): return TOWARDS\n"
        f"{SIGNATURE} return 1.0 * (cooperates[x] != goal())"
    )
    before = rho(rule)
    rule.__globals__["TOWARDS"] = 1
    assert before < 0.1 < 0.9 < rho(rule)


def test_a_file_edited_after_import_does_not_lend_its_identity(tmp_path):
    path = tmp_path / "mine.py"
    path.write_text(f"{SIGNATURE} return 0.25")
    old = runpy.run_path(path)["rule"]
    path.write_text(f"{SIGNATURE} return 0.125")
    assert read_rule(old)[1] != read_rule(runpy.run_path(path)["rule"])[1]


def test_a_rule_named_like_a_built_in_one_is_not_taken_for_it():
    rule = defined(f"{SIGNATURE} return 0.0")
    rule.__name__ = "local"
    assert rho("local") != rho(rule)


def test_mutation_is_never_absorbed():
    run = pdlib.simulate(
        defined(f"{SIGNATURE} return 0.5 if cooperates[x] else 0.002"),
        1,
        0,
        L=4,
        initial=0,
        relax=0,
        steps=2000,
    )
    assert run.absorbed_at is None
    assert run.density[1000:].any()


@pytest.mark.parametrize(
    ("source", "cause"),
    [
        (f"{SIGNATURE} return 1.5", "returned 1.5.*at K = "),
        (f"{SIGNATURE} return math.nan", "returned nan"),
        (f"{SIGNATURE} return open('file')", "cannot compile"),
        (f"{SIGNATURE} return np.random.random()", "draws random numbers"),
        (
            f"from random import uniform\n{SIGNATURE} return uniform(0, 1)",
            "draws random numbers with uniform",
        ),
        (
            f"from numpy.random import rand\n{SIGNATURE} return rand()",
            "draws random numbers with rand",
        ),
        (f"from scipy.special import expit\n{SIGNATURE} return expit(K)", "uses expit, a ufunc"),
        (f"get = {{}}.get\n{SIGNATURE} return get(0)", "uses get, a builtin"),
        (f"table = {{}}\n{SIGNATURE} return table[0]", "uses table, a dict"),
        (f"{SIGNATURE}\n    payoff[x] = 0\n    return 0.5", "line 2 .* may only read"),
        (f"{SIGNATURE}\n    with numba.objmode(): pass", "uses numba.objmode"),
        ("def rule(*arguments, **named): return 0.5", "name each of its arguments"),
        ("def rule(gain, K): return 0.5", "function of"),
        (f"{SIGNATURE}\n    gain = payoff[y]", "line 2 .* return a probability on every path"),
        (f"{SIGNATURE}\n    if cooperates[x]:\n        return 0.5", "line 2 .* without a value"),
        (f"def half():\n    0.5\n{SIGNATURE} return half() * 1", "line 2 .* without a value"),
        (f"{SIGNATURE}\n    import math\n    return math.pi / 4", "line 2 .* move it to the top"),
        (f"{SIGNATURE}\n\n    return sum(0.1 for z in neighbours)", "line 3 .* use a for loop"),
        (f"{SIGNATURE}\n    yield 0.5", "line 2 .* generator"),
        (f"{SIGNATURE}\n    return misspelt", "line 2 .* 'misspelt' is not defined"),
        (f"{SIGNATURE} return 0.5, 0.5", "return one number"),
    ],
)
def test_bad_rules_are_refused(source, cause):
    with pytest.raises(pdlib.InputError, match=cause) as refusal:
        rho(defined(source))
    assert len(str(refusal.value)) < 400
    assert "\n" not in str(refusal.value)


def powers(x, y, neighbours, cooperates, payoff, K, form, whole):
    n, in_place, exponents = int(whole), 2, np.array([1, int(whole)])
    if form == 0:
        return 1 / 2**n
    if form == 1:
        return 1 / pow(2, n)
    if form == 2:
        return 1 / np.power(2, exponents)[1]
    in_place **= n
    return 1 / in_place * 1.0**-n


@pytest.mark.parametrize("form", range(4))
def test_every_spelling_of_a_whole_power_is_right_or_refused(form):
    def density(whole):
        return pdlib.simulate(powers, **JOB, parameters={"form": form, "whole": whole}).density

    for whole in (-1, 63):
        with pytest.raises(pdlib.InputError, match="use a float"):
            density(whole)
    assert len(set(density(62))) == 1  # nobody switches
    assert (density(0)[1:] != density(62)[1:]).any()


def test_rules_still_run_if_numba_renames_its_inner_parts(monkeypatch):
    monkeypatch.delattr(numba.core.rewrites, "register_rewrite")
    with pytest.warns(pdlib.InputWarning, match="nothing notices"):
        guard("a module of rules")

    monkeypatch.setattr(compiling, "_uncounted", lambda array: array.renamed)
    values, lent = np.arange(3.0), compiling.lent
    references = sys.getrefcount(values)
    assert numba.njit(lambda values: lent((values, 1))[0][2])(values) == 2
    assert sys.getrefcount(values) == references


def test_a_wrapper_of_a_partial_is_a_rule():
    inner = partial(biased, 0.5)
    assert read_experiment(wraps(inner)(lambda *usual: inner(*usual))).rule_id


def biased(rate, x, y, neighbours, cooperates, payoff, K, bias=0.0, *, floor=0.0):
    return max(floor, rate * pdlib.fermi(payoff[y] - payoff[x] + bias, K)) * (
        cooperates[x] != cooperates[y]
    )


def test_a_partial_runs_as_the_function_that_it_stands_for():
    def by_hand(x, y, neighbours, cooperates, payoff, K):
        return max(0.0, 0.5 * pdlib.fermi(payoff[y] - payoff[x] + 0.3, K)) * (
            cooperates[x] != cooperates[y]
        )

    assert rho(partial(biased, 0.5, bias=0.3)) == rho(by_hand) != rho("pairwise")
    forms = [partial(biased, 0.5, **each) for each in ({}, {"bias": 0.3}, {"floor": 0.3})]
    assert len({read_rule(each)[1] for each in (*forms, partial(biased, 0.6))}) == 4


def test_what_runs_is_the_rule_as_it_was_when_it_got_its_identity():
    rule = defined(f"RATES = np.array([0.25])\n{SIGNATURE} return RATES[0]")
    taken, _ = read_rule(rule)
    rule.__globals__["RATES"][0] = 0.5
    assert taken(*range(6)) == 0.25


def test_a_wrapper_of_a_compiled_rule_runs_and_has_a_key_of_its_own():
    def with_mutation(mu, inner):
        @wraps(inner)
        def wrapper(*arguments):
            return mu + (1 - 2 * mu) * inner(*arguments)

        return wrapper

    inner = numba.njit(lambda x, y, neighbours, cooperates, payoff, K: 1.0 * cooperates[x])
    forms = inner, with_mutation(0.05, inner), with_mutation(0.4, inner)
    assert len({read_rule(each)[1] for each in forms}) == 3
    assert rho(forms[2]) == pytest.approx(0.4, abs=0.03)  # the inner rule leaves no cooperator


def test_players_are_signed():
    def along_the_ring(x, y, neighbours, cooperates, payoff, K):
        is_next = abs(x - y) == 1 and np.abs(neighbours - y).max() <= 2
        return 1.0 * (is_next and not cooperates[x] and cooperates[y])

    job = {"graph": nx.path_graph(9), "initial": np.arange(9) == 4, "relax": 100, "steps": 0}
    assert pdlib.simulate(along_the_ring, 1, 0, **job).final.all()


def test_a_rule_is_absorbed_only_if_no_player_can_switch_with_any_neighbour():
    def one_link(x, y, neighbours, cooperates, payoff, K):
        return 1e-12 * (x == 99 and y == 98)

    for L, absorbed_at in ((10, None), (9, 0)):
        run = pdlib.simulate(one_link, 1, 0, L=L, initial=0, relax=8, steps=0)
        assert run.absorbed_at == absorbed_at


def test_a_rule_is_compiled_once_and_then_loaded_from_disk():
    call = call_of(read_experiment(hybrids.averaging))
    rho(hybrids.averaging)
    compiling._specialised.cache_clear()  # as in a new process
    pdlib.simulate(hybrids.averaging, **JOB)
    stats = call.inside(general._advance, SYNCHRONOUS=False).stats
    assert (len(stats.cache_hits), len(stats.cache_misses)) == (1, 0)
