"""Each check of the phase diagrams passes on made-up data that bear it out, and can fail."""

import numpy as np
import pandas as pd
import pytest
from judging import answers, assert_each_check_passes_and_fails, verdicts

from pdlib.paper.claims import phases
from pdlib.paper.claims.triangles import with_triangles
from pdlib.paper.claims.verdicts import (
    CAVEAT,
    NOT_REPRODUCED,
    REPRODUCED,
)

NOISES = np.array([0.02, 0.1, 0.3, 0.83, 2])


def figure_2(stretch=2, best=0.3, theory=None, clustered=None, bounds=(), **changes):
    lines = {
        "pairwise_C": [0.05, 0.06, 0.08, 0.05, 0.03],
        "pairwise_D": [-0.01] * 5,
        "local_C": [0.3, 0.28, 0.26, 0.3, 0.4],
        "local_D": [-0.1, -0.15, -0.2, -0.25, -0.3],
    }

    def table(lines):
        return pd.concat(
            pd.DataFrame({"rule": name[:-2], "strategy": name[-1], "K": NOISES, "r_c": r_c})
            for name, r_c in lines.items()
        ).assign(r_c_err=1e-4, kind="estimate", variant="printed")

    wide = {name: np.multiply(r_c, stretch if "C" in name else 1) for name, r_c in lines.items()}
    simulated, approximated = table(lines | changes), table(wide | (theory or {}))
    is_open = (simulated.rule == "local") & (simulated.strategy == "D") & simulated.K.isin(bounds)
    simulated.loc[is_open, ["kind", "r_c_err"]] = "bounds", 0.5
    if clustered:
        second = table({"local_C": clustered}).assign(variant="printed, clustered start")
        approximated = pd.concat([second, approximated])
    return phases.figure_2(simulated, approximated, (best, 0.01), (0.3, 0.01))


def triangles(kagome=(3, 2, 1), regular=(1, 2, 1), local=(3, 2, 1)):
    lines = {("pairwise", "kagome"): kagome, ("pairwise", "random regular"): regular}
    return with_triangles(
        pd.concat(
            pd.DataFrame({"rule": rule, "graph": graph, "K": NOISES[: len(r_c)], "r_c": r_c})
            for (rule, graph), r_c in (lines | {("local", "square"): local}).items()
        ).assign(kind="estimate", r_c_err=0.01)
    )


WRONG = {
    figure_2: [
        {"local_C": [0.01, 0.02, 0.03, 0.02, 0.01], "local_D": [0.005] * 5},
        {"pairwise_C": [0.02, 0.03, 0.04, 0.05, 0.06]},
        {"stretch": 0.5, "theory": {"local_C": [0.004, 0.005, 0.006, 0.003, 0.001]}},
        {"theory": {"pairwise_C": [0.1, 0.2, 0.3, 0.4, 0.5]}},
    ],
    triangles: [{"kagome": (1, 2, 1), "regular": (3, 2, 1)}, {"local": (1, 3, 2)}],
}


@pytest.mark.parametrize("judge", WRONG, ids=lambda judge: judge.__name__)
def test_every_check_can_pass_and_can_fail(judge):
    assert_each_check_passes_and_fails(judge, WRONG[judge])


def test_a_test_of_our_own_does_not_count_against_the_paper():
    for checks in map(
        list, [figure_2(pairwise_D=[0.001] * 5), triangles(kagome=(1, 2, 3), regular=(3, 2, 1))]
    ):
        assert "no" in answers(checks)
        assert set(verdicts(checks).values()) == {REPRODUCED}


def test_the_weaker_condition_gives_a_caveat():
    assert verdicts(figure_2(best=1))["best K"] == CAVEAT
    assert verdicts(figure_2(theory={"local_C": [0.6, 0.7, 0.8, 0.9, 1]}))["features"] == CAVEAT
    assert verdicts(figure_2(theory={"local_C": [0.2, 0.56, 0.52, 0.6, 0.8]}))["too wide"] == CAVEAT


def test_a_slight_peak_shows_on_a_line_that_ends_higher():
    assert verdicts(triangles(kagome=(4, 3, 2, 1), local=(1, 1.2, 1, 4)))["triangles"] == CAVEAT
    assert (
        verdicts(triangles(kagome=(4, 3, 2, 1), local=(1, 1.02, 1, 4)))["triangles"] == REPRODUCED
    )


def test_a_peak_counts_only_in_the_range_that_both_curves_have():
    assert verdicts(triangles(local=(3, 2, 1, 5, 1)))["triangles"] == REPRODUCED


def test_narrowing_is_a_caveat_only_over_a_small_part_of_the_range():
    assert verdicts(figure_2(local_D=[-0.3, -0.15, -0.2, -0.25, -0.3]))["widening"] == CAVEAT
    assert verdicts(figure_2(local_D=[-0.1, -0.15, -0.2, -0.5, -0.1]))["widening"] == NOT_REPRODUCED


def test_the_gain_of_the_approximation_is_a_claim():
    late, early = [0.05, 0.05, 0.52, 0.6, 0.8], [0.6, 0.56, 0.52, 0.6, 0.01]
    assert verdicts(figure_2(theory={"local_C": late}))["in theory"] == CAVEAT
    assert verdicts(figure_2(theory={"local_C": early}))["in theory"] == NOT_REPRODUCED


def test_a_clear_exception_to_what_holds_in_general_is_a_caveat():
    assert verdicts(figure_2(local_D=[0.01, -0.15, -0.2, -0.25, -0.3]))["no all C"] == CAVEAT


def test_the_approximation_may_use_either_start():
    rising, dipping = [0.6, 0.7, 0.8, 0.9, 1], [0.8, 0.7, 0.8, 0.9, 1]
    found = verdicts(figure_2(theory={"local_C": rising}, clustered=dipping))
    assert found["features"] == REPRODUCED


def test_an_undecided_case_bars_only_a_claim_about_all_cases():
    checks = list(figure_2(bounds=[0.02, 0.1]))
    assert (verdicts(checks)["no all C"], verdicts(checks)["too wide"]) == (REPRODUCED, CAVEAT)
    assert answers(checks)[0] == "in part"


@pytest.mark.parametrize(
    ("r_c", "expected"), [([1, 2, 1], True), ([1, 1.2, 1], False), ([1, 2, 3], False)]
)
def test_a_bell_has_to_stand_clear_of_the_errors(r_c, expected):
    assert phases.has_peak(pd.DataFrame({"r_c": r_c, "r_c_err": 0.1})) == expected
