"""Each check of small shapes passes on made-up data that bear it out, and can fail."""

from fractions import Fraction

import numpy as np
import pandas as pd
import pytest
from judging import assert_each_check_passes_and_fails, verdicts

import pdlib
from pdlib.clusters.patterns import Range
from pdlib.paper.claims import patterns
from pdlib.paper.claims.verdicts import CAVEAT, MISPRINT, NOT_REPRODUCED, REPRODUCED

AS_PRINTED = Range(high=Fraction(-1, 4))


def figure_5(of_block=0, of_plus=1, dead=(), bonus=0, block=AS_PRINTED, plus=None):
    players, fates = [], []
    for pattern, rule in patterns.PRINTED:
        table = pdlib.boundary_players(pattern, rule).assign(pattern=pattern, rule=rule)
        if keeps := block if pattern == patterns.BLOCK else plus:
            table["keeps"] = [keeps] * len(table)
        players.append(table.assign(P_C=table.P_C + bonus))
        survival = (of_block if pattern == patterns.BLOCK else of_plus) * (rule == "local")
        for r in (0.02, 0.06, 0.1, 0.14, 0.18, 0.2, 0.22):
            lives = r < 5 / 24 and r not in dead
            fates.append({"pattern": pattern, "rule": rule, "r": r, "survival": survival * lives})
    return patterns.figure_5(pd.concat(players), pd.DataFrame(fates))


def small_noise(last_alive=0.205, noisy=(0.005, 0.005), pluses=1.2):
    r = np.array([0.2, 0.205, 0.21])
    last = pd.DataFrame({"K": 0, "r": r, "rho": 0.01 * (r <= last_alive)})
    found = pd.DataFrame({"K": [0.01], "kind": "estimate", "r_c": 0.17, "r_c_err": 0.001})
    densities = {0: (0.01, 0.01), 0.001: (0.01, 0.01), 0.005: noisy, 0.02: (0, 0)}
    history = pd.concat(
        pd.DataFrame({"K": K, "r": 0.2, "time": [1, 2], "rho": rho, "rho_sem": 1e-4})
        for K, rho in densities.items()
    )
    offspring = pd.DataFrame({"pluses": [0, pluses], "pluses_sem": 0.01})
    frozen = Range(high=Fraction(5, 24))
    return patterns.limit_of_small_noise(last, found, frozen, history, offspring)


def survivors(also_frozen=None, coreless=(0, 0)):
    shapes = pdlib.polyominoes(5)
    shapes.loc[shapes.pattern == also_frozen, "frozen"] = True
    fates = {"pattern": [patterns.PLUS] * 2 + [patterns.BLOCK] * 2, "r": [0.01, 0.2] * 2}
    fates |= {"core": [True, True, False, False], "survival": [1, 1, *coreless]}
    return patterns.of_survivors(shapes, pd.DataFrame(fates))


WRONG = {
    figure_5: [
        {"bonus": 1},
        {"block": Range(0, 1), "plus": Range(1, 0)},
        {"of_block": 1},
        {"of_plus": 0},
    ],
    small_noise: [{"last_alive": 0.2}, {"noisy": (0, 0), "pluses": 0.5}],
    survivors: [{"also_frozen": "CC/CC"}, {"coreless": (1, 1)}],
}


@pytest.mark.parametrize("judge", WRONG, ids=lambda judge: judge.__name__)
def test_every_check_can_pass_and_can_fail(judge):
    assert_each_check_passes_and_fails(judge, WRONG[judge])


@pytest.mark.parametrize(
    ("survival", "verdict"), [(0, MISPRINT), (0.2, CAVEAT), (1, NOT_REPRODUCED)]
)
def test_the_block_is_judged_by_its_fate_as_well_as_by_the_sign(survival, verdict):
    found = verdicts(figure_5(block=None, of_block=survival))
    assert found == {"block": verdict, "plus": REPRODUCED, "no noise": REPRODUCED}


def test_the_plus_is_judged_over_the_papers_whole_range():
    assert verdicts(figure_5(dead=[0.18]))["no noise"] == CAVEAT
    assert verdicts(figure_5(dead=[0.06, 0.1]))["no noise"] == NOT_REPRODUCED


def test_no_noise_and_the_limit_of_small_noise_are_judged_apart():
    found = verdicts(small_noise(noisy=(0, 0), pluses=0.5))
    assert found == {"no noise": REPRODUCED, "5/24": NOT_REPRODUCED}


def test_the_last_densities_alone_decide_the_limit_too():
    last = pd.DataFrame({"K": [0, 0, 0.01], "r": [0.2, 0.21, 0.2], "time": 8, "rho_sem": 1e-4})
    found = pd.DataFrame({"K": [0.01], "kind": "bounds"})
    for rho, verdict in {0: NOT_REPRODUCED, 0.005: REPRODUCED}.items():
        densities = last.assign(rho=[0.01, 0, rho])
        checks = patterns.limit_of_small_noise(densities, found, Range(high=Fraction(5, 24)))
        assert verdicts(checks)["5/24"] == verdict


def test_pluses_that_merely_outlive_the_run_do_not_count_as_lasting():
    assert verdicts(small_noise(noisy=(0.008, 0.005), pluses=0.5))["5/24"] == NOT_REPRODUCED
    assert verdicts(small_noise(pluses=0.5))["5/24"] == CAVEAT


def test_a_core_that_is_needed_only_at_the_highest_cost_is_a_caveat():
    assert verdicts(survivors(coreless=(1, 0)))["sharing"] == CAVEAT
