import math
from fractions import Fraction
from functools import partial

import numpy as np
import pytest
from own_rules import counting, my_local, my_pairwise, various

import pdlib
from pdlib.clusters import keeping
from pdlib.paper import splitting

PLUS, BLOCK = ".C./CCC/.C.", "CC/CC"


def test_exact_ranges_of_the_papers_clusters():
    assert pdlib.frozen_range(PLUS, "local") == (Fraction(3, 16), Fraction(5, 24))
    assert pdlib.frozen_range(PLUS, "pairwise").high == Fraction(-1, 4)
    assert pdlib.frozen_range(BLOCK, "pairwise") == (Fraction(1, 4), Fraction(1, 4))
    arm = pdlib.boundary_players(PLUS, "local").query("strategy == 'C'").iloc[0]
    assert (arm.payoff, arm.P_C, arm.P_D) == (1, Fraction(5, 2), Fraction(5, 3))


@pytest.mark.parametrize(
    ("r", "is_frozen"), [(0.187, False), (0.188, True), (0.208, True), (5 / 24, False)]
)
def test_the_simulated_plus_is_frozen_in_just_that_range(r, is_frozen):
    run = pdlib.simulate("local", 0, r, initial=pdlib.place(PLUS, 11), relax=0, steps=50)
    assert (np.ptp(run.density) == 0) == is_frozen


@pytest.mark.slow
def test_polyomino_counts_are_the_known_ones():
    counts = pdlib.polyominoes(10).groupby("size").pattern.nunique().tolist()
    assert counts == [1, 1, 2, 5, 12, 35, 108, 369, 1285, 4655]  # OEIS A000105


def test_a_lone_defectors_cheapest_ways_and_their_balance(monkeypatch):
    found = {rule: splitting.limit_without_noise(rule) for rule in ("pairwise", "local")}
    assert [str(each) for each in found["pairwise"]] == ["1 + 4r", "0 − 4r", "-1/8"]
    assert [str(each) for each in found["local"]] == ["1 + 4r", "1/3 − 8r", "-1/18"]
    monkeypatch.setattr(splitting, "LARGEST", 9)
    assert splitting.limit_without_noise("local")[2] == Fraction(-1, 18)


@pytest.mark.parametrize(("name", "copy"), [("pairwise", my_pairwise), ("local", my_local)])
def test_a_users_copy_has_the_same_exact_ranges_for_every_small_shape(name, copy):
    ours, theirs = (pdlib.polyominoes(5, rule).drop(columns="rule") for rule in (name, copy))
    assert theirs.equals(ours)
    assert {type(end) for end in [*theirs.low, *theirs.high]} == {Fraction}


def reluctant(x, y, neighbours, cooperates, payoff, K, margin, width=math.inf):
    gain = payoff[y] - payoff[x] - margin
    return 1.0 * (cooperates[y] != cooperates[x] and 0 < gain < width)


def looking_east(x, y, neighbours, cooperates, payoff, K):
    east = neighbours[0]
    return 1.0 * (cooperates[x] and cooperates[east] and payoff[neighbours[1]] > payoff[x])


def test_an_own_rules_ends_are_fractions_only_if_they_are():
    # In the block a cooperator earns 2, and a defector beside it 1 + 4r.
    assert pdlib.frozen_range(BLOCK, partial(reluctant, margin=0.37)) == (
        Fraction(63, 400),
        Fraction(137, 400),
    )
    high = pdlib.frozen_range(BLOCK, partial(reluctant, margin=math.sqrt(2))).high
    assert (type(high), high) == (float, pytest.approx((1 + math.sqrt(2)) / 4, abs=1e-12))


@pytest.mark.parametrize("r", [0.157, 0.158, 0.342, 0.343])
def test_the_simulation_agrees_at_both_ends_for_an_own_rule(r):
    rule = partial(reluctant, margin=0.37)
    low, high = pdlib.frozen_range(BLOCK, rule)
    run = pdlib.simulate(rule, 0, r, initial=pdlib.place(BLOCK, 10), relax=0, steps=20)
    assert (np.ptp(run.density) == 0) == (low < r < high)


def test_a_rule_that_asks_for_the_game_is_tried_at_all_costs_at_once(monkeypatch):
    def wary(x, y, neighbours, cooperates, payoff, K, R, S, T, P, r, share):
        margin = share * (T - R) - S + P + r  # that is (share + 2) r
        return (cooperates[x] != cooperates[y]) * (payoff[y] > payoff[x] + margin)

    asked, usual = [], keeping.local_chances
    monkeypatch.setattr(keeping, "local_chances", lambda *each: asked.append(1) or usual(*each))
    # In the block a cooperator earns 2, and a defector beside it 1 + 4r.
    found = pdlib.frozen_range(BLOCK, wary, parameters={"share": 0.5})
    assert found == (Fraction(2, 13), Fraction(2, 3))
    assert len(asked) < 200


def test_each_orientation_is_listed_if_the_rule_tells_them_apart():
    pairs = pdlib.polyominoes(2, looking_east).query("size == 2")
    assert set(zip(pairs.pattern, pairs.high, strict=True)) == {("CC", 0), ("C/C", math.inf)}


def test_nothing_is_frozen_if_players_flip_by_themselves():
    assert pdlib.frozen_range(PLUS, various, parameters={"which": 2}).is_empty


def test_parameters_take_one_value_each():
    lone = pdlib.polyominoes(1, various, parameters={"which": 4})
    assert not lone.frozen[0]  # it earns nothing
    assert str(pdlib.frozen_range(BLOCK, various, parameters={"which": 4})) == "r > 1/4"
    with pytest.raises(pdlib.InputError, match="one value each"):
        pdlib.frozen_range(BLOCK, various, parameters={"which": [2, 4]})


@pytest.mark.parametrize(
    ("rule", "message"),
    [
        (counting, "needs a local rule"),
        (partial(various, which=3), "must return a probability at K = 0"),
        (partial(reluctant, margin=0, width=1), "several separate ranges"),
    ],
)
def test_a_rule_without_a_frozen_range_is_refused_with_the_reason(rule, message):
    with pytest.raises(pdlib.InputError, match=message):
        pdlib.frozen_range(PLUS, rule)
