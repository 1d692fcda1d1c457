"""Each check of Figures 3 and 4 passes on made-up data that bear it out, and can fail."""

import numpy as np
import pandas as pd
import pytest
from judging import assert_each_check_passes_and_fails, verdicts

from pdlib.paper.claims import clusters
from pdlib.paper.claims.verdicts import (
    CAVEAT,
    NOT_REPRODUCED,
    REPRODUCED,
)
from pdlib.paper.curves import cluster_landmarks

RULES = ("pairwise", "local")


def figure_3(factor=1, lone=True, like=(0.8, 0.6) * 2, rho=0.4, sizes=1):
    scatter = factor * np.linspace(0.9, 1.1, 200)
    samples = pd.concat(
        pd.DataFrame(
            {name: value * scatter for name, value in (caption | {"rho": density}).items()}
        ).assign(rule=rule, r=r, replica=np.arange(200) % 10)
        for rule, r, caption, density in clusters.PANELS.values()
    ).reset_index(drop=True)
    samples.loc[samples.rule == "local", "weighted_size"] *= sizes
    compact = pd.DataFrame({"rule": np.repeat(RULES, 2), "r": [0, 1] * 2, "like": like})
    compact = compact.assign(rho=rho, rho_sem=0.01, like_sem=0.01)
    return clusters.figure_3(samples, pd.DataFrame({"smallest": [1 if lone else 2]}), compact)


def figure_4(first=(4000, 10), last=(76, 6.6), counts=(1, 3, 2, 1), ends=(4, 8), spacing=1):
    summary = pd.concat(
        pd.DataFrame(
            {
                "rule": rule,
                "r": np.arange(end) * (spacing if rule == "local" else 1),
                "weighted_size": np.geomspace(start, stop, end),
                "clusters": np.interp(np.linspace(0, 3, end), range(4), counts),
            }
        )
        for rule, start, stop, end in zip(RULES, first, last, ends, strict=True)
    ).reset_index(drop=True)
    summary = summary.assign(alive=1, weighted_size_sem=0.01, clusters_sem=0.01, weighted_size_sd=1)
    return clusters.figure_4(summary, cluster_landmarks(summary))


WRONG = {
    figure_3: [{"factor": 1.5, "lone": False, "like": (0.3, 0.6) * 2}, {"sizes": 100}],
    figure_4: [
        {"first": (1, 4000), "last": (5, 20), "counts": (1, 2, 3, 4)},
        {"ends": (8, 4)},
    ],
}


@pytest.mark.parametrize("judge", WRONG, ids=lambda judge: judge.__name__)
def test_every_check_can_pass_and_can_fail(judge):
    assert_each_check_passes_and_fails(judge, WRONG[judge])


def test_the_weaker_condition_gives_a_caveat():
    assert verdicts(figure_3(like=(0.8, 0.6, 0.8, 0.3)))["compact"] == CAVEAT


def test_clusters_are_compact_only_if_they_beat_chance_at_their_density():
    scattered = (0.8, 0.6) * 2
    assert verdicts(figure_3(like=scattered, rho=scattered))["compact"] == NOT_REPRODUCED
    assert verdicts(figure_3(like=(0.45, 0.3) * 2, rho=0.05))["compact"] == REPRODUCED
    assert verdicts(figure_3(like=(0.7, 0.6) * 2, rho=(0.6, 0.1) * 2))["compact"] == CAVEAT


def test_sizes_are_compared_between_the_local_rules_points_too():
    # They share only r = 0, and the pairwise clusters end as the smaller ones.
    checks = figure_4(first=(4000, 100), last=(50, 6.6), spacing=100)
    assert verdicts(checks)["larger"] == CAVEAT


def test_the_least_sizes_are_a_claim_of_their_own():
    found = verdicts(figure_4(last=(60, 6.6)))
    assert (found["least"], found["shrinking"]) == (NOT_REPRODUCED, REPRODUCED)
