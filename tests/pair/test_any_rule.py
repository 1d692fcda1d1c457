import itertools

import literal
import numpy as np
import pandas as pd
import pytest
from own_rules import counting, my_local, my_pairwise, various

import pdlib
from pdlib.calls.reading import read_experiment
from pdlib.model.points import Point
from pdlib.pair import squares, stars

VOTER, FIRST, FLIPS, TOO_LARGE, ASPIRING, RAISING = ({"parameters": {"which": n}} for n in range(6))
CLOSURES = [{}, {"k": 3}, {"k": 5}, {"closure": "square"}]


@pytest.mark.parametrize("options", [*CLOSURES, {"game": "snowdrift"}], ids=str)
@pytest.mark.parametrize(("name", "copy"), [("pairwise", my_pairwise), ("local", my_local)])
def test_a_users_copy_follows_the_papers_rule(name, copy, options):
    asked = {"K": 0.3, "r": 0.03, "times": [1, 10, 1e6], **options}
    ours = pdlib.pair_trajectory(name, **{"closure": "averaged"} | asked)
    theirs = pdlib.pair_trajectory(copy, **asked)
    np.testing.assert_allclose(theirs[["rho", "q_CC"]], ours[["rho", "q_CC"]], atol=1e-7)


def lopsided(x, y, neighbours, cooperates, payoff, K):
    """It reads two payoffs, but tells its neighbours apart and switches among its own kind too."""
    bias = cooperates[neighbours[0]] - 0.5 * (y == neighbours[1])
    return pdlib.fermi(payoff[y] - 0.8 * payoff[x] + bias, K)


def test_the_short_list_for_two_payoffs_gives_what_all_neighbourhoods_give(monkeypatch):
    asked = {"K": 0.3, "r": 0.03, "times": [0.3, 2, 1e6], "start": (0.3, 0.6)}
    assert stars.reads_two_payoffs(read_experiment(lopsided))
    assert not stars.reads_two_payoffs(read_experiment(my_local))
    short = pdlib.pair_trajectory(lopsided, **asked)
    wide = [pdlib.pair_trajectory(each, k=8, **asked).rho for each in ("pairwise", my_pairwise)]
    np.testing.assert_allclose(*wide, atol=1e-7)
    monkeypatch.setattr(stars, "reads_two_payoffs", lambda _: False)
    whole = pdlib.pair_trajectory(lopsided, **asked)
    np.testing.assert_allclose(short[["rho", "q_CC"]], whole[["rho", "q_CC"]], atol=1e-7)


def test_a_users_copy_has_the_same_thresholds():
    ours, theirs = (
        pdlib.pair_threshold(each, 0.3, ["C", "D"]) for each in ("pairwise", my_pairwise)
    )
    assert theirs.r_c.tolist() == ours.r_c.tolist()


@pytest.mark.parametrize("options", CLOSURES, ids=str)
def test_the_voter_model_conserves_its_density(options):
    for voter in VOTER, FIRST:
        row = pdlib.approximate(various, 1, 0.1, start=(0.3, 0.6), **voter, **options).iloc[0]
        assert (row.rho, row.settled) == (pytest.approx(0.3, abs=1e-7), True)


@pytest.mark.parametrize("k", [3, 4, 5])
def test_the_voter_models_links_settle_where_they_must_on_a_tree(k):
    last = pdlib.pair_trajectory(various, 1, 0, 1e12, k=k, start=(0.3, 0.6), **VOTER).iloc[0]
    assert last.q_CC == pytest.approx(1 - 0.7 * (k - 2) / (k - 1), abs=1e-7)


@pytest.mark.parametrize("options", CLOSURES, ids=str)
def test_independent_flips_are_exact_at_all_times(options):
    path = pdlib.pair_trajectory(
        various, 1, 0, [0, 1, 5, 1e9], start=(0.6, 0.8), **FLIPS, **options
    )
    memory = np.exp(-0.4 * path.time)
    rho, covariance = 0.25 + 0.35 * memory, (0.6 * 0.8 - 0.6**2) * memory**2
    np.testing.assert_allclose(path.rho, rho, atol=1e-7)
    np.testing.assert_allclose(path.q_CC, rho + covariance / rho, atol=1e-7)


def test_flips_leave_no_threshold():
    with pytest.warns(pdlib.InputWarning, match="holds no threshold"):
        assert pdlib.pair_threshold(various, 1, **FLIPS).r_c.isna().all()


def test_a_strategy_that_keeps_arising_is_never_lost_however_rare():
    assert pdlib.approximate(various, 0.1, 0.8, **ASPIRING).rho[0] == 0  # below the cut-off
    with pytest.warns(pdlib.InputWarning, match="holds no threshold"):
        assert pdlib.pair_threshold(various, 0.1, **ASPIRING).r_c.isna().all()


@pytest.mark.parametrize("closure", ["printed", "averaged", "square"])
def test_a_game_counts_by_its_payoffs_however_it_is_given(closure):
    def rho(K=0.5, **game):
        return pdlib.approximate("local", K, closure=closure, **game).rho[0]

    snowdrift = pytest.approx(rho(r=0.6, game="snowdrift"), abs=1e-7)
    assert rho(T=1.6, S=0.4) == snowdrift
    assert rho(r=0.3, game=lambda r: (1, 1 - 2 * r, 1 + 2 * r, 0)) == snowdrift
    assert rho(1, game=(3, 1.8, 4.2, 1)) == snowdrift  # doubled, and 1 added
    assert rho(0.125, r=0.6, game="snowdrift", normalise=True) == snowdrift
    assert rho(r=0.6) != snowdrift
    # Exchanging the names C and D changes nothing else.
    assert 1 - rho(game=(0, 1.6, 0.4, 1)) == snowdrift


def test_tables_say_what_tells_them_apart():
    changes = {"closure": "square", "start": (0.3, 0.7), "k": 3, "game": "weak", "normalise": True}
    calls = [{}, *({name: value} for name, value in changes.items())]
    calls += [{"game": lambda r: (1, 0, 1 + r, r)}, {"game": lambda r: (1, 0, 1 + r, 2 * r)}]
    for function in (pdlib.approximate, pdlib.pair_trajectory):
        table = pd.concat(function("local", 1, 0.1, **call).head(1) for call in calls)
        assert not table.duplicated([*changes, "experiment"]).any()
    assert pdlib.approximate(my_local, 1, 0.1).closure[0] == "averaged"
    assert pdlib.approximate(various, 1, 0, parameters={"which": [0, 2]}).which.tolist() == [0, 2]


@pytest.mark.parametrize(
    ("rule", "options", "message"),
    [
        (counting, {}, "rule counting cannot be approximated: .*local"),
        (my_local, {"closure": "printed"}, "for its rule local alone"),
        (my_local, {"k": 7}, "k .* at most 6"),
        ("local", {"closure": "square", "k": 6}, "k must be 4"),
        (various, TOO_LARGE, "returns .* for a defector with 0 cooperating neighbours"),
        (various, RAISING, "no such rule"),
    ],
)
def test_what_cannot_be_treated_is_refused_with_the_reason(rule, options, message):
    with pytest.raises(pdlib.InputError, match=message):
        pdlib.approximate(rule, 0.5, 0.1, **options)


def test_the_squares_follow_a_plain_sum_over_the_thirteen_sites():
    kinds = np.array([3, 0.2, 0.1, 0.25, 2, 0.05])
    block = kinds[squares.KINDS] / kinds[squares.KINDS].sum()
    three, two = block.sum(axis=3), block.sum(axis=(2, 3))
    gained = np.zeros(6)
    for state in literal.all_neighbourhoods():
        at = {site: int(mark) for site, mark in state.items()}
        x = at[0, 0]
        ne, se, nw, sw = (
            (x, at[i, 0], at[0, j], at[i, j]) for j, i in itertools.product((1, -1), repeat=2)
        )
        weight = block[ne] * block[se] / two[x, se[2]] * block[nw] / two[x, nw[1]]
        weight *= block[sw] / three[sw[:3]]
        for i, j in literal.plane_neighbours((0, 0)):
            z, left, right = at[i, j], at[i + j, j + i], at[i - j, j - i]
            tip = three[z, :, left] * three[z, :, right] / two[z]
            weight *= tip[at[2 * i, 2 * j]] / tip.sum()
        flow = (
            4
            * weight
            * literal.switch_probability(
                "local", (0, 0), at, literal.plane_neighbours, 0.4, literal.dilemma(0.1)
            )
        )
        gained[squares.KINDS[ne]] -= flow
        gained[squares.KINDS[1 - x, *ne[1:]]] += flow
    growth = gained / np.bincount(squares.KINDS.ravel(), block.ravel())

    change, arguments = squares.square(read_experiment("local"), Point(0.4, 0.1), 4)
    found = change(np.log(kinds), 0.0, *arguments)
    np.testing.assert_allclose(found - found[0], growth - growth[0], atol=1e-12)


def test_the_squares_have_a_best_noise_and_the_right_order_of_the_rules():
    pairwise = pdlib.pair_threshold("pairwise", [0.1, 0.5, 2], r=(0, 0.5), closure="square").r_c
    local = pdlib.pair_threshold("local", 0.1, r=(0, 0.5), closure="square").r_c
    assert pairwise[0] < pairwise[1] > pairwise[2]
    assert local[0] > pairwise[0]
