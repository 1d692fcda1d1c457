"""Each check of Figure 1 passes on made-up data that bear it out, and can fail."""

import numpy as np
import pandas as pd
import pytest
from judging import assert_each_check_passes_and_fails, verdicts

from pdlib.paper.claims import densities
from pdlib.paper.claims.verdicts import (
    CAVEAT,
)
from pdlib.paper.curves import DILEMMA, compare_curves, distance

RULES = ("pairwise", "local")


def worst_at_the_ends(rho, rule, K):
    return np.clip(rho, 0.3, 0.6) * (rho > 0)


def wrong_order_at_low_noise(rho, rule, K):
    return rho * (rho > 0.8) if (rule, K) == ("local", 0.1) else rho


def figure_1(
    ends=(0.3, 0.6), full=(0.1, -0.05), theory=worst_at_the_ends, crossing=0.1, far=(0.2, 0.1)
):
    r, simulated, approximated = np.linspace(-0.1, 0.7, 81).round(3), [], []
    for rule, start, end in zip(RULES, full, ends, strict=True):
        for K in (0.1, 0.83):
            rho = np.clip((end - r) / (end - (start if K > 0.1 else min(full) - 0.05)), 0, 1)
            table = pd.DataFrame({"rule": rule, "K": K, "r": r, "rho": rho, "rho_sem": 1e-4})
            simulated.append(table.assign(all_C=1.0 * (rho == 1), all_D=1.0 * (rho == 0)))
            approximated.append(table.assign(rho=theory(rho, rule, K)))
    columns = {f"distance, {rule}": [(each, 1e-3) for each in far] for rule in RULES}
    columns |= {
        f"crossing, {name}": [(crossing, 1e-3)] * 2 for name in ("simulated", "approximated")
    }
    return densities.figure_1(
        pd.concat(simulated), pd.concat(approximated), pd.DataFrame(columns, [0.1, 0.83])
    )


WRONG = {
    figure_1: [
        {"ends": (0.6, 0.3), "full": (0, 0.1), "crossing": np.nan, "far": (0.1, 0.2)},
        {"theory": lambda rho, rule, K: np.sqrt(rho * (1 - rho))},
        {"theory": lambda rho, rule, K: rho + 0.1 + rho * (1 - rho)},
    ],
}


@pytest.mark.parametrize("judge", WRONG, ids=lambda judge: judge.__name__)
def test_every_check_can_pass_and_can_fail(judge):
    assert_each_check_passes_and_fails(judge, WRONG[judge])


def test_the_weaker_condition_gives_a_caveat():
    assert verdicts(figure_1(theory=wrong_order_at_low_noise))["trends"] == CAVEAT


def test_the_curves_are_compared_from_their_means_alone():
    r = np.linspace(0, 1, 100)
    lines = {"pairwise": 1 - 2 * r, "local": 0.75 - r}
    simulated = pd.concat(
        pd.DataFrame({"rule": rule, "K": 0.1, "r": r, "rho": rho.clip(0), "rho_sem": 0.01})
        for rule, rho in lines.items()
    )
    found = compare_curves(simulated, simulated.assign(rho=simulated.rho + 0.1)).loc[0.1]
    assert found["distance, local"] == pytest.approx((0.1, 0.01))
    assert found["crossing, simulated"] == pytest.approx((0.25, 0.01 * 2**0.5))


def test_the_distance_has_one_window_wherever_the_curves_end():
    def line(end, last=0.5):
        r = np.linspace(0, last, 51)
        return pd.DataFrame({"replica": 0, "r": r, "rho": np.clip(1 - r / end, 0, 1)})

    for end in (0.03, 0.3):
        found = distance(line(end), line(end).assign(rho=0.0), over=DILEMMA)[0]
        assert found == pytest.approx((end / 3) ** 0.5, rel=0.01)
    assert np.isnan(distance(line(0.3), line(0.3, last=0.2), over=DILEMMA)[0])
