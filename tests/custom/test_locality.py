"""The proof that a rule is local, and what becomes of the rows that earlier releases stored."""

import math
import random

import numba
import numpy as np
import pytest

import pdlib
from pdlib._released import keys
from pdlib.calls.reading import read_experiment
from pdlib.custom import locality
from pdlib.custom.arguments import call_of
from pdlib.model import hybrids, rules
from pdlib.model.points import Point
from pdlib.runs.measure import measure

HELPERS = """
MARKED, FEW = np.arange(49) % 3 == 0, (1, 2, 3)
def richer(a, b, payoff): return a if payoff[a] > payoff[b] else b
def both(a, payoff): return a, payoff[a]
def is_early(player): return player in range(20)
def apply(function, *arguments): return function(*arguments)
"""
# Each of these sets z to a player or v to a value, from what a rule may see.
LOCAL = [
    "z = neighbours[-1]",
    "z = richer(z, y, payoff)",
    "z = richer(b=x, a=neighbours[1], payoff=payoff)",
    "z, v = both(y, payoff)",
    "z = apply(richer, z, x, payoff)",
    "z = x if v > 1 else z",
    "z = [w for w in neighbours if w != y][0]",
    "for w in (x, y): v += payoff[w]",
    "for at, w in enumerate(neighbours): v += at * cooperates[w]",
    "for a, b in zip(neighbours, neighbours[1:]): v += payoff[a] > payoff[b]",
    "v += payoff[neighbours[cooperates[neighbours]]].sum() / neighbours.size",
    "v += z in neighbours[:2]",
    "v += 1 if [w for w in neighbours if cooperates[w]] else 0",
    "v += (lambda w: payoff[w] - payoff[x])(z)",
    "v += pdlib.count_unlike(z, neighbours, cooperates) / len(neighbours)",
]
# These look further, but in ways that earlier releases ran rightly.
FURTHER = [
    "v += cooperates[(x + 7) % 49]",
    "v += K == 0.123 and cooperates[0]",
    "v += cooperates[neighbours // 2].mean()",
    "v += cooperates[neighbours[0] - 1]",
    "v += x == 3",
    "v += x < y",
    "v += x in FEW",
    "v += x in (2, 3) or y in [4, 5]",
    "v += 3 == neighbours[0]",
    "v += MARKED[z]",
    "v += cooperates.mean()",
    "v += len(payoff) + payoff.size",
]
DOUBTFUL = [
    "v += x in range(20)",
    "v += is_early(y)",
    "v += apply(is_early, y)",
    "v += x is np.uint32(3)",
    "v += (x, 1) in [(3, 1)]",
    "v += abs(x - y) == 1",
    "v += 1 if x else 0",
    "v += not z",
    "v += 3 in neighbours",
    "v += hash(x) % 2",
    "v += np.isscalar(x)",
    "v += isinstance(x, int)",
    "v += len(f'{x}')",
    "v += cooperates[neighbours.max()]",
    "v += cooperates[np.zeros_like(neighbours)[0]]",
    "v += cooperates[neighbours.view(np.int32)[0]]",
    "v += cooperates[sorted(neighbours)[0]]",
    "v += cooperates[min((payoff[x], x), (payoff[y], y))[1]]",
    "v += payoff[z if v > 2 else 0]",
    "for w in neighbours: v, z = z, w",
    "for at, w in enumerate(neighbours, x): v += at",
    "if v > 1: unset = y\n    v += payoff[unset]",
    "a = []; b = a; b.append(y); v += a[0] in range(20)",
    "a = [0]; a.append(y); v += a[1]",
    "a = np.zeros(1); a[0] = y; v += a[0]",
    "v += {x: 1, 3: 2}[x]",
    "payoff[x] = 0",
    "return x",
]


def built(*lines):
    body = ["z, v = y, payoff[y]", *lines, "return pdlib.fermi(v + payoff[z] - 2 * payoff[x], K)"]
    scope = {"np": np, "math": math, "numba": numba, "pdlib": pdlib, "__name__": "user"}
    signature = "def rule(x, y, neighbours, cooperates, payoff, K):"
    exec(HELPERS + "\n    ".join([signature, *body]), scope)
    return scope["rule"]


def obstacle(rule):
    return locality.obstacle(call_of(read_experiment(rule)))


def keeps_its_old_rows(rule):
    experiment = read_experiment(rule)
    return keys.is_sound(experiment, experiment.describe(), "1.1.0")


@pytest.mark.parametrize("rule", [*rules.NAMED_RULES.values(), hybrids.averaging, hybrids.seeking])
def test_our_rules_are_local(rule):
    assert obstacle(rule) is None


@pytest.mark.parametrize("line", LOCAL + FURTHER + DOUBTFUL)
def test_only_a_local_rule_is_proven_and_only_a_doubtful_one_loses_its_rows(line):
    rule = built(line)
    assert obstacle(rule) is None if line in LOCAL else "not provably local" in obstacle(rule)
    assert keeps_its_old_rows(rule) == (line not in DOUBTFUL)


def test_the_reason_names_the_line_and_the_operation():
    reason = obstacle(built("v += 1", "v += x in range(20)"))
    assert "line 10 of <string> applies contains to a plain value and a player" in reason


def seen_anew(rule, draw):
    """Call the rule in Python on one neighbourhood, twice, with all else about it changed."""
    strategies, payoffs = draw.random(5) < 0.5, draw.integers(0, 4, 5)
    for _ in range(2):
        cooperates, payoff = draw.random(49) < 0.5, draw.integers(0, 4, 49).astype(float)
        players = draw.permutation(49)[:5]
        cooperates[players], payoff[players] = strategies, payoffs
        yield rule(players[4], players[2], players[:4], cooperates, payoff, 5.0)


def test_whatever_is_proven_cannot_see_beyond_its_neighbourhood():
    choose, draw, proven = random.Random(1), np.random.default_rng(1), 0
    for _ in range(40):
        rule = built(*choose.sample(3 * LOCAL + FURTHER + DOUBTFUL[:12], 3))
        if obstacle(rule) is None:
            proven += 1
            assert all(len(set(seen_anew(rule, draw))) == 1 for _ in range(20))
    assert 5 < proven < 35
    peeking = built("v += x in range(20)")  # the check itself can fail
    assert any(len(set(seen_anew(peeking, draw))) == 2 for _ in range(20))


@pytest.mark.parametrize("share", range(2))
def test_built_rules_run_alike_on_tables_and_on_the_general_engine(share):
    lines = [line for line in LOCAL if "sum()" not in line]  # which is slow to compile
    lines = random.Random(2).sample(lines, len(lines))[share::2]
    experiment = read_experiment(built(*lines), L=7, relax=0, steps=24)
    points = [Point(K, r) for K in (0.5, 5) for r in (0, 0.3)]
    rows = measure(experiment, points, 0, engine="tables")
    assert rows == measure(experiment, points, 0, engine="general")
    assert all(row.switches for row in rows[2:])


def zealots(x, y, neighbours, cooperates, payoff, K):
    if x in range(160):
        return 0.0 if cooperates[x] else 1.0
    return rules.pairwise(x, y, neighbours, cooperates, payoff, K)


def test_zealots_keep_cooperation_alive_in_a_sweep_that_tables_would_take():
    job = {"L": 40, "relax": 200, "steps": 200, "replicas": 1, "workers": 1}
    table = pdlib.sweep(zealots, 0.1, "0.1:0.4:32", **job)
    assert (table.rho >= 160 / 40**2).all()
    assert "applies contains" in table.attrs["engines"]["general"]
