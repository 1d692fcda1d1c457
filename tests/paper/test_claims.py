"""The catalogue of claims, and the standards by which every check is decided."""

from importlib import import_module
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

from pdlib.paper.claims.catalogue import CATALOGUE, headlines
from pdlib.paper.claims.verdicts import (
    CAVEAT,
    NOT_REPRODUCED,
    REPRODUCED,
    Cases,
    Claim,
    all_or_most,
    exceeds,
    where,
)

RULES = ("pairwise", "local")


def test_every_claim_has_a_check_and_our_own_questions_are_no_claims():
    files = sorted(Path(__file__).parent.glob("test_claims_*.py"))
    judges = [judge for file in files for judge in import_module(file.stem).WRONG]
    checks = [claim for judge in judges for claim in judge()]
    assert [each.key for each in headlines(checks)] == list(CATALOGUE)
    assert all((each.headline in CATALOGUE) != each.statement.endswith("?") for each in checks)
    assert all(each.place.startswith("Results, paragraph") for each in headlines(checks))


def test_cases_name_their_exceptions():
    index = pd.MultiIndex.from_product([RULES, [0.1, 2]], names=["rule", "K"])
    cases = Cases.positive(pd.Series([1, -1, 0.1, 1], index), 0.1)
    assert str(cases) == (
        "This holds in 2 of the 4 cases. It fails at K = 2 under the pairwise rule. "
        "Our runs cannot decide it at K = 0.1 under the local rule."
    )
    is_chosen = pd.Series([1, 1, 1, 0, 1, 1], pd.Index(range(6), name="r"), dtype=bool)
    assert where(is_chosen) == "r = 0 to 2, 4 and 5"


def test_most_noises_are_most_of_the_range_wherever_the_grid_is_dense():
    for grid in ([0, 0.1, 0.3, 1], [0, 0.01, 0.02, 0.03, 0.1, 0.3, 1]):
        K = pd.Series(grid, pd.Index(grid, name="K"))
        assert Cases(K > 0.2, K < 0.2).share == pytest.approx(0.8)
        both = pd.concat({"pairwise": K > 0.2, "local": K >= 0}, names=["rule"])
        assert Cases(both, ~both).share == pytest.approx(0.9)


def test_the_building_blocks():
    cases = [[1, 1], [1, 1, 1, 0], [1, 0], []]
    assert list(map(all_or_most, cases)) == [REPRODUCED, CAVEAT, NOT_REPRODUCED, NOT_REPRODUCED]
    assert [exceeds(gap, 0, 0.3, 0.4) for gap in (1.6, 1.4, np.nan)] == [True, False, False]
    checks = [
        Claim("", "", "", "", verdict, "gain") for verdict in (CAVEAT, NOT_REPRODUCED, REPRODUCED)
    ]
    assert headlines(checks)[0].verdict == NOT_REPRODUCED
