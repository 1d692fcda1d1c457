"""What Figure 2 needs beyond `threshold`: its lower lines at low noise, and all lines' limits.

The theories behind both are those of the paper's two rules in the paper's model. Any other model
gets what `threshold` can find, and NaN for the rest.
"""

import math
from collections.abc import Sequence
from fractions import Fraction
from typing import NamedTuple, Unpack

import numpy as np
import pandas as pd

from pdlib.analysis.decay import decay_curves
from pdlib.analysis.thresholds import threshold
from pdlib.calls.labels import experiment_labels, fingerprint
from pdlib.calls.reading import read_experiment
from pdlib.model.options import Model, RuleLike
from pdlib.model.rules import RULES
from pdlib.paper import ran, walkers
from pdlib.paper.splitting import limit_without_noise
from pdlib.paper.voter import high_noise_slope
from pdlib.runs.options import Running, SearchOptions
from pdlib.support.errors import InputWarning, warn
from pdlib.support.hints import Count, Measured, Numbers
from pdlib.support.options import part

# Below these noises a lone defector lives for 10^7 steps or more, and a search gives only bounds.
LOWEST_SIMULATED = {"pairwise": 0.05, "local": 0.07}
# The theory's constant is fitted at each rule's highest noise at which lone defectors were
# followed. That leaves the lower noises, which are nearer to where it is needed, for a test.
FITTED_AT = {"pairwise": 0.1, "local": 0.15}
UNKNOWN = math.nan, math.nan


class Search(SearchOptions, total=False):
    steps: Count
    replicas: Count
    points: Count
    follow: Count


def fitted_constant(**search: Unpack[Search]) -> walkers.Constant:
    """Fit the constant of `walkers` to the boundaries that this search finds at `FITTED_AT`."""
    if not _papers_rule("pairwise", search):
        warn("the theory of rare defectors is for the paper's model, so c is NaN", InputWarning)
        return walkers.Constant(math.nan, math.nan, math.nan)
    measured = pd.concat(threshold(rule, K, "D", **search) for rule, K in FITTED_AT.items())
    return walkers.fit_constant(measured, _seed(search))


def defectors_boundary(
    rule: RuleLike, K: Sequence[float], r: Numbers = (-1, 1), **search: Unpack[Search]
) -> pd.DataFrame:
    """Do as ``threshold(rule, K, "D")``, but give the lowest noises rows of the kind "theory".

    With another rule or model than the paper's, those noises are simulated like all others.
    """
    too_slow = []
    if name := _papers_rule(rule, search):
        too_slow = [noise for noise in K if walkers.NOISES[0] <= noise < LOWEST_SIMULATED[name]]
    others = [noise for noise in K if noise not in too_slow]
    parts = []
    if others:
        parts.append(threshold(rule, others, "D", r=r, **search))
    if name and too_slow:
        cases = [(name, noise) for noise in too_slow]
        parts.append(walkers.predict(cases, fitted_constant(**search), _seed(search)))
    return pd.concat(parts).sort_values("K", ignore_index=True)


class Limits(NamedTuple):
    """What a rule's boundaries tend to. A limit that could not be found is NaN."""

    lower: Fraction | float  # as K goes to 0
    upper: Measured
    slope: Measured  # at high noise the boundaries are r = ± slope K


def limits(upper: pd.DataFrame, trials: int, **running: Unpack[Running]) -> Limits:
    """Find the limits for the rule of a table of `threshold`, which has its `upper` boundary.

    The runs that this needs have the table's seed.
    """
    if not _has_the_papers_model(upper):
        warn(
            "the limits of the boundaries are known only for the pairwise and the local rule in "
            "the paper's model, so these are NaN",
            InputWarning,
        )
        return Limits(math.nan, UNKNOWN, UNKNOWN)
    rule = upper.rule.iloc[0]
    seed = int(upper.seed.iloc[0]) if "seed" in upper else 2012
    _, _, lower = limit_without_noise(rule)
    if rule == "local":
        slope = high_noise_slope(trials=trials, seed=seed, **running)
        return Limits(lower, (_last_without_noise(seed, running), 0), slope)
    # At high noise only the cost is left of the game, and at K = 1 its threshold is the slope.
    small = Search(L=64, steps=1024, replicas=6, points=16, seed=seed, **running)
    small["game"] = lambda r: (0, 0, r, r)
    voter = threshold("pairwise", 1, **small).iloc[0]
    return Limits(lower, _extrapolated(upper), (voter.r_c, voter.r_c_err))


def _papers_rule(rule: RuleLike, search: Search) -> str | None:
    """Name the rule, if it is one of the paper's and this search has the paper's model."""
    experiment = read_experiment(rule, **part(Model, search))
    labels = pd.DataFrame([experiment_labels(experiment, search.get("game"))])
    if experiment.rule_id not in RULES or _departs(labels):
        return None
    return experiment.rule_id


def _has_the_papers_model(thresholds: pd.DataFrame) -> bool:
    """Say whether all rows are of one of the paper's rules, as far as their columns tell."""
    rule, *further_rules = thresholds.rule.unique()
    if further_rules or rule not in RULES or _departs(thresholds):
        return False
    protocol = ["L", "steps", "initial", "seed"]
    if not {*protocol, "experiment"} <= set(thresholds):
        return True
    # A reader's own function may be called "local" too, and then only its digest differs.
    for row in thresholds.dropna(subset="experiment").to_dict("records"):
        settings = {name: row[name] for name in protocol}
        of_the_paper = read_experiment(rule, relax=0, windows="doubling", **settings)
        if fingerprint(of_the_paper, None) != row["experiment"]:
            return False
    return True


def _departs(table: pd.DataFrame) -> bool:
    """The theories are about the last few survivors, so the start does not matter to them."""
    model = table.drop(columns="initial", errors="ignore")
    return bool(ran.departures(model.assign(experiment="")))  # or a table without it is passed over


def _last_without_noise(seed: int, running: Running) -> float:
    """Without noise the local rule changes only at multiples of 1/48, so try between each two."""
    between = [(n + 0.5) / 48 for n in range(9)]  # above 9/48 the pluses freeze
    runs = decay_curves(
        "local", 0, between, L=48, steps=16384, replicas=2, initial=0.9, seed=seed, **running
    )
    at_the_end = runs[runs.time == runs.time.max()]
    highest = at_the_end.r[at_the_end.rho > 0].max()
    return math.ceil(48 * highest) / 48


def _extrapolated(upper: pd.DataFrame) -> Measured:
    """Follow the straight line through the thresholds at K ≤ 0.1 down to K = 0."""
    low = upper[(upper.K > 0) & (upper.K <= 0.1) & (upper.kind == "estimate")]
    if len(low) < 2:
        return UNKNOWN
    (_, at_zero), covariance = np.polyfit(low.K, low.r_c, 1, w=1 / low.r_c_err, cov="unscaled")
    return float(at_zero), float(np.sqrt(covariance[1, 1]))


def _seed(search: Search) -> int:
    return int(float(search.get("seed", 0)))
